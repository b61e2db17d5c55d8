"""A graph that the rules change in place, with a queue of the vertices that they have yet to try.

Removing a vertex costs time in proportion to its degree. It stays in its neighbours' rows until
half of a row is stale, or the row is needed.

The queue has a list for each class of degrees. A whole list is taken at once, and always that of
the lowest class. So a hub is not tried again after each step of a long cascade beside it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import Floats, Integers
from lsengine.jit import compiled
from lsengine.tuning.presolve import REDUCTIONS

NO_VERTEX = -1
# The mark of a removed vertex. It is above every stamp, so a search for unmarked vertices skips it.
REMOVED = 2**62
# Class c has the degrees from 4^c up to 4^(c + 1), so this many cover all 32-bit degrees.
DEGREE_CLASSES = 16

# A function is compiled anew for each type of argument, so 32-bit entries are widened for a call.
as_index = cast("Callable[[Any], int]", np.int64)

VERTEX = np.dtype(
    [
        ("weight", np.float64),
        ("weight_beside", np.float64),  # for `unconfined`: the weight of its neighbours in S
        ("start", np.int64),  # where its row begins in `rows`
        ("length", np.int32),  # of its row, with the stale entries
        ("capacity", np.int32),  # of its row
        ("degree", np.int32),
        ("next_in_queue", np.int32),
        ("position", np.int32),  # its number in the last subgraph that it was part of
        ("is_queued", np.bool_),
        ("has_changed", np.bool_),  # whether it has lost a neighbour since it was last tried
        ("is_fixed", np.bool_),
    ],
    align=True,
)
COUNTERS = np.dtype(
    [
        ("offset", np.float64),
        ("stamp", np.int64),
        ("work", np.int64),  # row entries read, roughly
        ("removed", np.int64),
        ("steps", np.int64),
        ("step_vertices", np.int64),
        ("rows_used", np.int64),
        ("added_edges", np.int64),
        ("queue_head", np.int64),  # of the list that is being worked through
    ]
)


class SparseGraph(NamedTuple):
    """A weighted graph in CSR form, as plain arrays."""

    starts: Integers
    neighbours: Integers
    weights: Floats


class WorkingGraph(NamedTuple):
    """The arrays that the compiled rules share.

    Attributes:
        vertices: A `VERTEX` record for each vertex.
        counters: One `COUNTERS` record.
        rows: The neighbours of each vertex, with spare room for folding.
        marks: A vertex is marked if this is at least the current stamp.
        queue_heads: The first vertex in the list of each class of degrees.
        removal_order: The removed vertices.
        scratch: Room for a list of vertices.
        steps: The kind and size of each step that has not been handed to the `StepLog` yet.
        step_vertices: The vertices of those steps.
    """

    vertices: NDArray[Any]
    counters: Any
    rows: Integers
    marks: Integers
    queue_heads: Integers
    removal_order: Integers
    scratch: Integers
    steps: Integers
    step_vertices: Integers


def working_copy(source: SparseGraph) -> WorkingGraph:
    """Copy a graph, and queue all its vertices."""
    n = len(source.weights)
    degrees = source.starts[1:] - source.starts[:-1]
    capacities = degrees + degrees // REDUCTIONS.entries_per_spare_entry
    ends = np.cumsum(capacities, dtype=np.int64)
    vertices = np.zeros(n, VERTEX)
    vertices["weight"] = source.weights
    vertices["start"] = ends - capacities
    vertices["length"] = degrees
    vertices["capacity"] = capacities
    vertices["degree"] = degrees
    counters = np.zeros(1, COUNTERS)[0]
    counters["rows_used"] = ends[-1]
    counters["queue_head"] = NO_VERTEX
    longest_step = 1 + max(REDUCTIONS.most_children, REDUCTIONS.largest_folded_degree)
    graph = WorkingGraph(
        vertices=vertices,
        counters=counters,
        rows=np.empty(ends[-1] + 4 * n, np.int32),  # a fold needs a new row of 2n entries at most
        marks=np.zeros(n, np.int64),
        queue_heads=np.full(DEGREE_CLASSES, NO_VERTEX, np.int32),
        removal_order=np.empty(n, np.int32),
        scratch=np.empty(n, np.int32),
        steps=np.empty((n, 2), np.int32),  # each step removes a vertex
        step_vertices=np.empty(n * longest_step, np.int32),
    )
    _fill_rows(vertices, graph.rows, source.neighbours)
    enqueue_all(graph, np.arange(n, dtype=np.int32)[::-1].copy())
    return graph


def remaining_vertices(graph: WorkingGraph) -> Integers:
    return np.flatnonzero(graph.marks != REMOVED).astype(np.int32)


@compiled
def _fill_rows(vertices: NDArray[Any], rows: Integers, neighbours: Integers) -> None:
    arc = 0
    for vertex in range(len(vertices)):
        start = vertices[vertex].start
        for entry in range(start, start + vertices[vertex].length):
            rows[entry] = neighbours[arc]
            arc += 1


@compiled
def compact_row(record: Any, rows: Integers, marks: Integers) -> None:
    """Drop the removed vertices from a vertex's row."""
    if record.length > record.degree:
        end = record.start
        for entry in range(record.start, record.start + record.length):
            if marks[rows[entry]] != REMOVED:
                rows[end] = rows[entry]
                end += 1
        record.length = record.degree


