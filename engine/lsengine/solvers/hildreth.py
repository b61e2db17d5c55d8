"""Projection on an intersection of half-spaces, by coordinate ascent on the multipliers.

This is the method of Hildreth, "A quadratic programming procedure" (1957).
"""

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.jit import compiled
from lsengine.tuning.solvers import ADMM

# A sparse matrix in CSR form: where each row starts, and the variable and value of each entry.
SparseRows = tuple[Integers, Integers, Floats]


class HalfSpaces:
    """The set {z ≥ lower_bound, Az ≤ b}, in the coordinates z / units and with rows of length 1.

    Nothing is factorised, so a new set of rows costs next to nothing.

    Attributes:
        norms: The length by which each row was divided.
    """

    def __init__(
        self, matrix: "csr_array[np.float64]", rhs: Floats, units: Floats, lower_bound: float
    ) -> None:
        # Unsigned indices spare compiled code the check for negative ones.
        variables = matrix.indices.astype(np.int32, copy=False).view(np.uint32)
        self._rows = (matrix.indptr.astype(np.uint64), variables, matrix.data.copy())
        self.norms = np.empty(len(rhs))
        _normalise(self._rows, units, self.norms)
        self._rhs = rhs / self.norms
        self._lower_bound = lower_bound

    def project(
        self,
        target: Floats,
        multipliers: Floats,
        most_sweeps: int = ADMM.least_sweeps,
        tolerance: float = 0.0,
    ) -> None:
        """Move `target` towards its projection, from these multipliers. Both are overwritten.

        It sweeps over the rows until a sweep moves the point by no more than `tolerance`. The
        result is far from exact, but the multipliers carry over from one call to the next.
        """
        sweeps = (ADMM.least_sweeps, most_sweeps)
        _sweep(self._rows, self._rhs, self._lower_bound, sweeps, tolerance, target, multipliers)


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
