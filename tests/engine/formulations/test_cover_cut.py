import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.greedy_cliques import greedy_cliques
from lsengine.formulations.cliques import cover_rows
from lsengine.formulations.context import FormulationContext
from lsengine.formulations.cover_cut import cover_cut_rows
from lsengine.tuning.combinatorics import GREEDY
from truth import graphs, random_graph


def optimum(graph, rows):
    return -linprog(-graph.weights, rows.matrix, rows.rhs, bounds=(0, 1)).fun


def members(rows):
    return [tuple(np.flatnonzero(row)) for row in rows.matrix.toarray()]


@pytest.mark.parametrize("weights", ["unit", "integer"])
def test_the_pass_gets_the_lp_bound_of_all_cliques(weights):
    graph = random_graph(60, 0.6, 3, weights)
    cliques = nx.find_cliques(nx.from_numpy_array(graph.adjacency))
    matrix = [np.isin(range(graph.n), clique) for clique in cliques]
    truth = -linprog(-graph.weights, matrix, np.ones(len(matrix)), bounds=(0, 1)).fun
    assert optimum(graph, cover_rows(graph, FormulationContext())) > 1.01 * truth
    assert optimum(graph, cover_cut_rows(graph, FormulationContext())) == pytest.approx(
        truth, rel=2e-3
    )


@given(graphs(largest=20))
def test_the_rows_hold_the_cover_once_and_do_not_depend_on_threads(graph):
    one, two = (
        members(cover_cut_rows(graph, FormulationContext(Budget(threads=k)))) for k in (1, 2)
    )
    assert one == two
    assert len(set(one)) == len(one)
    assert set(members(cover_rows(graph, FormulationContext()))) <= set(one)


def test_cliques_are_maximal_and_above_the_cutoff_also_among_many_candidates():
    graph = random_graph(3 * GREEDY.look_ahead_candidates, 0.85, 2)
    random = np.random.default_rng(0)
    weights = random.random(graph.n) * (random.random(graph.n) < 0.7)
    found = greedy_cliques(graph.adjacency, weights, 13.0, random)
    assert 0 < len(found) < graph.n
    for clique in found:
        neighbours = graph.adjacency[clique].sum(axis=0)
        assert (neighbours[clique] == clique.sum() - 1).all()
        assert (neighbours[~clique] < clique.sum()).all()
        assert weights[clique].sum() > 13


def test_a_pass_that_is_cut_short_says_so():
    graph = random_graph(30, 0.5, 1)
    rows = cover_cut_rows(graph, FormulationContext(Budget(stop_requested=lambda: True)))
    assert rows.report.cut_short
    assert members(rows) == members(cover_rows(graph, FormulationContext()))
