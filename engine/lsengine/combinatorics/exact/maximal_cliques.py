"""Listing the maximal cliques of a graph.

This is the search of Bron and Kerbosch (1973) with the pivots of Tomita, Tanaka and Takahashi
(2006). As in Eppstein, Löffler and Strash (2010), each clique is found from its first vertex in an
order that leaves every vertex few later neighbours. Here that is the order of rising degree.
"""

from typing import NamedTuple

import numpy as np

from lsengine.arrays import Integers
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

# The roles of a vertex at a node of the search. All the cliques with an excluded vertex have been
# listed. A candidate may join the clique. A branch is a candidate that the node has yet to try.
EXCLUDED, CANDIDATE, BRANCH = range(3)
# How a slice of the search ends.
FINISHED, PAUSED, OUT_OF_ROOM = range(3)


class SearchStack(NamedTuple):
    """The path to the current node of the search. The node at depth d has a clique of d vertices.

    Attributes:
        vertices, roles: From `starts[d]` to `starts[d + 1]`, the common neighbours of the clique at
            depth d, and their roles. At depth 0, these are all vertices that have an edge.
        cursors: For each depth, the place in `vertices` from which to look for the next branch.
        clique: The vertex that each depth has branched on.
        depth: Its one entry is the depth of the current node.
    """

    vertices: Integers
    roles: Integers
    starts: Integers
    cursors: Integers
    clique: Integers
    depth: Integers


def maximal_cliques(graph: Graph, limit: int, budget: Budget) -> tuple[Integers, Integers, bool]:
    """The starts and members of the maximal cliques with an edge, and whether these are all.

    The search gives up after `limit` cliques, when the budget ends, or when its work or output is
    out of proportion to n + m.
    """
    order = np.argsort(graph.degrees, kind="stable")
    ranks = np.argsort(order)
    roots = order[graph.degrees[order] > 0]
    # The common neighbours of a clique are among those of its last vertex, so a path holds 2m.
    room = graph.n + 2 * graph.m
    vertices = np.empty(room, dtype=np.int32)
    roles = np.empty(room, dtype=np.int8)
    starts, cursors, clique = np.zeros((3, graph.n + 2), dtype=np.int64)
    vertices[: len(roots)] = roots
    roles[: len(roots)] = BRANCH
    starts[1] = len(roots)
    stack = SearchStack(vertices, roles, starts, cursors, clique, np.zeros(1, dtype=np.int64))

    cliques = CliqueList.empty(graph)
    cliques = cliques._replace(starts=cliques.starts[: limit + 1])
    outcome = PAUSED
    for _ in work_slices(graph):
        outcome = _search(neighbour_lists(graph), ranks, stack, cliques, SHARED.steps_per_slice)
        if outcome != PAUSED or budget.spent():
            break
    return *cliques.filled(), outcome == FINISHED


@compiled
def _search(
    lists: NeighbourLists,
    ranks: Integers,
    stack: SearchStack,
    cliques: CliqueList,
    most_lookups: int,
) -> int:
    """Go on with the search for about this many look-ups, and return how that ended."""
    list_starts, neighbours = lists
    vertices, roles, starts, cursors, clique, _ = stack
    depth = stack.depth[0]
    lookups = 0
    while lookups < most_lookups:
        first = starts[depth + 1]
        while cursors[depth] < first and roles[cursors[depth]] != BRANCH:
            cursors[depth] += 1
        if cursors[depth] == first:
            if depth == 0:
                return FINISHED
            depth -= 1
            continue
        vertex = vertices[cursors[depth]]
        roles[cursors[depth]] = EXCLUDED
        clique[depth] = vertex

        # The child node has the common neighbours from `first` to `end`.
        end = first
        if depth == 0:
            for entry in range(list_starts[vertex], list_starts[vertex + 1]):
                vertices[end] = neighbours[entry]
                roles[end] = CANDIDATE if ranks[neighbours[entry]] > ranks[vertex] else EXCLUDED
                end += 1
        else:
            lookups += first - starts[depth]
            for place in range(starts[depth], first):
                if find_entry(lists, vertex, vertices[place]) >= 0:
                    vertices[end] = vertices[place]
                    roles[end] = EXCLUDED if roles[place] == EXCLUDED else CANDIDATE
                    end += 1

        if end > first:
            lookups += _mark_branches(lists, vertices[first:end], roles[first:end])
            depth += 1
            starts[depth + 1] = end
            cursors[depth] = first
            continue
        start = cliques.starts[cliques.length[0]]
        if start + depth + 1 > len(cliques.members) or cliques.length[0] + 1 == len(cliques.starts):
            return OUT_OF_ROOM
        for place in range(depth + 1):
            cliques.members[start + place] = clique[place]
        cliques.length[0] += 1
        cliques.starts[cliques.length[0]] = start + depth + 1
    stack.depth[0] = depth
    return PAUSED


@compiled
def _mark_branches(lists: NeighbourLists, vertices: Integers, roles: Integers) -> int:
    """Make branches of the candidates that are no neighbours of the pivot; return the look-ups.

    The pivot is the vertex that leaves the fewest branches. The search for it ends at one branch.
    """
    # Move the candidates to the end, so that a hub's many excluded neighbours are passed once.
    first = len(vertices)
    for place in range(len(vertices) - 1, -1, -1):
        if roles[place] == CANDIDATE:
            first -= 1
            vertices[place], vertices[first] = vertices[first], vertices[place]
            roles[place], roles[first] = roles[first], roles[place]

    lookups = len(vertices)
    pivot = vertices[0]
    fewest = len(vertices) + 1
    for vertex in vertices:
        branches = 0
        for place in range(first, len(vertices)):
            lookups += 1
            if find_entry(lists, vertex, vertices[place]) < 0:
                branches += 1
                if branches == fewest:
                    break
        if branches < fewest:
            pivot = vertex
            fewest = branches
        if fewest <= 1:
            break
    for place in range(first, len(vertices)):
        if find_entry(lists, pivot, vertices[place]) < 0:
            roles[place] = BRANCH
    return lookups
