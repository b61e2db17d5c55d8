"""Approximate projection on the polyhedron of the cuts."""

import numpy as np

from lsengine.arrays import Floats
from lsengine.lifting.cuts import Cuts
from lsengine.problem import Problem
from lsengine.solvers.hildreth import LEAST_SWEEPS, HalfSpaces

MOST_SWEEPS = 300
# Sweeping ends once a sweep moves the point by this share of the solver's last step.
SETTLED = 1e-2


class Polyhedron:
    """{z ≥ 0, cuts} over the variables z / units. `norms` are the cuts' lengths there."""

    def __init__(self, problem: Problem, cuts: Cuts, units: Floats) -> None:
        floor = 0.0 if problem.nonnegative else -np.inf
        self._spaces = HalfSpaces(cuts.matrix, cuts.rhs, units, floor)
        self.norms = self._spaces.norms
        # Two sweeps are enough for the rows of a graph. Equalities and knapsack rows make cuts that
        # are nearly parallel, and these get as many as a few eigendecompositions would cost.
        affordable = int((2e6 + problem.n**3 / 2) / (cuts.matrix.nnz + 1))
        self._sweeps = max(LEAST_SWEEPS, 0 if problem.is_graph else min(affordable, MOST_SWEEPS))

    def project(self, target: Floats, multipliers: Floats, last_step: float) -> None:
        """From `multipliers`. Both arrays are overwritten."""
        self._spaces.project(target, multipliers, self._sweeps, SETTLED * last_step)
