"""Matrices G = L Lᵀ, which are semidefinite whatever L is, and their exact entries.

L is a matrix of integers times a power of two. It may come from a factorisation in floating point,
whose errors can then weaken the bound but cannot make it false.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lscheck.arrays import Array, Arrays, batches
from lscheck.errors import Refuted, require
from lscheck.problem import MANTISSA_BITS
from lscheck.squares.orbitals import Orbitals

# An entry of L has at most three digits of this many bits. A sum of up to 2¹⁷ products of two
# digits is then a whole number of at most 2⁵³, which floating point gets exactly in any order.
DIGIT_BITS = 18
MOST_COLUMNS = 2**17
# No float needs a larger power of two.
LARGEST_EXPONENT = 1200
ROWS_PER_BATCH = 128


class Gram(NamedTuple):
    """The matrix 2^exponent L Lᵀ.

    Attributes:
        factor: It returns some rows of L, as floats that are whole and at most 2⁵⁴.
        is_short: Whether the rows are shorter than 2³¹, so that L Lᵀ fits into 64 bits.
    """

    factor: Callable[[Array], Array]
    exponent: int
    is_short: bool = False

    def entries(self, rows: Array, columns: Array) -> Array:
        """Return one or more entries of L Lᵀ exactly. They should lie in few rows.

        With B = 2^DIGIT_BITS, write L = Σ Bⁱ L_i. Then L Lᵀ = Σ B^(i+k) L_i L_kᵀ, and each of these
        products is exact. See Ozaki, Ogita, Oishi and Rump, "Error-free transformations of matrix
        multiplication by using fast routines of matrix multiplication and its applications" (2012).
        """
        count = 2 if self.is_short else 3
        rows, row_places = _distinct(rows)
        columns, column_places = _distinct(columns)
        left = self.factor(rows)
        width = np.flatnonzero(left.any(axis=0)).max(initial=-1) + 1  # L is often triangular
        left = _digits(left[:, :width], count)
        products = np.empty((count, count, len(rows), len(columns)))
        for span in batches(len(columns), ROWS_PER_BATCH):
            right = _digits(self.factor(columns[span])[:, :width], count)
            products[..., span] = left[:, None] @ right.transpose(0, 2, 1)
        places = row_places * len(columns) + column_places
        products = products.reshape(count, count, -1).take(places, axis=2).astype(np.int64)

        # This is Horner's rule. In 64 bits a step may overflow, but the sum is right modulo 2⁶⁴.
        total: Any = 0
        for power in reversed(range(2 * count - 1)):
            terms: Any = sum(products[i, power - i] for i in range(count) if 0 <= power - i < count)
            total = (total << DIGIT_BITS) + (terms if self.is_short else terms.astype(object))
        return np.asarray(total)


def gram_of_dual(arrays: Arrays, order: int) -> Gram | None:
    """Read a matrix S from its lower triangle, and factorise S + σI. Return None if S is zero.

    The shift σ = (order + 1) 2⁻⁵³ trace(S) is of the size of the factorisation's rounding error, so
    that a singular S can pass. See Rump, "Verification of positive definiteness", BIT 46 (2006).
    """
    triangle = arrays.floats("dual", order * (order + 1) // 2)
    if not triangle.any():
        return None
    matrix: Array = np.zeros((order, order))
    matrix[np.tri(order, dtype=np.bool_)] = triangle
    with np.errstate(all="ignore"):
        matrix.ravel()[:: order + 1] += (order + 1) * 2.0**-MANTISSA_BITS * matrix.trace()
        try:
            matrix = np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            raise Refuted("the matrix S is not positive semidefinite") from None
    require(np.isfinite(matrix).all(), "the matrix S is not positive semidefinite")
    return Gram(matrix.__getitem__, 2 * _round_to_integers(matrix))


def gram_of_root(arrays: Arrays, orbitals: Orbitals) -> Gram:
    """Read a matrix Q that has one value on each orbital. Then so has Q² = QQᵀ."""
    values = arrays.floats("root", None)
    rows = arrays.indices("root_rows", len(values), below=len(orbitals.labels))
    columns = arrays.indices("root_columns", len(values), below=len(orbitals.labels))
    root = np.zeros(len(orbitals.sizes))
    root[orbitals.labels[rows, columns]] = values
    return Gram(lambda some: root.take(orbitals.labels[some]), 2 * _round_to_integers(root))


def gram_of_factor(arrays: Arrays, order: int) -> Gram:
    """Read the integers of L row by row, and its power of two."""
    entries = arrays.get("factor", "i", None)
    require(len(entries) % order == 0, "the factor has the wrong length")
    exponent = arrays.get("exponent", "i", 1).item()
    require(abs(exponent) <= LARGEST_EXPONENT, "the exponent is out of range")
    factor = entries.reshape(order, -1).astype(np.float64)
    is_short = np.square(factor).sum(axis=1).max() < 2.0**62
    require(is_short and factor.shape[1] <= MOST_COLUMNS, "the factor is too large")
    return Gram(factor.__getitem__, 2 * exponent, is_short=True)


def _round_to_integers(values: Array) -> int:
    """Scale the values in place and round them to three digits. Return the power of two."""
    exponent = math.frexp(max(values.max(), -values.min()))[1] - 3 * DIGIT_BITS
    np.rint(np.ldexp(values, -exponent, out=values), out=values)
    return exponent


def _digits(integers: Array, count: int) -> Array:
    """Return the signed digits of these whole floats, from the least. Each step is exact."""
    digits = np.empty((count, *integers.shape))
    digits[0] = integers
    for place in range(1, count):
        np.rint(digits[place - 1] * 2.0**-DIGIT_BITS, out=digits[place])
        digits[place - 1] -= digits[place] * 2.0**DIGIT_BITS
    return digits


def _distinct(indices: Array) -> tuple[Array, Array]:
    """Return the distinct indices, and the place of each index among them."""
    occurs = np.bincount(indices) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1).take(indices)
