"""Orbitals: the orbits of a permutation group on pairs, and so on the entries of a matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from lsengine.arrays import Floats, Integers
from lsengine.presolve.symmetry.automorphisms import PermutationGroup
from lsengine.tuning.presolve import SYMMETRY
from lsengine.tuning.shared import SHARED


@dataclass(frozen=True, eq=False)
class Orbitals:
    """The orbits of a group on the entries of Y = [1 xᵀ; x X]. Row and column 0 stay in place.

    A matrix is *invariant* if it is constant on each orbital.

    Attributes:
        labels: The number of each entry's orbital. They are numbered by their first entries.
        rows, columns: The first entry of each orbital.
        first_rows: For each row of Y, the first row of its orbit.
    """

    group: PermutationGroup
    labels: Integers
    rows: Integers
    columns: Integers
    first_rows: Integers

    @classmethod
    def of(cls, group: PermutationGroup) -> Self:
        """The orbits on ordered pairs.

        Each orbital meets a first row, so only the entries of those rows get labels of their own.
        The other rows are copied from them, and then the labels that a generator maps to each
        other are merged.
        """
        generators = np.pad(group.generators + 1, ((0, 0), (1, 0)))
        first_rows = np.append(0, group.representatives + 1)
        leaders, orbit_of = np.unique(first_rows, return_inverse=True)
        provisional = np.pad(group.transversal() + 1, (1, 0))
        provisional[0] = np.arange(len(first_rows))
        provisional += len(first_rows) * orbit_of[:, None].astype(np.int32)
        merged: Integers = np.arange(len(leaders) * len(first_rows), dtype=np.int32)
        pairs: list[Integers] = []
        for entries, images in _entries_and_images(provisional, generators):
            entries, images = merged[entries], merged[images]
            differ = entries != images
            pairs.append(np.stack([entries[differ], images[differ]]))
            if sum(pair.size for pair in pairs) > len(merged):
                merged = _merged(merged, pairs)
                pairs = []
        merged = _merged(merged, pairs)

        firsts, numbers = np.unique(merged, return_inverse=True)
        leader, columns = np.divmod(firsts, len(first_rows))
        labels = numbers.astype(np.int32)[provisional]
        return cls(group, labels, leaders[leader], columns, first_rows)

    @staticmethod
    @lru_cache(maxsize=SYMMETRY.cached_orders)
    def without_symmetry(n: int) -> "Orbitals":
        """The unordered pairs themselves, in the order in which a triangle is packed."""
        rows, columns = np.triu_indices(n + 1)
        labels = np.empty((n + 1, n + 1), dtype=np.int32)
        labels[rows, columns] = labels[columns, rows] = np.arange(len(rows))
        return Orbitals(PermutationGroup.trivial(n), labels, rows, columns, np.arange(n + 1))

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def sizes(self) -> Integers:
        """The number of entries in each orbital."""
        leaders, orbit_sizes = np.unique(self.first_rows, return_counts=True)
        counts = np.bincount(self.labels[leaders].ravel(), np.repeat(orbit_sizes, len(self.labels)))
        return counts.astype(np.int64)

    def square(self, values: Floats) -> Floats:
        """The values on the orbitals of Q², for the symmetric matrix Q with these values."""
        rows, row_index = np.unique(self.rows, return_inverse=True)
        columns, column_index = np.unique(self.columns, return_inverse=True)
        product = values[self.labels[rows]] @ values[self.labels[columns]].T
        squared: Floats = product[row_index, column_index]
        return squared

    def symmetrised(self) -> Self:
        """The orbits on unordered pairs: each orbital is merged with its transpose."""
        transposes = self.labels[self.columns, self.rows]
        merged = np.minimum(np.arange(len(self)), transposes)
        firsts, numbers = np.unique(merged, return_inverse=True)
        labels = numbers.astype(np.int32)[self.labels]
        return type(self)(
            self.group, labels, self.rows[firsts], self.columns[firsts], self.first_rows
        )


def _entries_and_images(
    labels: Integers, generators: Integers
) -> Iterator[tuple[Integers, Integers]]:
    """The labels of all entries that a generator moves, beside those of their images, in chunks."""
    order = len(labels)
    rows_per_chunk = max(1, SHARED.entries_per_chunk // order)
    for generator in generators:
        is_moved = generator != np.arange(order)
        moved, fixed = np.flatnonzero(is_moved), np.flatnonzero(~is_moved)
        for start in range(0, len(moved), rows_per_chunk):
            rows = moved[start : start + rows_per_chunk]
            yield labels[rows], labels[generator[rows]].take(generator, axis=1)
        yield labels[np.ix_(fixed, moved)], labels[np.ix_(fixed, generator[moved])]


def _merged(classes: Integers, pairs: list[Integers]) -> Integers:
    """Join the classes in each pair. A class is named by its least member, before and after."""
    if not pairs:
        return classes
    first, second = np.concatenate(pairs, axis=1)
    size = len(classes)
    links = csr_array((np.ones(len(first), dtype=np.bool_), (first, second)), shape=(size, size))
    count, component = connected_components(links, directed=False)
    least = np.full(count, size, dtype=np.int32)
    np.minimum.at(least, component, np.arange(size, dtype=np.int32))
    joined: Integers = least[component[classes]]
    return joined
