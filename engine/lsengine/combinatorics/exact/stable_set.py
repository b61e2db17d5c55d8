"""The stability number α, by branch and bound on bitsets.

At each node, the candidates are partitioned greedily into cliques. A stable set has at most one
vertex of each clique, so their number bounds what the node can add. In the complement graph, this
is the colouring bound of Tomita and Seki, "An efficient branch-and-bound algorithm for finding a
maximum clique" (2003). For its form on bitsets, see San Segundo, Rodríguez-Losada and Jiménez, "An
exact bit-parallel algorithm for the maximum clique problem" (2011).
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import Booleans, Integers, Words
from lsengine.combinatorics.bitsets import bit_count, lowest_bit, pack, word_count
from lsengine.combinatorics.exact.small_subgraph import (
    LARGEST_SMALL_SUBGRAPH,
    SmallSearchTree,
    continue_small_search,
    start_small_search,
)
from lsengine.jit import compiled
from lsengine.tuning.combinatorics import BRANCH_AND_BOUND

# These stand in `SearchTree.pending` for a node that has no list of branches.
UNVISITED = -1
IN_SMALL_SEARCH = -2


class AlphaBounds(NamedTuple):
    """What is known of a stability number: lower ≤ α ≤ upper."""

    lower: int
    upper: int


class SearchTree(NamedTuple):
    """A graph, and the path to the present node of a search in it, so that it can be continued.

    The node at depth d stands for a stable set of d vertices.

    Attributes:
        neighbours: For each vertex, the bitset of its neighbours.
        candidates: For each depth, the bitset of the vertices that may join the set.
        branches: For each depth, the candidates to branch on. They are tried last first.
        clique_numbers: For each branch, the number of its clique. These rise, from 1.
        pending: For each depth, how many of the branches are still to be tried.
        small: The search below the present node, if that is IN_SMALL_SEARCH.
    """

    neighbours: Words
    candidates: Words
    branches: NDArray[np.int32]
    clique_numbers: NDArray[np.int32]
    pending: Integers
    small: SmallSearchTree

    @classmethod
    def empty(cls, n: int) -> Self:
        """A tree with room for a graph of n vertices."""
        neighbours, candidates = np.zeros((2, n + 1, word_count(n)), dtype=np.uint64)
        branches, clique_numbers = np.empty((2, n + 1, n), dtype=np.int32)
        pending = np.full(n + 1, UNVISITED, dtype=np.int64)
        small = SmallSearchTree.empty()
        return cls(neighbours, candidates, branches, clique_numbers, pending, small)


def stability_number(
    adjacency: Booleans, should_stop: Callable[[], bool] = lambda: False
) -> AlphaBounds:
    """Bound α from both sides. The bounds are equal unless `should_stop` ends the search early.

    >>> stability_number(~np.eye(4, dtype=bool))
    AlphaBounds(lower=1, upper=1)
    """
    n = len(adjacency)
    if n == 0:
        return AlphaBounds(0, 0)
    order = np.empty(n, dtype=np.int64)
    order_by_degree(adjacency, np.ones(n, dtype=np.int64), adjacency.sum(axis=1), order)
    tree = SearchTree.empty(n)
    tree.neighbours[:n] = pack(adjacency[order][:, order])
    tree.candidates[0] = pack(np.ones((1, n), dtype=np.bool_))
    depth = best_size = 0
    while True:
        stopping = should_stop()
        nodes = 1 if stopping else BRANCH_AND_BOUND.nodes_per_slice  # the root gives a bound
        depth, best_size = continue_search(
            tree, depth, best_size, nodes, BRANCH_AND_BOUND.most_branches_without_copy
        )
        if depth < 0:
            return AlphaBounds(best_size, best_size)
        if stopping:
            # The root's branch in progress has the largest bound of all that are still open.
            open_bound = int(tree.clique_numbers[0, tree.pending[0]])
            return AlphaBounds(best_size, max(best_size, open_bound))


@compiled
def order_by_degree(
    adjacency: Booleans, weights: Integers, degrees: Integers, order: Integers
) -> None:
    """Fill `order` from the back, each time with a vertex of largest degree among those left.

    The degree of a vertex is the weight of its neighbours, and `degrees` is overwritten. In the
    complement graph, this is the order of Matula and Beck, "Smallest-last ordering and clustering
    and graph coloring algorithms" (1983).
    """
    n = len(order)
    for index in range(n - 1, -1, -1):
        vertex = 0
        for other in range(n):
            if degrees[other] > degrees[vertex]:
                vertex = other
        order[index] = vertex
        degrees[vertex] = -1
        weight = weights[vertex]
        for other in range(n):
            degrees[other] -= weight if adjacency[vertex, other] else 0


@compiled
def continue_search(
    tree: SearchTree, depth: int, best_size: int, nodes_left: int, most_branches_without_copy: int
) -> tuple[int, int]:
    """Search on from the node at `depth` for a stable set larger than `best_size`.

    Below the root, a node with few candidates and many branches is left to the small search.

    Returns:
        The depth at which to continue, or -1 if the search is complete, and the best size.
    """
    neighbours, candidates, branches, clique_numbers, pending, small = tree
    words = neighbours.shape[1]
    uncovered = np.empty(words, dtype=np.uint64)
    joinable = np.empty(words, dtype=np.uint64)
    one = np.uint64(1)
    while depth >= 0 and nodes_left > 0:
        if pending[depth] == UNVISITED:
            candidate_count = 0
            for word in range(words):
                uncovered[word] = candidates[depth, word]
                candidate_count += bit_count(uncovered[word])

            # Partition the candidates into cliques. The first `best_size - depth` of these cannot
            # give a larger set by themselves, so only the vertices of the others are branches.
            branch_count = clique_number = first_word = 0
            while True:
                while first_word < words and uncovered[first_word] == 0:
                    first_word += 1
                if first_word == words:
                    break
                clique_number += 1
                for word in range(first_word, words):
                    joinable[word] = uncovered[word]
                for word in range(first_word, words):
                    bits = joinable[word]
                    while bits:
                        bit = lowest_bit(bits)
                        vertex = 64 * word + bit
                        uncovered[word] ^= one << np.uint64(bit)
                        bits &= neighbours[vertex, word]
                        for later in range(word + 1, words):
                            joinable[later] &= neighbours[vertex, later]
                        if depth + clique_number > best_size:
                            branches[depth, branch_count] = vertex
                            clique_numbers[depth, branch_count] = clique_number
                            branch_count += 1
            pending[depth] = branch_count
            best_size = max(best_size, depth)

            is_small = candidate_count <= LARGEST_SMALL_SUBGRAPH
            if depth > 0 and is_small and branch_count > most_branches_without_copy:
                start_small_search(small, neighbours, candidates[depth])
                pending[depth] = IN_SMALL_SEARCH

        if pending[depth] == IN_SMALL_SEARCH:
            size_below, nodes_left = continue_small_search(small, best_size - depth, nodes_left)
            best_size = depth + size_below
            if small.depth[0] < 0:
                depth -= 1
            continue

        # Take the next branch, or backtrack if none can beat the best size.
        index = pending[depth] - 1
        if index < 0 or depth + clique_numbers[depth, index] <= best_size:
            depth -= 1
            continue
        pending[depth] = index
        chosen = branches[depth, index]
        candidates[depth, chosen >> 6] ^= one << np.uint64(chosen & 63)
        for word in range(words):
            candidates[depth + 1, word] = candidates[depth, word] & ~neighbours[chosen, word]
        depth += 1
        pending[depth] = UNVISITED
        nodes_left -= 1
    return depth, best_size
