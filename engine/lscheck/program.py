"""A 0-1 program. Each of its numbers is the shortest decimal of a float, or is listed as long."""

import hashlib
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lscheck.arrays import Array, Arrays
from lscheck.errors import require
from lscheck.problem import Exact, Problem, read_labels, shortest_decimal


class Numbers(NamedTuple):
    """The constant, the costs, the lower limits, the upper limits and the matrix, in one vector.

    Attributes:
        long: The exact value, by position, of each number that has more digits than its float.
    """

    floats: Array
    long: dict[int, Fraction]

    def exact(self, positions: Iterable[int], sign: int) -> list[Exact]:
        """Return these numbers as they were written, times the sign."""
        floats, long = self
        return [sign * (long.get(at) or shortest_decimal(floats.item(at))) for at in positions]


class Inequality(NamedTuple):
    """One side of a constraint, as hᵀx ≤ b. The numbers at `positions`, times `sign`, are h, b."""

    variables: Array
    positions: Array
    sign: int


@dataclass(frozen=True)
class Program(Problem):
    """A program with m constraints. A minimum has the sign -1, and c is minus its costs."""

    numbers: Numbers
    inequalities: list[Inequality]
    m: int
    digest: str

    def sha256(self) -> str:
        return self.digest

    def written_weights(self, vertices: Array) -> list[Exact]:
        return self.numbers.exact((vertices + 1).tolist(), self.sign)

    def joined(self, first: Array, second: Array) -> Array:
        return np.asarray(self._conflicts[first, second] | self._conflicts[second, first])

    @cached_property
    def _conflicts(self) -> Array:
        """If h ≥ 0 and h_j ≥ b, then x_j = 1 leaves no room for any other x_i with h_i > 0.

        Floats compare as their shortest decimals do, so the test is exact without long numbers.
        """
        conflicts = np.zeros((self.n, self.n), dtype=np.bool_)
        for variables, positions, sign in self.inequalities:
            row = sign * self.numbers.floats[positions]
            h, b = row[:-1], row[-1]
            if (h >= 0).all() and self.numbers.long.keys().isdisjoint(positions.tolist()):
                conflicts[np.ix_(variables[h >= b], variables[h > 0])] = True
        return conflicts

    def check_feasible(self, x: Array) -> None:
        for variables, positions, sign in self.inequalities:
            *terms, limit = self.numbers.exact(positions[np.append(x[variables], True)], sign)
            require(sum(terms) <= limit, "the incumbent violates a row of the program")


def read_program(arrays: Arrays) -> Program:
    """Read a program whose constraints are lower ≤ Ax ≤ upper."""
    costs = arrays.floats("costs", None)
    constant = arrays.floats("constant")
    maximise = bool(arrays.get("maximise", "b"))
    lower = arrays.floats("lower", None, finite=False)
    upper = arrays.floats("upper", len(lower), finite=False)
    n, m = len(costs), len(lower)
    variables = arrays.indices("row_vertices", None, below=n)
    coefficients = arrays.floats("row_coefficients", len(variables))
    starts = arrays.starts("row_starts", m, len(variables))
    rows = np.repeat(np.arange(m), np.diff(starts))
    require(np.diff(np.sort(rows * n + variables)).all(), "a row has a variable twice")

    floats = np.concatenate([[constant], costs, lower, upper, coefficients])
    text = arrays.get("long_numbers", "u", None).tobytes() if "long_numbers" in arrays else b""
    numbers = Numbers(floats, _long_numbers(text, floats))
    hashed = np.concatenate([[m, maximise], floats[: 1 + n + 2 * m], rows, variables, coefficients])
    digest = hashlib.sha256(n.to_bytes(8, "little") + hashed.astype("<f8").tobytes() + text)

    inequalities = []
    for row in range(m):
        entries = np.arange(starts[row], starts[row + 1])
        for sign, limit in ((1, 1 + n + m + row), (-1, 1 + n + row)):
            if sign * floats[limit] < math.inf:
                positions = np.append(1 + n + 2 * m + entries, limit)
                inequalities.append(Inequality(variables[entries], positions, sign))

    sign = 1 if maximise else -1
    weights = sign * costs
    errors = np.array(list(map(_error, numbers.exact(range(1, n + 1), sign), weights.tolist())))
    labels = read_labels(arrays, n)
    parts = (weights, errors, labels, numbers, inequalities, m, digest.hexdigest())
    return Program(*parts, sign=sign, constant=Fraction(numbers.exact([0], 1)[0]))


def _error(written: Exact, rounded: float) -> float:
    """Return a float that is at least the difference."""
    difference = Fraction(written) - Fraction(rounded)
    return math.nextafter(float(difference), math.inf) if difference else 0.0


def _long_numbers(text: bytes, floats: Array) -> dict[int, Fraction]:
    """Read JSON triples of position, numerator and denominator. Each must round to its float."""
    try:
        numbers = {at: Fraction(above, below) for at, above, below in json.loads(text or b"[]")}
        agree = all(at >= 0 and 0 != floats[at] == float(number) for at, number in numbers.items())
    except (ValueError, TypeError, ArithmeticError, LookupError, RecursionError):
        agree = False
    require(agree, "long_numbers does not agree with the other arrays")
    return numbers
