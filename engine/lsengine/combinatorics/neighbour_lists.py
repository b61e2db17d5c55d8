"""What the searches in large graphs share: the test for an edge, and limits on work and output.

An edge is looked up by bisection in a sorted list of neighbours, so a vertex of high degree costs
little. Work is counted in these look-ups.
"""

from typing import NamedTuple

import numpy as np

from lsengine.arrays import Booleans, Integers
from lsengine.jit import compiled
from lsengine.model.graph import Graph
from lsengine.tuning.formulations import LARGE_GRAPHS
from lsengine.tuning.shared import SHARED

# Where the neighbours of each vertex start, and all the neighbours, as in a CSR matrix.
NeighbourLists = tuple[Integers, Integers]


class CliqueList(NamedTuple):
    """Room for a list of cliques, in which clique k is `members[starts[k] : starts[k + 1]]`.

    Attributes:
        length: Its one entry is the number of cliques so far.
    """

    starts: Integers
    members: Integers
    length: Integers

    @classmethod
    def empty(cls, graph: Graph) -> "CliqueList":
        """Room in proportion to n + m. The part that is never written to takes no memory."""
        spare = SHARED.spare_bytes // 8  # a member takes 4 bytes, and a start 8 for two of them
        room = LARGE_GRAPHS.members_per_edge * graph.m + graph.n + spare
        starts = np.zeros(room // 2 + 2, dtype=np.int64)
        return cls(starts, np.empty(room, dtype=np.int32), np.zeros(1, dtype=np.int64))

    def filled(self) -> tuple[Integers, Integers]:
        """Copies of `starts` and `members`, without the room that is left."""
        starts = self.starts[: self.length[0] + 1].copy()
        return starts, self.members[: starts[-1]].copy()


def neighbour_lists(graph: Graph) -> NeighbourLists:
    return graph.neighbours.indptr, graph.neighbours.indices


def work_slices(graph: Graph) -> range:
    """One number for each slice of look-ups that a search may take."""
    lookups = LARGE_GRAPHS.lookups_per_edge * (graph.n + graph.m) + LARGE_GRAPHS.spare_lookups
    return range(lookups // SHARED.steps_per_slice)


def is_large(graph: Graph) -> bool:
    """Whether the graph has too many vertices for its dense adjacency matrix to be used."""
    return graph.n > LARGE_GRAPHS.most_dense_vertices


def induced_adjacency(graph: Graph, vertices: Integers) -> Booleans:
    """The dense adjacency matrix of a few vertices, in a time that does not depend on n."""
    if not is_large(graph):
        adjacency: Booleans = graph.adjacency[np.ix_(vertices, vertices)]
        return adjacency
    adjacency = np.empty((len(vertices), len(vertices)), dtype=np.bool_)
    _fill_adjacency(neighbour_lists(graph), vertices.astype(np.int32), adjacency)
    return adjacency


@compiled
def find_entry(lists: NeighbourLists, vertex: int, other: int) -> int:
    """The index at which `other` is listed as a neighbour of `vertex`, or -1 if it is none."""
    starts, neighbours = lists
    entry = np.int64(starts[vertex])
    length = starts[vertex + 1] - entry
    while length > 1:
        half = length >> 1
        entry += half if neighbours[np.uint64(entry + half)] <= other else 0
        length -= half
    return int(entry) if length == 1 and neighbours[np.uint64(entry)] == other else -1


@compiled
def _fill_adjacency(lists: NeighbourLists, vertices: Integers, adjacency: Booleans) -> None:
    for row in range(len(vertices)):
        for column in range(len(vertices)):
            adjacency[row, column] = find_entry(lists, vertices[row], vertices[column]) >= 0
