import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsengine.budget import Budget
from lsengine.combinatorics.exact.max_weight_clique import max_weight_clique
from lsengine.combinatorics.exact.stable_set import stability_number, subgraph_alphas
from lsengine.cuts.lifting import lift
from lsengine.cuts.searches.cliques import CliqueSeparator, NearCliqueSeparator
from lsengine.cuts.searches.large_ranks import LargeRankSeparator
from lsengine.cuts.searches.nodal_pair import NodalPairSeparator
from lsengine.cuts.searches.odd_holes import OddHoleSeparator
from lsengine.cuts.searches.protocol import SeparationRequest
from lsengine.model.cuts import Cuts, join_keys
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.relaxations import RELAXATIONS, Relaxation, RowSources
from lsengine.settings import Settings
from lsengine.tuning.cuts import COLUMN_SEARCH
from lsengine.tuning.formulations import FORMULATIONS
from lsengine.tuning.shared import SHARED
from truth import graphs, random_graph, stable_sets
from unreduced import solve

FAMILIES = {
    CliqueSeparator: {"clq2", "clq4"},
    NearCliqueSeparator: {"near1", "near2", "clq2"},
    OddHoleSeparator: {"hole1", "hole2"},
    LargeRankSeparator: {"rank1"},
    NodalPairSeparator: {"pair", "nod5", "nod6"},
}


def alpha_of(adjacency, members):
    return nx.max_weight_clique(nx.complement(nx.Graph(adjacency[members][:, members])), None)[1]


@pytest.mark.parametrize("kind", FAMILIES)
def test_every_cut_holds_for_every_stable_set(kind):
    """The points are arbitrary, so that they violate much."""
    classes, violated = set(), []
    for seed in range(40):
        random = np.random.default_rng(seed)
        graph = random_graph(1 + seed % 13, random.choice([0.2, 0.35, 0.5, 0.8]), seed)
        moments, search = MomentMatrix.of(graph), kind(graph)
        x = stable_sets(graph)
        points = np.array([moments.point(np.outer(one, one)) for one in x])
        for size in (0.1, 0.2, 0.35, 0.6):
            point = np.append(np.full(graph.n, 0.45), np.full(moments.size - graph.n, size))
            point *= random.uniform(0.6, 1.2, moments.size)
            request = SeparationRequest(
                moments.products(point), Cuts.none(moments.size), 1e-4, 200, 2, seed, Budget()
            )
            result = search.find(request)
            keys = join_keys(np.arange(len(result.rows)), result.vertices, result.sides, graph.n)
            cuts = lift(moments, result.rows, keys)
            assert (cuts.matrix @ points.T <= cuts.rhs[:, None]).all()
            violated += (cuts.matrix @ point > cuts.rhs).tolist()
            classes |= set(cuts.count_by_class())
    assert classes >= FAMILIES[kind]
    assert np.mean(violated) > 0.9


def test_subgraphs_of_every_size_get_their_alpha():
    """The sizes cover both sides of a word's end."""
    adjacency, random = random_graph(140, 0.6, 1).adjacency, np.random.default_rng(0)
    sets = np.array([random.permutation(140) < size for size in range(141)])
    truth = np.array([stability_number(adjacency[one][:, one]).upper for one in sets])
    assert truth[60] == alpha_of(adjacency, sets[60])
    zeros = np.zeros(len(sets), dtype=np.int32)
    found, exact, _ = subgraph_alphas(adjacency, sets, zeros, np.full(len(sets), 99), 1e9, Budget())
    assert exact.all()
    assert (found == truth).all()
    for targets, work in ((truth - 1, 1e9), (truth + 1, 1)):
        found, exact, _ = subgraph_alphas(adjacency, sets, zeros, targets, work, Budget())
        assert not exact.all()
        assert np.where(exact, found == truth, found <= truth).all()


