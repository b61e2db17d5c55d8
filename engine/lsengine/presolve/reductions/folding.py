"""The rules that change weights or add edges: weight transfer, folding, and merging twins.

They keep α, but not θ. The weighted forms are those of Lamm, Schulz, Strash, Williger and Zhang,
"Exactly solving the maximum weight independent set problem on large real-world graphs" (2019).
"""

from typing import Any, NamedTuple

import numpy as np

from lsengine.arrays import Integers
from lsengine.jit import compiled
from lsengine.presolve.reductions.steps import DOMINATION, FOLD, NEIGHBOURHOOD, TRANSFER, TWIN
from lsengine.presolve.reductions.working_graph import (
    REMOVED,
    SparseGraph,
    WorkingGraph,
    as_index,
    compact_row,
    fix,
    record_step,
    remove,
)
from lsengine.tuning.presolve import REDUCTIONS

LARGEST_FOLDED_DEGREE = REDUCTIONS.largest_folded_degree
# An odd number near 2⁶⁴ over the golden ratio, as a signed integer, for multiplicative hashing.
HASH_MULTIPLIER = 0x9E3779B97F4A7C15 - 2**64


class EdgeSet(NamedTuple):
    """The edges of a working graph, for asking whether two vertices are adjacent.

    Attributes:
        starts, neighbours: The edges that it began with, in sorted rows.
        added: A hash table of the edges that folding has added.
    """

    starts: Integers
    neighbours: Integers
    added: Integers


def edge_set(source: SparseGraph) -> EdgeSet:
    return EdgeSet(source.starts, source.neighbours, _hash_table(2 * len(source.weights)))


def merge_twins(graph: WorkingGraph, region: Integers) -> None:
    """Merge the vertices of a region that have the same neighbours, and add up their weights."""
    keys = np.empty(len(region), np.int64)
    _hash_neighbourhoods(graph, region, keys)
    order = np.argsort(keys, kind="stable")
    _merge_equal_keys(graph, region[order], keys[order])


def _hash_table(most_keys: int) -> Integers:
    """An empty table for positive keys. Its size is a power of two, and it stays half empty."""
    return np.zeros(2 << most_keys.bit_length(), np.int64)


@compiled
def _hash(key: int) -> int:
    mixed = (key + 1) * HASH_MULTIPLIER
    mixed = (mixed ^ (mixed >> 32)) * HASH_MULTIPLIER
    return mixed ^ (mixed >> 32)


@compiled
def _edge_slot(table: Integers, first: int, second: int) -> tuple[int, int]:
    """The slot where an edge is or would go, by linear probing, and the edge's key."""
    key = (min(first, second) << 32) + max(first, second)
    slot = _hash(key) & (len(table) - 1)
    while table[slot] != 0 and table[slot] != key:
        slot = (slot + 1) & (len(table) - 1)
    return slot, key


@compiled
def _are_adjacent(edges: EdgeSet, first: int, second: int) -> bool:
    low, high = edges.starts[first], edges.starts[first + 1]
    while low < high:
        middle = (low + high) // 2
        if edges.neighbours[middle] == second:
            return True
        if edges.neighbours[middle] < second:
            low = middle + 1
        else:
            high = middle
    slot, _ = _edge_slot(edges.added, first, second)
    return bool(edges.added[slot] != 0)


@compiled
def transfer_or_fold(graph: WorkingGraph, edges: EdgeSet, vertex: int) -> bool:
    """Remove a vertex whose neighbours are a clique or a stable set, if a rule allows it.

    Its row must be compact, and its neighbours together must outweigh it.
    """
    record = graph.vertices[vertex]
    degree = as_index(record.degree)
    if degree > LARGEST_FOLDED_DEGREE:
        return False
    total = 0.0
    lightest = np.inf
    for index in range(degree):
        neighbour = graph.rows[record.start + index]
        graph.scratch[index] = neighbour
        total += graph.vertices[neighbour].weight
        lightest = min(lightest, graph.vertices[neighbour].weight)
    may_transfer = True
    may_fold = record.weight >= total - lightest
    for second in range(degree):
        for first in range(second):
            if _are_adjacent(
                edges, as_index(graph.scratch[first]), as_index(graph.scratch[second])
            ):
                may_fold = False
            else:
                may_transfer = False
            if not (may_transfer or may_fold):
                return False
    if may_transfer:
        _transfer(graph, vertex)
        return True
    return _fold(graph, edges, vertex, total)


