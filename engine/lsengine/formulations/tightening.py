"""Coefficient tightening for the big-M rows of a 0-1 program, in exact arithmetic.

The rules are those of Savelsbergh, "Preprocessing and probing techniques for mixed integer
programming problems" (1994). They keep the 0-1 points of a row, and only shrink its polytope.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.tuning.formulations import FORMULATIONS


class Inequality(NamedTuple):
    """The row Σ coefficients[j] x_j ≤ rhs, in exact numbers."""

    coefficients: dict[int, Fraction]
    rhs: Fraction


def big_m_candidates(matrix: "csr_array[np.float64]", rhs: Floats) -> Integers:
    """The rows of Hx ≤ b that may have a big M, by a quick test in floating point."""
    entries = matrix.tocoo()
    capacity = rhs - matrix.minimum(0).sum(axis=1)
    excess = matrix.maximum(0).sum(axis=1) - rhs
    needed = np.minimum(np.abs(capacity), np.abs(excess))
    is_big = np.abs(entries.data) >= FORMULATIONS.big_m_ratio * needed[entries.row]
    return np.unique(entries.row[is_big])


def tighten(row: Inequality) -> list[Inequality]:
    """At most two rows that have the same 0-1 points as this one, with largest coefficient 1.

    Write y_j for x_j where h_j > 0, and for 1 - x_j where h_j < 0. The row is then the knapsack
    Σ |h_j| y_j ≤ capacity. An item that is larger than the capacity has y_j = 0, which is the first
    row. The other items together exceed the capacity by some excess, and leaving out an item of
    that size or more is enough. So each size is cut down to the excess, which is the second row.

    >>> one = Fraction(1)
    >>> tighten(Inequality({0: one, 1: one, 2: -1000 * one}, 0)) == [({0: 0.5, 1: 0.5, 2: -1}, 0)]
    True
    """
    sizes = {column: abs(value) for column, value in row.coefficients.items()}
    capacity = row.rhs - sum(value for value in row.coefficients.values() if value < 0)
    if capacity < 0:
        return [Inequality({}, Fraction(-1))]
    too_large = [column for column, size in sizes.items() if size > capacity]
    fitting = {column: size for column, size in sizes.items() if size <= capacity}
    excess = sum(fitting.values()) - capacity

    rows = []
    if too_large:
        rows.append(_in_terms_of_x(row, dict.fromkeys(too_large, Fraction(1)), Fraction(0)))
    if excess > 0:
        reduced = {column: min(size, excess) for column, size in fitting.items()}
        rows.append(_in_terms_of_x(row, reduced, sum(reduced.values()) - excess))
    return rows


def _in_terms_of_x(
    original: Inequality, sizes: dict[int, Fraction], capacity: Fraction
) -> Inequality:
    """The knapsack Σ sizes[j] y_j ≤ capacity, with the signs of the original row put back."""
    largest = max(sizes.values())
    coefficients: dict[int, Fraction] = {}
    rhs = capacity
    for column, size in sizes.items():
        if original.coefficients[column] > 0:
            coefficients[column] = size / largest
        else:
            coefficients[column] = -size / largest
            rhs -= size
    return Inequality(coefficients, rhs / largest)
