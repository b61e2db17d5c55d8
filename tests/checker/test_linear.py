from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from checking import checked_bound
from lscheck import graph as checkers_graph
from lscheck.context import Facts
from lscheck.errors import Refuted
from lscheck.rules import sum_of_squares
from lsengine.formulations.context import FormulationContext, build_rows
from lsengine.model.rows import Rows, row_arrays
from lsengine.proof.linear import certify_linear
from lsengine.relaxations import RELAXATIONS
from truth import alpha, random_graph


@pytest.fixture(autouse=True, params=["dense", "sparse"])
def lookup(request, monkeypatch):
    monkeypatch.setattr(sum_of_squares, "ENTRIES_PER_BATCH", 17)
    if request.param == "sparse":
        monkeypatch.setattr(checkers_graph, "MOST_DENSE_VERTICES", 0)


def rows_of(graph, *names):
    formulations = [RELAXATIONS[name].row_sources().formulations[0] for name in names]
    return build_rows(graph, formulations, FormulationContext())


def arrays_of(rows, multipliers):
    if not len(rows):
        return {}
    arrays = row_arrays(rows.matrix) | {
        "row_families": np.array([family.name for family in rows.families]),
        "row_family": rows.family_of,
        "row_centre": rows.centres,
        "row_rhs": rows.rhs,
        "row_multiplier": multipliers,
    }
    return {key: array.copy() for key, array in arrays.items()}


def checked(graph, arrays):
    facts = Facts()
    bound = checked_bound(graph, "sum of squares", arrays, facts=facts)
    return bound, set(facts.rows), facts.rows.total()


def by_fractions(weights, rows, multipliers):
    exact = np.vectorize(Fraction, otypes=[object])
    errors = np.where(weights % 1 == 0, 0, abs(exact(weights)) / 2**53)
    costs = exact(weights) + errors - exact(multipliers) @ exact(rows.matrix.toarray())
    return exact(multipliers) @ exact(rows.rhs) + costs[costs > 0].sum()


@pytest.mark.parametrize("weights", ["unit", "integer", "real"])
def test_the_bound_is_exact_and_the_engine_is_just_above_it(weights):
    for seed, scale in enumerate([1, 1, 1e-200, 1e-9, 1e30]):
        graph = random_graph(9, 0.5, seed, weights)
        graph = graph.with_weights(graph.weights * scale)
        rows = rows_of(graph, "edge", "cover", "nodal-degree", "nodal-alpha")
        multipliers = scale * np.random.default_rng(seed).normal(size=len(rows)) ** 3 / 20
        certificate = certify_linear(graph.weights, rows, multipliers)
        assert (certificate.multipliers > 0).all()
        bound, families, count = checked(
            graph, arrays_of(certificate.rows, certificate.multipliers)
        )
        assert (families, count) == ({"edge", "clique", "nodal"}, len(certificate.rows))
        assert alpha(graph) <= bound <= certificate.bound <= bound * (1 + 1e-12)
        if scale <= 1:
            assert bound == by_fractions(graph.weights, certificate.rows, certificate.multipliers)


def test_the_engine_charges_rounding_in_rows_with_fractions():
    graph = random_graph(9, 0.5, 0, "real")
    rows = rows_of(graph, "cover")
    rows = replace(rows, matrix=rows.matrix * 0.7, rhs=rows.rhs * 0.7)
    for multipliers in np.random.default_rng(0).random((10, len(rows))):
        certificate = certify_linear(graph.weights, rows, multipliers)
        assert certificate.bound >= by_fractions(graph.weights, rows, certificate.multipliers)


def test_no_rows_prove_the_sum_of_the_gains():
    graph = random_graph(9, 0.5, 0, "integer")
    total = graph.weights.clip(0).sum()
    assert checked(graph, {}) == (total, set(), 0)
    assert certify_linear(graph.weights, Rows.none(9), np.zeros(0)).bound == total


@pytest.mark.parametrize(
    ("name", "key", "change", "words"),
    [
        ("cover", "row_multiplier", np.negative, "is negative"),
        ("cover", "row_multiplier", lambda one: one * np.inf, "not a number"),
        ("cover", "row_multiplier", lambda one: one[1:], "wrong shape"),
        ("cover", "row_starts", np.flip, "malformed"),
        ("cover", "row_vertices", np.zeros_like, "a vertex twice"),
        ("cover", "row_vertices", lambda one: one + 1, "out of range"),
        ("cover", "row_vertices", lambda one: (one + 1) % 12, "not joined"),
        ("cover", "row_coefficients", lambda one: one * 2, "a coefficient is not 1"),
        ("cover", "row_rhs", np.zeros_like, "is not 1"),
        ("cover", "row_families", lambda one: np.full(len(one), "near-clique"), "unless lifted"),
        ("cover", "row_families", lambda one: np.full(len(one), "edge"), "two vertices"),
        ("cover", "row_families", lambda one: np.full(len(one), "row"), "no rows of the family"),
        ("cover", "row_families", lambda one: np.full(len(one), "other"), "no rows of the family"),
        ("cover", "row_families", lambda one: np.full(len(one), "odd-hole"), "not a cycle"),
        ("nodal-alpha", "row_rhs", lambda one: one - 0.5, "right-hand side is"),
        ("nodal-alpha", "row_centre", lambda one: one + 99, "centre's coefficient"),
    ],
)
def test_a_forged_array_is_refused(name, key, change, words):
    graph = random_graph(12, 0.5, 1)
    rows = rows_of(graph, name)
    arrays = arrays_of(rows, np.ones(len(rows)))
    with pytest.raises(Refuted, match=words):
        checked(graph, arrays | {key: change(arrays[key])})


@pytest.mark.parametrize("name", ["edge", "cover", "nodal-degree", "nodal-alpha"])
def test_the_rows_do_not_hold_without_any_one_edge(name):
    graph = random_graph(8, 0.6, 2)
    rows = rows_of(graph, name)
    for edge in range(graph.m):
        smaller = graph.from_edges(8, np.delete(graph.edges(), edge, axis=0))
        with pytest.raises(Refuted, match="is not valid"):
            checked(smaller, arrays_of(rows, np.ones(len(rows))))


def test_a_nodal_coefficient_that_is_too_small_is_refused():
    graph = random_graph(12, 0.5, 1)
    rows = rows_of(graph, "nodal-alpha")
    arrays = arrays_of(rows, np.ones(len(rows)))
    arrays["row_rhs"] -= 1
    arrays["row_coefficients"] -= rows.matrix.indices == rows.centres.repeat(graph.degrees + 1)
    with pytest.raises(Refuted, match="too small"):
        checked(graph, arrays)
