"""Tabu search for a stable set of large weight.

A move puts a vertex into the set and takes its neighbours out, and these are then tabu for a while.
This is the move of Zhou, Hao and Goëffon, "PUSH: a generalized operator for the maximum vertex
weight clique problem" (2017). Ties are broken by vertex penalties, like those of Pullan and Hoos,
"Dynamic local search for the maximum clique problem" (2006).
"""

import math

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import Booleans, Words
from lsengine.combinatorics.heuristic.random_numbers import random_below
from lsengine.combinatorics.heuristic.tabu import FOREVER, best_allowed
from lsengine.jit import as_struct, compiled
from lsengine.model.graph import Graph
from lsengine.tuning.combinatorics import TABU, TabuTuning

# The score of a move is one 32-bit integer. From its highest bits to its lowest, it holds the gain
# in weight, a preference for a low penalty, and noise. Each part has this many values.
_WEIGHT_LEVELS = 2**22
_PENALTY_LEVELS = 16
_NOISE_LEVELS = 16
# Between walks, a congruential step with this multiplier renews the noise. Unlike drawing random
# numbers, that vectorises.
_NOISE_MULTIPLIER = 5


class LocalSearch:
    """Improves stable sets of one graph, by long and by short walks of tabu search.

    Long walks break ties at random. Short ones prefer the vertices that earlier walks have seldom
    ended with, which finds sets that are hidden among vertices of high degree.
    """

    def __init__(self, graph: Graph, random: np.random.Generator) -> None:
        weights = np.maximum(graph.weights, 0)
        total_weight = math.fsum(weights) or 1
        levels = np.ceil(weights / total_weight * _WEIGHT_LEVELS).astype(np.int32)
        self._graph = (graph.adjacency, levels * np.int32(_PENALTY_LEVELS * _NOISE_LEVELS))
        self._penalties = np.zeros(graph.n, dtype=np.int32)
        self._random_state = random.integers(2**63, size=1).astype(np.uint64)

    def improve(self, start: Booleans, steps: int) -> list[Booleans]:
        """The best set of one long walk, and that of many short ones. Each gets half the steps.

        The long walk and the first short one begin at the stable set `start`.
        """
        if not start.any():
            return [start.copy(), start.copy()]
        half = steps // 2
        short_length = TABU.short_walk_factor * int(start.sum())
        return [
            self._best_of_walks(start, 1, half, np.zeros_like(self._penalties)),
            self._best_of_walks(start, half // short_length, short_length, self._penalties),
        ]

    def _best_of_walks(
        self, start: Booleans, walks: int, length: int, penalties: NDArray[np.int32]
    ) -> Booleans:
        best = start.copy()
        tuning = as_struct(TABU)
        _tabu_search(self._graph, best, walks, length, penalties, self._random_state, tuning)
        return best


@compiled
def _tabu_search(
    graph: tuple[Booleans, NDArray[np.int32]],
    best: Booleans,
    walks: int,
    length: int,
    penalties: NDArray[np.int32],
    random_state: Words,
    tuning: TabuTuning,
) -> None:
    """Replace `best` by the best set of these walks, and update the penalties.

    The first walk begins by adding the vertices of `best`, and each other one at a random vertex.
    """
    adjacency, weights = graph
    n = len(weights)
    scores = np.empty(n, dtype=np.int32)
    tabu_until = np.empty(n, dtype=np.int32)
    members = np.empty(n, dtype=np.int64)
    tie_breakers = np.empty(n, dtype=np.int32)
    for vertex in range(n):
        noise = random_below(random_state, _NOISE_LEVELS)
        tie_breakers[vertex] = _tie_breaker(penalties[vertex], noise)
    best_weight = 0
    for walk in range(walks):
        for vertex in range(n):
            scores[vertex] = weights[vertex] + tie_breakers[vertex]
            tabu_until[vertex] = 0 if weights[vertex] > 0 else FOREVER
        size = weight = 0
        next_of_start = 0 if walk == 0 else n  # n once no vertex of the start is left to add
        for step in range(length):
            # Choose a vertex: the next one of the start, a random one, or the best. One move in n
            # is random, to leave regions that the tenure does not lead out of.
            while next_of_start < n and not best[next_of_start]:
                next_of_start += 1
            if next_of_start < n:
                entering = next_of_start
                next_of_start += 1
            else:
                entering = random_below(random_state, n)
                is_random_move = tabu_until[entering] <= step
                if is_random_move and step > 0:
                    is_random_move = random_below(random_state, n) == 0
                if not is_random_move:
                    entering = best_allowed(scores, tabu_until, step)
                if entering < 0:
                    continue

            # Take its neighbours out of the set.
            kept = 0
            for index in range(size):
                member = members[index]
                if not adjacency[entering, member]:
                    members[kept] = member
                    kept += 1
                    continue
                lost = weights[member]
                weight -= lost
                for vertex in range(n):
                    scores[vertex] += lost if adjacency[member, vertex] else np.int32(0)
                tenure = tuning.tenure + random_below(random_state, tuning.tenure)
                tabu_until[member] = step + tenure
                old_noise = tie_breakers[member] % _NOISE_LEVELS
                noise_change = random_below(random_state, _NOISE_LEVELS) - old_noise
                tie_breakers[member] += noise_change
                scores[member] += noise_change

            # Put it in.
            gained = weights[entering]
            weight += gained
            for vertex in range(n):
                scores[vertex] -= gained if adjacency[entering, vertex] else np.int32(0)
            tabu_until[entering] = FOREVER
            members[kept] = entering
            size = kept + 1
            if weight > best_weight and next_of_start >= n:
                best_weight = weight
                for vertex in range(n):
                    best[vertex] = False
                for index in range(size):
                    best[members[index]] = True

        # Penalise the vertices that the walk ended with, and at times lower all penalties.
        for index in range(size):
            penalties[members[index]] += 1
        decay = 1 if random_below(random_state, tuning.walks_per_penalty_decay) == 0 else 0
        for vertex in range(n):
            penalties[vertex] = max(penalties[vertex] - decay, 0)
            noise = (_NOISE_MULTIPLIER * tie_breakers[vertex] + vertex + walk) % _NOISE_LEVELS
            tie_breakers[vertex] = _tie_breaker(penalties[vertex], noise)


@compiled
def _tie_breaker(penalty: int, noise: int) -> int:
    """The part of a score that lies below the weight. It is larger for a lower penalty."""
    preference = max(_PENALTY_LEVELS - 1 - penalty, 0)
    return preference * _NOISE_LEVELS + noise
