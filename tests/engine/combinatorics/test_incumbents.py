import numpy as np
import pytest
from hypothesis import given

from lsengine.budget import Budget
from lsengine.combinatorics.exact.stable_set import stability_number
from lsengine.combinatorics.heuristic.incumbent import IncumbentSearch
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from truth import alpha, graphs, random_graph
from unreduced import solve


def incumbent_after(graph, iterations):
    """From a point that gives no hint."""
    search = IncumbentSearch(graph, seed=0)
    search.improve(np.zeros((graph.n, graph.n)), iterations, Budget())
    return search.best


@given(graphs(largest=13))
def test_local_search_finds_a_maximum_weight_stable_set_of_a_small_graph(graph):
    found = incumbent_after(graph, 100)
    chosen = list(found.vertices)
    assert not graph.adjacency[chosen][:, chosen].any()
    assert found.value == pytest.approx(graph.weights[chosen].sum())
    assert found.value == pytest.approx(alpha(graph))


@pytest.mark.parametrize("p", [0.2, 0.4, 0.7])
def test_local_search_reaches_alpha_where_rounding_does_not(p):
    graph = random_graph(150, p, 1)
    assert incumbent_after(graph, 0).value < incumbent_after(graph, 200).value
    assert incumbent_after(graph, 200).value == stability_number(graph.adjacency).upper


def test_a_run_can_stop_at_the_proof():
    graph = random_graph(70, 0.3, 6)
    state = solve(graph, RELAXATIONS["best"], Settings(stop_at_proof=True))
    truth = stability_number(graph.adjacency).upper
    assert (state.stop_reason, state.incumbent.value) == ("converged", truth)
    assert truth + 0.05 < state.bound < truth + 1


def test_real_weights_give_no_proof_by_rounding():
    graph = random_graph(40, 0.3, 1, "real")
    early, whole = (
        solve(graph, RELAXATIONS["theta"], Settings(stop_at_proof=one)) for one in (True, False)
    )
    assert early.bound == whole.bound
