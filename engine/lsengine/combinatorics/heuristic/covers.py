"""Greedy covers of a graph's edges by cliques."""

import numpy as np

from lsengine.arrays import Booleans, Integers
from lsengine.budget import Budget
from lsengine.jit import compiled
from lsengine.tuning.shared import SHARED


def clique_cover(
    adjacency: Booleans, budget: Budget, *, disjoint: bool
) -> tuple[Integers, Integers, int]:
    """Cover every edge, unless the budget ends; clique k is `members[starts[k] : starts[k + 1]]`.

    Each clique starts on an uncovered edge and grows by the vertex with most uncovered edges, the
    lowest one on a tie. It grows until it is maximal in the graph (Algorithm 1 of Battista, Rossi
    and Smriglio), or, if `disjoint`, in the graph of uncovered edges, so that no two share an edge.

    Returns:
        The starts and the members of the cliques, and the number of edges that are not covered.

    >>> starts, members, _ = clique_cover(~np.eye(3, dtype=bool), Budget(), disjoint=False)
    >>> starts.tolist(), members.tolist()
    ([0, 3], [0, 1, 2])
    """
    uncovered = adjacency.copy()
    degrees = uncovered.sum(axis=1, dtype=np.int64)
    allowed = uncovered if disjoint else adjacency.copy()
    starts = np.zeros(int(degrees.sum()) // 2 + 1, dtype=np.int64)
    members = np.empty(0, dtype=np.int32)
    members_per_slice = len(adjacency) + SHARED.steps_per_slice // (len(adjacency) + 1)
    count = 0
    while True:
        end = starts[count] + min(members_per_slice, 2 * len(starts) + len(adjacency))
        if end > len(members):
            members = np.resize(members, SHARED.growth * end)
        count = _grow_cliques(allowed, uncovered, degrees, starts, members[:end], count)
        if not degrees.any() or budget.spent():
            return starts[: count + 1], members[: starts[count]], int(degrees.sum()) // 2


@compiled
def _grow_cliques(
    allowed: Booleans,
    uncovered: Booleans,
    degrees: Integers,
    starts: Integers,
    members: Integers,
    count: int,
) -> int:
    """Append to the `count` cliques until all edges are covered or `members` may overflow.

    A clique may use the `allowed` edges. `degrees` counts the `uncovered` edges at each vertex, and
    both are kept up to date. Returns the new number of cliques.
    """
    n = len(degrees)
    candidates = np.empty(n, dtype=np.int64)
    while n > 0 and starts[count] + n <= len(members):
        # The first two vertices are the ends of an uncovered edge.
        first = 0
        for vertex in range(n):
            if degrees[vertex] > degrees[first]:
                first = vertex
        if degrees[first] == 0:
            break
        candidate_count = 0
        chosen = -1
        for vertex in range(n):
            if allowed[first, vertex]:
                candidates[candidate_count] = vertex
                candidate_count += 1
                if uncovered[first, vertex] and (chosen < 0 or degrees[vertex] > degrees[chosen]):
                    chosen = vertex
        members[starts[count]] = first
        end = starts[count] + 1

        while chosen >= 0:
            members[end] = chosen
            end += 1
            kept = 0
            next_chosen = -1
            for index in range(candidate_count):
                vertex = candidates[index]
                if allowed[chosen, vertex]:
                    candidates[kept] = vertex
                    kept += 1
                    if next_chosen < 0 or degrees[vertex] > degrees[next_chosen]:
                        next_chosen = vertex
            candidate_count = kept
            chosen = next_chosen

        for index in range(starts[count], end):
            for other in range(starts[count], end):
                if uncovered[members[index], members[other]]:
                    uncovered[members[index], members[other]] = False
                    degrees[members[index]] -= 1
        count += 1
        starts[count] = end
    return count
