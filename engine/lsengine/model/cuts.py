"""The cuts of a model: linear inequalities on its variables, and the rows that they come from."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from scipy.sparse import csc_array, csr_array

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.model.rows import Rows


def join_keys(row: Integers, vertex: Integers, side: Integers, n: int) -> Integers:
    """The keys 2(kn + j) + side, which name products of row k with the vertex j.

    Side 0 multiplies the row hᵀx ≤ b by x_j, and side 1 by 1 - x_j.
    """
    keys: Integers = 2 * (row.astype(np.int64) * n + vertex) + side
    return keys


def split_keys(keys: Integers, n: int) -> tuple[Integers, Integers, Integers]:
    """The row, the vertex and the side of each key. This undoes `join_keys`."""
    return keys // (2 * n), keys // 2 % n, keys % 2


@dataclass(frozen=True, eq=False)
class Cuts:
    """The system Az ≤ b. Solvers need only `matrix` and `rhs`.

    Attributes:
        rows, keys: The linear rows on x, and the key of the product that each cut is, in rising
            order. A certificate stores these, so that `verify` can check each cut.
    """

    matrix: "csr_array[np.float64]"
    rhs: Floats
    rows: Rows | None = None
    keys: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    @classmethod
    def none(cls, size: int) -> Self:
        """No cuts, for a model with this many variables."""
        return cls(csr_array((0, size)), np.zeros(0))

    def __len__(self) -> int:
        return len(self.rhs)

    @cached_property
    def transposed(self) -> "csc_array[np.float64]":
        """Aᵀ, which shares the memory of A. Making it takes as long as multiplying by it."""
        return self.matrix.T

    def sizes(self) -> Floats:
        """For each cut, a number that its 1-norm does not exceed, even before terms cancel."""
        if self.rows is None:
            norms: Floats = abs(self.matrix).sum(axis=1)
            return norms
        row, _, _ = split_keys(self.keys, self.rows.n)
        return 2 * self.rows.sizes[row]

    def for_more_variables(self, size: int) -> Self:
        """The same cuts, for a model with this many variables that begins with the present ones."""
        parts = (self.matrix.data, self.matrix.indices, self.matrix.indptr)
        return replace(self, matrix=csr_array(parts, shape=(len(self), size)))

    def is_new(self, known: "Cuts") -> Booleans:
        """For each cut, whether it differs from all earlier ones, and from those of `known`.

        Cuts are told apart by their product with a random vector of whole numbers, which is exact.
        """
        probe = _probe(self.matrix.shape[1])
        hashes = self.matrix @ probe + self.rhs
        is_first = np.zeros(len(self), dtype=np.bool_)
        is_first[np.unique(hashes, return_index=True)[1]] = True
        return is_first & ~np.isin(hashes, known.matrix @ probe + known.rhs)

    def without_unused_rows(self, always_kept: int) -> Self:
        """The same cuts, with the first `always_kept` rows and those others that a cut uses."""
        if self.rows is None or len(self.rows) == always_kept:
            return self
        row, vertex, side = split_keys(self.keys, self.rows.n)
        kept = np.union1d(np.arange(always_kept), row)
        keys = join_keys(np.searchsorted(kept, row), vertex, side, self.rows.n)
        return replace(self, rows=self.rows.take(kept), keys=keys)

    def count_by_class(self) -> dict[str, int]:
        """How many cuts there are of each class, such as clq2 or nod3. See `Family`."""
        if self.rows is None or not len(self):
            return {}
        rows = self.rows
        row, vertex, side = split_keys(self.keys, rows.n)
        relation = np.full(len(self), 2)  # j is outside the row
        relation[rows.matrix[row, vertex] != 0] = 1  # j is in the row
        relation[rows.centres[row] == vertex] = 0  # j is its centre
        names = rows.class_names()
        classes = np.ravel_multi_index((rows.family_of[row], side, relation), names.shape)
        counts: Counter[str] = Counter()
        for index, count in zip(*np.unique(classes, return_counts=True), strict=True):
            counts[str(names.flat[index])] += int(count)
        return dict(sorted(counts.items()))


@lru_cache(maxsize=2)
def _probe(size: int) -> Floats:
    return np.random.default_rng(0).integers(2**36, size=size).astype(np.float64)
