"""The rows hᵀx ≤ b of a sum of squares."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lscheck.arrays import Array, Arrays
from lscheck.errors import Refuted, require
from lscheck.squares.polynomial import binary_places

NEAR_CLIQUE = "near-clique"


class Rows(NamedTuple):
    """Rows in compressed sparse row form.

    Attributes:
        family: The index of each row's family in `families`.
        centres: The vertex whose neighbourhood a nodal row is about.
        places: The binary places after the point that all of h and b need.
    """

    starts: Array
    vertices: Array
    coefficients: Array
    rhs: Array
    family: Array
    families: list[str]
    centres: Array
    places: int

    def is_of(self, *families: str) -> Array:
        """Return for each row whether it is of one of these families."""
        return np.array([name in families for name in self.families], np.bool_).take(self.family)

    def entries(self, chosen: Array) -> tuple[Array, Array]:
        """For each entry of the chosen rows, return its row's place in that list, and its index."""
        lengths = self.starts[chosen + 1] - self.starts[chosen]
        owners = np.arange(len(chosen)).repeat(lengths)
        return owners, np.arange(len(owners)) + (self.starts[chosen + 1] - lengths.cumsum())[owners]

    def pairs(self, chosen: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Yield the place of the row and the two vertices, for all pairs within the chosen rows."""
        owners, entries = self.entries(chosen)
        distance = 1
        while (remain := entries + distance < self.starts[chosen[owners] + 1]).any():
            owners, entries = owners[remain], entries[remain]
            yield owners, self.vertices[entries], self.vertices[entries + distance]
            distance += 1

    def fault(self, row: int, reason: str) -> str:
        return f"row {row} ({self.families[self.family[row]]}) is not valid: {reason}"

    def refuse(self, is_wrong: Array, reason: str) -> None:
        """Raise `Refuted` for the first row that is wrong, if any is."""
        if is_wrong.any():
            raise Refuted(self.fault(int(is_wrong.argmax()), reason))


def read_rows(arrays: Arrays, n: int, known_families: tuple[str, ...]) -> Rows:
    """Read the rows. No row may have a vertex twice."""
    rhs = arrays.floats("row_rhs", None)
    vertices = arrays.indices("row_vertices", None, below=n)
    coefficients = arrays.floats("row_coefficients", len(vertices))
    families = arrays.get("row_families", "U", None).tolist()
    for name in set(families).difference(known_families):
        raise Refuted(f"the problem has no rows of the family {name[:40]!r}")
    rows = Rows(
        starts=arrays.starts("row_starts", len(rhs), len(vertices)),
        vertices=vertices,
        coefficients=coefficients,
        rhs=rhs,
        family=arrays.indices("row_family", len(rhs), below=len(families)),
        families=families,
        centres=arrays.get("row_centre", "i", len(rhs)),
        places=max(binary_places(coefficients), binary_places(rhs)),
    )
    entries = np.sort(
        np.arange(len(rhs)).repeat(np.diff(rows.starts)) * n + vertices, kind="stable"
    )
    require((entries[1:] != entries[:-1]).all(), "a row has a vertex twice")
    return rows
