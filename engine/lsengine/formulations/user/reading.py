"""Turning what a user's function yields into a row that is proven valid, or into a message."""

import reprlib
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

from lsengine.formulations.user.numbers import (
    FloatRow,
    WholeRow,
    float_row,
    plain_number,
    whole_row,
)
from lsengine.formulations.user.validity import TooLargeToCheck, violating_set
from lsengine.model.decimals import Exact, shortest_decimal
from lsengine.model.graph import Graph

# A message lists at most this many terms of a row, and vertices of a stable set.
MOST_LISTED = 40
# A violation below this share of the right-hand side is likely to come from rounding.
ROUNDING_SHARE = 1e-9


class BadRow(Exception):
    """The message says what the function has yielded, and what is wrong with it."""


class RowReader:
    """Reads and checks the rows for one graph. A row that comes again is not checked again.

    Attributes:
        too_large: The rows that could not be checked.
    """

    def __init__(self, graph: Graph, labels: Sequence[Hashable]) -> None:
        self.too_large: set[WholeRow] = set()
        self._labels = labels
        self._vertex_of = {label: vertex for vertex, label in enumerate(labels)}
        self._graph = graph
        self._valid: set[WholeRow] = set()

    def read(self, item: Any) -> FloatRow | None:
        """The row for the solver, or None if it is too large to check or has no terms.

        A float may mean its shortest decimal, as in 0.1 + 0.2 ≤ 0.3, or its exact binary value, as
        in c + c ≤ 2c. The row is accepted if it is valid when all its floats are read in one way.
        """
        terms, rhs = self._parsed(item)
        in_decimal = row = whole_row(terms, rhs, shortest_decimal)
        if in_decimal in self.too_large:
            return None
        try:
            violating = self._violating_set(row)
            if violating is not None:
                row = whole_row(terms, rhs, Fraction)
                if row == in_decimal or self._violating_set(row) is not None:
                    raise BadRow(self._violation_text(terms, rhs, violating))
        except TooLargeToCheck:
            self.too_large.add(in_decimal)
            return None
        return float_row(row) if row.vertices else None

    def _violating_set(self, row: WholeRow) -> list[int] | None:
        if row in self._valid:
            return None
        violating = violating_set(self._graph, row)
        if violating is None:
            self._valid.add(row)
        return violating

    def _parsed(self, item: Any) -> tuple[dict[int, Exact], Exact]:
        is_pair = isinstance(item, tuple | list) and len(item) == 2
        if not is_pair or not hasattr(item[0], "items"):
            expected = "a row is a pair ({vertex: coefficient}, right-hand side)"
            raise BadRow(f"{reprlib.repr(item)}, but {expected}")
        coefficients, rhs = item
        terms = {}
        for label, coefficient in coefficients.items():
            vertex = self._vertex_of.get(label)
            if vertex is None:
                known = ", ".join(map(reprlib.repr, self._labels[:3]))
                raise BadRow(
                    f"a row with the vertex {reprlib.repr(label)}, which the graph does not have; "
                    f"its labels begin with {known or 'none'}"
                )
            terms[vertex] = self._number(coefficient, vertex)
        return terms, self._number(rhs, None)

    def _number(self, value: object, vertex: int | None) -> Exact:
        """The coefficient of this vertex, or with None the right-hand side."""
        number = plain_number(value)
        if number is None:
            what = "right-hand side" if vertex is None else f"coefficient of {self._name(vertex)}"
            raise BadRow(f"a row whose {what} is {reprlib.repr(value)}, not a finite number")
        return number

    def _violation_text(self, terms: dict[int, Exact], rhs: Exact, violating: list[int]) -> str:
        left = _listed([_term_text(h, self._name(vertex)) for vertex, h in terms.items()], " ")
        left = left.removeprefix("+ ") or "0"
        members = _listed([self._name(vertex) for vertex in violating], ", ")
        activity = sum(_as_decimal(terms[vertex]) for vertex in violating)
        excess = activity - _as_decimal(rhs)
        text = f"the row {left} <= {rhs}, which is not valid: the stable set {{{members}}} gives "
        has_floats = any(isinstance(number, float) for number in (*terms.values(), rhs))
        if not has_floats:
            return f"{text}{activity}"
        if excess < ROUNDING_SHARE * max(rhs, -rhs):
            return f"{text}{float(excess):.1e} more; floats are rounded, so use ints or Fractions"
        return f"{text}{float(activity):.15g}"

    def _name(self, vertex: int) -> str:
        return reprlib.repr(self._labels[vertex])


def _as_decimal(number: Exact) -> Exact:
    return shortest_decimal(number) if isinstance(number, float) else number


def _term_text(coefficient: Exact, name: str) -> str:
    sign = "-" if coefficient < 0 else "+"
    factor = "" if abs(coefficient) == 1 else f"{abs(coefficient)} "
    return f"{sign} {factor}x[{name}]"


def _listed(texts: list[str], separator: str) -> str:
    if len(texts) > MOST_LISTED:
        texts = [*texts[:MOST_LISTED], f"... ({len(texts) - MOST_LISTED} more)"]
    return separator.join(texts)
