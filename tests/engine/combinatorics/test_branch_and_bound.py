import math
import threading
from fractions import Fraction

import numpy as np
import pytest

from exact_searches import (
    branch_and_bound,
    check,
    clustered_graph,
    exact_alpha,
    example_graph,
    random_adjacency,
    use_short_turns,
)
from lsengine.budget import Budget
from lsengine.combinatorics.exact.russian_doll import RussianDoll, order_by_clusters
from lsengine.combinatorics.exact.search_state import BlockBounds, SearchState
from lsengine.combinatorics.exact.tree_search import OrderedGraph, TreeSearch
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution


def unit_graph(n, p, seed=0):
    return Graph(random_adjacency(n, p, np.random.default_rng(seed)), np.ones(n))


def assert_sound(graph, progress, alpha):
    assert Solution.checked(graph, progress.best.vertices) == progress.best
    assert progress.best.value <= alpha <= progress.bound
    assert progress.finished == (progress.best.value == progress.bound)
    assert all(key.startswith("search_") and a.ndim == 1 for key, a in progress.arrays.items())


@pytest.mark.parametrize("seed", range(28))
def test_the_bound_is_proven_at_every_moment_and_ends_at_alpha(seed, monkeypatch):
    graph = example_graph(seed)
    alpha = exact_alpha(graph)
    assert branch_and_bound(graph, Budget()).bound == alpha

    use_short_turns(monkeypatch)
    history = []
    history.append(branch_and_bound(graph, Budget(threads=1 + seed % 3), observe=history.append))
    assert history[-1].finished
    bounds = [progress.bound for progress in history]
    assert bounds == sorted(bounds, reverse=True)
    for progress in {progress.bound: progress for progress in history}.values():
        assert_sound(graph, progress, alpha)
        check(graph, progress.bound, progress.arrays)


@pytest.mark.parametrize("seed", range(28))
def test_a_tree_search_alone_finds_alpha_on_any_number_of_threads(seed, monkeypatch):
    use_short_turns(monkeypatch)
    graph = example_graph(seed)
    order = np.random.default_rng(seed).permutation(graph.n)
    ordered = OrderedGraph.of(graph.adjacency, graph.weights, order)
    search = TreeSearch.of_whole_graph(ordered, 0.0)
    while not search.finished:
        search.advance(3000, threads=1 + seed % 3)
    found = Solution.checked(graph, ordered.original_vertices(search.found))
    assert search.threshold == found.value == exact_alpha(graph)


def test_threads_visit_each_node_once(monkeypatch):
    use_short_turns(monkeypatch)
    graph = unit_graph(140, 0.6)
    ordered = OrderedGraph.of(graph.adjacency, graph.weights, np.arange(graph.n))
    alpha = branch_and_bound(graph, Budget()).bound
    counts = set()
    for threads in (1, 2, 5):
        search = TreeSearch.of_whole_graph(ordered, alpha)
        while not search.finished:
            search.advance(10_000, threads=threads)
        counts.add(search.nodes)
    assert len(counts) == 1


@pytest.mark.parametrize("seed", range(28))
def test_each_prefix_bound_of_the_russian_doll_search_is_alpha(seed, monkeypatch):
    use_short_turns(monkeypatch, first_skips_per_block=0)
    graph = example_graph(seed)
    order = order_by_clusters(graph)
    trivial = BlockBounds.of_one_block(order, math.inf)
    state = SearchState(graph, Solution(0.0, ()), trivial, 1, math.inf)
    doll = RussianDoll(state, order)
    while not state.finished:
        doll.advance(2000)
    assert state.bound == exact_alpha(graph)
    first_block = np.split(order, state.proof.block_starts[1:])[0][:12]
    for place in range(len(first_block)):
        prefix = graph.induced(first_block[: place + 1])
        assert state.proof.prefix_bounds[place] == exact_alpha(prefix)


