"""Tuning constants for the proof of a bound."""


class ProofTuning:
    """For `proof/`."""

    # The best shift is found to this share of its size, and about that share of the gap is lost.
    step_accuracy: float = 1e-3
    # Extra shifts, in units of the rounding error, tried until the Cholesky factorisation succeeds.
    margins: tuple[float, ...] = (1e1, 1e4, 1e7)
    # A gain of less than this share of the tolerance does not count as progress.
    noticeable_gain: float = 0.1
    # The Lagrangian only estimates the optimum, so the bound must be within half the tolerance of
    # it. Its error is of second order, so the residuals may be four times the tolerance.
    gap_weight: float = 2.0
    residual_weight: float = 0.25
    # A drifting iterate has a small residual and no gap, but is far from the optimum. With a weight
    # of 1, some tori end seven tolerances too high. Other graphs take about 3 % more iterations.
    drifting_residual_weight: float = 4.0
    # At the second level, the bound must also have stood still for this share of the iterations.
    recent_share: float = 0.3
    # How far to follow a ray of an LP's dual. The first length that proves infeasibility is enough.
    ray_lengths: tuple[float, ...] = (1e3, 1e7, 1e11)


PROOF = ProofTuning()
