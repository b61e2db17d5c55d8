"""An instance: a graph or 0-1 program together with its name, its labels and its α."""

import hashlib
import json
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from math import comb
from typing import TYPE_CHECKING, Self

import numpy as np

from lsengine.model.graph import Graph
from lsengine.model.problem import Problem
from lstui.errors import InputError, printable, shortened
from lstui.inputs.hashing import edges_digest
from lstui.inputs.options import ReadOptions, checked_weight

if TYPE_CHECKING:
    import networkx

# The names of node attributes that users may mean as weights.
WEIGHT_LIKE = re.compile(r".*(?:weight|wgt).*|v?wt?s?|costs?|values?|profits?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem with its name, the user's labels, and what else is known of it.

    Attributes:
        name: What tables call it.
        problem: The graph or program as it is solved.
        labels: The user's name for each vertex or variable.
        complemented: Whether the graph is the complement of what was given.
        alpha: Its stability number, where that is known.
        alpha_proven: False if `alpha` is only the best value known.
        notes: What was dropped or assumed while reading.
        file_format: The name of the format that it was read in, if it came from a file.
    """

    name: str
    problem: Problem
    labels: Sequence[Hashable]
    complemented: bool = False
    alpha: float | None = None
    alpha_proven: bool = True
    notes: tuple[str, ...] = ()
    file_format: str | None = None

    @classmethod
    def numbered(cls, name: str, graph: Graph) -> Self:
        """Make an instance whose vertices are labelled 1 to n."""
        return cls(name, graph, range(1, graph.n + 1))

    @classmethod
    def from_networkx(cls, source: "networkx.Graph", options: ReadOptions) -> Self:
        """Take the edges, and the node attribute `weight` where there is one."""
        if not (hasattr(source, "nodes") and hasattr(source, "edges")):
            kind = type(source).__name__
            raise InputError(f"expected a networkx graph, a matrix, a name or a path, not {kind}")
        name = printable(str(source.name)) or "graph"
        labels = list(source.nodes)
        options.check_size(len(labels), name)
        numbers = {label: number for number, label in enumerate(labels)}
        ends = map(numbers.__getitem__, chain.from_iterable(source.edges()))
        edges = np.fromiter(ends, dtype=np.int32).reshape(-1, 2)
        weights = [
            1.0 if options.unweighted else checked_weight(weight, f"{name}, vertex {label!r}")
            for label, weight in source.nodes(data="weight", default=1)
        ]
        graph = Graph.from_edges(len(labels), edges, weights)
        options.check_edges(graph.n, graph.m, name)
        loops = int(np.count_nonzero(edges[:, 0] == edges[:, 1]))
        repeats = len(edges) - loops - graph.m
        notes = dropped_note(loops, repeats, source.is_directed(), edge_weights=False)
        keys = dict.fromkeys(chain.from_iterable(source.nodes.values()))
        notes += unused_weights_note([str(key) for key in keys if key != "weight"], options)
        return cls(name, graph, labels, notes=notes)

    def with_note(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    @property
    def density(self) -> float | None:
        """The share of the pairs of vertices that are edges, or None for a program."""
        return self.problem.density if isinstance(self.problem, Graph) else None

    def complement(self, options: ReadOptions) -> Self:
        """Complement the graph, and forget its α. Refuse a complement that is too large."""
        graph = self.problem
        if not isinstance(graph, Graph):
            raise InputError(f"{self.name} is a 0-1 program, and has no complement")
        options.check_edges(graph.n, comb(graph.n, 2) - graph.m, f"the complement of {self.name}")
        note = "bounding the complement graph, so the clique number of the graph as given"
        complement = replace(self, problem=graph.complement(), complemented=True, alpha=None)
        return complement.with_note(note)

    @cached_property
    def sha256(self) -> str:
        """A hash of the problem as solved, whatever file it came from."""
        problem = self.problem
        if isinstance(problem, Graph):
            digest = edges_digest(problem)
            numbers = problem.weights
        else:
            digest = hashlib.sha256(problem.n.to_bytes(8, "little"))
            entries = problem.matrix.tocoo()
            head = [problem.m, problem.maximise, problem.constant]
            parts = (
                problem.costs,
                problem.lower,
                problem.upper,
                entries.row,
                entries.col,
                entries.data,
            )
            numbers = np.concatenate([head, *parts])
        digest.update(numbers.astype("<f8").tobytes())
        if not isinstance(problem, Graph) and problem.long_numbers:
            digest.update(json.dumps(problem.long_number_triples()).encode())
        return digest.hexdigest()


def unused_weights_note(attributes: Iterable[str], options: ReadOptions) -> tuple[str, ...]:
    """Return one note on those of the unused node attributes that look like weights, or none."""
    names = [f"'{shortened(name)}'" for name in attributes if WEIGHT_LIKE.fullmatch(name[:80])]
    if not names or options.unweighted:
        return ()
    return (printable(f"ignored {', '.join(names[:5])}: only 'weight' gives a vertex its weight"),)


def dropped_note(loops: int, repeats: int, directed: bool, edge_weights: bool) -> tuple[str, ...]:
    """Return one note on what was dropped to get a simple undirected graph, or no note.

    >>> dropped_note(1, 2, False, True)
    ('dropped 1 loop, 2 repeated edges and the edge weights',)
    """
    counts = {"loop": loops, "repeated edge": repeats}
    parts = [f"{count} {kind}{'s' if count > 1 else ''}" for kind, count in counts.items() if count]
    if directed:
        parts.append("the directions")
    if edge_weights:
        parts.append("the edge weights")
    if not parts:
        return ()
    *others, last = parts
    return (f"dropped {', '.join(others)} and {last}" if others else f"dropped {last}",)
