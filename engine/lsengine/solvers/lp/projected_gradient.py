"""A point near the optimum of a packing LP, from which to separate cuts. It proves nothing."""

import numpy as np

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.rows import Rows
from lsengine.solvers.hildreth import HalfSpaces
from lsengine.tuning.solvers import PROJECTED_GRADIENT as TUNING


class ProjectedGradientSolver:
    """Maximises cᵀx over 0 ≤ x ≤ 1 and rows with h ≥ 0, by steps along c and projections back.

    On the clique rows of a dense graph, this comes within 0.1 % of the optimum hundreds of times
    sooner than a warm simplex method, whose bases are dense there.

    Attributes:
        rows: All the rows that it has been given.
    """

    def __init__(self, costs: Floats, rows: Rows) -> None:
        self.rows = rows
        # At this value of x, a row of average length is just full.
        typical_value = len(rows) / rows.matrix.nnz if len(rows) else 1.0
        gains = np.maximum(costs, 0)
        mean_gain = gains.mean() if gains.any() else 1.0
        self._step = typical_value * gains / mean_gain
        self._point = np.where(gains > 0, typical_value, 0.0)
        self._multipliers = np.zeros(len(rows))

    def add_rows(self, rows: Rows) -> None:
        self.rows = Rows.stack([self.rows, rows])
        self._multipliers = np.append(self._multipliers, np.zeros(len(rows)))

    def solve(self, budget: Budget) -> Floats:
        """Take a fixed number of steps from the last point, and return the new one."""
        matrix, rhs, point = self.rows.matrix, self.rows.rhs, self._point
        for _ in range(TUNING.working_sets):
            if budget.spent():
                break
            is_nearly_tight = matrix @ point > TUNING.nearly_tight * rhs
            working = np.flatnonzero((self._multipliers > 0) | is_nearly_tight)
            half_spaces = HalfSpaces(matrix[working], rhs[working], np.ones(len(point)), 0.0)
            multipliers = self._multipliers[working]
            for _ in range(TUNING.steps_per_working_set):
                point += self._step
                half_spaces.project(point, multipliers)
                np.minimum(point, 1, out=point)
            self._multipliers[working] = multipliers
        return point.copy()
