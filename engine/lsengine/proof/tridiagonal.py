"""Tridiagonal forms of a dual point, in which a shift of its diagonal is cheap to try out."""

from typing import NamedTuple

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.lapack import call_lapack
from lsengine.model.layout import PackedLayout, consecutive_spans


class Tridiagonal(NamedTuple):
    """All blocks of D^(-1/2) S D^(-1/2), less their constant corners, in tridiagonal form T.

    The reduction turns the column below each corner into a multiple of a unit vector.

    Attributes:
        diagonal, subdiagonal: The entries of T. The blocks follow each other.
        border: Those columns, one after another.
        border_rows: The one row of each column that may be other than 0.
    """

    diagonal: Floats
    subdiagonal: Floats
    border: Floats
    border_rows: Integers


def scaled_blocks(
    layout: PackedLayout, dual: Floats, direction: Floats, corners: Booleans
) -> list[Floats]:
    """The lower triangles of the blocks of D^(-1/2) S D^(-1/2). D counts as 1 at the corners."""
    scales = np.where(corners, 1.0, direction) ** -0.5
    matrices = layout.unpack(dual)
    for matrix, span in zip(matrices, layout.row_spans, strict=True):
        matrix *= scales[span]
        matrix *= scales[span, None]
    return matrices


def tridiagonal_form(matrices: list[Floats], corners: Booleans) -> Tridiagonal:
    """Reduce each block by Householder's method, which leaves its first row in place.

    Args:
        matrices: The lower triangles in column-major order. They are overwritten.
        corners: For each row of each block, whether it is that of a constant corner.
    """
    diagonal, subdiagonal = np.zeros((2, len(corners)))
    spans = consecutive_spans([len(matrix) for matrix in matrices])
    for matrix, span in zip(matrices, spans, strict=True):
        order = len(matrix)
        results = (diagonal[span], subdiagonal[span], np.zeros(order))
        work = np.empty(16 * order)
        call_lapack("dsytrd", b"L", order, matrix, order, *results, work, len(work))
    border = np.roll(np.where(corners, subdiagonal, 0), 1)[~corners]
    border_rows = np.flatnonzero(np.roll(corners, 1)[~corners])
    kept = max(np.count_nonzero(~corners) - 1, 1)  # LAPACK's wrapper takes no empty array
    return Tridiagonal(diagonal[~corners], subdiagonal[~corners][:kept], border, border_rows)
