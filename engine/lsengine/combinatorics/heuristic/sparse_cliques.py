"""Greedy cliques in a large graph, with work in proportion to n + m."""

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.neighbour_lists import (
    CliqueList,
    NeighbourLists,
    find_entry,
    neighbour_lists,
    work_slices,
)
from lsengine.jit import compiled
from lsengine.model.graph import Graph
from lsengine.tuning.shared import SHARED


def sparse_clique_cover(
    graph: Graph, budget: Budget, *, disjoint: bool
) -> tuple[Integers, Integers, int]:
    """Cover every edge by cliques, starting with the edges at the vertices of highest degree.

    Each clique starts as an uncovered edge, and grows as in `clique_cover`. If the budget, the work
    or the room for cliques runs out, each edge that is still uncovered becomes a clique by itself.

    Returns:
        The starts and the members of the cliques, and the number of those leftover edges.
    """
    lists = neighbour_lists(graph)
    owners = np.repeat(np.arange(graph.n, dtype=np.int32), graph.degrees)
    entries = np.argsort(-graph.degrees[owners], kind="stable")
    uncovered = np.ones(len(owners), dtype=np.bool_)
    allowed = uncovered if disjoint else uncovered.copy()
    degrees = graph.degrees.astype(np.int64)
    cliques = CliqueList.empty(graph)
    done = 0
    for _ in work_slices(graph):
        if done == len(entries) or budget.spent():
            break
        done += _cover_edges(
            lists,
            owners,
            entries[done:],
            (allowed, uncovered, degrees),
            cliques,
            SHARED.steps_per_slice,
        )

    starts, members = cliques.filled()
    is_left = uncovered & (owners < lists[1])
    edges = np.column_stack([owners[is_left], lists[1][is_left]])
    edge_ends = starts[-1] + 2 * np.arange(1, len(edges) + 1)
    return np.append(starts, edge_ends), np.append(members, edges), len(edges)


def sparse_greedy_cliques(
    graph: Graph, weights: Floats, above: float, random: np.random.Generator
) -> tuple[Integers, Integers]:
    """The starts and members of maximal cliques that are heavier than `above`. Some may be equal.

    A clique is grown from each vertex of positive weight, in random order while the work lasts. It
    takes the candidate whose weight, times a random factor from 1 to 2, is largest.
    """
    priorities = weights * (1 + random.random(graph.n))
    seeds = random.permutation(np.flatnonzero(weights > 0))
    cliques = CliqueList.empty(graph)
    lookups = len(cliques.members)  # as much work as there is room
    _grow_cliques(neighbour_lists(graph), seeds, priorities, weights, above, cliques, lookups)
    return cliques.filled()


@compiled
def _cover_edges(
    lists: NeighbourLists,
    owners: Integers,
    entries: Integers,
    state: tuple[Booleans, Booleans, Integers],
    cliques: CliqueList,
    most_lookups: int,
) -> int:
    """Cover the edges at these entries of the lists, and return how many entries are done.

    `owners` has the vertex in whose list each entry is. The state says which entries a clique may
    use, which are uncovered, and how many uncovered edges each vertex has.
    """
    starts, neighbours = lists
    allowed, uncovered, degrees = state
    members = cliques.members
    lookups = 0
    for done in range(len(entries)):
        if not uncovered[entries[done]]:
            continue
        chosen = owners[entries[done]]
        seed = neighbours[entries[done]]  # the end of lower degree, as the other end came first
        first = cliques.starts[cliques.length[0]]
        if lookups >= most_lookups or first + starts[seed + 1] - starts[seed] >= len(members):
            return done

        # The clique is members[first:end], and the candidates follow it, up to `last`.
        members[first] = seed
        end = first + 1
        last = end
        for entry in range(starts[seed], starts[seed + 1]):
            if allowed[entry]:
                members[last] = neighbours[entry]
                last += 1
        while chosen >= 0:
            lookups += last - end
            kept = end
            following = -1
            for place in range(end, last):
                candidate = members[place]
                entry = find_entry(lists, chosen, candidate)
                if entry >= 0 and allowed[entry]:
                    members[kept] = candidate
                    kept += 1
                    if following < 0 or degrees[candidate] > degrees[following]:
                        following = candidate
            members[kept] = members[end]
            members[end] = chosen
            end += 1
            last = kept + 1
            chosen = following

        for place in range(first, end):
            member = members[place]
            if degrees[member] > 0:
                lookups += end - first
                for other in range(first, end):
                    entry = find_entry(lists, member, members[other])
                    if entry >= 0 and uncovered[entry]:
                        uncovered[entry] = False
                        degrees[member] -= 1
        cliques.length[0] += 1
        cliques.starts[cliques.length[0]] = end
    return len(entries)


@compiled
def _grow_cliques(
    lists: NeighbourLists,
    seeds: Integers,
    priorities: Floats,
    weights: Floats,
    above: float,
    cliques: CliqueList,
    most_lookups: int,
) -> None:
    starts, neighbours = lists
    members = cliques.members
    candidates = np.empty(len(weights), dtype=np.int32)
    lookups = 0
    for seed in seeds:
        first = cliques.starts[cliques.length[0]]
        size = starts[seed + 1] - starts[seed]
        if lookups >= most_lookups or first + size >= len(members):
            return
        for place in range(size):
            candidates[place] = neighbours[starts[seed] + place]
        members[first] = seed
        end = first + 1
        weight = weights[seed]
        while size > 0:
            chosen = candidates[0]
            for place in range(size):
                if priorities[candidates[place]] > priorities[chosen]:
                    chosen = candidates[place]
            members[end] = chosen
            end += 1
            weight += weights[chosen]
            lookups += size
            kept = 0
            for place in range(size):
                if find_entry(lists, chosen, candidates[place]) >= 0:
                    candidates[kept] = candidates[place]
                    kept += 1
            size = kept
        if weight > above and end > first + 1:
            cliques.length[0] += 1
            cliques.starts[cliques.length[0]] = end