@compiled
def _transfer(graph: WorkingGraph, vertex: int) -> None:
    """Move a simplicial vertex's weight from its neighbours to the offset.

    `scratch` lists the neighbours. Those that are no heavier than the vertex are dominated by it.
    """
    record = graph.vertices[vertex]
    for index in range(record.degree):
        neighbour = as_index(graph.scratch[index])
        if graph.vertices[neighbour].weight <= record.weight:
            graph.scratch[0] = vertex
            record_step(graph, DOMINATION, neighbour, 1)
            remove(graph, neighbour)
    compact_row(record, graph.rows, graph.marks)
    if record.degree == 0:
        record_step(graph, NEIGHBOURHOOD, vertex, 0)
        fix(graph, vertex)
        return
    for index in range(record.degree):
        graph.scratch[index] = graph.rows[record.start + index]
        graph.vertices[graph.scratch[index]].weight -= record.weight
    record_step(graph, TRANSFER, vertex, as_index(record.degree))
    graph.counters.offset += record.weight
    remove(graph, vertex)


@compiled
def _fold(graph: WorkingGraph, edges: EdgeSet, vertex: int, neighbours_weight: float) -> bool:
    """Merge a vertex and its neighbours, which `scratch` lists, into the one of largest degree.

    Returns False if there is no room for the new edges. A new working graph always has room.
    """
    vertices, rows, marks, scratch = graph.vertices, graph.rows, graph.marks, graph.scratch
    counters = graph.counters
    degree = as_index(vertices[vertex].degree)
    arcs = 0
    for index in range(degree):
        arcs += vertices[scratch[index]].degree
        if vertices[scratch[index]].degree > vertices[scratch[0]].degree:
            scratch[0], scratch[index] = scratch[index], scratch[0]
    kept = as_index(scratch[0])
    merged = vertices[kept]
    most_added = min(arcs, len(vertices)) - merged.degree
    if 2 * (counters.added_edges + most_added) > len(edges.added):
        return False
    if merged.length + most_added > merged.capacity:
        capacity = 2 * (merged.degree + most_added)
        if counters.rows_used + capacity > len(rows):
            return False
        compact_row(merged, rows, marks)
        for index in range(merged.length):
            rows[counters.rows_used + index] = rows[merged.start + index]
        merged.start = counters.rows_used
        merged.capacity = capacity
        counters.rows_used += capacity

    record_step(graph, FOLD, vertex, degree)
    counters.offset += vertices[vertex].weight
    merged.weight = neighbours_weight - vertices[vertex].weight
    remove(graph, vertex)
    for index in range(1, degree):
        remove(graph, as_index(scratch[index]))
        record = vertices[scratch[index]]
        for entry in range(record.start, record.start + record.length):
            other = as_index(rows[entry])
            if marks[other] != REMOVED and not _are_adjacent(edges, kept, other):
                slot, key = _edge_slot(edges.added, kept, other)
                edges.added[slot] = key
                counters.added_edges += 1
                _append(merged, rows, marks, other)
                _append(vertices[other], rows, marks, kept)
    return True


@compiled
def _append(record: Any, rows: Integers, marks: Integers, neighbour: int) -> None:
    """Add a neighbour to a row. A full row has room once the neighbour it replaces is dropped."""
    if record.length == record.capacity:
        compact_row(record, rows, marks)
    rows[record.start + record.length] = neighbour
    record.length += 1
    record.degree += 1


@compiled
def _hash_neighbourhoods(graph: WorkingGraph, region: Integers, keys: Integers) -> None:
    for index in range(len(region)):
        record = graph.vertices[region[index]]
        compact_row(record, graph.rows, graph.marks)
        key = 0
        for entry in range(record.start, record.start + record.length):
            key += _hash(as_index(graph.rows[entry]))
        keys[index] = key


@compiled
def _merge_equal_keys(graph: WorkingGraph, candidates: Integers, keys: Integers) -> None:
    """Merge each candidate into the first one with the same key, if the two are really twins."""
    vertices, rows, marks = graph.vertices, graph.rows, graph.marks
    first = 0
    for index in range(1, len(candidates)):
        if keys[index] != keys[first]:
            first = index
            continue
        kept, twin = vertices[candidates[first]], vertices[candidates[index]]
        compact_row(kept, rows, marks)
        graph.counters.stamp += 1
        for entry in range(kept.start, kept.start + kept.length):
            marks[rows[entry]] = graph.counters.stamp
        are_twins = kept.degree == twin.degree
        for entry in range(twin.start, twin.start + twin.length):
            are_twins = are_twins and marks[rows[entry]] >= graph.counters.stamp
        if are_twins:
            kept.weight += twin.weight
            graph.scratch[0] = candidates[first]
            record_step(graph, TWIN, as_index(candidates[index]), 1)
            remove(graph, as_index(candidates[index]))
