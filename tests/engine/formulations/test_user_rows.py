"""A user's row is accepted exactly if every stable set satisfies it, as its numbers were given."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from checking import row_is_accepted
from lsengine.formulations.user.reading import BadRow, RowReader
from lsengine.model.graph import Graph
from lsengine.tuning.formulations import USER_ROWS
from lsengine.tuning.shared import SHARED
from truth import random_graph, stable_sets

NO_EDGES = Graph.from_edges(6, [])
NUMBERS = {
    "small": lambda random: int(random.integers(-3, 6)),
    "huge": lambda random: int(random.integers(-3, 6)) * 10**30 + int(random.integers(3)),
    "fractions": lambda random: Fraction(int(random.integers(-9, 30)), int(random.integers(1, 99))),
    "tiny": lambda random: Fraction(random.normal()) / 10 ** int(random.integers(40)),
}


def read(graph, coefficients, rhs):
    return RowReader(graph, range(graph.n)).read((dict(enumerate(coefficients)), rhs))


def checker_accepts(graph, row):
    return row_is_accepted(graph, row.vertices, row.coefficients, row.rhs)


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_tight_row_passes_and_the_least_bit_less_does_not(kind):
    for seed in range(12):
        random, graph = np.random.default_rng(seed), random_graph(9, 0.35, seed)
        points = stable_sets(graph).astype(bool)
        coefficients = np.array([NUMBERS[kind](random) for _ in range(9)], dtype=object)
        most = max(sum(coefficients[point]) for point in points)

        row = read(graph, coefficients, most)
        stored = np.zeros(9, dtype=object)
        stored[list(row.vertices)] = [Fraction(h) for h in row.coefficients]
        assert 0 <= row.rhs - max(sum(stored[point]) for point in points) < 1e-10
        assert checker_accepts(graph, row)
        assert row.rhs < 1e-6 or not checker_accepts(graph, row._replace(rhs=row.rhs - 1e-6))

        with pytest.raises(BadRow) as refusal:
            read(graph, coefficients, most - Fraction(1, 10**90))
        members = str(refusal.value).partition("{")[2].partition("}")[0]
        chosen = np.isin(range(9), [int(text) for text in members.split(",") if text])
        assert graph.is_stable(chosen)
        assert sum(coefficients[chosen]) == most


@pytest.mark.parametrize(
    ("coefficients", "rhs", "stored"),
    [
        ([0.1, 0.2], 0.3, ((1, 2), 3)),
        ([5 / 6, 5 / 6], 2 * (5 / 6), ((1, 1), 2)),
        ([Decimal("0.25"), np.float32(-0.5), np.True_], np.int8(2), ((1, -2, 4), 8)),
        ([1e300, 1e300], 2e300, ((1, 1), 2)),
    ],
)
def test_a_float_may_mean_its_decimal_or_its_binary_value(coefficients, rhs, stored):
    assert read(NO_EDGES, coefficients, rhs)[1:] == stored


def test_a_row_that_rounding_has_spoilt_says_so():
    with pytest.raises(BadRow, match=r"gives 4.0e-16 more; floats are rounded"):
        read(NO_EDGES, [5 / 6] * 6, 5)


def test_a_long_hole_is_checked_in_any_order():
    order = np.random.default_rng(0).permutation(101)
    hole = Graph.from_edges(101, order[np.array(nx.cycle_graph(101).edges)])
    assert checker_accepts(hole, read(hole, [1] * 101, 50))
    with pytest.raises(BadRow, match=r"\(61 more\) <= 49, .* gives 50"):
        read(hole, [1] * 101, 49)


def test_a_row_with_long_numbers_and_millions_of_tight_sets_is_decided():
    triangles = Graph.from_edges(48, list(nx.disjoint_union_all([nx.cycle_graph(3)] * 16).edges))
    coefficients = [Fraction(1, 3) + Fraction(vertex // 3, 10**30) for vertex in range(48)]
    most = sum(coefficients[::3])
    assert read(triangles, coefficients, most) is not None
    with pytest.raises(BadRow):
        read(triangles, coefficients, most - Fraction(1, 10**40))


def test_a_row_that_is_too_large_is_left_out(monkeypatch):
    monkeypatch.setattr(USER_ROWS, "most_work", 1)
    monkeypatch.setattr(SHARED, "steps_per_slice", 1)
    reader = RowReader(random_graph(80, 0.2, 0), range(80))
    assert reader.read((dict.fromkeys(range(80), 1), 20)) is None
    assert len(reader.too_large) == 1
