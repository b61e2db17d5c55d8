"""Deciding by exact search whether a row holds for every stable set.

A subset of a stable set is stable. So hᵀx ≤ b holds if and only if b ≥ 0, and no stable set of the
vertices with h_i > 0 weighs more than b, where h gives the weights.
"""

import math
from functools import lru_cache
from itertools import count

import numpy as np

from lsengine.arrays import Booleans
from lsengine.combinatorics.exact.stable_set import order_by_degree
from lsengine.combinatorics.exact.tree_search import OrderedGraph, TreeSearch
from lsengine.combinatorics.neighbour_lists import induced_adjacency
from lsengine.formulations.user.numbers import WholeRow
from lsengine.model.graph import Graph
from lsengine.model.weights import TOTAL_BITS
from lsengine.tuning.formulations import LARGE_GRAPHS, USER_ROWS
from lsengine.tuning.shared import SHARED


class TooLargeToCheck(Exception):
    """The search has reached its limit with no answer."""


def violating_set(graph: Graph, row: WholeRow) -> list[int] | None:
    """A stable set that violates the row, or None if the row is valid.

    >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
    >>> violating_set(path, WholeRow((0, 1, 2), (1, 1, 1), 1))
    [0, 2]

    Raises:
        TooLargeToCheck: If that could not be decided.
    """
    if row.rhs < 0:
        return []
    terms = zip(row.vertices, row.coefficients, strict=True)
    positive = {vertex: h for vertex, h in terms if h > 0}
    if sum(positive.values()) <= row.rhs:
        return None
    if len(positive) > LARGE_GRAPHS.most_dense_vertices:
        raise TooLargeToCheck
    vertices = np.array(list(positive))
    edges = np.packbits(induced_adjacency(graph, vertices)).tobytes()
    divisor = math.gcd(*positive.values())
    found = _heavier_set(edges, tuple(h // divisor for h in positive.values()), row.rhs // divisor)
    return None if found is None else sorted(vertices[found].tolist())


@lru_cache(maxsize=4096)  # the rows of a family often have few shapes
def _heavier_set(edges: bytes, weights: tuple[int, ...], rhs: int) -> list[int] | None:
    """A stable set that weighs more than `rhs`, in the graph with this packed adjacency matrix."""
    n = len(weights)
    bits = np.unpackbits(np.frombuffer(edges, np.uint8), count=n * n)
    adjacency = bits.view(np.bool_).reshape(n, n)
    found = search_in_floats(Graph(adjacency, np.ones(n)), weights, rhs)
    if found is None or sum(weights[place] for place in found) > rhs:
        return found
    found = _search_in_integers(adjacency, weights)
    return found if sum(weights[place] for place in found) > rhs else None


def search_in_floats(graph: Graph, weights: tuple[int, ...], rhs: int) -> list[int] | None:
    """A stable set that seems to weigh more than `rhs`, or None if surely none does.

    Weights that are too long for floats are rounded up, so a set that is found may not.
    """
    shift = max(sum(weights).bit_length() - TOTAL_BITS, 0)
    rounded = np.array([-(-weight >> shift) for weight in weights], dtype=np.float64)
    threshold = float(rhs >> shift)
    order = np.empty(graph.n, dtype=np.int64)
    adjacency = graph.adjacency
    order_by_degree(adjacency, np.ones(graph.n, dtype=np.int64), adjacency.sum(axis=1), order)
    ordered = OrderedGraph.of(adjacency, rounded, order)
    search = TreeSearch.of_whole_graph(ordered, threshold)
    search.ceiling = threshold + 1
    while not search.finished:
        if search.work >= USER_ROWS.most_work:
            raise TooLargeToCheck
        search.advance(SHARED.steps_per_slice)
    if search.found is None:
        return None
    found: list[int] = ordered.original_vertices(search.found).tolist()
    return found


def _search_in_integers(adjacency: Booleans, weights: tuple[int, ...]) -> list[int]:
    """A heaviest stable set. In Python, the steps of one slice already take seconds."""
    from lsengine.combinatorics.exact.reference import networkx_heaviest_set  # slow to import

    if adjacency.size > SHARED.steps_per_slice:
        raise TooLargeToCheck
    steps = count(adjacency.size, len(adjacency))
    found = networkx_heaviest_set(adjacency, weights, lambda: next(steps) > SHARED.steps_per_slice)
    if found is None:
        raise TooLargeToCheck
    return found