@compiled
def enqueue(vertices: NDArray[Any], queue_heads: Integers, vertex: int) -> None:
    record = vertices[vertex]
    if not record.is_queued:
        degree_class = 0
        while record.degree >> (2 * degree_class + 2):
            degree_class += 1
        record.is_queued = True
        record.next_in_queue = queue_heads[degree_class]
        queue_heads[degree_class] = vertex


@compiled
def enqueue_all(graph: WorkingGraph, vertices: Integers) -> None:
    for vertex in vertices:
        enqueue(graph.vertices, graph.queue_heads, vertex)


@compiled
def dequeue(vertices: NDArray[Any], queue_heads: Integers, counters: Any, most_degree: int) -> int:
    """The next vertex, or `NO_VERTEX`. The classes of degrees above `most_degree` have to wait."""
    degree_class = 0
    while counters.queue_head == NO_VERTEX:
        if degree_class == DEGREE_CLASSES or 1 << (2 * degree_class) > most_degree:
            return NO_VERTEX
        counters.queue_head = queue_heads[degree_class]
        queue_heads[degree_class] = NO_VERTEX
        degree_class += 1
    vertex: int = counters.queue_head
    counters.queue_head = vertices[vertex].next_in_queue
    vertices[vertex].is_queued = False
    return vertex


@compiled
def remove(graph: WorkingGraph, vertex: int) -> None:
    """Remove a vertex, and queue its neighbours. Its own row is left as it is."""
    vertices, rows, marks = graph.vertices, graph.rows, graph.marks
    marks[vertex] = REMOVED
    graph.removal_order[graph.counters.removed] = vertex
    graph.counters.removed += 1
    start = vertices[vertex].start
    for entry in range(start, start + vertices[vertex].length):
        if marks[rows[entry]] != REMOVED:
            neighbour = vertices[rows[entry]]
            neighbour.degree -= 1
            neighbour.has_changed = True
            if neighbour.length > 2 * neighbour.degree:
                compact_row(neighbour, rows, marks)
            enqueue(vertices, graph.queue_heads, rows[entry])


@compiled
def fix(graph: WorkingGraph, vertex: int) -> None:
    """Put a vertex into the stable set, and remove it and its neighbours."""
    record = graph.vertices[vertex]
    record.is_fixed = True
    graph.counters.offset += record.weight
    remove(graph, vertex)
    for entry in range(record.start, record.start + record.length):
        if graph.marks[graph.rows[entry]] != REMOVED:
            remove(graph, as_index(graph.rows[entry]))


@compiled
def fix_all(graph: WorkingGraph, vertices: Integers) -> None:
    for vertex in vertices:
        fix(graph, as_index(vertex))


@compiled
def record_step(graph: WorkingGraph, kind: int, vertex: int, others: int) -> None:
    """Record a step that lists a vertex, and then the first `others` vertices of `scratch`."""
    counters = graph.counters
    graph.steps[counters.steps, 0] = kind
    graph.steps[counters.steps, 1] = 1 + others
    counters.steps += 1
    graph.step_vertices[counters.step_vertices] = vertex
    for index in range(others):
        graph.step_vertices[counters.step_vertices + 1 + index] = graph.scratch[index]
    counters.step_vertices += 1 + others
