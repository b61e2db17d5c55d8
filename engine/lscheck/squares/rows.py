"""The rows hᵀx ≤ b of a sum of squares."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lscheck.arrays import Array, Arrays
from lscheck.errors import Refuted, require

NEAR_CLIQUE = "near-clique"
ENTRIES_PER_BATCH = 2**16


class Rows(NamedTuple):
    """Rows in compressed sparse row form.

    Attributes:
        numbers: Each row's number in the proof.
        family: The index of each row's family in `families`.
        centres: The vertex whose neighbourhood a nodal row is about.
    """

    numbers: Array
    starts: Array
    vertices: Array
    coefficients: Array
    rhs: Array
    family: Array
    families: list[str]
    centres: Array

    @property
    def lengths(self) -> Array:
        return np.asarray(self.starts[1:] - self.starts[:-1])

    def owners(self) -> Array:
        """Return the row of each entry."""
        return np.repeat(np.arange(len(self.rhs)), self.lengths)

    def is_of(self, *families: str) -> Array:
        """Return for each row whether it is of one of these families."""
        return np.array([name in families for name in self.families], np.bool_).take(self.family)

    def batches(self, chosen: Array) -> Iterator[tuple[slice, "Rows"]]:
        """Yield slices of the list of chosen rows, each with its rows. A row may be repeated."""
        ends = np.cumsum(self.lengths[chosen] + 1)
        first = 0
        while first < len(chosen):
            span = slice(first, np.searchsorted(ends, ends[first] + ENTRIES_PER_BATCH))
            yield span, self._take(chosen[span])
            first = span.stop

    def pairs(self, is_chosen: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Yield the row and the two vertices of all pairs within the chosen rows, by distance."""
        owners = self.owners()
        entries = np.flatnonzero(is_chosen[owners])
        distance = 1
        while len(entries := entries[entries + distance < self.starts[owners[entries] + 1]]):
            yield owners[entries], self.vertices[entries], self.vertices[entries + distance]
            distance += 1

    def fault(self, row: int, reason: str) -> str:
        return f"row {self.numbers[row]} ({self.families[self.family[row]]}) is not valid: {reason}"

    def refuse(self, wrong: Array, reason: str) -> None:
        """Raise `Refuted` if the list of wrong rows is not empty."""
        if len(wrong):
            raise Refuted(self.fault(wrong[0], reason))

    def _take(self, chosen: Array) -> "Rows":
        lengths = self.starts[chosen + 1] - self.starts[chosen]
        starts = np.append(0, np.cumsum(lengths))
        entries = np.arange(starts[-1]) + np.repeat(self.starts[chosen] - starts[:-1], lengths)
        return Rows(
            self.numbers[chosen],
            starts,
            self.vertices[entries],
            self.coefficients[entries],
            self.rhs[chosen],
            self.family[chosen],
            self.families,
            self.centres[chosen],
        )


def read_rows(arrays: Arrays, n: int, known_families: tuple[str, ...]) -> Rows:
    """Read the rows. No row may have a vertex twice."""
    rhs = arrays.floats("row_rhs", None)
    vertices = arrays.indices("row_vertices", None, below=n)
    families = arrays.get("row_families", "U", None).tolist()
    for name in set(families).difference(known_families):
        raise Refuted(f"the problem has no rows of the family {name[:40]!r}")
    rows = Rows(
        numbers=np.arange(len(rhs)),
        starts=arrays.starts("row_starts", len(rhs), len(vertices)),
        vertices=vertices,
        coefficients=arrays.floats("row_coefficients", len(vertices)),
        rhs=rhs,
        family=arrays.indices("row_family", len(rhs), below=len(families)),
        families=families,
        centres=arrays.get("row_centre", "i", len(rhs)),
    )
    entries = np.sort(rows.owners() * n + vertices, kind="stable")
    require((entries[1:] != entries[:-1]).all(), "a row has a vertex twice")
    return rows
