"""A greedy search for sets U of large weight whose rank, which is α(G[U]), is small."""

import numpy as np

from lsengine.arrays import Booleans, Floats, Words
from lsengine.combinatorics.bitsets import lowest_bit
from lsengine.combinatorics.heuristic.best_sets import BestSets, keep_if_better
from lsengine.combinatorics.heuristic.random_numbers import random_below
from lsengine.combinatorics.heuristic.tabu import best_allowed
from lsengine.jit import as_struct, compiled
from lsengine.tuning.combinatorics import LOW_RANKS, LowRankTuning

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
    of r vertices. A set's score is about the distance of its cut from the point.
    """
    _grow_sets(adjacency, point, threshold, tries, random_state, best, as_struct(LOW_RANKS))


@compiled
def _grow_sets(
    adjacency: Booleans,
    point: Floats,
    threshold: float,
    tries: int,
    random_state: Words,
    best: BestSets,
    tuning: LowRankTuning,
) -> None:
    n = len(point)
    one = np.uint64(1)
    levels = np.empty(n, dtype=np.int32)
    for vertex in range(n):
        levels[vertex] = int(min(max(point[vertex], 0.0), 1.0) * _WEIGHT_LEVELS)
    # The random factors are drawn once. Each try reads n of them, from a random offset.
    all_factors = np.empty(2 * n, dtype=np.int32)
    for index in range(2 * n):
        all_factors[index] = tuning.least_factor + random_below(random_state, tuning.factor_spread)
    base_share = tuning.base_score_share

    priorities = np.empty(n, dtype=np.int32)
    scores = np.empty(n, dtype=np.int32)
    nothing_tabu = np.zeros(n, dtype=np.int32)
    members = np.empty(_LARGEST_SET, dtype=np.int64)
    non_neighbours = np.empty(_LARGEST_SET, dtype=np.uint64)  # bit k stands for `members[k]`
    stack = np.empty((2, _LARGEST_SET + 1), dtype=np.uint64)
    for _ in range(tries):
        rank = 2 + random_below(random_state, tuning.largest_rank - 1)
        factors = all_factors[random_below(random_state, n) :]
        for vertex in range(n):
            priorities[vertex] = levels[vertex] * factors[vertex]
            scores[vertex] = np.int32(base_share * priorities[vertex])
        entering = random_below(random_state, n)
        for _ in range(tuning.start_draws - 1):
            drawn = random_below(random_state, n)
            if levels[drawn] > levels[entering]:
                entering = drawn

        size = rejections = 0
        weight = 0.0
        while scores[entering] > 0 and size < _LARGEST_SET and rejections < tuning.most_rejections:
            priorities[entering] = 0
            scores[entering] = 0
            not_adjacent = np.uint64(0)
            for index in range(size):
                bit = np.uint64(not adjacency[entering, members[index]])
                not_adjacent |= bit << np.uint64(index)
            if _has_stable_set(non_neighbours, not_adjacent, rank, stack):
                rejections += 1
            else:
                members[size] = entering
                non_neighbours[size] = not_adjacent
                for index in range(size):
                    bit = (not_adjacent >> np.uint64(index)) & one
                    non_neighbours[index] |= bit << np.uint64(size)
                for vertex in range(n):
                    scores[vertex] += priorities[vertex] if adjacency[entering, vertex] else 0
                size += 1
                weight += point[entering]
                rejections = 0
            entering = best_allowed(scores, nothing_tabu, 0)
        if weight > rank + threshold:
            distance = (weight - rank) / np.sqrt(size + rank**2)
            keep_if_better(best, members[:size], float(rank), distance)


@compiled
def _has_stable_set(non_neighbours: Words, vertices: np.uint64, size: int, stack: Words) -> bool:
    """Whether these vertices hold a stable set of this size, by branch and bound on single words.

    With d vertices chosen, size - d - 1 greedy cliques are removed from the candidates. They give
    at most one vertex each, so the set needs one of the other candidates. These are the branches.
    """
    candidates = stack[0]
    branches = stack[1]
    one = np.uint64(1)
    candidates[0] = vertices
    depth = 0
    is_new_node = True
    while 0 <= depth < size:
        if is_new_node:
            uncovered = candidates[depth]
            for _ in range(size - depth - 1):
                joinable = uncovered
                while joinable:
                    vertex = lowest_bit(joinable)
                    uncovered ^= one << np.uint64(vertex)
                    joinable &= uncovered & ~non_neighbours[vertex]
            branches[depth] = uncovered
        is_new_node = branches[depth] != 0
        if is_new_node:
            vertex = lowest_bit(branches[depth])
            branches[depth] ^= one << np.uint64(vertex)
            candidates[depth] ^= one << np.uint64(vertex)
            candidates[depth + 1] = candidates[depth] & non_neighbours[vertex]
            depth += 1
        else:
            depth -= 1
    return depth == size
