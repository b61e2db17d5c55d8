"""Numbers as users write them in decimal, and the floats that stand for them."""

import math
from fractions import Fraction

import numpy as np

from lsengine.arrays import Floats

# An exact number. Only the infinities are floats.
Exact = int | Fraction | float

# Up to this size, a float holds every integer.
LARGEST_EXACT_INTEGER = 2**53
MOST_EXACT_POWER_OF_TEN = 22


def shortest_decimal(number: float) -> Exact:
    """The decimal with the fewest digits that rounds to this float, as an exact number.

    >>> shortest_decimal(0.1), shortest_decimal(3.0)
    (Fraction(1, 10), 3)
    """
    number = float(number)
    if not math.isfinite(number):
        return number
    if number.is_integer() and abs(number) <= LARGEST_EXACT_INTEGER:
        return int(number)
    return Fraction(repr(number))


def decimal_places(numbers: Floats) -> int | None:
    """How many places after the point the shortest decimals of these numbers have at most.

    It is None if one of them would have more than 15 digits when written with that many places.

    >>> decimal_places(np.array([0.5, 12.25, 3.0])), decimal_places(np.array([1 / 3]))
    (2, None)
    """
    for places in range(MOST_EXACT_POWER_OF_TEN + 1):
        whole = np.rint(numbers * 10.0**places)
        if np.abs(whole).max(initial=0) >= 1e15:
            break
        if (whole / 10.0**places == numbers).all():
            return places
    return None


def is_long(number: Exact) -> bool:
    """Whether the number has more digits than the shortest decimal of its float.

    >>> is_long(Fraction("0.1")), is_long(Fraction("0.10000000000000001")), is_long(2**53 + 1)
    (False, True, True)
    """
    return shortest_decimal(float(number)) != number


def rounded_down(number: Exact) -> float:
    """The largest float whose shortest decimal is at most this number.

    >>> rounded_down(Fraction("0.1") + Fraction("0.2")), rounded_down(2**53 + 3)
    (0.3, 9007199254740994.0)
    """
    nearest = float(number)
    if shortest_decimal(nearest) > number:
        return math.nextafter(nearest, -math.inf)
    return nearest


def rounded_up(total: Fraction) -> float:
    """The least float that is not below this number."""
    nearest = float(total)
    return nearest if nearest >= total else math.nextafter(nearest, math.inf)
