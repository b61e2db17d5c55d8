"""A greedy search for sets U of large weight whose rank, which is α(G[U]), is small."""

import numpy as np

from lsengine.arrays import Booleans, Floats, Words
from lsengine.combinatorics.heuristic.best_sets import BestSets, keep_if_better
from lsengine.combinatorics.heuristic.random_numbers import random_below
from lsengine.combinatorics.heuristic.tabu import FOREVER, best_allowed
from lsengine.combinatorics.small_subgraph import NODE_LENGTH, refute
from lsengine.jit import compiled
from lsengine.tuning.combinatorics import GREEDY
from lsengine.tuning.shared import SHARED

# A subset of a set's members must fit in one word.
_LARGEST_SET = 64
# Weights are rounded to this many levels, so that scores are 32-bit integers.
_WEIGHT_LEVELS = 2**10


def find_low_rank_sets(
    adjacency: Booleans,
    point: Floats,
    threshold: float,
    tries: int,
    random_state: Words,
    best: BestSets,
) -> None:
    """Put into `best` sets U with α(G[U]) ≤ r and point(U) > r + `threshold`, for small r ≥ 2.

    Each try draws an r, and gives each vertex a priority: its weight times a random factor. The set
    grows by the vertex with the largest product of its priority and its number of neighbours in
    the set. That vertex is rejected if the members that are not adjacent to it hold a stable set
    of r vertices. A set is finished after as many rejections in a row as it has members. Its score
    is about the distance of its cut from the point.
    """
    tuning = (GREEDY.largest_rank, GREEDY.noise, SHARED.damping)
    _grow_sets(adjacency, point, threshold, tries, random_state, best, tuning)


@compiled
def _grow_sets(
    adjacency: Booleans,
    point: Floats,
    threshold: float,
    tries: int,
    random_state: Words,
    best: BestSets,
    tuning: tuple[int, float, float],
) -> None:
    largest_rank, noise, base_share = tuning
    n = len(point)
    one = np.uint64(1)
    levels = np.empty(n, dtype=np.int32)
    for vertex in range(n):
        levels[vertex] = int(min(max(point[vertex], 0.0), 1.0) * _WEIGHT_LEVELS)
    # The random factors are drawn once. Each try reads n of them, from a random offset.
    all_factors = np.empty(2 * n, dtype=np.int32)
    for index in range(2 * n):
        all_factors[index] = _WEIGHT_LEVELS + random_below(
            random_state, int(noise * _WEIGHT_LEVELS)
        )

    priorities = np.empty(n, dtype=np.int32)
    scores = np.empty(n, dtype=np.int32)
    nothing_tabu = np.zeros(n, dtype=np.int32)
    members = np.empty(_LARGEST_SET, dtype=np.int64)
    subgraph = np.empty((2, _LARGEST_SET), dtype=np.uint64)  # bit k stands for `members[k]`
    stack = np.empty((largest_rank, NODE_LENGTH), dtype=np.uint64)
    for _ in range(tries):
        rank = 2 + random_below(random_state, largest_rank - 1)
        factors = all_factors[random_below(random_state, n) :]
        for vertex in range(n):
            priorities[vertex] = levels[vertex] * factors[vertex]
            scores[vertex] = np.int32(base_share * priorities[vertex])
        entering = random_below(random_state, n)

        size = rejections = 0
        weight = 0.0
        while scores[entering] > 0 and size < _LARGEST_SET and rejections <= size:
            priorities[entering] = 0
            scores[entering] = 0
            adjacent = np.uint64(0)
            for index in range(size):
                adjacent |= np.uint64(adjacency[entering, members[index]]) << np.uint64(index)
            stack[0, 0] = ((one << np.uint64(size)) - one) ^ adjacent
            stack[0, 1] = 0
            open_nodes, _, _ = refute(subgraph, stack, rank - 1, np.inf, FOREVER)
            if open_nodes:
                rejections += 1
            else:
                members[size] = entering
                subgraph[0, size] = adjacent
                for index in range(size):
                    subgraph[0, index] |= ((adjacent >> np.uint64(index)) & one) << np.uint64(size)
                for vertex in range(n):
                    scores[vertex] += priorities[vertex] if adjacency[entering, vertex] else 0
                size += 1
                weight += point[entering]
                rejections = 0
            entering = best_allowed(scores, nothing_tabu, 0)
        if weight > rank + threshold:
            distance = (weight - rank) / np.sqrt(size + rank**2)
            keep_if_better(best, members[:size], float(rank), distance)
