"""The heaviest stable set of a graph, with a proven bound at every moment.

Four searches take turns, and share the best set and the best bound:

- The *complete search* looks for a set that beats the best one. When it ends, that set is optimal.
- The *descent* runs the same search with higher thresholds. These end far sooner, and each one
  proves its threshold as a bound. So the bound falls although the complete search may never end.
- The *Russian doll search* is for graphs that are sparse, or made of clusters.
- *Local search* finds heavy sets early.

Turns are measured in work and not in seconds. So with the same seed and number of threads, a search
takes the same course on any machine.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.combinatorics.exact.russian_doll import RussianDoll, order_by_clusters
from lsengine.combinatorics.exact.search_state import (
    Arrays,
    BlockBounds,
    MalformedStart,
    SearchState,
    StoredSearch,
)
from lsengine.combinatorics.exact.stable_set import order_by_degree
from lsengine.combinatorics.exact.tree_search import OrderedGraph, TreeSearch
from lsengine.combinatorics.heuristic.first_fit import greedy_stable_set
from lsengine.combinatorics.heuristic.local_search import LocalSearch
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution
from lsengine.tuning.combinatorics import EXACT, INCUMBENT
from lsengine.tuning.shared import SHARED


@dataclass(frozen=True)
class SearchProgress:
    """A search at one moment.

    Attributes:
        bound: No stable set weighs more. It is the weight of `best` once the search is finished.
        nodes: The nodes that were visited, without those of a search that was resumed.
        arrays: What the checker needs to prove the bound, and what `start` needs to resume.
    """

    best: Solution
    bound: float
    finished: bool
    nodes: int
    arrays: Arrays


class BranchAndBound:
    """The four searches, and the choice of whose turn it is.

    >>> pentagon = Graph.from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)], [1, 2, 3, 4, 5])
    >>> search = BranchAndBound.of(pentagon)
    >>> while not search.state.finished:
    ...     search.take_turn()
    >>> search.state.bound, search.state.best.vertices
    (8.0, (2, 4))
    """

    def __init__(self, state: SearchState, ordered: OrderedGraph, seed: int) -> None:
        self.state = state
        self._ordered = ordered
        self._seed = seed
        self._complete = TreeSearch.of_whole_graph(ordered, state.best.value)
        self._descent: TreeSearch | None = None
        self._doll: RussianDoll | None = None
        self._local_steps = 0
        self._work = 0
        # For each search, the sum of work / share over its turns. The least of these goes next.
        self._charges = {
            self._advance_complete: 0.0,
            self._advance_local: 0.0,
            self._advance_doll: 0.0,
            self._advance_descent: EXACT.least_turn / EXACT.side_share,
        }

    @classmethod
    def of(
        cls,
        graph: Graph,
        threads: int = 1,
        seed: int = 0,
        start: Arrays | None = None,
        node_limit: float = math.inf,
    ) -> Self:
        """Go on from the arrays of an earlier search, or begin anew if there are no sound ones.

        The graph has at least one vertex, and positive weights on a grid (see `model/weights.py`).
        """
        if start is not None:
            with suppress(MalformedStart):
                return cls.restored(graph, StoredSearch(start, graph), threads, node_limit, seed)
        return cls.new(graph, threads, node_limit, seed)

    @classmethod
    def new(cls, graph: Graph, threads: int, node_limit: float, seed: int) -> Self:
        """Begin with a greedy stable set, and the bound of a greedy cover by cliques."""
        order = np.empty(graph.n, dtype=np.int64)
        multiples, _ = _in_units(graph.weights)
        degrees = np.einsum("ij,j->i", graph.adjacency, multiples)  # unlike @, it makes no copy
        order_by_degree(graph.adjacency, multiples, degrees, order)
        ordered = OrderedGraph.of(graph.adjacency, graph.weights, order)
        cover_weight, _ = ordered.cover(math.inf)
        proof = BlockBounds.of_one_block(order, cover_weight)
        state = SearchState(graph, Solution(0.0, ()), proof, threads, node_limit)
        state.offer_solution(np.flatnonzero(greedy_stable_set(graph)))
        return cls(state, ordered, seed)

    @classmethod
    def restored(
        cls, graph: Graph, stored: StoredSearch, threads: int, node_limit: float, seed: int
    ) -> Self:
        """Continue from the arrays of `progress`."""
        proof = BlockBounds(
            stored.order("search_order"),
            stored.block_starts("search_block_starts", graph.n - 1),
            stored.bounds("search_prefix_bounds", graph.n),
        )
        if proof.prefix_bounds[proof.block_starts - 1].max() > graph.weights.sum():
            raise MalformedStart
        state = SearchState(graph, stored.solution("search_best"), proof, threads, node_limit)
        if state.bound < state.best.value:
            raise MalformedStart
        order = stored.order("search_complete_order")
        ordered = OrderedGraph.of(graph.adjacency, graph.weights, order)
        searches = cls(state, ordered, seed)
        searches._complete.open_nodes = stored.open_nodes("search_complete_nodes", ordered)
        if "search_descent_nodes" in stored:
            threshold = float(stored.bounds("search_descent_threshold", 1)[0])
            searches._descent = TreeSearch.of_whole_graph(ordered, threshold)
            searches._descent.open_nodes = stored.open_nodes("search_descent_nodes", ordered)
        if "search_doll_order" in stored:
            searches._doll = RussianDoll(state, stored.order("search_doll_order"))
            searches._doll.restore(stored)
        return searches

    def offer(self, incumbent: Solution | None) -> None:
        """Take in a stable set that was found elsewhere."""
        if incumbent is not None and incumbent.value > self.state.best.value:
            self.state.offer_solution(np.array(incumbent.vertices, dtype=np.int64))

    def progress(self) -> SearchProgress:
        state = self.state
        arrays: Arrays = {
            "search_order": state.proof.order,
            "search_block_starts": state.proof.block_starts,
            "search_prefix_bounds": state.proof.prefix_bounds,
            "search_best": np.array(state.best.vertices, dtype=np.int64),
            "search_complete_order": self._ordered.order,
            "search_complete_nodes": np.empty(0, dtype=np.uint64),
        }
        if not state.finished:
            arrays["search_complete_nodes"] = self._complete.open_nodes.flatten()
            if self._descent is not None:
                arrays["search_descent_threshold"] = np.array([self._descent.threshold])
                arrays["search_descent_nodes"] = self._descent.open_nodes.flatten()
            if self._doll is not None:
                arrays |= self._doll.arrays()
        return SearchProgress(state.best, state.bound, state.finished, state.nodes, arrays)

    def take_turn(self) -> None:
        """Advance the search that is furthest behind its share of the work."""
        turn = min(
            EXACT.least_turn + int(SHARED.stretch_share * self._work), SHARED.steps_per_slice
        )
        advance = min(self._charges, key=self._charges.__getitem__)
        work, share = advance(turn)
        self._work += work
        self._charges[advance] += work / share if share else math.inf

    # Each of the next four methods returns the work that it did, and its share. With 0 it retires.

    def _advance_complete(self, turn: int) -> tuple[int, float]:
        return self._advance_tree(self._complete, turn), 1.0

    def _advance_descent(self, turn: int) -> tuple[int, float]:
        state = self.state
        if self._descent is None or self._descent.threshold >= state.bound:
            step = EXACT.descent_step * (state.bound - state.best.value)
            _, unit = _in_units(state.graph.weights)
            threshold = state.bound - math.ceil(step / unit) * unit
            self._descent = TreeSearch.of_whole_graph(self._ordered, threshold)
        if self._descent.threshold <= state.best.value:  # the complete search does just that
            self._descent = None
            return 0, 0.0
        work = self._advance_tree(self._descent, turn)
        return max(work, EXACT.least_turn), EXACT.side_share

    def _advance_doll(self, turn: int) -> tuple[int, float]:
        state = self.state
        if self._doll is None:
            words = self._ordered.neighbours.shape[1]
            if state.graph.m * words > EXACT.most_order_operations:
                return 0, 0.0
            self._doll = RussianDoll(state, order_by_clusters(state.graph))
        work = self._doll.advance(turn)
        if self._doll.bound == math.inf:
            return work, 1.0
        if self._doll.bound <= state.bound:
            return work, EXACT.doll_share_if_ahead
        return work, EXACT.side_share

    def _advance_local(self, turn: int) -> tuple[int, float]:
        state = self.state
        n = state.graph.n
        # A step reads n entries. Half of the steps go to a walk that first takes in the best set.
        steps = max(turn // n, 4 * len(state.best.vertices))
        start = np.zeros(n, dtype=np.bool_)
        start[list(state.best.vertices)] = True
        for chosen in self._local_search.improve(start, steps):
            state.offer_solution(np.flatnonzero(chosen))
        self._local_steps += steps
        work = steps * n
        if self._local_steps < INCUMBENT.steps_per_start * n:
            return work, 1.0
        return work, EXACT.side_share

    def _advance_tree(self, search: TreeSearch, turn: int) -> int:
        """Continue a search of the whole graph. If it ends, its threshold is a bound."""
        search.threshold = max(search.threshold, self.state.best.value)
        search.ceiling = self.state.bound
        work = self.state.advance(search, turn)
        if search.finished:
            self.state.offer_proof(BlockBounds.of_one_block(self._ordered.order, search.threshold))
        return work

    @cached_property
    def _local_search(self) -> LocalSearch:
        return LocalSearch(self.state.graph, np.random.default_rng(self._seed))


def _in_units(weights: Floats) -> tuple[Integers, float]:
    """Weights on a grid as whole multiples of their greatest common divisor, and that divisor."""
    _, exponent = math.frexp(weights.sum())
    multiples = np.ldexp(weights, 53 - exponent).astype(np.int64)
    divisor = int(np.gcd.reduce(multiples))
    return multiples // divisor, math.ldexp(divisor, exponent - 53)