@pytest.mark.parametrize("seed", range(3))
def test_clusters_that_defeat_a_cover_by_cliques_take_few_nodes(seed):
    graph = clustered_graph(16, seed)
    result = branch_and_bound(graph, Budget(), node_limit=500_000)
    assert result.finished
    assert result.bound == 32
    check(graph, 32, result.arrays)


@pytest.mark.parametrize("seed", range(2, 28, 3))
def test_a_search_that_is_resumed_again_and_again_ends_at_alpha(seed, monkeypatch):
    use_short_turns(monkeypatch)
    graph = example_graph(seed)
    alpha = exact_alpha(graph)
    result = branch_and_bound(graph, Budget(), node_limit=0)
    while not result.finished:
        earlier = result
        result = branch_and_bound(graph, Budget(), start=earlier.arrays, node_limit=40)
        assert_sound(graph, result, alpha)
        assert earlier.best.value <= result.best.value
        assert earlier.bound >= result.bound
    again = branch_and_bound(graph, Budget(), start=result.arrays)
    assert (again.finished, again.nodes, again.best) == (True, 0, result.best)


def test_resuming_loses_little():
    graph = unit_graph(200, 0.27)
    whole = branch_and_bound(graph, Budget())
    first = branch_and_bound(graph, Budget(), node_limit=whole.nodes * 3 // 4)
    second = branch_and_bound(graph, Budget(), start=first.arrays)
    assert first.nodes == whole.nodes * 3 // 4
    assert second.bound == whole.bound < first.bound
    assert second.nodes < whole.nodes / 2


def damaged_versions(array, random):
    yield from (array[1:], array[:0], array[None], array.astype(np.float32), array[::-1])
    values = {"i": [-1, 0, 2**62], "u": [0, 2**64 - 1], "f": [-1, 0, np.nan, np.inf, 1e300]}
    for value in values[array.dtype.kind]:
        for place in random.permutation(len(array))[:2]:
            changed = array.copy()
            changed[place] = value
            yield changed


def test_a_malformed_start_does_no_harm(monkeypatch):
    use_short_turns(monkeypatch)
    graph = example_graph(6)
    history = []
    branch_and_bound(graph, Budget(), observe=history.append)
    arrays = max((one.arrays for one in history), key=lambda one: sum(map(len, one.values())))
    assert {"search_doll_nodes", "search_descent_nodes"} <= arrays.keys()
    random = np.random.default_rng(0)
    starts = [{}, branch_and_bound(example_graph(5), Budget()).arrays]
    for key, array in arrays.items():
        starts.append({other: arrays[other] for other in arrays if other != key})
        starts += [arrays | {key: version} for version in damaged_versions(array, random)]
    for start in starts:
        result = branch_and_bound(graph, Budget(), start=start, node_limit=100)
        assert Solution.checked(graph, result.best.vertices) == result.best
        assert math.isfinite(result.bound)


def test_a_spent_budget_still_gives_a_bound_and_keeps_the_incumbent():
    graph = example_graph(4)
    optimal = branch_and_bound(graph, Budget()).best
    result = branch_and_bound(graph, Budget(deadline=0), incumbent=optimal)
    assert (result.nodes, result.best.value) == (0, optimal.value)
    assert result.bound < graph.weights.sum()
    check(graph, result.bound, result.arrays)


def test_the_bound_of_a_hard_graph_falls_until_a_stop(monkeypatch):
    use_short_turns(monkeypatch, least_turn=200_000, steps_per_slice=10**6, first_doll_nodes=500)
    graph = unit_graph(300, 0.1)
    bounds = []

    def observe(progress):
        assert threading.current_thread() is caller
        bounds.append(Fraction(progress.bound))

    caller = threading.current_thread()
    budget = Budget(threads=2, stop_requested=lambda: len(bounds) >= 60)
    result = branch_and_bound(graph, budget, observe=observe)
    assert len(bounds) == 60
    assert len(set(bounds)) > 3
    assert not result.finished
    check(graph, result.bound, result.arrays, threads=2)
