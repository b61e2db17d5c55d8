import math
import time
from itertools import count

import numpy as np
import pytest

from lsengine.budget import Budget
from lsengine.formulations import nodal
from lsengine.formulations.context import FormulationContext
from lsengine.methods.step import StopReason
from lsengine.model.graph import Graph
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from truth import random_graph, written_out_value
from unreduced import solve


@pytest.mark.parametrize("p", [0.15, 0.5, 0.8])
def test_the_bitset_search_agrees_with_networkx_and_theta_lies_above(p):
    graph = random_graph(70, p, 1)
    alphas = nodal.alpha_rows(graph, FormulationContext(Budget(threads=2))).rhs
    assert (
        alphas.tolist()
        == nodal.alpha_rows(
            graph, FormulationContext(settings=Settings(alpha_solver="networkx"))
        ).rhs.tolist()
    )
    thetas = nodal.theta_rows(graph, FormulationContext(Budget(threads=2))).rhs
    assert (alphas <= thetas).all()
    assert (thetas <= nodal.degree_rows(graph, FormulationContext()).rhs).all()


def test_theta_coefficients_are_the_floor_of_the_written_out_theta():
    graph = random_graph(50, 0.55, 3)
    thetas = nodal.theta_rows(graph, FormulationContext()).rhs
    for vertex in range(0, graph.n, 4):
        around = np.flatnonzero(graph.adjacency[vertex])
        part = Graph(graph.adjacency[np.ix_(around, around)], np.ones(len(around)))
        theta = written_out_value(part.weights, part.edges(), None, [], nonnegative=False)
        assert thetas[vertex] == math.floor(theta + 1e-6)


def test_small_neighbourhoods_on_which_the_quick_search_diverges_give_no_warning():
    for n, p, seed in [(21, 0.5, 14326), (23, 0.9, 63), (21, 0.9, 211), (28, 0.7, 218)]:
        graph, context = random_graph(n, p, seed), FormulationContext()
        assert (nodal.theta_rows(graph, context).rhs >= nodal.alpha_rows(graph, context).rhs).all()


@pytest.mark.parametrize("formulation", [nodal.alpha_rows, nodal.theta_rows])
@pytest.mark.parametrize("checks", [0, 1, 2, 15, 41, 42])
def test_coefficients_that_are_cut_short_stay_valid(formulation, checks):
    graph, calls = random_graph(60, 0.5, 1), count()
    hurried = formulation(
        graph, FormulationContext(Budget(stop_requested=lambda: next(calls) > checks))
    )
    assert (hurried.rhs >= nodal.alpha_rows(graph, FormulationContext()).rhs).all()
    (times,) = hurried.report.times
    assert hurried.report.cut_short
    assert times.bounded == graph.n - times.computed > 0


@pytest.mark.parametrize("alpha_solver", ["bitset", "networkx"])
def test_the_time_limit_covers_coefficients_that_would_take_years(alpha_solver):
    sparse = random_graph(300, 0.05, 1)
    spokes = [(300, vertex) for vertex in range(300)]
    graph = Graph.from_edges(301, [*sparse.edges().tolist(), *spokes])
    budget = Budget(deadline=time.monotonic() + 2)
    state = solve(
        graph, RELAXATIONS["lp-nodal-alpha"], Settings(alpha_solver=alpha_solver), budget=budget
    )
    assert state.stop_reason is StopReason.TIME_LIMIT
    assert "of the 301" in state.build_report.notes[0]
    assert state.incumbent.value <= state.bound <= 301
