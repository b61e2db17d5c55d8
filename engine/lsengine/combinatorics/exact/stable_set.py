"""Stability numbers of unweighted subgraphs, each found by a tree search as far as it is needed."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import Booleans, Floats, Integers, Words
from lsengine.budget import Budget
from lsengine.combinatorics.bitsets import fill_first, word_count
from lsengine.combinatorics.exact.tree_search import (
    BRANCHES,
    CANDIDATES,
    CHOSEN,
    cover_by_cliques,
    depth_first,
)
from lsengine.combinatorics.heuristic.first_fit import greedy_clique_partition
from lsengine.jit import compiled
from lsengine.model.graph import Graph
from lsengine.threads import parallel_map
from lsengine.tuning.methods import THREADS
from lsengine.tuning.shared import SHARED


class AlphaBounds(NamedTuple):
    """What is known of a stability number: lower ≤ α ≤ upper."""

    lower: int
    upper: int


class SubgraphAlphas(NamedTuple):
    """What is known of the stability numbers of some subgraphs.

    Attributes:
        lower: A lower bound on α for each subgraph.
        exact: Whether each of these bounds is α itself.
        work: The work that was done, as `TreeSearch` counts it.
    """

    lower: NDArray[np.int32]
    exact: Booleans
    work: int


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
    whole = np.ones((1, n), dtype=np.bool_)
    budget = Budget(stop_requested=should_stop)
    (lower,), (is_exact,), _ = subgraph_alphas(
        adjacency, whole, np.ones(1, dtype=np.int32), np.array([n + 1]), math.inf, budget
    )
    if is_exact:
        return AlphaBounds(int(lower), int(lower))
    cliques = np.unique(greedy_clique_partition(Graph(adjacency, np.ones(n))))
    return AlphaBounds(int(lower), len(cliques))


def subgraph_alphas(
    adjacency: Booleans,
    subgraphs: Booleans,
    lower: NDArray[np.int32],
    targets: Integers,
    work_limit: float,
    budget: Budget,
) -> SubgraphAlphas:
    """Raise a lower bound on α for each subgraph, until it is α or reaches its target.

    The budget's threads share the subgraphs, and the result does not depend on their number.

    Args:
        subgraphs: A row for each subgraph, which marks its vertices.
        lower: The lower bounds that are known already.
        targets: For each subgraph, a lower bound that is so large that α itself is not needed.
        work_limit: The search in one subgraph is given up after about this much work.
    """
    lower = lower.copy()
    exact = np.zeros(len(lower), dtype=np.bool_)
    size = int(subgraphs.sum(axis=1).max(initial=1))
    limits = (float(work_limit), SHARED.steps_per_slice)

    def search(task: slice) -> int:
        neighbours = np.empty((size, word_count(size)), dtype=np.uint64)
        stack = np.empty((size + 2, 3, word_count(size)), dtype=np.uint64)
        tree = (neighbours, np.ones(size), np.full(size, np.inf), stack)
        bounds = (lower[task], targets[task], exact[task])
        progress = (0, 0, 0, 0)
        while True:
            progress = _search_subgraphs(adjacency, subgraphs[task], bounds, limits, tree, progress)
            if progress[0] == len(bounds[0]) or budget.spent():
                return progress[-1]

    task_count = 1 if budget.threads == 1 else budget.threads * THREADS.batches_per_thread
    length = 1 + len(lower) // task_count
    tasks = [slice(start, start + length) for start in range(0, len(lower), length)]
    return SubgraphAlphas(lower, exact, sum(parallel_map(search, tasks, budget)))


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
def _search_subgraphs(
    adjacency: Booleans,
    subgraphs: Booleans,
    bounds: tuple[NDArray[np.int32], Integers, Booleans],
    limits: tuple[float, int],
    tree: tuple[Words, Floats, Floats, Words],
    progress: tuple[int, int, int, int],
) -> tuple[int, int, int, int]:
    """Work on for one slice, and return the new `progress`.

    This is the present subgraph, the height of its stack, the work spent on it, and that on all.
    """
    lower, targets, exact = bounds
    work_limit, slice_length = limits
    neighbours, weights, prefix_bounds, stack = tree
    current, height, work, total_work = progress
    end_of_slice = total_work + slice_length
    n = len(adjacency)
    members = np.empty(n, dtype=np.int64)
    scratch = np.empty(n, dtype=np.uint64)
    while current < len(lower) and total_work < end_of_slice:
        if height == 0:
            size = 0
            for vertex in range(n):
                members[size] = vertex
                size += subgraphs[current, vertex]
            total_work += n
            greedy_size = _greedy_stable_set(adjacency, members[:size], scratch)
            lower[current] = max(lower[current], greedy_size)
            if lower[current] >= targets[current]:
                current += 1
                continue
            _copy_by_degree(adjacency, members[:size], neighbours)
            fill_first(stack[0, CHOSEN], 0)
            fill_first(stack[0, CANDIDATES], size)
            fill_first(stack[0, BRANCHES], size)
            root = stack[0, BRANCHES]
            cover_by_cliques(
                neighbours, weights, True, root, float(lower[current]), scratch, weights
            )
            height = 1
            work = 0
            total_work += size * size

        height, threshold, _, work_done = depth_first(
            neighbours,
            weights,
            True,
            prefix_bounds,
            stack,
            height,
            float(lower[current]),
            float(targets[current]),
            np.inf,
            int(min(work_limit - work, slice_length)) + 1,
            scratch,
        )
        lower[current] = int(threshold)
        exact[current] = height == 0
        work += work_done
        total_work += work_done
        if height == 0 or threshold >= targets[current] or work >= work_limit:
            current += 1
            height = 0
    return current, height, work, total_work


@compiled
def _greedy_stable_set(adjacency: Booleans, members: Integers, chosen: Words) -> int:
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
def _copy_by_degree(adjacency: Booleans, members: Integers, neighbours: Words) -> None:
    """Write the subgraph of these members into the bitsets `neighbours`, ordered by degree."""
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

    for word in range(neighbours.shape[1]):
        for row in range(size):
            bits = np.uint64(0)
            for bit in range(min(size - 64 * word, 64)):
                is_edge = induced[order[row], order[64 * word + bit]]
                bits |= np.uint64(is_edge) << np.uint64(bit)
            neighbours[row, word] = bits
