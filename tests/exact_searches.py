"""Graphs, an independent α and settings for the tests of branch and bound and of its check."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
from scipy.linalg import block_diag

from checking import checked_bound
from lsengine.combinatorics.exact.branch_and_bound import BranchAndBound
from lsengine.model.graph import Graph
from lsengine.model.weights import rounded_up_to_grid
from lsengine.tuning.combinatorics import EXACT
from lsengine.tuning.shared import SHARED

WEIGHTS = ("unit", "equal", "integer", "real")


def random_adjacency(n, p, random):
    upper = np.triu(random.random((n, n)) < p, 1)
    return upper | upper.T


def with_random_weights(adjacency, kind, random):
    n = len(adjacency)
    weights = {
        "unit": np.ones(n),
        "equal": np.full(n, 0.375),
        "integer": random.integers(1, 30, n).astype(float),
        "real": np.exp(random.normal(0, 1, n)) * 10.0 ** random.integers(-30, 30),
    }[kind]
    return Graph(adjacency, rounded_up_to_grid(weights)[0])


def example_graph(seed):
    """A graph that networkx can solve at once. The larger it is, the denser."""
    random = np.random.default_rng(seed)
    n, p = [(1, 0), (6, 0.3), (18, 0.2), (26, 0.25), (40, 0.4), (64, 0.65), (70, 0.7)][seed % 7]
    return with_random_weights(random_adjacency(n, p, random), WEIGHTS[seed % 4], random)


def clustered_graph(clusters, seed):
    """Complements of the Grötzsch graph, with some edges between them that spare a set of two
    vertices from each. So α is 2 for each cluster, although a cover by cliques needs 4."""
    random = np.random.default_rng(seed)
    cluster = nx.to_numpy_array(nx.complement(nx.mycielski_graph(4)), dtype=bool)
    inside = block_diag(*[np.ones_like(cluster)] * clusters)
    spared = np.arange(len(inside)) % len(cluster) < 2
    noise = random_adjacency(len(inside), 0.02, random) & ~inside & ~np.outer(spared, spared)
    adjacency = block_diag(*[cluster] * clusters) | noise
    order = random.permutation(len(inside))
    return Graph(adjacency[order][:, order], np.ones(len(inside)))


def exact_alpha(graph):
    weights = [Fraction(weight) for weight in graph.weights]
    scale = max(weight.denominator for weight in weights)
    complement = nx.from_numpy_array(graph.complement().adjacency)
    nx.set_node_attributes(complement, {v: int(w * scale) for v, w in enumerate(weights)}, "w")
    return Fraction(nx.max_weight_clique(complement, "w")[1], scale)


def use_short_turns(monkeypatch, **changes):
    """Make every search, and the threads, take part even on a small graph."""
    short = {
        "least_turn": 400,
        "steps_per_slice": 4000,
        "first_doll_nodes": 2,
        "first_skips_per_block": 1,
        "work_per_doll_vertex": 100,
        "least_steps_for_threads": 0,
        "side_share": 1.0,
    }
    for name, value in (short | changes).items():
        monkeypatch.setattr(EXACT if hasattr(EXACT, name) else SHARED, name, value)


def branch_and_bound(graph, budget, incumbent=None, start=None, node_limit=math.inf, observe=id):
    """Search until the set is proven optimal, or the budget or the nodes are spent."""
    search = BranchAndBound.of(graph, budget.threads, start=start, node_limit=node_limit)
    search.offer(incumbent)
    while not search.state.finished and search.state.nodes < node_limit and not budget.spent():
        observe(search.progress())
        search.take_turn()
    return search.progress()


def check(graph, bound, arrays, threads=1, on_progress=lambda done, total: None):
    """Have the checker repeat the search, which must prove exactly this bound."""
    options = {"exact": True, "threads": threads, "on_progress": on_progress}
    assert checked_bound(graph, "search", arrays, **options) == bound
