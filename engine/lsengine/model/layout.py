"""A list of symmetric matrices, stored as one vector."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from lsengine.arrays import Floats, Integers

ROOT_TWO = math.sqrt(2)


class PackedLayout:
    """The lower triangle of each block by columns, as LAPACK packs it, one block after another.

    A vector with one number for each row of each block, such as a diagonal, likewise lists one
    block after another.

    Attributes:
        orders: The order of each block.
        size: The length of a packed vector.
        spans: Where each block is in a packed vector.
        row_spans: Where each block is in a vector with one number for each row.
        diagonal: Where each row's diagonal entry is in a packed vector.

    >>> layout = PackedLayout([2, 1])
    >>> layout.pack([np.array([[1.0, 2.0], [2.0, 3.0]]), np.array([[4.0]])]).tolist()
    [1.0, 2.0, 3.0, 4.0]
    >>> layout.diagonal.tolist()
    [0, 2, 3]
    """

    def __init__(self, orders: Sequence[int]) -> None:
        self.orders = tuple(orders)
        self.spans = consecutive_spans([order * (order + 1) // 2 for order in orders])
        self.row_spans = consecutive_spans(orders)
        self.size: int = self.spans[-1].stop
        diagonals = []
        for block, order in enumerate(orders):
            rows = np.arange(order)
            diagonals.append(self.position(block, rows, rows))
        self.diagonal: Integers = np.concatenate(diagonals)

    def position(self, block: int, rows: Integers, columns: Integers) -> Integers:
        """Where these entries of a block, which must have row ≥ column, are in a packed vector."""
        columns = columns.astype(np.int64)
        column_starts = columns * self.orders[block] - columns * (columns + 1) // 2
        positions: Integers = self.spans[block].start + column_starts + rows
        return positions

    def pack(self, matrices: Sequence[Floats]) -> Floats:
        """The lower triangles of these blocks as one vector."""
        return join([pack_triangle(matrix) for matrix in matrices])

    def unpack(self, packed: Floats) -> list[Floats]:
        """Each block as a square matrix, of which only the lower triangle is filled in."""
        blocks = zip(self.orders, self.spans, strict=True)
        return [unpack_triangle(packed[span], order) for order, span in blocks]

    def outer(self, factors: Floats) -> Floats:
        """The packed blocks with the entries d_i d_j, for a vector d with one number a row."""
        packed = np.zeros(self.size)
        for order, span, rows in zip(self.orders, self.spans, self.row_spans, strict=True):
            blas.dspr(order, 1.0, factors[rows], packed[span], lower=True, overwrite_ap=True)
        return packed

    def scale_off_diagonal(self, packed: Floats, factor: float) -> None:
        """Multiply all entries but those on the diagonals by this factor, in place."""
        diagonal = packed[self.diagonal]
        packed *= factor
        packed[self.diagonal] = diagonal

    def norm(self, packed: Floats) -> float:
        """The Frobenius norm of the blocks."""
        diagonal = packed[self.diagonal]
        return math.sqrt(2 * (packed @ packed) - diagonal @ diagonal)

    def multiplicities(self) -> Floats:
        """How often each packed entry occurs in its matrix: 1 on the diagonal, and 2 off it."""
        counts = np.full(self.size, 2.0)
        counts[self.diagonal] = 1
        return counts


def pack_triangle(matrix: NDArray[Any]) -> NDArray[Any]:
    """The lower triangle of one float32 or float64 matrix, by columns."""
    routine = lapack.strttp if matrix.dtype == np.float32 else lapack.dtrttp
    packed: NDArray[Any] = routine(matrix, uplo="L")[0]
    return packed


def unpack_triangle(packed: Floats, order: int, *, single: bool = False) -> NDArray[Any]:
    """The column-major matrix with this lower triangle and zeros above; in float32 if `single`."""
    routine = lapack.stpttr if single else lapack.dtpttr
    matrix: NDArray[Any] = routine(order, packed, uplo="L")[0]
    return matrix


def join(parts: Sequence[Floats]) -> Floats:
    """The concatenation of these vectors. A single one is returned without being copied."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def consecutive_spans(lengths: Sequence[int]) -> list[slice]:
    """Where pieces of these lengths are, if they are put one after another."""
    ends = np.cumsum([0, *lengths]).tolist()
    return [slice(start, end) for start, end in pairwise(ends)]
