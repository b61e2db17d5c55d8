"""Deciding by exact search whether a row holds for every stable set.

A subset of a stable set is stable. So hᵀx ≤ b holds if and only if b ≥ 0, and no stable set of the
vertices with h_i > 0 weighs more than b, where h gives the weights.
"""

from functools import lru_cache

import numpy as np

from lsengine.combinatorics.exact.stable_set import order_by_degree
from lsengine.combinatorics.exact.tree_search import OrderedGraph, TreeSearch
from lsengine.formulations.user.numbers import WholeRow
from lsengine.model.graph import Graph
from lsengine.model.weights import TOTAL_BITS
from lsengine.tuning.formulations import USER_ROWS


class TooLargeToCheck(Exception):
    """The search has reached its limit with no answer."""


class RowCheck:
    """Looks for a stable set of a graph that violates a row."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._neighbours: dict[int, frozenset[int]] = {}

    def violating_set(self, row: WholeRow) -> list[int] | None:
        """A stable set that violates the row, or None if the row is valid.

        >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
        >>> RowCheck(path).violating_set(WholeRow((0, 1, 2), (1, 1, 1), 1))
        [0, 2]

        Raises:
            TooLargeToCheck: If that could not be decided.
        """
        if row.rhs < 0:
            return []
        terms = zip(row.vertices, row.coefficients, strict=True)
        heaviest_first = sorted((-h, vertex) for vertex, h in terms if h > 0)
        vertices = [vertex for _, vertex in heaviest_first]
        weights = tuple(-negated for negated, _ in heaviest_first)
        if sum(weights) <= row.rhs:
            return None
        if len(vertices) > USER_ROWS.most_searched_vertices:
            raise TooLargeToCheck
        if len(vertices) > USER_ROWS.most_vertices_in_python:
            found = search_in_floats(self._graph.induced(np.array(vertices)), weights, row.rhs)
            if found is None or sum(weights[place] for place in found) > row.rhs:
                return None if found is None else sorted(vertices[place] for place in found)
        found = _search_in_integers(self._bitsets(vertices), weights, row.rhs)
        return None if found is None else sorted(vertices[place] for place in found)

    def _bitsets(self, vertices: list[int]) -> tuple[int, ...]:
        """For each of these vertices, its neighbours among them, as bits in the same order."""
        bit_of = {vertex: 1 << place for place, vertex in enumerate(vertices)}
        among = set(vertices)
        return tuple(
            sum(bit_of[other] for other in self._neighbours_of(vertex) & among)
            for vertex in vertices
        )

    def _neighbours_of(self, vertex: int) -> frozenset[int]:
        if vertex not in self._neighbours:
            matrix = self._graph.neighbours
            entries = slice(matrix.indptr[vertex], matrix.indptr[vertex + 1])
            self._neighbours[vertex] = frozenset(matrix.indices[entries].tolist())
        return self._neighbours[vertex]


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
        search.advance(USER_ROWS.work_per_slice)
    if search.found is None:
        return None
    found: list[int] = ordered.original_vertices(search.found).tolist()
    return found


@lru_cache(maxsize=4096)  # the rows of a family often have few shapes
def _search_in_integers(
    neighbours: tuple[int, ...], weights: tuple[int, ...], rhs: int
) -> list[int] | None:
    """A stable set that weighs more than `rhs`, or None. The weights must be in falling order."""
    # A node has the chosen vertices, the weight that may still be added, and the candidates.
    open_nodes: list[tuple[list[int], int, int]] = [([], rhs, (1 << len(weights)) - 1)]
    for _ in range(USER_ROWS.most_steps_in_python // len(weights)):
        if not open_nodes:
            return None
        chosen, allowance, candidates = open_nodes.pop()
        if allowance < 0:
            return chosen
        if _clique_bound(neighbours, weights, candidates) > allowance:
            vertex = _lowest_bit(candidates)
            others = candidates ^ (1 << vertex)
            open_nodes.append((chosen, allowance, others))
            with_it = ([*chosen, vertex], allowance - weights[vertex], others & ~neighbours[vertex])
            open_nodes.append(with_it)
    raise TooLargeToCheck


def _clique_bound(neighbours: tuple[int, ...], weights: tuple[int, ...], candidates: int) -> int:
    """Partition the candidates into greedy cliques, and add up the largest weight of each."""
    total = 0
    while candidates:
        total += weights[_lowest_bit(candidates)]
        joinable = candidates
        while joinable:
            vertex = _lowest_bit(joinable)
            candidates ^= 1 << vertex
            joinable &= neighbours[vertex]
    return total


def _lowest_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1
