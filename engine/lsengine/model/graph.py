"""A simple undirected graph on the vertices 0 to n - 1, with a weight for each vertex."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, issparse

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.model.decimals import rounded_down, shortest_decimal


def density(n: int, m: int) -> float:
    """The share of the pairs of n vertices that m edges are."""
    return 2 * m / (n * (n - 1)) if n > 1 else 0.0


def whole_numbers(values: Floats) -> bool:
    """Whether these are integers that float64 adds up exactly, in any order."""
    return bool((values == np.round(values)).all() and np.abs(values).sum() < 2.0**53)


class Graph:
    """A graph in two forms, each of which is made from the other when it is first used.

    `neighbours` takes memory in proportion to n + m, and so does everything else but `adjacency`
    and `complement`. These take n² bytes, so code that may see a large graph must avoid them.

    Args:
        matrix: The symmetric adjacency matrix, with an empty diagonal. It may be dense, or in
            canonical CSR form.
    """

    def __init__(self, matrix: "Booleans | csr_array[np.bool_]", weights: Floats) -> None:
        # For any other layout in memory, the compiled loops would be compiled anew, in mid-run.
        self.weights: Floats = np.ascontiguousarray(weights)
        self._matrix = matrix if issparse(matrix) else np.ascontiguousarray(matrix)

    @classmethod
    def from_edges(cls, n: int, edges: ArrayLike, weights: ArrayLike | None = None) -> Self:
        """Build a graph from vertex pairs. Loops, repeats and directions are dropped.

        >>> Graph.from_edges(3, [(0, 1), (1, 0), (2, 2)]).m
        1
        """
        pairs = np.asarray(edges, dtype=np.int32).reshape(-1, 2)
        first, second = pairs[pairs[:, 0] != pairs[:, 1]].T
        arcs = csr_array((np.ones(len(first), dtype=np.bool_), (first, second)), shape=(n, n))
        weights = np.ones(n) if weights is None else np.array(weights, np.float64)
        return cls(arcs + arcs.T, weights)

    @cached_property
    def adjacency(self) -> Booleans:
        """The dense adjacency matrix."""
        if isinstance(self._matrix, np.ndarray):
            return self._matrix
        dense: Booleans = self._matrix.toarray()
        return dense

    @cached_property
    def neighbours(self) -> "csr_array[np.bool_]":
        """The adjacency matrix in CSR form, with sorted rows and 32-bit indices."""
        matrix = csr_array(self._matrix)
        matrix.sum_duplicates()
        matrix.indices = matrix.indices.astype(np.int32, copy=False)
        matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
        return matrix

    @property
    def n(self) -> int:
        return len(self.weights)

    @cached_property
    def m(self) -> int:
        return int(self.degrees.sum()) // 2

    @cached_property
    def degrees(self) -> Integers:
        if isinstance(self._matrix, np.ndarray):
            return np.asarray(np.count_nonzero(self._matrix, axis=1))
        return np.asarray(np.diff(self.neighbours.indptr), dtype=np.int64)

    @property
    def density(self) -> float:
        return density(self.n, self.m)

    @property
    def weighted(self) -> bool:
        return bool((self.weights != 1).any())

    @cached_property
    def integral(self) -> bool:
        """Whether every stable set has an integer weight that float64 holds exactly."""
        return whole_numbers(self.weights)

    def value_at(self, vertices: Sequence[int]) -> float:
        """The weight of these vertices, added in decimal and rounded down."""
        return rounded_down(sum(shortest_decimal(self.weights[vertex]) for vertex in vertices))

    def is_stable(self, chosen: Booleans) -> bool:
        """Whether no edge joins two of the chosen vertices."""
        return not (self.neighbours @ chosen)[chosen].any()

    def edges(self) -> Integers:
        """The edges as sorted rows (i, j) with i < j."""
        first = np.repeat(np.arange(self.n, dtype=np.int32), self.degrees)
        second = self.neighbours.indices
        is_forward = first < second
        return np.column_stack([first[is_forward], second[is_forward]]).astype(np.int64)

    def induced(self, vertices: Integers) -> Self:
        """The subgraph on these distinct vertices, numbered in this order."""
        return type(self)(self.neighbours[vertices][:, vertices], self.weights[vertices])

    def complement(self) -> Self:
        adjacency = ~self.adjacency
        np.fill_diagonal(adjacency, False)
        return type(self)(adjacency, self.weights)

    def with_weights(self, weights: Floats) -> Self:
        return type(self)(self._matrix, weights)
