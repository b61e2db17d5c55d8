"""Trying the rules that look only at the surroundings of one vertex, on each queued vertex."""

from lsengine.jit import compiled
from lsengine.presolve.reductions.folding import EdgeSet, transfer_or_fold
from lsengine.presolve.reductions.steps import NEIGHBOURHOOD, ZERO_WEIGHT
from lsengine.presolve.reductions.unconfined import find_children
from lsengine.presolve.reductions.working_graph import (
    NO_VERTEX,
    REMOVED,
    WorkingGraph,
    compact_row,
    dequeue,
    enqueue,
    fix,
    record_step,
    remove,
)
from lsengine.tuning.presolve import REDUCTIONS

MOST_OUTSIDE = REDUCTIONS.most_outside


@compiled
def apply_local_rules(
    graph: WorkingGraph, edges: EdgeSet | None, most_degree: int, work: int
) -> bool:
    """Do about this much work on the queue, and return whether it has no vertex left to try.

    Without `edges`, only the rules that keep θ are used, and the others are not even compiled.
    Vertices whose degree is far above `most_degree` stay in the queue.
    """
    vertices, rows, marks, counters = graph.vertices, graph.rows, graph.marks, graph.counters
    most_outside = 0 if edges is None else MOST_OUTSIDE
    counters.work = 0
    while counters.work < work:
        vertex = dequeue(vertices, graph.queue_heads, counters, most_degree)
        if vertex == NO_VERTEX:
            return True
        if marks[vertex] == REMOVED:
            continue
        record = vertices[vertex]
        counters.work += 1 + record.degree
        if record.weight == 0:
            record_step(graph, ZERO_WEIGHT, vertex, 0)
            remove(graph, vertex)
            continue

        compact_row(record, rows, marks)
        surplus = record.weight
        for entry in range(record.start, record.start + record.length):
            surplus -= vertices[rows[entry]].weight
            if surplus < 0:
                break
        if surplus >= 0:
            record_step(graph, NEIGHBOURHOOD, vertex, 0)
            fix(graph, vertex)
            continue

        if edges is not None and transfer_or_fold(graph, edges, vertex):
            continue

        kind, children = find_children(graph, vertex, most_outside)
        if children:
            record_step(graph, kind, vertex, children)
            remove(graph, vertex)
        elif record.has_changed:  # it may have become a child that removes a neighbour
            record.has_changed = False
            for entry in range(record.start, record.start + record.length):
                if vertices[rows[entry]].degree + most_outside >= record.degree:
                    enqueue(vertices, graph.queue_heads, rows[entry])
    return False
