"""Approximate projection on the polyhedron of the cuts."""

import numpy as np

from lsengine.arrays import Floats
from lsengine.model.cuts import Cuts
from lsengine.model.semidefinite import Model
from lsengine.solvers.hildreth import HalfSpaces
from lsengine.tuning.solvers import ADMM


class Polyhedron:
    """The set {z ≥ 0, Az ≤ b}, in the coordinates z / units.

    Attributes:
        cut_norms: The length of each cut in these coordinates.
    """

    def __init__(self, model: Model, cuts: Cuts, units: Floats) -> None:
        lower_bound = 0.0 if model.nonnegative else -np.inf
        self._half_spaces = HalfSpaces(cuts.matrix, cuts.rhs, units, lower_bound)
        self._most_sweeps = _most_sweeps(model, cuts)
        self.cut_norms = self._half_spaces.norms

    def project(self, target: Floats, multipliers: Floats, step_length: float) -> None:
        """Move `target` towards its projection, from these multipliers. Both are overwritten.

        The accuracy is relative to `step_length`, the length of the solver's last step.
        """
        tolerance = ADMM.sweep_tolerance * step_length
        self._half_spaces.project(target, multipliers, self._most_sweeps, tolerance)


def _most_sweeps(model: Model, cuts: Cuts) -> int:
    """How many sweeps over the cuts one projection may take.

    The least number is enough for packing rows. Equations and knapsack rows make cuts that are
    nearly parallel, and these get as many sweeps as a few eigendecompositions would cost.
    """
    if model.is_packing:
        return ADMM.least_sweeps
    operations = ADMM.sweep_operations + sum(order**3 for order in model.layout.orders) / 2
    affordable = int(operations / (cuts.matrix.nnz + 1))
    return max(ADMM.least_sweeps, min(affordable, ADMM.most_sweeps))
