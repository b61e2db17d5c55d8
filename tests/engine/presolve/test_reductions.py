import itertools
import lzma

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from lscheck.rules.reduction import Step as CheckedStep
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.reductions import crowns, folding, local_rules, regions, working_graph
from lsengine.presolve.reductions import reduce as reduce_module
from lsengine.presolve.reductions.reduce import reduce_graph, warm_up_reductions
from lsjit.kernel import Kernel
from reducible import exact_alpha, planted_graph, replay
from truth import random_graph, written_out_value

both_modes = pytest.mark.parametrize("keep_theta", [True, False])


def checked_reduction(graph, keep_theta, budget=None):
    """Reduce a graph, have the checker agree, and lift a random stable set of the kernel."""
    reduction = reduce_graph(graph, budget or Budget(), keep_theta=keep_theta)
    kernel = reduction.kernel
    replayed, offset = replay(graph, reduction.steps)
    assert (
        not keep_theta or reduction.steps.get("step_kinds", np.zeros(1)).max() <= CheckedStep.CROWN
    )
    assert offset == reduction.offset
    assert replayed.labels.tolist() == reduction.survivors.tolist() == sorted(replayed.labels)
    assert np.array_equal(replayed.weights, kernel.weights)
    assert np.array_equal(replayed.ends(), kernel.edges().T)
    assert reduction.fixed + reduction.removed + kernel.n == graph.n

    in_kernel = np.random.default_rng(0).random(kernel.n) < 0.7
    for first, second in kernel.edges():
        in_kernel[second] &= not in_kernel[first]
    lifted = reduction.lift(np.flatnonzero(in_kernel))
    assert graph.is_stable(np.isin(np.arange(graph.n), lifted))
    assert graph.weights[lifted].sum() == reduction.offset + kernel.weights[in_kernel].sum()
    return reduction


def from_networkx(graph, weights=None):
    graph = nx.convert_node_labels_to_integers(graph)
    return Graph.from_edges(len(graph), list(graph.edges), weights)


def alternating_chain(links):
    """Each link has a crown that exposes a triangle, whose removal exposes the next crown."""
    link = [(0, 2), (0, 3), (1, 2), (1, 3), (2, 4), (3, 4), (4, 5), (4, 6), (5, 6), (5, 7), (6, 8)]
    edges = np.concatenate([np.array(link) + 7 * number for number in range(links)])
    return Graph.from_edges(7 * links, edges[:-2])


@both_modes
def test_alpha_is_the_offset_plus_that_of_the_kernel(keep_theta):
    kinds = set()
    for seed in range(200):
        graph = planted_graph(seed, core=8 + seed % 11)
        reduction = checked_reduction(graph, keep_theta)
        assert reduction.offset + exact_alpha(reduction.kernel) == exact_alpha(graph)
        kinds.update(reduction.steps.get("step_kinds", []))
    assert kinds == set(range(4 if keep_theta else 8))


@pytest.mark.parametrize("nonnegative", [False, True])
def test_theta_and_theta_plus_are_kept(nonnegative):
    def theta(graph):
        return written_out_value(graph.weights, graph.edges(), [], [], nonnegative)

    untested = {0, 1, 2, 3}
    for seed in itertools.count():
        graph = planted_graph(seed, plantings=2)
        reduction = reduce_graph(graph, Budget(), keep_theta=True)
        kinds = set(reduction.steps.get("step_kinds", []))
        if reduction.kernel.n and (kinds & untested or (kinds and seed < 12)):
            assert reduction.offset + theta(reduction.kernel) == pytest.approx(theta(graph), 1e-5)
            untested -= kinds
        if seed >= 12 and not untested:
            break


@both_modes
def test_no_rule_applies_to_the_kernel(keep_theta):
    for seed in range(24):
        kernel = checked_reduction(planted_graph(seed, 120, 20), keep_theta).kernel
        again = reduce_graph(kernel, Budget(), keep_theta=keep_theta)
        assert again.kernel is kernel
        assert again.steps == {}
        closed = kernel.adjacency | np.eye(kernel.n, dtype=bool)
        for u, v in zip(*np.nonzero(kernel.adjacency), strict=True):
            assert kernel.weights[u] < kernel.weights[v] or (closed[u] > closed[v]).any()


def test_the_kernel_has_no_vertex_that_is_integral_in_an_optimum_of_the_edge_lp():
    for seed in range(12):
        kernel = reduce_graph(
            planted_graph(4 * seed + seed % 3, 14), Budget(), keep_theta=True
        ).kernel
        rows = np.eye(kernel.n)[kernel.edges()].sum(axis=1)
        for bonus in np.eye(kernel.n) / 4:  # the weights are whole, so this only breaks ties
            optimum = linprog(-kernel.weights - bonus, rows, np.ones(len(rows)), bounds=(0, 1))
            assert optimum.x == pytest.approx(0.5)


