"""What graphs and 0-1 programs have in common."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from lscheck.arrays import Array, Arrays
from lscheck.errors import Refuted

MANTISSA_BITS = 53

# An exact number. Only the infinities are floats.
Exact = Fraction | int | float


@dataclass(frozen=True)
class Problem(ABC):
    """Maximise cᵀx over some 0-1 points. The user's objective is sign · cᵀx + constant.

    Attributes:
        weights: The vector c, rounded to floats.
        errors: Each c_i, as it was written, is at most its float plus this number.
        labels: The name of each vertex or variable.
    """

    weights: Array
    errors: Array
    labels: Array
    _: KW_ONLY
    sign: int = 1
    constant: Fraction = Fraction(0)

    @property
    def n(self) -> int:
        return len(self.weights)

    def names(self, vertices: Iterable[int]) -> list[str]:
        return [str(self.labels[vertex]) for vertex in vertices]

    @abstractmethod
    def sha256(self) -> str:
        """Hash all but the labels."""

    @abstractmethod
    def written_weights(self, vertices: Array) -> list[Exact]:
        """Return these entries of c as they were written."""

    @abstractmethod
    def joined(self, first: Array, second: Array) -> Array:
        """Whether each pair is known never to be both 1. The two arrays are broadcast."""

    @abstractmethod
    def check_feasible(self, x: Array) -> None:
        """Raise `Refuted` unless this Boolean vector is a feasible point."""

    def least_value(self) -> Exact:
        """Return the least cᵀx of any 0-1 point. A bound below that shows that none is feasible."""
        return sum(self.written_weights(np.flatnonzero(self.weights < 0)))

    def step(self) -> Fraction:
        """Return a number of which every value of cᵀx is a multiple."""
        weights = self.written_weights(np.flatnonzero((self.weights % 1 != 0) | (self.errors != 0)))
        return Fraction(1, math.lcm(*{Fraction(weight).denominator for weight in set(weights)}))


def shortest_decimal(number: float) -> Exact:
    """Return the shortest decimal that rounds to this float."""
    if not math.isfinite(number):
        return number
    if number.is_integer() and abs(number) <= 2**MANTISSA_BITS:
        return int(number)
    return Fraction(repr(number))


def read_labels(arrays: Arrays, n: int) -> Array:
    """Read a JSON list of n labels, or the first of consecutive ones."""
    if "labels" not in arrays:
        labels: Any = np.arange(n) + arrays.get("first_label", "i")
        return np.asarray(labels)
    try:
        labels = json.loads(arrays.get("labels", "u", None).tobytes())
    except (ValueError, RecursionError):
        labels = None
    if not isinstance(labels, list) or len(labels) != n:
        raise Refuted("the labels are damaged")
    return np.fromiter(labels, dtype=object, count=n)
