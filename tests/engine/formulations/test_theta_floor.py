import math
from itertools import count

import networkx as nx
import numpy as np
import pytest

from lsengine.budget import Budget
from lsengine.formulations.theta.bounds import proves_theta_at_most, shows_theta_at_least
from lsengine.formulations.theta.factored import FactoredPoint, FactoredSolver
from lsengine.formulations.theta.floor import FloorSearch
from lsengine.formulations.theta_coefficients import ThetaFloorCalculator
from lsengine.model.graph import Graph
from truth import random_graph, written_out_value

PENTAGON = nx.cycle_graph(5)


def adjacency_of(graph):
    return nx.to_numpy_array(graph) > 0


def paley(q):
    return nx.circulant_graph(q, {number**2 % q for number in range(1, q)})


def searched(adjacency, budget=None):
    search = FloorSearch(adjacency, FactoredPoint.guess(adjacency))
    search.run(budget or Budget())
    return search


def true_theta(graph):
    return written_out_value(graph.weights, graph.edges(), None, [], nonnegative=False)


@pytest.mark.parametrize("p", [0.1, 0.3, 0.5, 0.7, 0.9])
def test_the_search_settles_on_the_floor_of_the_written_out_theta(p):
    for seed in range(3):
        graph = random_graph(24, p, seed)
        search = searched(graph.adjacency)
        assert search.lower == search.upper == math.floor(true_theta(graph) + 1e-6)


@pytest.mark.parametrize(
    ("graph", "floor"),
    [
        pytest.param(nx.complete_graph(2), 1, id="edge"),
        pytest.param(nx.complete_graph(40), 1, id="complete"),
        pytest.param(nx.star_graph(30), 30, id="star"),
        pytest.param(nx.complete_bipartite_graph(9, 14), 14, id="bipartite"),
        pytest.param(nx.petersen_graph(), 4, id="petersen"),
        pytest.param(paley(101), 10, id="paley, with theta = 10.05"),
        pytest.param(nx.cycle_graph(61), 30, id="odd cycle"),
        pytest.param(nx.disjoint_union(PENTAGON, nx.empty_graph(3)), 5, id="isolated vertices"),
        pytest.param(nx.disjoint_union_all([PENTAGON] * 17), 38, id="theta = 38.013"),
        pytest.param(nx.disjoint_union_all([PENTAGON] * 21), 46, id="theta = 46.957"),
        pytest.param(nx.disjoint_union_all(map(nx.cycle_graph, (5, 7, 23))), 16, id="16.99993"),
        # Here θ = 5 and α = 4, so no stable set shows that the floor is reached.
        pytest.param(nx.lexicographic_product(PENTAGON, PENTAGON), 5, id="whole theta above alpha"),
    ],
)
def test_graphs_whose_theta_has_a_formula(graph, floor):
    n = len(graph)
    calculator = ThetaFloorCalculator(Graph(adjacency_of(graph), np.ones(n)))
    assert calculator.floor(np.arange(n), Budget()) == (floor, True)


def test_a_start_from_the_whole_graph_gives_the_floor_of_the_written_out_theta():
    graph = random_graph(36, 0.75, 2)
    calculator = ThetaFloorCalculator(graph)
    calculator.solve_whole_graph(graph.degrees, Budget())
    assert calculator._whole_solution is not None
    for vertex in range(0, graph.n, 9):
        around = np.flatnonzero(graph.adjacency[vertex])
        part = Graph(graph.adjacency[np.ix_(around, around)], np.ones(len(around)))
        assert calculator.floor(around, Budget()) == (math.floor(true_theta(part) + 1e-6), True)


@pytest.mark.parametrize("rounds", range(4))
def test_a_search_that_is_cut_short_keeps_theta_between_its_numbers(rounds):
    calls = count()
    budget = Budget(stop_requested=lambda: next(calls) >= rounds)
    search = searched(adjacency_of(paley(61)), budget)
    assert search.lower <= math.isqrt(61) <= search.upper


def test_the_proof_is_sharp_at_the_optimum_and_never_goes_below_it():
    adjacency = adjacency_of(PENTAGON)
    optimal = np.full((5, 5), (3 - math.sqrt(5)) / 2, dtype=np.float32)
    assert proves_theta_at_most(adjacency, optimal, math.sqrt(5) + 1e-6)
    assert not proves_theta_at_most(adjacency, optimal, math.sqrt(5) - 1e-15)
    # This matrix is singular at θ = 1, so only the charge for rounding refuses it.
    assert not proves_theta_at_most(~np.eye(5, dtype=bool), np.zeros_like(optimal), 1.0)


@pytest.mark.parametrize("entry", [np.nan, np.inf, -np.inf, 1e38, 0.0])
def test_bad_entries_prove_nothing(entry):
    entries = np.full((5, 5), entry, dtype=np.float32)
    assert not proves_theta_at_most(adjacency_of(PENTAGON), entries, 2.2)


def test_no_iterate_shows_more_than_theta_and_one_comes_close():
    adjacency = adjacency_of(paley(29))
    solver = FactoredSolver(adjacency, FactoredPoint.guess(adjacency))

    def shows(level):
        return shows_theta_at_least(adjacency, solver.point.factor[0], solver.products, level)

    came_close = False
    for _ in range(20):
        solver.advance()
        assert not shows(math.sqrt(29) + 1e-9)
        came_close |= shows(math.sqrt(29) - 0.1)
    assert came_close
