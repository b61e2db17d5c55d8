"""Building a simple undirected graph from the edges and weights that a file lists."""

import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.model.graph import Graph
from lstui.errors import shortened
from lstui.inputs.formats.document import MAX_DIGITS, Document
from lstui.inputs.instance import Instance, dropped_note
from lstui.inputs.options import checked_weight

Labels = Sequence[int] | Sequence[str]


@dataclass
class GraphBuilder:
    """Collects a reader's edges and weights, and makes an instance with notes on what it drops.

    Attributes:
        ends: The two ends of each edge, one after the other.
        weights: By vertex; the others weigh 1.
        directed: Whether the file says that its edges have directions.
        edge_weights: Whether an edge had a weight other than 1.
    """

    document: Document
    ends: "array[int]" = field(default_factory=lambda: array("q"))
    weights: dict[int, float] = field(default_factory=dict)
    directed: bool = False
    edge_weights: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def pairs(self) -> Integers:
        """The edges so far, as an array with two columns."""
        return np.frombuffer(self.ends, dtype=np.int64).reshape(-1, 2)

    def set_weight(self, line: int, vertex: int, text: object, name: str | None = None) -> None:
        """Set the weight of a vertex, which messages call by its name if it has one."""
        if not self.document.options.unweighted:
            weight = checked_weight(text, self.document.at(line))
            if self.weights.setdefault(vertex, weight) != weight:
                shown = shortened(name or str(vertex))
                raise self.document.error(line, f"vertex {shown} already has another weight")

    def finish(self, labels: Labels, pairs: Integers, *, both_ways: bool = False) -> Instance:
        """Make the instance from edges that are given as pairs of indices into `labels`.

        `both_ways` says that the format lists each edge at both of its ends.
        """
        n = len(labels)
        graph = Graph.from_edges(n, pairs, self._weight_vector(n))
        is_loop = pairs[:, 0] == pairs[:, 1]
        loops = int(np.count_nonzero(is_loop))
        distinct = graph.m
        if both_ways:
            distinct = len(sorted_distinct((pairs[:, 0] * n + pairs[:, 1])[~is_loop]))
            self.directed |= distinct != 2 * graph.m
        return self._instance(labels, graph, loops, len(pairs) - loops - distinct)

    def finish_matrix(self, labels: Labels, arcs: Booleans) -> Instance:
        """Make the instance from an adjacency matrix, which need not be symmetric."""
        self.directed |= not np.array_equal(arcs, arcs.T)
        adjacency = arcs | arcs.T
        np.fill_diagonal(adjacency, False)
        graph = Graph(adjacency, self._weight_vector(len(labels)))
        return self._instance(labels, graph, int(np.count_nonzero(arcs.diagonal())), 0)

    def _weight_vector(self, n: int) -> Floats:
        weights = np.ones(n)
        weights[list(self.weights)] = list(self.weights.values())
        return weights

    def _instance(self, labels: Labels, graph: Graph, loops: int, repeats: int) -> Instance:
        n = graph.n
        self.document.options.check_edges(n, graph.m, self.document.place)
        notes = [*self.notes, *dropped_note(loops, repeats, self.directed, self.edge_weights)]
        if 0 < len(self.weights) < n:
            notes.append(f"no weight for {n - len(self.weights)} of the vertices: took 1")
        return Instance("", graph, labels, notes=tuple(notes))


def lookalikes(names: list[str]) -> list[list[int]]:
    """Group the places of the names that differ only in letter case, Unicode form or a last dot."""
    if len(set(map(_folded, names))) == len(names):
        return []
    groups = defaultdict(list)
    for place, name in enumerate(names):
        groups[_folded(name)].append(place)
    return [group for group in groups.values() if len(group) > 1]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")


def parsed_counts(text: str) -> Integers:
    """Parse text that is known to be numbers of at most 18 digits, with white space between."""
    return np.fromstring(text, dtype=np.int64, sep=" ")


def sorted_distinct(values: Integers) -> Integers:
    """Return what `numpy.unique` does, which takes many times as long for millions of values."""
    ordered = np.sort(values, axis=None)
    is_first = np.ones(len(ordered), dtype=np.bool_)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_first]


def labels_from_names(names: Sequence[str]) -> Labels:
    """Turn the names into integers if that changes the spelling of none, and else keep them."""
    plain = all(
        name.isascii() and name.isdecimal() and len(name) <= MAX_DIGITS and str(int(name)) == name
        for name in names
    )
    return [int(name) for name in names] if plain else list(names)
