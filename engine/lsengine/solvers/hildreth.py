"""Hildreth's method: projection on {z ≥ floor, Az ≤ b} by dual coordinate ascent."""

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.jit import compiled

LEAST_SWEEPS = 2


class HalfSpaces:
    """Az ≤ b over the variables z / units, each row divided by its entry of `norms` to length 1.

    Nothing is factorised, so a new set of rows costs next to nothing.
    """

    def __init__(
        self, matrix: "csr_array[np.float64]", rhs: Floats, units: Floats, floor: float
    ) -> None:
        # Unsigned indices spare compiled code the check for negative ones.
        variables = matrix.indices.astype(np.int32, copy=False).view(np.uint32)
        self._rows = (matrix.indptr.astype(np.uint64), variables, matrix.data.copy())
        self.norms = np.empty(len(rhs))
        _normalise(self._rows, units, self.norms)
        self._rhs = rhs / self.norms
        self._floor = floor

    def project(
        self, target: Floats, multipliers: Floats, sweeps: int = LEAST_SWEEPS, settled: float = 0.0
    ) -> None:
        """Sweep until one moves the point by no more than `settled`. Both arrays are overwritten.

        The result is far from exact, but the multipliers carry over from one call to the next.
        """
        _sweep(self._rows, self._rhs, self._floor, (sweeps, settled**2), target, multipliers)


@compiled
def _normalise(rows: tuple[Integers, Integers, Floats], units: Floats, norms: Floats) -> None:
    starts, variables, values = rows
    for cut in range(len(norms)):
        square = 1e-30
        for place in range(starts[cut], starts[cut + 1]):
            values[place] *= units[variables[place]]
            square += values[place] ** 2
        norms[cut] = np.sqrt(square)
        for place in range(starts[cut], starts[cut + 1]):
            values[place] /= norms[cut]


@compiled
def _sweep(
    rows: tuple[Integers, Integers, Floats],
    rhs: Floats,
    floor: float,
    effort: tuple[int, float],
    target: Floats,
    multipliers: Floats,
) -> None:
    starts, variables, values = rows
    sweeps, settled = effort
    for sweep in range(sweeps + 1):
        moved = 0.0
        for cut in range(len(rhs)):
            step = multipliers[cut]  # sweep 0 only applies what was carried over
            if sweep > 0:
                violation = -rhs[cut]
                for place in range(starts[cut], starts[cut + 1]):
                    violation += values[place] * max(target[variables[place]], floor)
                step = max(violation, -multipliers[cut])
                multipliers[cut] += step
            if step != 0:
                moved += step**2
                for place in range(starts[cut], starts[cut + 1]):
                    target[variables[place]] -= step * values[place]
        if sweep >= LEAST_SWEEPS and moved <= settled:
            break
    for variable in range(len(target)):
        target[variable] = max(target[variable], floor)