@pytest.mark.parametrize("largest_weight", [1, 5, 2**44])
def test_a_bipartite_graph_vanishes(largest_weight):
    random = np.random.default_rng(largest_weight)
    torus = nx.grid_2d_graph(10, 12, periodic=True)
    for graph in torus, nx.bipartite.random_graph(50, 60, 0.1, seed=1):
        weights = random.integers(largest_weight // 2, largest_weight, len(graph)) + 1
        assert checked_reduction(from_networkx(graph, weights), keep_theta=True).kernel.n == 0


def test_folding_closes_cycles_also_beside_a_hub():
    assert checked_reduction(from_networkx(nx.cycle_graph(1001)), keep_theta=False).offset == 500
    with_hub = nx.cycle_graph(901)
    with_hub.add_edges_from(("hub", vertex) for vertex in range(0, 900, 3))
    assert checked_reduction(from_networkx(with_hub), keep_theta=False).kernel.n == 0


def test_folding_goes_on_when_its_tables_are_full():
    graph = nx.convert_node_labels_to_integers(nx.random_regular_graph(30, 60, seed=0))
    for vertex in range(0, 60, 2):
        graph.remove_edges_from([(vertex, vertex + 1)])
        nx.add_path(graph, [vertex, f"between {vertex}", vertex + 1])
    graph = from_networkx(graph)
    reduction = checked_reduction(graph, keep_theta=False)
    assert reduction.offset + exact_alpha(reduction.kernel) >= 30
    assert reduction.kernel.n <= 30


def test_a_cascade_of_crowns_and_dominations_takes_few_passes(monkeypatch):
    copies = []

    def counted_copy(source):
        copies.append(len(source.weights))
        return working_graph.working_copy(source)

    monkeypatch.setattr(reduce_module, "working_copy", counted_copy)
    graph = alternating_chain(400)
    reduction = checked_reduction(graph, keep_theta=True)
    assert (reduction.kernel.n, reduction.offset) == (0, 1200)
    assert np.count_nonzero(reduction.steps["step_kinds"] == 3) > 100
    assert sum(copies) < 4 * graph.n


@both_modes
def test_a_stop_at_any_moment_leaves_a_valid_reduction(keep_theta):
    graph = alternating_chain(4)
    sizes = set()
    for calls in range(25):
        answers = itertools.chain([False] * calls, itertools.repeat(True))
        reduction = checked_reduction(graph, keep_theta, Budget(stop_requested=answers.__next__))
        assert reduction.offset + exact_alpha(reduction.kernel) == 12
        sizes.add(reduction.kernel.n)
    assert {0, graph.n} <= sizes


@both_modes
@pytest.mark.parametrize("graph", [Graph.from_edges(0, []), random_graph(60, 0.6, seed=0)])
def test_a_graph_without_structure_is_its_own_kernel(graph, keep_theta):
    reduction = checked_reduction(graph, keep_theta)
    assert reduction.kernel is graph
    assert (reduction.steps, reduction.offset, reduction.fixed, reduction.removed) == ({}, 0, 0, 0)


def test_warming_up_calls_every_compiled_loop_that_python_calls(monkeypatch):
    called = set()

    def watched(name, function):
        def call(*arguments):
            called.add(name)
            return function(*arguments)

        return call

    warm_up_reductions(False)  # compiled code cannot call the watchers
    for module in crowns, folding, local_rules, regions, working_graph, reduce_module:
        for name, value in list(vars(module).items()):
            if isinstance(value, Kernel):
                monkeypatch.setattr(module, name, watched(name, value))
    warm_up_reductions.__wrapped__(False)
    warmed_up = called.copy()
    called.clear()
    edges = nx.disjoint_union(nx.complete_bipartite_graph(4, 6), nx.cycle_graph(9)).edges
    cubic = nx.random_regular_graph(3, 4000, seed=0).edges
    graph = Graph.from_edges(4019, [*edges, *(np.array(cubic) + 19)])
    reduce_graph(graph, Budget(), keep_theta=False)
    assert called == warmed_up


@pytest.mark.parametrize(("name", "alpha"), [("G11", 400), ("G32", 1000), ("G48", 1500)])
def test_the_bipartite_gset_graphs_vanish(reference_data, name, alpha):
    with lzma.open(reference_data / "large" / f"{name}.stb.xz", "rt") as file:
        edges = np.loadtxt(file, dtype=int, comments=("p", "c"), usecols=(1, 2))
    reduction = checked_reduction(Graph.from_edges(edges.max(), edges - 1), keep_theta=True)
    assert (reduction.kernel.n, reduction.offset) == (0, alpha)
