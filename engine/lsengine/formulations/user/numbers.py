"""The numbers of a user's row: reading them exactly, and rounding them safely to floats."""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from lsengine.model.decimals import Exact
from lsengine.model.rows import Family, Rows
from lsengine.tuning.formulations import USER_ROWS
from lsengine.tuning.shared import SHARED

USER = Family("user", ("user1",) * 3, ("user2",) * 3)


class WholeRow(NamedTuple):
    """A row hᵀx ≤ b in whole numbers with no common divisor. Its vertices are in rising order."""

    vertices: tuple[int, ...]
    coefficients: tuple[int, ...]
    rhs: int


class FloatRow(NamedTuple):
    """A row hᵀx ≤ b as the solver gets it. Its numbers are exactly those that were proven."""

    vertices: tuple[int, ...]
    coefficients: tuple[float, ...]
    rhs: float


def plain_number(value: object) -> Exact | None:
    """The value as an int, a Fraction or a float, or None if it is not a finite real number.

    >>> [plain_number(value) for value in (np.int8(2), Decimal("0.5"), math.nan, "1")]
    [2, Fraction(1, 2), None, None]
    """
    if isinstance(value, int | Integral | np.bool_):
        return int(value)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return Fraction(value) if value.is_finite() else None
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    return None


def whole_row(terms: Mapping[int, Exact], rhs: Exact, read: Callable[[float], Exact]) -> WholeRow:
    """The positive multiple of a row that is a `WholeRow`. `read` gives the value of a float.

    >>> whole_row({7: 0.5, 2: Fraction(-1, 3), 4: 0}, 1, Fraction)
    WholeRow(vertices=(2, 7), coefficients=(-2, 3), rhs=6)
    """
    vertices = tuple(sorted(vertex for vertex, coefficient in terms.items() if coefficient))
    numbers = [*(terms[vertex] for vertex in vertices), rhs]
    ratios = [(read(one) if isinstance(one, float) else one).as_integer_ratio() for one in numbers]
    multiple = math.lcm(*(denominator for _, denominator in ratios))
    whole = [numerator * (multiple // denominator) for numerator, denominator in ratios]
    divisor = math.gcd(*whole) or 1
    *coefficients, whole_rhs = (number // divisor for number in whole)
    return WholeRow(vertices, tuple(coefficients), whole_rhs)


def float_row(row: WholeRow) -> FloatRow:
    """A row in floats that follows from this one, as x ≥ 0.

    Small numbers stay as they are. Otherwise the row is divided by its largest number, and is
    rounded to a binary grid: the coefficients down, and the right-hand side up.

    >>> float_row(WholeRow((0, 1), (3000, 1000), 3000))
    FloatRow(vertices=(0, 1), coefficients=(1.0, 0.33333333333303017), rhs=1.0)
    """
    largest = max(abs(row.rhs), *map(abs, row.coefficients))
    if largest <= SHARED.widest_range:
        return FloatRow(*row)
    steps = 2**USER_ROWS.grid_bits
    coefficients = tuple(h * steps // largest / steps for h in row.coefficients)
    return FloatRow(row.vertices, coefficients, -(-row.rhs * steps // largest) / steps)


def as_rows(rows: Sequence[FloatRow], n: int) -> Rows:
    starts = np.cumsum([0, *(len(row.vertices) for row in rows)])
    vertices = np.fromiter((vertex for row in rows for vertex in row.vertices), np.int64)
    coefficients = np.fromiter((h for row in rows for h in row.coefficients), np.float64)
    matrix = csr_array((coefficients, vertices, starts), shape=(len(rows), n))
    matrix.eliminate_zeros()
    return Rows.of(USER, matrix, np.array([row.rhs for row in rows], dtype=np.float64))