@given(graphs(largest=70, weights=["integer"]), st.sampled_from([-0.5, 0.5]))
def test_the_maximum_clique_weight_is_that_of_networkx(graph, offset):
    graph = graph if graph.n < 40 or graph.density < 0.55 else graph.complement()
    source = nx.Graph(graph.adjacency)
    nx.set_node_attributes(source, dict(enumerate(graph.weights.clip(0).astype(int).tolist())), "w")
    truth = nx.max_weight_clique(source, "w")[1]
    found, finished = max_weight_clique(
        graph.adjacency, graph.weights, max(truth + offset, 0), 10**7
    )
    assert finished
    if offset > 0 or not truth:
        assert found is None
    else:
        assert graph.weights[found].sum() == truth
        assert graph.adjacency[found][:, found].sum() == found.sum() * (found.sum() - 1)


@pytest.mark.parametrize(("p", "schedule"), [(0.3, "fast"), (0.5, "fast"), (0.3, "paper")])
def test_separation_reaches_the_bound_of_all_cliques_and_says_so(p, schedule, monkeypatch):
    graph = random_graph(70, p, 4)
    listed = solve(graph, RELAXATIONS["clique"])
    assert "were enumerated" in listed.build_report.notes[0]
    monkeypatch.setattr(FORMULATIONS, "most_cliques_before_search", 0)
    settings = Settings(schedule=schedule, epsilon=1e-4, delta=0, cuts_per_round=500)
    found = solve(graph, RELAXATIONS["clique"], settings)
    assert found.bound == pytest.approx(listed.bound, rel=3e-4)
    assert "separated exactly" in found.notes[0]


def test_a_search_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr(FORMULATIONS, "most_cliques_before_search", 0)
    monkeypatch.setattr(COLUMN_SEARCH, "clique_nodes", 0.3)
    state = solve(random_graph(70, 0.3, 4), RELAXATIONS["clique"])
    assert (state.stop_reason, "not exhaustive" in state.notes[0]) == ("converged", True)


@pytest.mark.parametrize("seed", [2, 8])
def test_nodal_pair_is_the_model_with_all_its_coefficients(seed, monkeypatch):
    monkeypatch.setattr(SHARED, "entries_per_chunk", 60)
    graph = random_graph(28, 0.3, seed)
    n, adjacency = graph.n, graph.adjacency
    lifted = cp.Variable((n + 1, n + 1), PSD=True)
    x, products = lifted[0, 1:], lifted[1:, 1:]
    rules = [lifted[0, 0] == 1, cp.diag(products) == x, products[adjacency] == 0, lifted >= 0]
    whole = np.array([alpha_of(adjacency, around) for around in adjacency])
    for j in range(n):
        left = adjacency & ~adjacency[j] & (np.arange(n) != j)
        pairs = np.array([alpha_of(adjacency, members) for members in left])
        rules.append((left + np.diag(pairs)) @ products[j] <= pairs * x[j])
        rules.append((adjacency + np.diag(whole)) @ (x - products[j]) <= whole * (1 - x[j]))
    truth = cp.Problem(cp.Maximize(cp.sum(x)), rules).solve(solver="SCS", eps=1e-7)
    state = solve(graph, RELAXATIONS["nodal-pair"])
    assert truth - 1e-4 <= state.bound <= truth * (1 + 2e-4)
    assert truth < solve(graph, RELAXATIONS["nodal-alpha"]).bound - 0.1


def test_long_holes_are_found():
    source = nx.disjoint_union_all([nx.cycle_graph(13)] * 3)
    graph = Graph(nx.to_numpy_array(source) > 0, np.ones(39))
    sources = RowSources(searches=(OddHoleSeparator,))
    holes = Relaxation("holes", "", "", families=("odd-hole",), row_sources=lambda: sources)
    state = solve(graph, holes)
    assert 18 <= state.bound < 18.002
    assert set(state.cuts) <= {"hole1", "hole2"}


def test_threads_do_not_change_the_path():
    graph, paths = random_graph(70, 0.3, 1), []
    for threads in (1, 2):
        rounds = []
        budget = Budget(threads=threads, stop_requested=lambda rounds=rounds: len(rounds) >= 4)
        solve(
            graph,
            RELAXATIONS["best"],
            budget=budget,
            observe=lambda state, rounds=rounds: rounds.extend(state.rounds[len(rounds) :]),
        )
        paths.append([(entry.bound, entry.added) for entry in rounds])
    assert paths[0] == paths[1]
    assert len(paths[0]) == 4
