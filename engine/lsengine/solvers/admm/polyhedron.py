"""Approximate projection on the polyhedron of the cuts, by coordinate ascent on the multipliers.

This is the method of Hildreth, "A quadratic programming procedure" (1957). Nothing is factorised,
so a new set of cuts costs next to nothing.
"""

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.jit import compiled
from lsengine.model.cuts import Cuts
from lsengine.model.semidefinite import Model
from lsengine.tuning.solvers import ADMM

# A sparse matrix in CSR form: where each row starts, and the variable and value of each entry.
SparseRows = tuple[Integers, Integers, Floats]


class Polyhedron:
    """The set {z ≥ 0, Az ≤ b}, in the coordinates z / units and with cuts of length 1.

    Attributes:
        cut_norms: The length by which each cut was divided.
    """

    def __init__(self, model: Model, cuts: Cuts, units: Floats) -> None:
        matrix = cuts.matrix
        # Unsigned indices spare compiled code the check for negative ones.
        variables = matrix.indices.astype(np.int32, copy=False).view(np.uint32)
        self._rows = (matrix.indptr.astype(np.uint64), variables, matrix.data.copy())
        self.cut_norms = np.empty(len(cuts))
        _normalise(self._rows, units, self.cut_norms)
        self._rhs = cuts.rhs / self.cut_norms
        self._lower_bound = 0.0 if model.nonnegative else -np.inf
        self._sweeps = (ADMM.least_sweeps, _most_sweeps(model, cuts))

    def project(self, target: Floats, multipliers: Floats, step_length: float) -> None:
        """Move `target` towards its projection, from these multipliers. Both are overwritten.

        The accuracy is relative to `step_length`, the length of the solver's last step. The
        result is far from exact, but the multipliers carry over from one call to the next.
        """
        tolerance = ADMM.sweep_tolerance * step_length
        _sweep(
            self._rows, self._rhs, self._lower_bound, self._sweeps, tolerance, target, multipliers
        )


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


@compiled
def _normalise(rows: SparseRows, units: Floats, norms: Floats) -> None:
    """Multiply each column by its unit, and divide each row by its length, kept in `norms`."""
    starts, variables, values = rows
    for row in range(len(norms)):
        square = 1e-30  # an empty row must not be divided by 0
        for entry in range(starts[row], starts[row + 1]):
            values[entry] *= units[variables[entry]]
            square += values[entry] ** 2
        norms[row] = np.sqrt(square)
        for entry in range(starts[row], starts[row + 1]):
            values[entry] /= norms[row]


@compiled
def _sweep(
    rows: SparseRows,
    rhs: Floats,
    lower_bound: float,
    sweeps: tuple[int, int],
    tolerance: float,
    target: Floats,
    multipliers: Floats,
) -> None:
    """For each row in turn, change its multiplier by its violation, but not to below 0.

    `target` holds the original point less Aᵀλ. The lower bound is applied whenever it is read.
    """
    starts, variables, values = rows
    least_sweeps, most_sweeps = sweeps
    for sweep in range(most_sweeps + 1):
        squared_move = 0.0
        for row in range(len(rhs)):
            step = multipliers[row]  # sweep 0 only applies the multipliers that were carried over
            if sweep > 0:
                violation = -rhs[row]
                for entry in range(starts[row], starts[row + 1]):
                    violation += values[entry] * max(target[variables[entry]], lower_bound)
                step = max(violation, -multipliers[row])
                multipliers[row] += step
            if step != 0:
                squared_move += step**2
                for entry in range(starts[row], starts[row + 1]):
                    target[variables[entry]] -= step * values[entry]
        if sweep >= least_sweeps and squared_move <= tolerance**2:
            break
    for variable in range(len(target)):
        target[variable] = max(target[variable], lower_bound)
