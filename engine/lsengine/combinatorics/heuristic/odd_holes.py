"""A search for odd holes, which are odd cycles without chords, whose rows a point violates.

The row of an odd cycle C is x(C) ≤ (|C| - 1) / 2. If each edge uv has the length 1 - x_u - x_v, the
row is violated exactly when the cycle is shorter than 1. See Grötschel, Lovász and Schrijver,
"Geometric Algorithms and Combinatorial Optimization" (1988), whose method finds every such cycle.
The search here is a heuristic: it grows trees of shortest paths from only a few roots.
"""

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers, Words
from lsengine.combinatorics.heuristic.best_sets import BestSets, keep_if_better
from lsengine.combinatorics.heuristic.random_numbers import random_below
from lsengine.jit import compiled

# A cycle that is shorter than 1 lies within this distance of each of its vertices.
_RADIUS = 0.5


@compiled
def find_odd_holes(
    adjacency: Booleans,
    point: Floats,
    threshold: float,
    tries: int,
    random_state: Words,
    best: BestSets,
) -> None:
    """Put into `best` odd holes C with point(C) > (|C| - 1) / 2 + `threshold`.

    Each try takes a short odd cycle near a random root, and removes its chords. A hole's score is
    about the distance of its cut from the point. Vertices within 1 / n of 0 or 1 are left out, as a
    cycle through one is hardly violated. Edges are `threshold` longer, so short cycles win ties.
    """
    n = len(point)
    fractional = np.empty(n, dtype=np.int64)
    count = 0
    for vertex in range(n):
        fractional[count] = vertex
        count += int(1 / n < point[vertex] < 1 - 1 / n)
    parents = np.empty(n, dtype=np.int64)
    depths = np.empty(n, dtype=np.int64)
    tree = (parents, depths, np.empty(n), np.empty(n, dtype=np.bool_))
    cycle = np.empty(n, dtype=np.int64)
    for _ in range(min(tries, count)):
        root = fractional[random_below(random_state, count)]
        first, second = _grow_tree(adjacency, point, fractional[:count], root, tree, threshold)
        if first < 0:
            continue
        size = _trace_cycle(first, second, parents, depths, cycle)
        size = _remove_chords(adjacency, cycle, size)
        rhs = float(size // 2)
        violation = -rhs
        for index in range(size):
            violation += point[cycle[index]]
        if violation > threshold:
            keep_if_better(best, cycle[:size], rhs, violation / np.sqrt(size + size**2 / 4))


@compiled
def _grow_tree(
    adjacency: Booleans,
    point: Floats,
    vertices: Integers,
    root: int,
    tree: tuple[Integers, Integers, Floats, Booleans],
    extra_edge_length: float,
) -> tuple[int, int]:
    """Grow a tree of shortest paths among these vertices, by Dijkstra's algorithm.

    An edge between two vertices whose depths have the same parity closes an odd cycle.

    Returns:
        The ends of the edge that closes the shortest odd walk through the root, or (-1, -1) if
        none is shorter than 1. Edges that close a triangle do not count.
    """
    parents, depths, distances, settled = tree
    for index in range(len(vertices)):
        distances[vertices[index]] = _RADIUS
        settled[vertices[index]] = False
    distances[root] = 0.0
    depths[root] = 0
    first = second = -1
    shortest = 1.0
    vertex = root
    while vertex >= 0 and 2 * distances[vertex] < shortest:
        settled[vertex] = True
        nearest = -1
        nearest_distance = _RADIUS
        for index in range(len(vertices)):
            other = vertices[index]
            if adjacency[vertex, other]:
                edge_length = max(1 - point[vertex] - point[other], 0.0)
                path_length = distances[vertex] + edge_length + extra_edge_length
                if not settled[other]:
                    if path_length < distances[other]:
                        distances[other] = path_length
                        parents[other] = vertex
                        depths[other] = depths[vertex] + 1
                elif (depths[other] + depths[vertex]) % 2 == 0:
                    is_triangle = parents[other] == parents[vertex] and other != root
                    if path_length + distances[other] < shortest and not is_triangle:
                        shortest = path_length + distances[other]
                        first = vertex
                        second = other
            if not settled[other] and distances[other] < nearest_distance:
                nearest = other
                nearest_distance = distances[other]
        vertex = nearest
    return first, second


@compiled
def _trace_cycle(
    first: int, second: int, parents: Integers, depths: Integers, cycle: Integers
) -> int:
    """Write the tree's path from `first` to `second` to `cycle`, and return its number of vertices.

    Both ends climb until they meet. One fills the array from the front, and one from the back.
    """
    size = 0
    back = len(cycle)
    while first != second:
        if depths[first] >= depths[second]:
            cycle[size] = first
            size += 1
            first = parents[first]
        else:
            back -= 1
            cycle[back] = second
            second = parents[second]
    cycle[size] = first
    size += 1
    for index in range(back, len(cycle)):
        cycle[size] = cycle[index]
        size += 1
    return size


@compiled
def _remove_chords(adjacency: Booleans, cycle: Integers, size: int) -> int:
    """Shorten an odd cycle in place until it has no chord, and return its new size.

    A chord splits an odd cycle into an odd and an even one, and the odd one is kept.
    """
    start = 0
    end = 2
    while start < size - 2:
        last_end = size - 2 if start == 0 else size - 1  # the cycle's own edges are no chords
        if end > last_end:
            start += 1
            end = start + 2
        elif not adjacency[cycle[start], cycle[end]]:
            end += 1
        else:
            inner_is_odd = (end - start) % 2 == 0
            kept = 0
            for index in range(size):
                is_inner = start < index < end
                if index in (start, end) or is_inner == inner_is_odd:
                    cycle[kept] = cycle[index]
                    kept += 1
            size = kept
            start = 0
            end = 2
    return size
