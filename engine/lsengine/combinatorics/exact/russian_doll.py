"""Russian doll search, which bounds ever longer prefixes of an order of the vertices.

A stable set that beats the bound of the previous prefix must hold the new vertex, and the search
for it is pruned by the bounds of all shorter prefixes. See Östergård, "A fast algorithm for the
maximum clique problem" (2002). The order keeps each dense cluster of the graph together. So a
cluster counts with its true α, which can be far below what any cover by cliques gives.

A vertex that takes too many nodes is *skipped*: its whole weight is added to the bound. That loses
nothing if the search was only slow to find a set that exists. After several skips, a new block
begins instead. A pass over the vertices thus always ends, and the bounds of its blocks add up to a
bound. Each pass allows more nodes and skips than the one before, until one skips nothing.
"""

import math

import numpy as np

from lsengine.arrays import Floats, Integers, Words
from lsengine.combinatorics.bitsets import bit_count, lowest_bit, pack
from lsengine.combinatorics.exact.search_state import (
    Arrays,
    BlockBounds,
    MalformedStart,
    SearchState,
    StoredSearch,
)
from lsengine.combinatorics.exact.tree_search import OrderedGraph, TreeSearch, root_node
from lsengine.jit import compiled
from lsengine.model.graph import Graph
from lsengine.tuning.combinatorics import EXACT


class RussianDoll:
    """The passes of the search, which go on in turns.

    Attributes:
        bound: The lowest bound of a complete pass, or infinity.
    """

    def __init__(self, state: SearchState, order: Integers) -> None:
        self.bound = math.inf
        self._state = state
        self._graph = OrderedGraph.of(state.graph.adjacency, state.graph.weights, order)
        self._prefix_bounds = np.full(len(order), np.inf)
        self._block_starts = [0]
        self._skipped: list[int] = []
        self._place = 0
        self._nodes_per_vertex = float(EXACT.first_doll_nodes)
        self._search: TreeSearch | None = None

    def advance(self, work: int) -> int:
        """Go on for about this much work, or to the end of the pass. Return the work done."""
        state = self._state
        n = state.graph.n
        best_weights = np.zeros(n)
        best_vertices = list(state.best.vertices)
        best_weights[best_vertices] = state.graph.weights[best_vertices]
        best_before = np.concatenate([[0.0], best_weights[self._graph.order].cumsum()])

        done = 0
        while done < work and self._place < n and state.nodes < state.node_limit:
            search = self._search or self._search_at_place()
            # The part of the best set that lies in the prefix need not be found again.
            known = best_before[self._place + 1] - best_before[self._block_starts[-1]]
            search.threshold = max(search.threshold, float(known))
            done += EXACT.work_per_doll_vertex
            if not search.finished:
                work_left = max(work - done, EXACT.least_turn)
                done += state.advance(search, work_left, self._nodes_per_vertex - search.nodes)
            self._search = None
            if search.finished:
                self._prefix_bounds[self._place] = search.threshold
                self._place += 1
            elif search.nodes >= self._nodes_per_vertex:
                self._skip(search)
            else:
                self._search = search
        if self._place == n:
            self._end_pass()
        return done

    def arrays(self) -> Arrays:
        """What `restore` needs."""
        search = self._search or self._search_at_place()
        numbers = [self.bound, self._nodes_per_vertex, search.threshold, search.nodes]
        return {
            "search_doll_order": self._graph.order,
            "search_doll_block_starts": np.array(self._block_starts, dtype=np.int64),
            "search_doll_skipped": np.array(self._skipped, dtype=np.int64),
            "search_doll_prefix_bounds": self._prefix_bounds[: self._place].copy(),
            "search_doll_numbers": np.array(numbers),
            "search_doll_nodes": search.open_nodes.flatten(),
        }

    def restore(self, stored: StoredSearch) -> None:
        """Continue where a search with the same order was stopped."""
        prefix_bounds = stored.bounds("search_doll_prefix_bounds")
        numbers = stored.bounds("search_doll_numbers", 4)
        self.bound, self._nodes_per_vertex, threshold, nodes = numbers.tolist()
        self._place = len(prefix_bounds)
        if self._place >= self._state.graph.n or not 0 <= nodes < self._nodes_per_vertex:
            raise MalformedStart
        self._prefix_bounds[: self._place] = prefix_bounds
        self._block_starts = stored.block_starts("search_doll_block_starts", self._place).tolist()
        self._skipped = stored.places("search_doll_skipped", self._place).tolist()
        self._search = self._search_at_place()
        self._search.open_nodes = stored.open_nodes("search_doll_nodes", self._graph)
        self._search.threshold = threshold
        self._search.nodes = int(nodes)

    def _search_at_place(self) -> TreeSearch:
        """The search for a set that has the next vertex, and beats the previous prefix."""
        graph = self._graph
        start = self._block_starts[-1]
        place = self._place
        weight = float(graph.weights[place])
        previous = float(self._prefix_bounds[place - 1]) if place > start else 0.0
        root = root_node(graph.span(start, place + 1), graph.span(place, place + 1))
        return TreeSearch(graph, root, previous, self._prefix_bounds, ceiling=previous + weight)

    def _skip(self, search: TreeSearch) -> None:
        """Give up on the next vertex, or begin a new block with it."""
        skips_in_block = sum(place >= self._block_starts[-1] for place in self._skipped)
        growth = self._nodes_per_vertex / EXACT.first_doll_nodes
        if skips_in_block >= EXACT.first_skips_per_block * growth:
            self._block_starts.append(self._place)
            return
        self._skipped.append(self._place)
        self._prefix_bounds[self._place] = search.ceiling
        self._place += 1

    def _end_pass(self) -> None:
        """Offer the bound of the pass, and begin the next at the first vertex that was skipped."""
        block_starts = np.array(self._block_starts, dtype=np.int64)
        proof = BlockBounds(self._graph.order, block_starts, self._prefix_bounds.copy())
        self._state.offer_proof(proof)
        self.bound = min(self.bound, proof.total())
        self._place = min(self._skipped + self._block_starts[1:], default=0)
        self._skipped = []
        self._block_starts = [0]
        self._nodes_per_vertex *= EXACT.doll_growth


