"""The linear map from an invariant symmetric matrix to its blocks, and back."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import eigh, qr
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.model.layout import PackedLayout
from lsengine.presolve.symmetry.decomposition import SimpleComponent
from lsengine.presolve.symmetry.orbitals import Orbitals
from lsengine.tuning.presolve import SYMMETRY

# A square root is rounded to this many bits below its largest value, which `verify` takes in full.
ROOT_BITS = 52


@dataclass(frozen=True, eq=False)
class BlockTransform:
    """Takes the values of a matrix Y on its orbitals to the packed blocks √m UᵀYU.

    With the factor √m, where m is a block's multiplicity, the map keeps inner products. Small
    blocks are put together on the diagonal of larger ones, since each block costs a solver some
    time however small it is.

    Attributes:
        matrix: The map. It has a row for each packed entry, and a column for each orbital.
        orbital_sizes: The number of entries in each orbital.
        first_rows: For each row of each block, the first row of Y in the orbit that it belongs to.
        row_weights: For each row of each block, √m.
    """

    layout: PackedLayout
    matrix: "csr_array[np.float64]"
    orbital_sizes: Integers
    first_rows: Integers
    row_weights: Floats

    @classmethod
    def of(cls, orbitals: Orbitals, components: list[SimpleComponent]) -> Self:
        """The map for these components, on orbitals of unordered pairs."""
        batches = _batches(components)
        layout = PackedLayout([sum(map(_order, batch)) for batch in batches])
        positions, labels, values = [], [], []
        first_rows: list[int] = []
        row_weights: list[float] = []
        for block, batch in enumerate(batches):
            offset = 0
            for component in batch:
                rows, columns, orbital, coefficients = _terms(orbitals, component)
                positions.append(layout.position(block, rows + offset, columns + offset))
                labels.append(orbital)
                values.append(coefficients * np.sqrt(component.multiplicity))
                offset += _order(component)
                for part in component.basis:
                    first_rows += [part.rows[0]] * part.vectors.shape[1]
                row_weights += [np.sqrt(component.multiplicity)] * _order(component)
        entries = (np.concatenate(values), (np.concatenate(positions), np.concatenate(labels)))
        matrix = csr_array(entries, shape=(layout.size, len(orbitals)))
        is_noise = matrix.data**2 < SYMMETRY.eigenvalue_gap**2 * orbitals.sizes[matrix.indices]
        matrix.data[is_noise] = 0
        matrix.eliminate_zeros()
        return cls(layout, matrix, orbitals.sizes, np.array(first_rows), np.array(row_weights))

    def to_blocks(self, values: Floats) -> Floats:
        """The packed blocks of the invariant matrix with these values on the orbitals."""
        packed: Floats = self.matrix @ values
        return packed

    def to_orbitals(self, packed: Floats) -> Floats:
        """The values of the invariant matrix whose blocks are nearest to these."""
        values: Floats = (packed * self.layout.multiplicities()) @ self.matrix / self.orbital_sizes
        return values

    def square_root(self, packed: Floats) -> Floats:
        """The values on the orbitals of the root of the invariant matrix with these blocks."""
        layout = self.layout
        invariant = self.to_blocks(self.to_orbitals(packed))
        roots = []
        for block, span in zip(layout.unpack(invariant), layout.row_spans, strict=True):
            values, vectors = eigh(block, overwrite_a=True, check_finite=False, driver="evd")
            # The block is √m S_k, and √m √S_k is wanted.
            factor = vectors * np.maximum(values, 0) ** 0.25 * self.row_weights[span, None] ** 0.25
            roots.append(factor @ factor.T)
        root = self.to_orbitals(layout.pack(roots))
        _, exponent = math.frexp(np.abs(root).max())
        return np.ldexp(np.rint(np.ldexp(root, ROOT_BITS - exponent)), exponent - ROOT_BITS)

    def is_accurate(self, random: np.random.Generator) -> bool:
        """Whether a random invariant matrix comes back from its blocks as it was."""
        roots = np.sqrt(self.orbital_sizes)
        values = random.normal(size=len(roots)) / roots
        errors = (self.to_orbitals(self.to_blocks(values)) - values) * roots
        return bool(np.abs(errors).max() < SYMMETRY.negligible_length)


def term_count(components: list[SimpleComponent]) -> int:
    """About how many terms the map has before equal ones are added up."""
    return sum(
        sum(part.vectors.shape[1] ** 2 for part in component.basis)
        * sum(part.vectors.size for part in component.basis)
        for component in components
    )


def _order(component: SimpleComponent) -> int:
    return sum(part.vectors.shape[1] for part in component.basis)


def _batches(components: list[SimpleComponent]) -> list[list[SimpleComponent]]:
    """The components of each block. The first, which has the constant entry, stays alone."""
    batches = [[components[0]]]
    room = 0
    for component in sorted(components[1:], key=_order):
        if _order(component) > room:
            batches.append([])
            room = SYMMETRY.order_of_merged_blocks
        batches[-1].append(component)
        room -= _order(component)
    return batches


def _terms(
    orbitals: Orbitals, component: SimpleComponent
) -> tuple[Integers, Integers, Integers, Floats]:
    """The row, column, orbital and coefficient of each term in the lower triangle of B = UᵀYU.

    Since YU = UB, the rows of B for one orbit follow from as many rows of YU in that orbit. That
    takes a few rows of Y, where UᵀYU would take all.
    """
    basis = component.basis
    widths = [part.vectors.shape[1] for part in basis]
    # The non-zeros of U, column by column.
    u_rows = np.concatenate([np.tile(part.rows, part.vectors.shape[1]) for part in basis])
    u_values = np.concatenate([part.vectors.T.ravel() for part in basis])
    column_lengths = np.repeat([len(part.rows) for part in basis], widths)
    u_columns = np.repeat(np.arange(len(column_lengths)), column_lengths)
    column_ends = np.cumsum(column_lengths)

    rows, columns, labels, values = [], [], [], []
    row = 0
    for part, width in zip(basis, widths, strict=True):
        chosen = qr(part.vectors.T, mode="r", pivoting=True, check_finite=False)[1][:width]
        chosen_labels = orbitals.labels[part.rows[chosen]]
        for factors in np.linalg.inv(part.vectors[chosen]):
            end = column_ends[row]
            rows.append(np.full(width * end, row))
            columns.append(np.tile(u_columns[:end], width))
            labels.append(chosen_labels[:, u_rows[:end]].ravel())
            values.append(np.outer(factors, u_values[:end]).ravel())
            row += 1
    return (
        np.concatenate(rows),
        np.concatenate(columns),
        np.concatenate(labels),
        np.concatenate(values),
    )
