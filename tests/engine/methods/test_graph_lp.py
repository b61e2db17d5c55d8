import time
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.annealing import anneal
from lsengine.formulations.context import FormulationContext, build_rows
from lsengine.formulations.edges import edge_rows
from lsengine.methods.consistency import InvalidRowError
from lsengine.methods.first_bounds import greedy_step
from lsengine.methods.step import StopReason
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution
from lsengine.relaxations import RELAXATIONS, RowSources
from lsengine.settings import Settings
from lsengine.tuning.formulations import LARGE_GRAPHS
from lsengine.tuning.methods import LINEAR
from truth import alpha, random_graph
from unreduced import solve

WEIGHTS = ["unit", "integer", "real"]
NAMES = [name for name, entry in RELAXATIONS.items() if not entry.lifted and not entry.for_programs]


def solved(graph, name, context=None, observe=lambda state: None):
    context = context or FormulationContext()
    return solve(graph, RELAXATIONS[name], context.settings, budget=context.budget, observe=observe)


def rows_of(graph, name):
    formulations = RELAXATIONS[name].row_sources().formulations
    return build_rows(graph, formulations, FormulationContext(for_lifting=False))


def greedy_bounds(graph):
    step = greedy_step(graph)
    return step.proof, step.incumbent


def optimum(graph, rows):
    return -linprog(-graph.weights, rows.matrix, rows.rhs, bounds=(0, 1)).fun


@pytest.fixture
def as_if_large(monkeypatch):
    """Treat every graph as a large one, and fail if its dense matrix is asked for."""
    monkeypatch.setattr(LARGE_GRAPHS, "most_dense_vertices", 0)
    monkeypatch.setattr(LINEAR, "always_simplex_vertices", 0)
    monkeypatch.setattr(LINEAR, "always_simplex_size", 0)

    def without_dense_matrix(graph):
        vars(graph)["adjacency"] = None
        return graph

    return without_dense_matrix


@pytest.mark.parametrize("weights", WEIGHTS)
def test_greedy_bounds_enclose_alpha(weights):
    for seed in range(30):
        graph = random_graph(seed % 11, [0.2, 0.5, 0.9][seed % 3], seed, weights)
        certificate, solution = greedy_bounds(graph)
        assert Solution.checked(graph, solution.vertices) == solution
        assert solution.value <= certificate.bound >= alpha(graph)
        for row in certificate.rows.matrix.toarray():
            assert row @ graph.adjacency @ row == row.sum() * (row.sum() - 1) > 0


def test_greedy_bounds_settle_a_clique():
    certificate, solution = greedy_bounds(random_graph(9, 1, 0, "integer"))
    assert certificate.bound == solution.value


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("large", [False, True])
def test_the_bound_is_the_optimum_of_the_rows(name, large, request):
    for seed, weights in enumerate(WEIGHTS):
        graph = random_graph(30, 0.25, seed, weights)
        if large:
            request.getfixturevalue("as_if_large")(graph)
        bounds = []
        state = solved(graph, name, observe=lambda s, to=bounds: to.append(s.bound))
        truth = optimum(graph, rows_of(graph, name))
        assert state.stop_reason is StopReason.CONVERGED
        assert bounds == sorted(bounds, reverse=True)
        assert truth - 1e-9 <= bounds[-1] <= truth * (1 + (1.001e-4 if large else 1e-9))
        assert state.estimate == pytest.approx(truth, rel=1e-4)
        assert Solution.checked(graph, state.incumbent.vertices) == state.incumbent
        assert {family.name for family in state.proof.rows.families} <= set(
            RELAXATIONS[name].families
        )


def test_a_whole_optimum_is_reported_as_it_is():
    weights = np.random.default_rng(0).integers(1, 1000, 50)
    path = Graph.from_edges(50, [(vertex, vertex + 1) for vertex in range(49)], weights)
    state = solved(path, "lp-edge")
    assert state.bound == state.incumbent.value


@pytest.mark.parametrize("n", [0, 3])
def test_a_graph_without_edges_needs_no_rows(n):
    state = solved(Graph.from_edges(n, []), "lp-clique")
    assert (state.bound, state.incumbent.value) == (n, n)
    assert state.stop_reason is StopReason.CONVERGED


@pytest.mark.parametrize("name", NAMES)
def test_a_run_without_time_has_a_bound(name, as_if_large):
    graph = as_if_large(random_graph(10, 0.4, 1))
    for budget, reason in [
        (Budget(deadline=time.monotonic()), StopReason.TIME_LIMIT),
        (Budget(stop_requested=lambda: True), StopReason.STOPPED),
    ]:
        state = solved(graph, name, FormulationContext(budget))
        assert state.stop_reason is reason
        assert state.bound >= alpha(random_graph(10, 0.4, 1))


def test_a_solver_that_stalls_gives_way_to_the_simplex_method_unless_the_graph_is_large(
    monkeypatch, request
):
    monkeypatch.setattr(LINEAR, "always_simplex_vertices", 0)
    monkeypatch.setattr(LINEAR, "always_simplex_size", 0)
    monkeypatch.setattr(LINEAR, "most_iterations", 50)
    graph = random_graph(60, 0.3, 1)
    context = FormulationContext(settings=Settings(tol=1e-9))
    assert solved(graph, "lp-cover", context).stop_reason is StopReason.CONVERGED
    request.getfixturevalue("as_if_large")
    assert solved(graph, "lp-cover", context).stop_reason is StopReason.STALLED


def test_rows_that_are_not_valid_are_noticed():
    def halved(graph, context):
        rows = edge_rows(graph, context)
        return replace(rows, rhs=rows.rhs / 2)

    with pytest.raises(InvalidRowError):
        solve(
            random_graph(9, 0.5, 0),
            replace(RELAXATIONS["lp-edge"], row_sources=lambda: RowSources((halved,))),
        )


@pytest.mark.parametrize("weights", WEIGHTS)
def test_annealing_comes_near_alpha(weights):
    for seed in range(10):
        graph = random_graph(11, 0.3, seed, weights)
        chosen = anneal(graph, np.zeros(11, bool), np.random.default_rng(0), Budget())
        assert graph.is_stable(chosen)
        assert graph.weights @ chosen >= 0.9 * alpha(graph)
