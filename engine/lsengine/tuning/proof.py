"""Tuning constants for the proof of a bound."""


class ProofTuning:
    """For `proof/`."""

    # This many halvings find the best shift to within rounding error. They end sooner if it is
    # known to this share of its size, which is also about the share of the gap that is then lost.
    bisections: int = 48
    step_accuracy: float = 1e-3
    # Extra shifts, in units of the rounding error, tried until the Cholesky factorisation succeeds.
    margins: tuple[float, ...] = (1e1, 1e4, 1e7)
    # From this order on, a projection on a subspace is quicker than the tridiagonal form.
    least_order_for_subspace: int = 400
    # The Schur complement needs few vectors. The least eigenvalue is in a cluster, and needs more.
    vectors_from_border: int = 6
    vectors_from_random: int = 18
    # The subspace is made at a step that is this many times the last one. While that is too short,
    # it is multiplied by the next factor.
    trial_step_factor: float = 1.5
    trial_step_growth: float = 4.0
    # The subspace may overrate the least eigenvalue. These shares of the way to the trial step,
    # which is known to be enough, are tried in turn. The first fails one time in five, but a
    # failed factorisation costs less than the iterations that a looser bound needs.
    subspace_margins: tuple[float, ...] = (0.005, 0.02, 0.2, 1.0)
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
