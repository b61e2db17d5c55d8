"""A graph falls into copies of some parts, and each child bounds one part.

Each vertex is in one copy, so a stable set weighs at most the sum of the bounds over all copies.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from operator import mul

import numpy as np

from lscheck.context import Context
from lscheck.errors import require, within
from lscheck.graph import Graph, as_graph
from lscheck.problem import Problem
from lscheck.tree import Node


def bound(problem: Problem, node: Node, context: Context) -> Fraction:
    """Add up the bounds of the children."""
    count = len(node.children)
    inner = context
    total = Fraction(0)
    for number, (part, copies) in enumerate(_parts(as_graph(problem, "parts"), node)):
        if count > 1:
            context.on_progress(number, count)
            inner = replace(context, on_progress=lambda *_, k=number: context.on_progress(k, count))
        with within(f"part {number}"):
            total += copies * inner.bound(part, node.children[number])
    return total


def _parts(graph: Graph, node: Node) -> Iterator[tuple[Graph, int]]:
    """Yield each part and its number of copies, which must be equal and have no edge between."""
    sizes = node.indices("part_sizes", len(node.children), below=graph.n + 1).tolist()
    counts = node.indices("part_copies", len(sizes), below=max(graph.n, 1) + 1).tolist()
    vertices = node.indices("part_vertices", None, below=graph.n)
    is_partition = np.array_equal(np.sort(vertices), np.arange(graph.n))
    require(
        is_partition and sum(map(mul, sizes, counts)) == graph.n,
        "the parts do not hold each vertex exactly once",
    )
    require(all(counts), "a part has no copy")

    # In this order of the vertices, each copy is a block on the diagonal of the adjacency matrix.
    graph = graph.induced(vertices)
    start = 0
    for size, count in zip(sizes, counts, strict=True):
        starts = start + size * np.arange(count + 1)
        first_edges = np.searchsorted(graph.edges, starts * graph.n)
        lengths = first_edges[1:] - first_edges[:-1]
        require((lengths == lengths[0]).all(), "two copies of a part differ in their edges")
        edges = graph.edges[first_edges[0] : first_edges[-1]].reshape(count, lengths[0])
        edges = edges - starts[:-1, None] * (graph.n + 1)
        require((edges == edges[0]).all(), "two copies of a part differ in their edges")
        require((edges[0] % graph.n < size).all(), "an edge joins two parts")
        edges = edges[0] // graph.n * size + edges[0] % graph.n

        # Equal weights have equal errors.
        weights = graph.weights[start : starts[-1]].reshape(count, size)
        require((weights == weights[0]).all(), "two copies of a part differ in weights")
        own = slice(start, start + size)
        yield Graph(weights[0], graph.errors[own], graph.labels[own], edges), count
        start += size * count
