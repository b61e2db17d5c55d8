"""Steps shrink a graph to a kernel, with α(graph) ≤ offset + α(kernel). The child bounds that.

The weights may first be raised. They must then be whole multiples of a power of two, and add up to
under 2⁵³ of these units. No step raises their sum, so floating point adds and subtracts them
exactly. Each step is tested on the graph as it then is. The manual says why each kind holds.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import IntEnum
from fractions import Fraction
from itertools import islice

import numpy as np

from lscheck.arrays import Arrays
from lscheck.context import Context
from lscheck.errors import Refuted, require
from lscheck.graph import Graph, as_graph, edges_of
from lscheck.problem import Problem
from lscheck.tree import Node


class Step(IntEnum):
    """The numbers in `step_kinds`."""

    ZERO_WEIGHT = 0
    NEIGHBOURHOOD = 1
    DOMINATION = 2
    CROWN = 3
    UNCONFINED = 4
    TRANSFER = 5
    FOLD = 6
    TWIN = 7


def bound(problem: Problem, node: Node, context: Context) -> Fraction:
    """Repeat the steps, and add their offset to the bound of the child."""
    graph = as_graph(problem, "reductions")
    require(len(node.children) == 1, "a reduction does not have one child")
    if "grid_weights" in node:
        # A float that is above a weight's float is also above the decimal that was read as that.
        weights = node.floats("grid_weights", graph.n)
        is_kept = (weights == graph.weights) & (graph.errors == 0)
        require(((weights > graph.weights) | is_kept).all(), "a weight was rounded down")
        graph = replace(graph, weights=weights, errors=np.zeros(graph.n))
    offset = Fraction(0)
    if "step_kinds" in node:
        graph, offset = replay(graph, node)
        context.facts.reductions |= {Step(kind).name for kind in set(node.content["step_kinds"])}
    return offset + context.bound(graph, node.children[0])


def replay(graph: Graph, steps: Arrays) -> tuple[Graph, Fraction]:
    """Return the kernel and the offset."""
    kinds = steps.indices("step_kinds", None, below=len(Step))
    vertices = steps.indices("step_vertices", None, below=graph.n)
    sizes = steps.indices("step_sizes", len(kinds), below=len(vertices) + 1)
    require(sizes.all() and sizes.sum() == len(vertices), "step_sizes does not fit step_vertices")
    flows = steps.floats("step_flows", int(sizes[kinds == Step.CROWN].sum()) // 2)
    require(not graph.errors.any(), "the weights were not rounded up")
    with np.errstate(over="ignore", invalid="ignore"):
        unit = math.ulp(graph.weights.sum())
    for name, values in (("weights", graph.weights), ("flows", flows)):
        is_on_grid = unit < math.inf and (values >= 0).all() and not np.fmod(values, unit).any()
        require(is_on_grid, f"the {name} are not on a grid that makes their sums exact")

    reduced = _ReducedGraph(graph)
    unread_vertices = iter(vertices.tolist())
    unread_flows = iter(flows.tolist())
    for number, (kind, size) in enumerate(zip(kinds.tolist(), sizes.tolist(), strict=True), 1):
        listed = list(islice(unread_vertices, size))
        try:
            _apply(reduced, kind, listed, unread_flows)
        except Refuted as error:
            rule = Step(kind).name.lower().replace("_", " ")
            where = f"{rule} at vertex {graph.labels[listed[0]]}"
            raise Refuted(f"step {number} of presolve ({where}) fails: {error}") from None
    return reduced.kernel(), Fraction(reduced.offset)


class _ReducedGraph:
    """A graph from which vertices are removed. A vertex gets a set of neighbours on first use."""

    def __init__(self, graph: Graph) -> None:
        self.weights: list[float] = graph.weights.tolist()
        self.is_present = [True] * graph.n
        self.offset = 0.0
        self._graph = graph
        arcs = graph.arcs()
        self._starts = np.searchsorted(arcs, np.arange(graph.n + 1) * graph.n).tolist()
        self._indices = np.remainder(arcs, graph.n, out=arcs)
        self._neighbours: dict[int, set[int]] = {}
        self._added_edges: list[tuple[int, int]] = []

    def neighbours(self, vertex: int) -> set[int]:
        if vertex not in self._neighbours:
            row = self._indices[self._starts[vertex] : self._starts[vertex + 1]].tolist()
            self._neighbours[vertex] = {other for other in row if self.is_present[other]}
        return self._neighbours[vertex]

    def weight(self, vertices: Iterable[int]) -> float:
        return sum(map(self.weights.__getitem__, vertices))

    def is_stable(self, vertices: set[int]) -> bool:
        return all(self.neighbours(vertex).isdisjoint(vertices) for vertex in vertices)

    def add_edge(self, first: int, second: int) -> None:
        self.neighbours(first).add(second)
        self.neighbours(second).add(first)
        self._added_edges.append((first, second))

    def remove(self, vertex: int) -> None:
        for other in self.neighbours(vertex):
            if other in self._neighbours:
                self._neighbours[other].remove(vertex)
        del self._neighbours[vertex]
        self.is_present[vertex] = False

    def fix(self, vertex: int) -> None:
        """Put a vertex into the stable set, and remove it and its neighbours."""
        self.offset += self.weights[vertex]
        for other in [vertex, *self.neighbours(vertex)]:
            self.remove(other)

    def kernel(self) -> Graph:
        graph = replace(self._graph, weights=np.array(self.weights))
        if self._added_edges:
            ends = np.concatenate([graph.ends(), np.transpose(self._added_edges)], axis=1)
            graph = replace(graph, edges=edges_of(ends[0], ends[1], graph.n))
        return graph.induced(np.flatnonzero(self.is_present))


def _apply(graph: _ReducedGraph, kind: int, listed: list[int], flows: Iterator[float]) -> None:
    """Test one step and carry it out."""
    require(all(map(graph.is_present.__getitem__, listed)), "it names a vertex that was removed")
    vertex, *others = listed
    match kind, len(others):
        case Step.DOMINATION, 1:
            outside = graph.neighbours(others[0]) - graph.neighbours(vertex)
            require(outside == {vertex}, "the closed neighbourhoods are not nested")
            require(graph.weight(others) >= graph.weights[vertex], "it outweighs its replacement")
            graph.remove(vertex)
        case Step.NEIGHBOURHOOD, 0:
            outweighs = graph.weights[vertex] >= graph.weight(graph.neighbours(vertex))
            require(outweighs, "its neighbours outweigh it")
            graph.fix(vertex)
        case Step.ZERO_WEIGHT, 0:
            require(graph.weights[vertex] == 0, "its weight is not 0")
            graph.remove(vertex)
        case Step.CROWN, count if count % 2 == 1:
            _fix_crown(graph, listed[::2], listed[1::2], flows)
        case Step.UNCONFINED, count if count > 0:
            _remove_unconfined(graph, vertex, others)
        case Step.TRANSFER, _:
            _transfer_weight(graph, vertex, others)
        case Step.FOLD, count if count > 0:
            _fold(graph, vertex, others)
        case Step.TWIN, 1:
            are_twins = graph.neighbours(vertex) == graph.neighbours(others[0])
            require(are_twins and vertex != others[0], "the vertices are not twins")
            graph.weights[others[0]] += graph.weights[vertex]
            graph.remove(vertex)
        case _:
            raise Refuted("it lists the wrong number of vertices")


def _fix_crown(
    graph: _ReducedGraph, senders: list[int], receivers: list[int], flows: Iterator[float]
) -> None:
    """Fix a stable set whose weight, sent along edges, pays for each of its neighbours."""
    crown = set(senders)
    require(graph.is_stable(crown), "the crown is not stable")
    supply = {vertex: graph.weights[vertex] for vertex in crown}
    demand = {other: graph.weights[other] for vertex in crown for other in graph.neighbours(vertex)}
    for sender, receiver in zip(senders, receivers, strict=True):
        flow = next(flows)
        require(receiver in graph.neighbours(sender), "a flow is not along an edge")
        require(flow <= supply[sender], "a vertex sends more than its weight")
        supply[sender] -= flow
        demand[receiver] -= flow
    require(max(demand.values()) <= 0, "a neighbour receives less than its weight")
    for vertex in crown:
        graph.fix(vertex)


def _remove_unconfined(graph: _ReducedGraph, vertex: int, children: list[int]) -> None:
    """Refute that every maximum stable set contains the vertex, and remove it.

    `forced` has the vertices that every maximum stable set would then contain, and `decided` has
    these and their neighbours.
    """
    forced = {vertex}
    decided = forced | graph.neighbours(vertex)
    for number, child in enumerate(children, 1):
        displaced = graph.neighbours(child) & forced
        outside = graph.neighbours(child) - decided
        require(displaced, "a child has no neighbour among the forced vertices")
        if number == len(children):
            displaced |= outside
        else:
            require(len(outside) == 1, "a child does not force one vertex")
            forced |= outside
            decided |= outside | graph.neighbours(min(outside))
        require(graph.weights[child] >= graph.weight(displaced), "a child is too light")
    graph.remove(vertex)


def _transfer_weight(graph: _ReducedGraph, vertex: int, listed: list[int]) -> None:
    """Move a simplicial vertex's weight from each of its neighbours to the offset."""
    clique = _listed_neighbours(graph, vertex, listed)
    weight = graph.weights[vertex]
    for other in clique:
        require(clique - graph.neighbours(other) == {other}, "its neighbours are not a clique")
        require(graph.weights[other] >= weight, "it outweighs a neighbour")
        graph.weights[other] -= weight
    graph.offset += weight
    graph.remove(vertex)


def _fold(graph: _ReducedGraph, vertex: int, listed: list[int]) -> None:
    """Let the first neighbour stand for the choice of all the neighbours in place of the vertex."""
    neighbours = _listed_neighbours(graph, vertex, listed)
    require(graph.is_stable(neighbours), "its neighbours are not stable")
    gain = graph.weight(neighbours) - graph.weights[vertex]
    lightest = min(graph.weights[other] for other in neighbours)
    require(0 <= gain <= lightest, "the weights do not allow it")
    kept, *merged = listed
    graph.offset += graph.weights[vertex]
    graph.weights[kept] = gain
    graph.remove(vertex)
    for other in merged:
        for new_neighbour in graph.neighbours(other) - graph.neighbours(kept):
            graph.add_edge(kept, new_neighbour)
        graph.remove(other)


def _listed_neighbours(graph: _ReducedGraph, vertex: int, listed: list[int]) -> set[int]:
    require(sorted(listed) == sorted(graph.neighbours(vertex)), "it does not list its neighbours")
    return set(listed)
