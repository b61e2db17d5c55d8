from itertools import combinations, count

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from checking import alpha_is_at_most
from lsengine.budget import Budget
from lsengine.combinatorics.exact.stable_set import stability_number
from lsengine.combinatorics.heuristic.covers import clique_cover
from lsengine.combinatorics.heuristic.rounding import round_solution
from lsengine.tuning.shared import SHARED
from truth import alpha, graphs, random_graph


def networkx_alpha(graph):
    return nx.max_weight_clique(nx.from_numpy_array(graph.complement().adjacency), None)[1]


def cliques_of(graph, disjoint):
    starts, members, _ = clique_cover(graph.adjacency, Budget(), disjoint=disjoint)
    return [sorted(clique.tolist()) for clique in np.split(members, starts[1:])[:-1]]


@given(graphs(weights=["unit"]))
def test_search_agrees_with_brute_force(graph):
    assert stability_number(graph.adjacency) == (alpha(graph), alpha(graph))


@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129, 200])
@pytest.mark.parametrize("p", [0.5, 0.8])
def test_search_agrees_with_networkx_across_word_boundaries(n, p):
    graph = random_graph(n, p, n)
    assert stability_number(graph.adjacency) == (networkx_alpha(graph),) * 2


@pytest.mark.parametrize("work", [3000, 20_000, 10**7])
def test_search_agrees_with_the_checker_however_it_is_sliced(work, monkeypatch):
    """The sizes put the hand-over to the small search at depths 1 to 3, with one word and two."""
    monkeypatch.setattr(SHARED, "steps_per_slice", work)
    cases = [(70, 0.1), (100, 0.2), (140, 0.3), (200, 0.4), (260, 0.5), (330, 0.6), (600, 0.85)]
    for seed, (n, p) in enumerate(cases * 2):
        graph = random_graph(n, p, seed)
        lower, upper = stability_number(graph.adjacency)
        assert lower == upper
        assert not alpha_is_at_most(graph, lower - 1)
        assert alpha_is_at_most(graph, upper)


@pytest.mark.parametrize("n", [64, 65, 66, 128, 129, 130, 131, 200])
def test_search_fills_its_stack_on_a_graph_without_edges(n):
    assert stability_number(np.zeros((n, n), dtype=bool)) == (n, n)


@pytest.mark.parametrize("seed", range(4))
def test_search_bounds_alpha_wherever_it_is_cut_off(seed, monkeypatch):
    monkeypatch.setattr(SHARED, "steps_per_slice", 100)
    graph = random_graph(45, 0.25, seed)
    truth = networkx_alpha(graph)
    bounds = []
    for slices in range(80):
        calls = count()
        bounds.append(stability_number(graph.adjacency, lambda: next(calls) >= slices))  # noqa: B023
    assert all(lower <= truth <= upper for lower, upper in bounds)
    assert bounds[0].lower < bounds[0].upper


@given(graphs(largest=40))
def test_cover_is_by_maximal_cliques(graph):
    cliques = cliques_of(graph, disjoint=False)
    covered = {pair for clique in cliques for pair in combinations(clique, 2)}
    assert covered == set(map(tuple, graph.edges().tolist()))
    assert not any(graph.adjacency[clique].all(axis=0).any() for clique in cliques)


@given(graphs(largest=40))
def test_partition_has_every_edge_once(graph):
    pairs = [pair for clique in cliques_of(graph, True) for pair in combinations(clique, 2)]
    assert sorted(pairs) == list(map(tuple, graph.edges().tolist()))


@given(graphs(largest=30))
def test_rounding_gives_a_stable_set_from_any_matrix(graph):
    random = np.random.default_rng(0)
    found = round_solution(graph, random.normal(size=(graph.n, graph.n)), random)
    vertices = list(found.vertices)
    assert not graph.adjacency[np.ix_(vertices, vertices)].any()
    assert found.value == pytest.approx(graph.weights[vertices].sum())
