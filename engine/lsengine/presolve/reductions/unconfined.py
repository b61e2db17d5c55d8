"""Removing a vertex that some maximum stable set avoids: a dominated or an unconfined one.

Suppose that every maximum stable set contains the set S, which at first is {v}. A *child* is a
vertex u that weighs at least as much as its neighbours in S, of which it has some. Its neighbours
that are neither in S nor beside S are *outside*. If u outweighs these too, it can be swapped in, so
the supposition is false and v can go. If only one vertex is outside, that vertex can be added to S.

The rule is Xiao and Nagamochi's (2013), with weights as in Xiao, Huang, Zhou and Ding (2021).
Domination is the case of one child with no vertex outside.
"""

from lsengine.jit import compiled
from lsengine.presolve.reductions.steps import DOMINATION, UNCONFINED
from lsengine.presolve.reductions.working_graph import NO_VERTEX, REMOVED, WorkingGraph
from lsengine.tuning.presolve import REDUCTIONS

MOST_CHILDREN = REDUCTIONS.most_children
LARGEST_ADDED_DEGREE = REDUCTIONS.largest_added_degree


@compiled
def find_children(graph: WorkingGraph, vertex: int, most_outside: int) -> tuple[int, int]:
    """Look for children that show that the vertex can go, and list them in `scratch`.

    Returns the kind of step and the number of children, which is 0 if the search fails. A child
    may have up to `most_outside` vertices outside, so with 0 only domination is found.
    """
    vertices, rows, marks, counters = graph.vertices, graph.rows, graph.marks, graph.counters
    counters.stamp += 1
    stamp = counters.stamp
    # The children are written to the front of `scratch`, and N(S) is listed from its back.
    scratch = graph.scratch
    first_beside = len(scratch)
    added = vertex
    for children in range(MOST_CHILDREN):
        marks[added] = stamp
        record = vertices[added]
        for entry in range(record.start, record.start + record.length):
            neighbour = rows[entry]
            if marks[neighbour] < stamp:
                marks[neighbour] = stamp
                vertices[neighbour].weight_beside = 0.0
                first_beside -= 1
                scratch[first_beside] = neighbour
            if marks[neighbour] != REMOVED:
                vertices[neighbour].weight_beside += record.weight

        added = NO_VERTEX
        most_degree = len(scratch) - first_beside + children + most_outside
        work = len(scratch) - first_beside
        for index in range(first_beside, len(scratch)):
            child = vertices[scratch[index]]
            surplus = child.weight - child.weight_beside
            if surplus < 0 or child.degree > most_degree:
                continue
            outside_count = 0
            outside = NO_VERTEX
            for entry in range(child.start, child.start + child.length):
                work += 1
                if marks[rows[entry]] < stamp:
                    outside = rows[entry]
                    outside_count += 1
                    surplus -= vertices[outside].weight
                    if outside_count > most_outside or (outside_count > 1 and surplus < 0):
                        break
            else:
                if surplus >= 0:
                    scratch[children] = scratch[index]
                    is_domination = children == 0 and outside_count == 0
                    return DOMINATION if is_domination else UNCONFINED, children + 1
                if added == NO_VERTEX and vertices[outside].degree <= LARGEST_ADDED_DEGREE:
                    added = outside
                    scratch[children] = scratch[index]
        counters.work += work
        if added == NO_VERTEX:
            break
    return UNCONFINED, 0