def order_by_clusters(graph: Graph) -> Integers:
    """Order the vertices so that those of one dense cluster come together.

    An edge whose ends have c common neighbours has the strength (c + ½)². The next vertex is always
    the one with the largest share of its edges' strength towards the vertices that are placed.
    """
    order = np.empty(graph.n, dtype=np.int64)
    _grow_order(pack(graph.adjacency), int(graph.degrees.argmin()), order)
    return order


@compiled
def _grow_order(neighbours: Words, first: int, order: Integers) -> None:
    n = len(order)
    strengths = np.empty(n)
    adjacent = np.empty(n, dtype=np.int64)
    totals = np.empty(n)
    shares = np.empty(n)
    for vertex in range(n):
        totals[vertex] = 0.0
        shares[vertex] = 0.0
        for index in range(_edge_strengths(neighbours, vertex, adjacent, strengths)):
            totals[vertex] += strengths[index]

    vertex = first
    for place in range(n):
        order[place] = vertex
        shares[vertex] = -np.inf
        for index in range(_edge_strengths(neighbours, vertex, adjacent, strengths)):
            shares[adjacent[index]] += strengths[index] / totals[adjacent[index]]
        for other in range(n):
            if shares[other] > shares[vertex]:
                vertex = other


@compiled
def _edge_strengths(neighbours: Words, vertex: int, adjacent: Integers, strengths: Floats) -> int:
    """List the neighbours of a vertex with the strengths of their edges; return their number."""
    words = neighbours.shape[1]
    count = 0
    for word in range(words):
        bits = neighbours[vertex, word]
        while bits:
            other = 64 * word + lowest_bit(bits)
            bits &= bits - np.uint64(1)
            common = 0
            for shared in range(words):
                common += bit_count(neighbours[vertex, shared] & neighbours[other, shared])
            adjacent[count] = other
            strengths[count] = (common + 0.5) * (common + 0.5)
            count += 1
    return count
