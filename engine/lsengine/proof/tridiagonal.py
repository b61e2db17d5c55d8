"""Tridiagonal forms of a dual point, in which a shift of its diagonal is cheap to try out."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dtrsv

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.lapack import call_lapack
from lsengine.model.layout import PackedLayout, consecutive_spans
from lsengine.tuning.proof import PROOF

# A new basis vector is dropped if less than this share of it is outside the subspace.
LEAST_NEW_SHARE = 1e-8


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


def projected_tridiagonal_form(matrix: Floats, step: float) -> Tridiagonal | None:
    """The form of a block [t wᵀ; w M] on a small subspace, or None if M + step·I is indefinite.

    The best shift depends only on the least eigenvalue of M and on wᵀ(M + eI)⁻¹w. Krylov spaces of
    (M + step·I)⁻¹ give both closely, for the price of one Cholesky factorisation. See Ericsson and
    Ruhe, "The spectral transformation Lanczos method for the numerical solution of large sparse
    generalized symmetric eigenvalue problems" (1980).

    Args:
        matrix: The lower triangle in column-major order. It is overwritten.
    """
    order = len(matrix)
    border = np.append(0, matrix[1:, 0])
    # With a unit vector as its first column, the block is factorised as M is, and needs no copy.
    matrix[:, 0] = 0
    np.fill_diagonal(matrix, np.append(1, matrix.diagonal()[1:] + step))
    if call_lapack("dpotrf", b"L", order, matrix, order):
        return None

    random = np.append(0, np.random.default_rng(0).standard_normal(order - 1))
    starts = [(border, PROOF.vectors_from_border), (random, PROOF.vectors_from_random)]
    basis, images = _krylov_basis(matrix, starts)
    projected = np.zeros((len(basis) + 1, len(basis) + 1), order="F")
    projected[1:, 0] = basis @ border
    projected[1:, 1:] = np.linalg.inv(basis @ images.T) - step * np.eye(len(basis))
    return tridiagonal_form([projected], np.arange(len(projected)) == 0)


def _krylov_basis(factor: Floats, starts: list[tuple[Floats, int]]) -> tuple[Floats, Floats]:
    """Orthonormal rows that span Krylov spaces of K = (L Lᵀ)⁻¹, and their images under K.

    Args:
        factor: The Cholesky factor L.
        starts: The first vector and the dimension of each space.
    """
    basis, images = np.zeros((2, sum(count for _, count in starts), len(factor)))
    size = 0
    for start, count in starts:
        vector = start
        for _ in range(count):
            rest = vector - (basis @ vector) @ basis
            rest -= (basis @ rest) @ basis  # a second pass removes what rounding has left
            length = np.linalg.norm(rest)
            if not length > LEAST_NEW_SHARE * np.linalg.norm(vector):
                break
            basis[size] = rest / length
            halfway = dtrsv(factor, basis[size], lower=True)
            vector = images[size] = dtrsv(factor, halfway, lower=True, trans=1)
            size += 1
    return basis[:size], images[:size]
