"""The stability numbers of many induced subgraphs, each computed only as far as it is needed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import Booleans, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.exact.stable_set import (
    UNVISITED,
    SearchTree,
    continue_search,
    order_by_degree,
)
from lsengine.jit import as_struct, compiled
from lsengine.tuning.combinatorics import BRANCH_AND_BOUND, BranchAndBoundTuning


class SubgraphAlphas(NamedTuple):
    """What is known of the stability numbers of some subgraphs.

    Attributes:
        lower: A lower bound on α for each subgraph.
        exact: Whether each of these bounds is α itself.
        nodes: The work that was done, in nodes of the search tree.
    """

    lower: NDArray[np.int32]
    exact: Booleans
    nodes: int


def subgraph_alphas(
    adjacency: Booleans,
    subgraphs: Booleans,
    lower: NDArray[np.int32],
    targets: Integers,
    node_limit: float,
    budget: Budget,
) -> SubgraphAlphas:
    """Raise a lower bound on α for each subgraph, until it is α or reaches its target.

    Args:
        subgraphs: A row for each subgraph, which marks its vertices.
        lower: The lower bounds that are known already.
        targets: For each subgraph, a lower bound that is so large that α itself is not needed.
        node_limit: The search in one subgraph is given up after about this many nodes.
    """
    lower = lower.copy()
    exact = np.zeros(len(lower), dtype=np.bool_)
    tree = SearchTree.empty(int(subgraphs.sum(axis=1).max(initial=1)))
    bounds = (lower, targets, exact)
    tuning = as_struct(BRANCH_AND_BOUND)
    current = depth = nodes = total_nodes = 0
    while current < len(lower) and not budget.spent():
        progress = (current, depth, nodes, total_nodes)
        current, depth, nodes, total_nodes = _search_subgraphs(
            adjacency, subgraphs, bounds, float(node_limit), tree, progress, tuning
        )
    return SubgraphAlphas(lower, exact, total_nodes)


@compiled
def _search_subgraphs(
    adjacency: Booleans,
    subgraphs: Booleans,
    bounds: tuple[NDArray[np.int32], Integers, Booleans],
    node_limit: float,
    tree: SearchTree,
    progress: tuple[int, int, int, int],
    tuning: BranchAndBoundTuning,
) -> tuple[int, int, int, int]:
    """Work on for one slice of nodes, and return the new `progress`.

    This is the present subgraph, the depth in its tree, the nodes spent on it, and those on all.
    """
    lower, targets, exact = bounds
    current, depth, nodes, total_nodes = progress
    end_of_slice = total_nodes + tuning.nodes_per_slice_of_subgraphs
    n = len(adjacency)
    members = np.empty(n, dtype=np.int64)
    scratch = np.empty(n, dtype=np.int64)
    while current < len(lower) and total_nodes < end_of_slice:
        if nodes == 0:
            size = 0
            for vertex in range(n):
                members[size] = vertex
                size += subgraphs[current, vertex]
            total_nodes += 1 + n // tuning.operations_per_node
            greedy_size = _greedy_stable_set(adjacency, members[:size], scratch)
            lower[current] = max(lower[current], greedy_size)
            if lower[current] >= targets[current]:
                current += 1
                continue
            _start_search(tree, adjacency, members[:size])
            depth = 0
            total_nodes += size * size // tuning.operations_per_node

        step = min(tuning.least_step + int(tuning.step_share * nodes), tuning.nodes_per_slice)
        depth, best_size = continue_search(
            tree, depth, int(lower[current]), step, tuning.most_branches_without_copy
        )
        lower[current] = best_size
        exact[current] = depth < 0
        nodes += step
        total_nodes += step
        if depth < 0 or best_size >= targets[current] or nodes >= node_limit:
            current += 1
            nodes = 0
    return current, depth, nodes, total_nodes


@compiled
def _greedy_stable_set(adjacency: Booleans, members: Integers, chosen: Integers) -> int:
    """Write to `chosen` each member that has no neighbour there yet, and return their number."""
    size = 0
    for vertex in members:
        index = 0
        while index < size and not adjacency[vertex, chosen[index]]:
            index += 1
        if index == size:
            chosen[size] = vertex
            size += 1
    return size


@compiled
def _start_search(tree: SearchTree, adjacency: Booleans, members: Integers) -> None:
    """Copy the subgraph of these members into the tree, ordered by degree, and set up the root."""
    size = len(members)
    induced = np.empty((size, size), dtype=np.bool_)
    weights = np.empty(size, dtype=np.int64)
    degrees = np.empty(size, dtype=np.int64)
    for row in range(size):
        degree = 0
        for column in range(size):
            induced[row, column] = adjacency[members[row], members[column]]
            degree += induced[row, column]
        weights[row] = 1
        degrees[row] = degree
    order = np.empty(size, dtype=np.int64)
    order_by_degree(induced, weights, degrees, order)

    for word in range(tree.neighbours.shape[1]):
        bits_used = min(max(size - 64 * word, 0), 64)
        tree.candidates[0, word] = 0
        if bits_used > 0:
            tree.candidates[0, word] = ~np.uint64(0) >> np.uint64(64 - bits_used)
        for row in range(size):
            bits = np.uint64(0)
            for bit in range(bits_used):
                is_edge = induced[order[row], order[64 * word + bit]]
                bits |= np.uint64(is_edge) << np.uint64(bit)
            tree.neighbours[row, word] = bits
    tree.pending[0] = UNVISITED
