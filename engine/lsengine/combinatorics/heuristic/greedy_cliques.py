"""A randomised greedy search for cliques of large weight."""

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import SINGLE_EPSILON, Booleans, Floats, Integers
from lsengine.jit import compiled
from lsengine.tuning.combinatorics import GREEDY


def greedy_cliques(
    adjacency: Booleans, weights: Floats, cutoff: float, random: np.random.Generator
) -> Booleans:
    """Grow a maximal clique from each vertex, and return those that weigh more than `cutoff`.

    For each clique, the priority of a vertex is its weight times a random factor. The clique grows
    by the candidate of highest priority. Once few candidates are left, each is also credited with
    a share of the priorities of its neighbours among them, since these would stay candidates.

    Returns:
        A row for each clique, which marks its vertices.
    """
    n = len(weights)
    priorities = random.random((n, n), dtype=np.float32)
    priorities += GREEDY.noise
    # Cliques must grow on through vertices of weight 0.
    priorities *= (np.maximum(weights, 0) + SINGLE_EPSILON).astype(np.float32)
    cliques = np.zeros((n, n), dtype=np.bool_)
    clique_weights = np.zeros(n)
    look_ahead = (GREEDY.look_ahead_candidates, GREEDY.look_ahead_share)
    _grow_cliques(adjacency, weights, priorities, cliques, clique_weights, look_ahead)
    return cliques[clique_weights > cutoff]


@compiled
def _grow_cliques(
    adjacency: Booleans,
    weights: Floats,
    priorities: NDArray[np.float32],
    cliques: Booleans,
    clique_weights: Floats,
    look_ahead: tuple[int, float],
) -> None:
    """Fill row v of `cliques` with the clique that grows from v, by row v of `priorities`."""
    n = len(priorities)
    few, look_ahead_share = look_ahead
    candidates = np.empty(n, dtype=np.uint32)
    candidate_edges = np.empty((few, few), dtype=np.float32)
    candidate_priorities = np.empty(few, dtype=np.float32)
    for start in range(n):
        for vertex in range(n):
            candidates[vertex] = vertex
        count = n
        chosen = start
        while True:
            cliques[start, chosen] = True
            kept = 0
            for index in range(count):
                candidates[kept] = candidates[index]
                kept += adjacency[chosen, candidates[index]]
            count = kept
            if count <= few:
                break
            best_priority = 0.0
            for index in range(count):
                if priorities[start, candidates[index]] > best_priority:
                    chosen = candidates[index]
                    best_priority = priorities[start, chosen]

        for index in range(count):
            candidate_priorities[index] = priorities[start, candidates[index]]
            for other in range(count):
                candidate_edges[index, other] = adjacency[candidates[index], candidates[other]]
        _complete_with_look_ahead(
            cliques[start],
            candidates[:count],
            candidate_edges,
            candidate_priorities,
            look_ahead_share,
        )
        for vertex in range(n):
            weight = weights[vertex]
            clique_weights[start] += weight if cliques[start, vertex] else 0.0


@compiled
def _complete_with_look_ahead(
    clique: Booleans,
    candidates: Integers,
    edges: NDArray[np.float32],
    priorities: NDArray[np.float32],
    look_ahead_share: float,
) -> None:
    """Add candidates to the clique until it is maximal.

    `edges` is the 0-1 adjacency matrix of the candidates. Their `priorities` are set to 0 as they
    drop out.
    """
    count = len(candidates)
    while True:
        chosen = -1
        best_score = 0.0
        for index in range(count):
            if priorities[index] > 0:
                of_neighbours = np.float32(0)
                for other in range(count):
                    of_neighbours += edges[index, other] * priorities[other]
                score = priorities[index] + look_ahead_share * of_neighbours
                if score > best_score:
                    chosen = index
                    best_score = score
        if chosen < 0:
            return
        clique[candidates[chosen]] = True
        for other in range(count):
            priorities[other] *= edges[chosen, other]
