"""A polynomial Σ p_ab v_a v_b in v = (1, x), with exact coefficients, and a bound on its mean.

The mean is over the images of a feasible point under a group. The monomials of an orbital then have
one value in [0, 1], so only the sum of their coefficients matters. Every float is an integer times
a power of two, so the sums are done in fixed point with Python's unbounded integers.
"""

from fractions import Fraction

import numpy as np

from lscheck.arrays import Array, batches
from lscheck.problem import MANTISSA_BITS, Problem
from lscheck.squares.gram import Gram
from lscheck.squares.orbitals import Orbitals

# The matrix is multiplied out in batches of about this many rows, as Python's integers are large.
ROWS_PER_BATCH = 64


class Polynomial:
    """The sum of the coefficients on each orbital, in units of 2^-places."""

    def __init__(self, orbitals: Orbitals, places: int) -> None:
        self.places = places
        self._orbitals = orbitals
        self._sums = np.zeros(len(orbitals.sizes), dtype=object)

    def add(self, a: Array | int, b: Array | int, coefficients: Array) -> None:
        """Add terms v_a v_b, whose coefficients are in the polynomial's units."""
        np.add.at(self._sums, self._orbitals.labels[a, b], coefficients)

    def bound(self, problem: Problem, gram: Gram | None, *, nonnegative: bool) -> Fraction:
        """Bound the mean of the polynomial plus vᵀGv, where G has one value on each orbital.

        Put x_i² = x_i, and drop x_i x_j where i and j are never both 1. What is left is at most
        p₀ + Σ max(p_i, 0) + Σ max(p_ij, 0). Without `nonnegative`, the last sum is of |p_ij|.
        """
        labels, rows, columns, sizes = self._orbitals
        linear = np.zeros(problem.n + 1, dtype=object)
        total = 0
        for span in batches(len(sizes), ROWS_PER_BATCH * max(len(labels), 256)):
            a, b = rows[span], columns[span]
            is_pair = (a > 0) & (a != b)
            is_kept = ~is_pair
            if is_pair.any():
                is_kept[is_pair] = ~problem.joined(a[is_pair] - 1, b[is_pair] - 1)
            a, b, is_pair = a[is_kept], b[is_kept], is_pair[is_kept]
            sums = self._sums[span][is_kept]
            if gram is not None and len(sums):
                entries = gram.entries(a, b).astype(object, copy=False)
                sums += entries * sizes[span][is_kept] << (self.places + gram.exponent)
            np.add.at(linear, labels[0, b[~is_pair]], sums[~is_pair])
            pairs = sums[is_pair]
            total += pairs[pairs > 0].sum() if nonnegative else np.abs(pairs).sum()
        total += linear[0] + linear[1:][linear[1:] > 0].sum()
        return Fraction(total, 2**self.places)


def binary_places(values: Array) -> int:
    """Return a number of binary places after the point that is enough for all these floats."""
    _, exponents = np.frexp(values[values != np.rint(values)])
    return MANTISSA_BITS - int(exponents.min(initial=MANTISSA_BITS))


def fixed_point(values: Array, places: int) -> Array:
    """Multiply by 2^places, giving Python's integers. `places` is at least `binary_places`."""
    fractions, exponents = np.frexp(values)
    shifts = exponents + (places - MANTISSA_BITS)
    mantissas = np.ldexp(fractions, MANTISSA_BITS + np.minimum(shifts, 0)).astype(np.int64)
    integers: Array = mantissas.astype(object)
    return integers << np.maximum(shifts, 0) if (shifts > 0).any() else integers
