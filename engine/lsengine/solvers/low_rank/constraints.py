"""The entries of X that are constrained: those of the edges, and a working set for X ≥ 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import SINGLE_EPSILON, Booleans, Floats, Integers, Singles
from lsengine.model.graph import Graph
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import LOW_RANK_SOLVER


@dataclass(frozen=True, eq=False)
class EntryConstraints:
    """The constraints X_ij = 0 for each edge, and X_ij ≥ 0 for some other pairs, with i < j.

    Attributes:
        multipliers: The y_ij of the terms y_ij X_ij in the Lagrangian. They are ≤ 0 off the edges.
    """

    first: Integers
    second: Integers
    is_edge: Booleans
    multipliers: Floats

    @classmethod
    def of_edges(cls, graph: Graph) -> Self:
        first, second = graph.edges().T
        is_edge = np.ones(graph.m, dtype=np.bool_)
        return cls(first, second, is_edge, np.zeros(graph.m))

    @classmethod
    def with_multipliers(cls, graph: Graph, multipliers: Floats, *, nonnegative: bool) -> Self:
        """The edges, and the other pairs i < j that have a multiplier in this matrix."""
        is_constrained = graph.adjacency
        if nonnegative:
            least = SINGLE_EPSILON * np.abs(multipliers).max()
            is_constrained = is_constrained | (multipliers < -least)
        first, second = np.nonzero(np.triu(is_constrained, 1))
        is_edge = graph.adjacency[first, second]
        return cls(first, second, is_edge, multipliers[first, second])

    def __len__(self) -> int:
        return len(self.first)

    @property
    def is_active(self) -> Booleans:
        """Whether each constraint is an equation, or has a multiplier."""
        return self.is_edge | self.multipliers.astype(np.bool_)

    def sum_at_vertices(self, at_first: Floats, at_second: Floats, n: int) -> Floats:
        """For each vertex, the sum of the numbers that its constraints have at its end."""
        sums = np.bincount(self.first, at_first, n) + np.bincount(self.second, at_second, n)
        return sums.astype(np.float64)

    def renewed(self, scaled_vectors: Singles, slack: float) -> tuple[Self, float]:
        """Trade the inequalities that are far from tight for those that are nearly violated.

        Args:
            scaled_vectors: The rows d_i v_i, whose products are the scaled entries of X.
            slack: How far a scaled entry may fall below 0.

        Returns:
            The new constraints, and the norm of the negative entries that had no constraint.
        """
        n = len(scaled_vectors)
        known = self.first * n + self.second  # these rise, as do all positions below
        present, candidates, values, norm = _scan(scaled_vectors, known, slack)
        most = np.count_nonzero(self.is_edge) + n  # the first points violate most inequalities
        if len(candidates) > most:
            candidates = candidates[np.argpartition(values, most)[:most]]

        is_near = present < -LOW_RANK_SOLVER.slack_share * slack
        is_kept = self.is_active | is_near
        positions = np.concatenate([known[is_kept], candidates])
        order = np.argsort(positions, kind="stable")
        first, second = np.divmod(positions[order], n)

        def renew(column: NDArray[Any]) -> NDArray[Any]:
            return np.pad(column[is_kept], (0, len(candidates)))[order]

        is_edge, multipliers = renew(self.is_edge), renew(self.multipliers)
        return type(self)(first, second, is_edge, multipliers), norm


def upper_strips(vectors: Singles) -> Iterator[tuple[int, Singles]]:
    """The part of V Vᵀ above its diagonal, a few rows at a time.

    Each strip comes with the number of its first row, which is also that of its first column.
    """
    rows = max(vectors.shape[1], SHARED.entries_per_chunk // len(vectors))
    for start in range(0, len(vectors), rows):
        strip = vectors[start : start + rows] @ vectors[start:].T
        strip[:, : len(strip)] = np.triu(strip[:, : len(strip)], 1)
        yield start, strip


def _scan(
    vectors: Singles, known: Integers, slack: float
) -> tuple[Singles, Integers, Singles, float]:
    """Look at all entries of V Vᵀ above the diagonal. The position of (i, j) is i n + j.

    Returns the entries at the known positions; the positions and values of the others that are
    nearly violated; and the norm of all the others that are negative.
    """
    n = len(vectors)
    present, candidates, values = [], [], []
    squared_norm = 0.0
    for start, products in upper_strips(vectors):
        lowest, highest = np.searchsorted(known, [start * n, (start + len(products)) * n])
        rows, columns = np.divmod(known[lowest:highest], n)
        present.append(products[rows - start, columns - start])
        products[rows - start, columns - start] = 0

        flat = np.minimum(products, 0, out=products).ravel()
        squared_norm += float(flat @ flat)
        found = np.flatnonzero(flat < -LOW_RANK_SOLVER.slack_share * slack)
        rows, columns = np.divmod(found, n - start)
        candidates.append((rows + start) * n + columns + start)
        values.append(flat[found])
    parts = np.concatenate(present), np.concatenate(candidates), np.concatenate(values)
    return *parts, squared_norm**0.5
