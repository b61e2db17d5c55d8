"""The stable set problem of a graph."""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lscheck.arrays import Array, Arrays, batches
from lscheck.errors import Refuted, require
from lscheck.problem import MANTISSA_BITS, Exact, Problem, read_labels, shortest_decimal

# Up to this many vertices, edges are looked up in the adjacency matrix, which is quicker.
MOST_DENSE_VERTICES = 5000
# The hash of a graph with more vertices is that of its edges, and not of its adjacency matrix.
LARGEST_HASHED_MATRIX = 65_536
# Rows of the matrix are made this many at a time. A multiple of 8 rows ends on a whole byte.
ROWS_PER_BATCH = 64


@dataclass(frozen=True)
class Graph(Problem):
    """A simple graph. `edges` has the number i n + j for each edge ij with i < j, sorted."""

    edges: Array

    @cached_property
    def matrix(self) -> Array:
        """The adjacency matrix. It takes n² bytes, so a large graph must not use it."""
        upper = np.zeros((self.n, self.n), dtype=np.bool_)
        upper.ravel()[self.edges] = True
        return upper | upper.T

    def ends(self) -> tuple[Array, Array]:
        """Return i and j for each edge."""
        return np.divmod(self.edges, self.n)

    def arcs(self) -> Array:
        """Return the places of the ones in the flattened adjacency matrix, in rising order."""
        arcs = np.concatenate([self.edges, self.edges % self.n * self.n + self.edges // self.n])
        arcs.sort()
        return arcs

    def joined(self, first: Array, second: Array) -> Array:
        if self.n <= MOST_DENSE_VERTICES:
            return np.asarray(self.matrix[first, second])
        keys = np.minimum(first, second).astype(np.int64) * self.n + np.maximum(first, second)
        edges = self.edges if len(self.edges) else np.array([-1])
        return np.asarray(edges.take(np.searchsorted(edges, keys), mode="clip") == keys)

    def adjacency(self, vertices: Array) -> Array:
        """Return the adjacency matrix of one or more vertices."""
        if self.n <= MOST_DENSE_VERTICES:
            return self.matrix.take(vertices, axis=0).take(vertices, axis=1)
        spans = batches(len(vertices), ROWS_PER_BATCH)
        return np.concatenate([self.joined(vertices[span, None], vertices) for span in spans])

    def induced(self, vertices: Array) -> "Graph":
        """Return the subgraph of these distinct vertices, which are numbered in the order given."""
        numbers = np.full(self.n, -1, dtype=np.int32)
        numbers[vertices] = np.arange(len(vertices))
        first, second = (numbers[end] for end in self.ends())
        kept = (first >= 0) & (second >= 0)
        edges = edges_of(first[kept], second[kept], len(vertices))
        return Graph(self.weights[vertices], self.errors[vertices], self.labels[vertices], edges)

    def sha256(self) -> str:
        n = self.n
        if n <= LARGEST_HASHED_MATRIX:
            digest = hashlib.sha256(n.to_bytes(8, "little"))
            arcs = self.arcs()
            for span in batches(n * n, ROWS_PER_BATCH * max(n, 1)):
                first, end = np.searchsorted(arcs, [span.start, span.stop])
                bits = np.zeros(span.stop - span.start, dtype=np.bool_)
                bits[arcs[first:end] - span.start] = True
                digest.update(np.packbits(bits).tobytes())
        else:
            digest = hashlib.sha256(b"edgelist" + np.array([n, len(self.edges)], "<u8").tobytes())
            digest.update(np.stack(self.ends(), axis=1, dtype="<u4", casting="unsafe").tobytes())
        digest.update(self.weights.astype("<f8").tobytes())
        return digest.hexdigest()

    def written_weights(self, vertices: Array) -> list[Exact]:
        distinct, places = np.unique(self.weights[vertices], return_inverse=True)
        decimals = list(map(shortest_decimal, distinct.tolist()))
        return [decimals[place] for place in places.tolist()]

    def check_feasible(self, x: Array) -> None:
        first, second = self.ends()
        for edge in np.flatnonzero(x[first] & x[second])[:1]:
            ends = " and ".join(self.names([first[edge], second[edge]]))
            raise Refuted(f"the incumbent is not stable: {ends} are joined")


def as_graph(problem: Problem, what: str) -> Graph:
    """Return the problem, which must be a graph since the proof has `what`."""
    if not isinstance(problem, Graph):
        raise Refuted(f"a 0-1 program has no {what}")
    return problem


def edges_of(first: Array, second: Array, n: int) -> Array:
    """Turn pairs of distinct vertices into `Graph.edges`. A pair may be repeated."""
    edges = np.minimum(first, second).astype(np.int64) * n + np.maximum(first, second)
    edges.sort()
    return np.delete(edges, np.flatnonzero(edges[1:] == edges[:-1]))


def read_graph(arrays: Arrays) -> Graph:
    """Read a graph. A weight that is not a whole number below 2⁵³ may have been rounded."""
    weights = arrays.floats("weights", None)
    n = len(weights)
    if "edge_ends" in arrays:
        second = arrays.indices("edge_ends", None, below=n)
        first = np.repeat(np.arange(n), np.diff(arrays.starts("edge_starts", n, len(second))))
        edges = first * n + second
        is_simple = bool((first < second).all() and (edges[1:] > edges[:-1]).all())
    else:
        packed = arrays.get("adjacency", "u", n, (n + 7) // 8).astype(np.uint8)
        matrix = np.unpackbits(packed, axis=1, count=n).view(np.bool_)
        edges = np.flatnonzero(np.triu(matrix))
        is_simple = np.array_equal(matrix, matrix.T) and not matrix.diagonal().any()
    require(is_simple, "the edges are not those of a simple graph, in order")
    is_exact = (weights == np.rint(weights)) & (np.abs(weights) < 2**MANTISSA_BITS)
    errors = np.maximum(np.ldexp(np.abs(weights), -MANTISSA_BITS), math.ulp(0))
    return Graph(weights, np.where(is_exact, 0, errors), read_labels(arrays, n), edges)
