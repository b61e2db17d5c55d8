"""The rows that are built from lists of neighbours, tried on graphs small enough to check."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from lsengine.budget import Budget
from lsengine.formulations.all_cliques import maximal_clique_rows
from lsengine.formulations.cliques import cover_rows, partition_rows
from lsengine.formulations.context import FormulationContext
from lsengine.formulations.cover_cut import cover_cut_rows
from lsengine.formulations.nodal import alpha_rows, degree_rows, theta_rows
from lsengine.model.graph import Graph
from lsengine.tuning.formulations import LARGE_GRAPHS
from lsengine.tuning.shared import SHARED
from truth import random_graph

CASES = [(1, 0.5), (12, 0.1), (12, 1.0), (25, 0.2), (25, 0.5), (18, 0.8)]


@pytest.fixture
def tune(monkeypatch):
    """Change the tuning, in which every graph is large from the first call on."""

    def change(**values):
        for name, value in (values | {"most_dense_vertices": 0}).items():
            monkeypatch.setattr(SHARED if hasattr(SHARED, name) else LARGE_GRAPHS, name, value)

    return change


def members(rows):
    return [tuple(np.flatnonzero(row).tolist()) for row in rows.matrix.toarray()]


def maximal_cliques(graph):
    return sorted(tuple(sorted(one)) for one in nx.find_cliques(nx.Graph(graph.edges().tolist())))


def times_covered(rows):
    return Counter(pair for clique in members(rows) for pair in combinations(clique, 2))


def edges(graph):
    return set(map(tuple, graph.edges().tolist()))


@pytest.mark.parametrize(("n", "p"), CASES)
def test_cliques_agree_with_networkx_when_the_searches_pause_often(tune, n, p):
    tune(steps_per_slice=7)
    for seed in range(4):
        graph, context = random_graph(n, p, seed), FormulationContext()
        truth = maximal_cliques(graph)
        assert sorted(members(maximal_clique_rows(graph, context))) == truth
        for formulation in (cover_rows, cover_cut_rows):
            rows = formulation(graph, context)
            assert set(times_covered(rows)) == edges(graph)
            assert len(set(members(rows)) & set(truth)) == len(rows)
        assert times_covered(partition_rows(graph, context)) == Counter(edges(graph))
        assert "adjacency" not in vars(graph)


@pytest.mark.parametrize("formulation", [cover_rows, partition_rows, maximal_clique_rows])
@pytest.mark.parametrize(
    "limits",
    [
        {"members_per_edge": 0, "spare_bytes": 0},
        {"lookups_per_edge": 1, "spare_lookups": 0, "steps_per_slice": 50},
    ],
)
def test_a_search_that_reaches_a_limit_still_covers_all_edges(tune, formulation, limits):
    tune(**limits)
    graph = random_graph(30, 0.5, 0)
    rows = formulation(graph, FormulationContext())
    assert rows.report.cut_short
    assert rows.report.notes
    assert set(times_covered(rows)) == edges(graph)


@pytest.mark.parametrize("formulation", [degree_rows, alpha_rows, theta_rows])
def test_nodal_rows_are_those_of_a_small_graph(tune, formulation):
    expected = formulation(random_graph(16, 0.4, 0), FormulationContext())
    tune()
    graph = random_graph(16, 0.4, 0)
    rows = formulation(graph, FormulationContext())
    assert (rows.matrix != expected.matrix).nnz == 0
    assert "adjacency" not in vars(graph)


@pytest.mark.parametrize("formulation", [alpha_rows, theta_rows])
def test_the_degree_stands_in_for_the_coefficient_of_a_hub(tune, formulation):
    tune(largest_neighbourhood=5)
    wheel = Graph.from_edges(9, list(nx.wheel_graph(9).edges))
    rows = formulation(wheel, FormulationContext(Budget()))
    assert rows.rhs.tolist() == [8] + 8 * [2]
    assert rows.report.cut_short
