"""Keeping the best proven bound while a solver works, and judging how far it has converged."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from lsengine.budget import Budget
from lsengine.model.semidefinite import Model
from lsengine.presolve.symmetry.reduced_model import SymmetryReduction
from lsengine.proof.certificate import trivial_certificate
from lsengine.proof.invariant import invariant_certificate
from lsengine.proof.repair import DualRepair
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.solvers.protocol import Iterate, Solver
from lsengine.tuning.proof import PROOF


class Prover:
    """Turns each iterate of a solver into a certificate, and keeps the best one.

    Args:
        symmetry: Given if the model is a graph's reduced one.

    Attributes:
        best: The certificate with the lowest bound so far, whether from an iterate or elsewhere.
        error: How far the bound may be above the optimum with the present cuts, over `scale`.
    """

    def __init__(
        self, model: Model, tolerance: float, symmetry: SymmetryReduction | None = None
    ) -> None:
        trivial = trivial_certificate(model)
        self.best: SumOfSquares = trivial
        self.error = math.inf
        # How many iterates in a row have not lowered the solver's bound noticeably.
        self._idle_updates = 0
        # The solver's bound after each iterate of the second level.
        self._history: list[float] = []
        self._tolerance = tolerance
        self._model = model
        # The best from the solver's own iterates. An LP's or a checkpoint's may long be lower.
        self._best_of_solver = trivial
        self._symmetry = symmetry
        # With symmetry, a certificate for the reduced model has yet to become one for the graph.
        self._best_for_model = trivial
        self._bound_at_last_gain = self.bound
        sizes = np.abs(model.costs)
        if model.row_orbits is not None:
            sizes /= model.row_orbits.sizes[1:]
        self._smallest_cost = float(sizes[sizes > 0].min()) if sizes.any() else 1.0

    @property
    def bound(self) -> float:
        return self.best.bound

    @property
    def scale(self) -> float:
        """The number that the tolerance is relative to: the bound, unless that is near 0."""
        return max(abs(self.bound), self._smallest_cost)

    @cached_property
    def _repair(self) -> DualRepair:
        return DualRepair(self._model)

    def offer(self, certificate: SumOfSquares | None) -> None:
        """Keep this certificate if its bound is the lowest so far."""
        if certificate is not None and certificate.bound < self.bound:
            self.best = certificate

    def update(self, iterate: Iterate) -> None:
        """Prove what this iterate proves, and measure its error."""
        certificate = self._improved_certificate(iterate)
        if certificate is not None and certificate.bound < self._best_of_solver.bound:
            self._best_of_solver = certificate
            self.offer(certificate)
        self.error = self._error_of(iterate)
        if iterate.squares is not None:
            self.error = max(self.error, self._recent_gain())
        self._idle_updates += 1
        gain = self._bound_at_last_gain - self._best_of_solver.bound
        if gain > PROOF.noticeable_gain * self._tolerance * self.scale:
            self.reset_idle_updates()

    def follow(self, solver: Solver, budget: Budget) -> Iterator[Iterate]:
        """Advance the solver and prove each iterate, until it stalls or diverges, or time is up."""
        while not self.has_stalled(solver) and not budget.spent():
            iterate = solver.advance(budget)
            if not math.isfinite(iterate.lagrangian):
                return
            self.update(iterate)
            yield iterate

    def has_stalled(self, solver: Solver) -> bool:
        """Whether the bound has not fallen noticeably for as long as this solver deserves."""
        return self._idle_updates >= solver.patience

    def reset_idle_updates(self) -> None:
        """Count idle iterates from here, as when new cuts give the solver new work."""
        self._idle_updates = 0
        self._bound_at_last_gain = self._best_of_solver.bound

    def _improved_certificate(self, iterate: Iterate) -> SumOfSquares | None:
        """The certificate that this iterate gives, or None if it is no better than earlier ones."""
        certificate = self._repair.improve(iterate, self._best_for_model)
        if certificate is self._best_for_model:
            return None
        self._best_for_model = certificate
        if self._symmetry is not None:
            return invariant_certificate(self._symmetry, certificate)
        return certificate

    def _recent_gain(self) -> float:
        """How far the bound has fallen in the last part of the run, over `scale`.

        At the second level, the bound and the Lagrangian can creep down together, far from the
        optimum. If their error falls as 1 / k, then it is a small multiple of this gain.
        """
        self._history.append(self._best_of_solver.bound)
        earlier = self._history[int(len(self._history) * (1 - PROOF.recent_share))]
        return PROOF.gap_weight * (earlier - self._history[-1]) / self.scale

    def _error_of(self, iterate: Iterate) -> float:
        """The gap between the bound and the Lagrangian, which stands in for the optimum.

        The Lagrangian is trusted only once the first-order errors are a small multiple of that gap.
        A solver that can drift far from the optimum asks for a residual that is smaller still.
        """
        bounds = (self.bound, self._best_of_solver.bound)
        gap = min(abs(bound - iterate.lagrangian) for bound in bounds) / self.scale
        infeasibility = abs(iterate.objective - iterate.lagrangian) / self.scale
        weight = PROOF.residual_weight
        if iterate.needs_small_residual:
            weight = PROOF.drifting_residual_weight
        first_order_error = max(PROOF.residual_weight * infeasibility, weight * iterate.residual)
        return max(PROOF.gap_weight * gap, first_order_error)
