"""The semidefinite model: all that a solver and the proof of a bound get to see."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.model.blocks import ONE, Block
from lsengine.model.layout import PackedLayout
from lsengine.tuning.shared import SHARED


@dataclass(frozen=True, eq=False)
class RowOrbits:
    """How the rows of the blocks come from the matrix Y of a graph that was reduced by symmetry.

    Each row belongs to an orbit of rows of Y. Orbit 0 is the row 0, and orbit k + 1 holds the
    vertices of variable k. If the rows of each orbit are scaled alike, then the matrices A_v of
    distinct variables are orthogonal, as they are in Y. A solver can then take the same steps as it
    would on Y.

    Attributes:
        weights: For each row, the root of how often its block is repeated in Y.
        sizes: The number of rows of Y in each orbit.
        non_edges: The number of pairs of vertices that are not joined.
    """

    orbit_of_row: Integers
    weights: Floats
    sizes: Integers
    non_edges: int

    @property
    def vertex_count(self) -> int:
        return int(self.sizes[1:].sum())

    def diagonal_of_y(self, diagonals: Floats) -> Floats:
        """For each row, the diagonal entry that Y has on its orbit, from those of the blocks."""
        traces = np.bincount(self.orbit_of_row, self.weights * diagonals)
        means: Floats = (traces / self.sizes)[self.orbit_of_row]
        return means


@dataclass(frozen=True, eq=False)
class Model:
    """Maximise cᵀz subject to B_k(z) ⪰ 0 for each block, and to cuts Az ≤ b that come and go.

    Each variable is a moment: it stands for a product of 0-1 variables, or for a mean of such
    products. The proof of a bound relies on this. Whoever builds a model must see to it that every
    feasible point has |z_v| ≤ 1, and z_v ≥ 0 for the variables that have costs.

    A dual point is a matrix S_k for each block. It is passed around as one vector, in `layout`.

    Attributes:
        costs: The costs of the first variables. The others cost nothing.
        size: The number of variables. Each must occur in a block.
        nonnegative: Whether z ≥ 0 is required, which turns θ into θ⁺.
        is_packing: Whether all cuts will come from packing rows, as those of a graph do. Then
            z = 0 is feasible, and the cuts are seldom nearly parallel.
        is_orthogonal: Whether the matrices A_v are known to be orthogonal to each other in every
            scaling that the solver is given, even if they share entries.
        row_orbits: Given if the blocks are those of one matrix that was reduced by symmetry.
    """

    costs: Floats
    size: int
    blocks: tuple[Block, ...]
    nonnegative: bool = True
    is_packing: bool = True
    is_orthogonal: bool = False
    row_orbits: RowOrbits | None = None

    @cached_property
    def objective(self) -> Floats:
        """The vector c, with a cost for every variable."""
        objective = np.zeros(self.size)  # the zeros take no memory until they are written to
        objective[: len(self.costs)] = self.costs
        return objective

    @cached_property
    def typical_cost(self) -> float:
        """The mean size of the costs, or 1 if all are 0.

        A negative cost far beyond all gains is a penalty. Its variable tends to stay at 0, so it
        is capped.
        """
        if not self.costs.any():
            return 1.0
        if self.row_orbits is not None:
            return float(self.costs.sum()) / self.row_orbits.vertex_count
        sizes = np.abs(self.costs)
        ordinary = max(self.costs.max(), sizes[sizes > 0].min())
        return float(np.minimum(sizes, SHARED.widest_range * ordinary).mean())

    @cached_property
    def layout(self) -> PackedLayout:
        return PackedLayout([block.order for block in self.blocks])

    @cached_property
    def constant_corners(self) -> Booleans:
        """For each row of each block, whether it is the first of a block with a constant corner."""
        corners = np.zeros(len(self.layout.diagonal), dtype=np.bool_)
        for block, span in zip(self.blocks, self.layout.row_spans, strict=True):
            corners[span.start] = block.has_constant_corner
        return corners

    @cached_property
    def variable_terms(self) -> "csr_array[np.float64]":
        """Row v holds the matrices A_v of all blocks, packed, with the off-diagonals doubled.

        So its product with a packed dual point is Σ_k ⟨S_k, A_v⟩.
        """
        return self._terms(constant=False)

    @cached_property
    def constant_terms(self) -> "csr_array[np.float64]":
        """A single row that holds the matrices C of all blocks, in the same form."""
        return self._terms(constant=True)

    @cached_property
    def has_shared_entries(self) -> bool:
        """Whether some entry of a block has more than one term. In a moment matrix none has."""
        positions = np.concatenate([self.variable_terms.indices, self.constant_terms.indices])
        return bool(np.bincount(positions).max() > 1)

    @cached_property
    def most_terms_per_variable(self) -> int:
        return int(np.diff(self.variable_terms.indptr).max(initial=0))

    @cached_property
    def largest_traces(self) -> Floats:
        """For each block, a number that its trace does not exceed where |z| ≤ 1."""
        diagonals = [block.coefficients[block.rows == block.columns] for block in self.blocks]
        return np.array([np.abs(diagonal).sum() for diagonal in diagonals])

    def blocks_at(self, point: Floats) -> Floats:
        """The matrices B_k(z) at a point z, packed."""
        packed: Floats = self.variable_terms.T @ point
        packed[self.constant_terms.indices] += self.constant_terms.data
        self.layout.scale_off_diagonal(packed, 0.5)
        return packed

    def _terms(self, *, constant: bool) -> "csr_array[np.float64]":
        variables, positions, values = [], [], []
        for number, block in enumerate(self.blocks):
            chosen = (block.variables == ONE) == constant
            rows, columns = block.rows[chosen], block.columns[chosen]
            variables.append(np.maximum(block.variables[chosen], 0))
            positions.append(self.layout.position(number, rows, columns))
            values.append(block.coefficients[chosen] * np.where(rows == columns, 1.0, 2.0))
        index_type = np.int32 if self.layout.size < 2**31 else np.int64
        coordinates = tuple(
            np.concatenate(part, dtype=index_type) for part in (variables, positions)
        )
        shape = (1 if constant else self.size, self.layout.size)
        return csr_array((np.concatenate(values), coordinates), shape=shape)
