"""Tabu search for near-cliques: sets C with a large Σ_{k ∈ C} weight_k - Σ_{k < l ∈ C} cost_kl.

Weights and costs are in fixed point, because a maximum over 32-bit integers vectorises.
"""

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import Booleans, Floats, Integers, Words
from lsengine.combinatorics.heuristic.best_sets import BestSets, keep_if_better
from lsengine.combinatorics.heuristic.random_numbers import random_below
from lsengine.combinatorics.heuristic.tabu import FOREVER, best_allowed
from lsengine.jit import as_struct, compiled
from lsengine.tuning.combinatorics import TABU, TabuTuning

FixedPoint = NDArray[np.int32]

# The integer that stands for 1. A sum of 2,047 such numbers still fits in 32 bits.
_ONE = 2**20


def fixed_point(values: Floats) -> FixedPoint:
    """These numbers, clipped to [0, 1], in fixed point."""
    return np.rint(np.clip(values, 0, 1) * _ONE).astype(np.int32)


def find_near_cliques(
    adjacency: Booleans,
    pair_costs: FixedPoint,
    weights: Floats,
    *,
    rhs: float,
    threshold: float,
    walks: int,
    random_state: Words,
    best: BestSets,
) -> None:
    """Put into `best` sets whose value, as above, exceeds `rhs` by more than `threshold`.

    A walk starts from one vertex. Each step adds or removes the vertex that gains most, and
    undoing a step is tabu for a while. A walk yields its set of highest score, which is about the
    distance of the cut from the point: the violation over the root of the cut's number of terms.
    """
    inequality = (fixed_point(weights), pair_costs, int(_ONE * rhs), int(_ONE * threshold))
    _tabu_search(adjacency, inequality, walks, random_state, best, as_struct(TABU))


@compiled
def _tabu_search(
    adjacency: Booleans,
    inequality: tuple[FixedPoint, FixedPoint, int, int],
    walks: int,
    random_state: Words,
    best: BestSets,
    tuning: TabuTuning,
) -> None:
    weights, pair_costs, rhs, threshold = inequality
    n = len(weights)
    support = np.empty(n, dtype=np.int64)
    support_size = 0
    for vertex in range(n):
        support[support_size] = vertex
        support_size += int(weights[vertex] > 0)
    if support_size == 0:
        return

    gains = np.empty(n, dtype=np.int32)  # what each vertex adds to the value, or would add
    tabu_until = np.empty(n, dtype=np.int32)
    members = np.empty(n, dtype=np.int64)
    stays_until = np.empty(n, dtype=np.int64)  # for each entry of `members`
    best_members = np.empty(n, dtype=np.int64)
    for _ in range(walks):
        for vertex in range(n):
            gains[vertex] = weights[vertex]
            tabu_until[vertex] = 0 if weights[vertex] > 0 else FOREVER
        entering = support[random_below(random_state, support_size)]
        size = best_size = leaving_index = 0
        violation = -rhs
        terms = 1
        best_score = 0.0
        for step in range(1, tuning.steps_per_walk + n + 1):
            # Make the move.
            if entering >= 0:
                moved = entering
                sign = 1
                members[size] = moved
                stays_until[size] = step + tuning.tenure // 2
                size += 1
                tabu_until[moved] = FOREVER
            else:
                moved = members[leaving_index]
                sign = -1
                size -= 1
                members[leaving_index] = members[size]
                stays_until[leaving_index] = stays_until[size]
                tenure = tuning.tenure + random_below(random_state, tuning.tenure)
                tabu_until[moved] = step + tenure

            # Score the set. Its cut has a term for each member and each pair that is no edge.
            violation += sign * gains[moved]
            own_terms = 1
            for index in range(size):
                own_terms += int(members[index] != moved and not adjacency[moved, members[index]])
            terms += sign * own_terms
            if violation > threshold and violation > best_score * np.sqrt(terms):
                best_score = violation / np.sqrt(terms)
                best_size = size
                for index in range(size):
                    best_members[index] = members[index]
            if step >= tuning.steps_per_walk + size:
                break

            # Choose the next move.
            sign_32 = np.int32(sign)
            for other in range(n):
                gains[other] -= sign_32 * pair_costs[moved, other]
            entering = best_allowed(gains, tabu_until, step)
            best_gain = gains[entering] if entering >= 0 else -FOREVER
            leaving_index = -1
            for index in range(size):
                if stays_until[index] <= step and -gains[members[index]] > best_gain:
                    best_gain = -gains[members[index]]
                    leaving_index = index
                    entering = -1
            if entering < 0 and leaving_index < 0:
                break
        if best_size > 0:
            keep_if_better(best, best_members[:best_size], 1.0, best_score)


@compiled
def extend_near_cliques(
    adjacency: Booleans, order: Integers, sets: Booleans, is_clique: Booleans
) -> None:
    """Add to each row of `sets`, in this order, the vertices that are adjacent to all its members.

    Those sets that are cliques are marked in `is_clique`.
    """
    n = len(adjacency)
    neighbours_in_set = np.empty(n, dtype=np.int32)
    for row in range(len(sets)):
        size = 0
        for other in range(n):
            neighbours_in_set[other] = 0
        for vertex in range(n):
            if sets[row, vertex]:
                size += 1
                for other in range(n):
                    neighbours_in_set[other] += adjacency[vertex, other]

        is_clique[row] = True
        for vertex in range(n):
            if sets[row, vertex] and neighbours_in_set[vertex] != size - 1:
                is_clique[row] = False

        for vertex in order:
            if neighbours_in_set[vertex] == size:
                sets[row, vertex] = True
                size += 1
                for other in range(n):
                    neighbours_in_set[other] += adjacency[vertex, other]
