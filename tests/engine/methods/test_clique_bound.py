import networkx as nx
import pytest

from lsengine.methods.clique_lp import is_promising
from lsengine.methods.solve import solve
from lsengine.methods.step import StopReason
from lsengine.methods.task import Task
from lsengine.model.graph import Graph
from lsengine.relaxations import RELAXATIONS


def of_networkx(source):
    source = nx.convert_node_labels_to_integers(source)
    return Graph.from_edges(len(source), list(source.edges))


def test_a_large_perfect_graph_is_settled_by_its_cliques_without_an_iteration():
    """In the line graph of a bipartite graph, a largest stable set is a maximum matching."""
    bipartite = nx.bipartite.random_graph(60, 64, 0.15, seed=1)
    graph = of_networkx(nx.line_graph(bipartite))
    matching = nx.max_weight_matching(bipartite, maxcardinality=True)
    state = solve(graph, RELAXATIONS["theta-plus"])
    assert state.stop_reason is StopReason.CONVERGED
    assert state.bound == pytest.approx(len(matching))
    assert state.incumbent.value == len(matching)
    assert (state.effort.iterations, state.row_count) == (0, None)
    assert state.proof.degree == 1


def test_the_cliques_of_a_random_graph_are_not_tried():
    graph = of_networkx(nx.gnp_random_graph(600, 0.05, seed=1))
    assert not is_promising(Task(graph))
