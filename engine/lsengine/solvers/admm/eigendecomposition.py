"""The eigendecomposition of a symmetric matrix, with eigenvectors that are computed on demand."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lsengine.lapack import BlasCall, call_lapack

# LAPACK works on this many columns at once at most, and needs workspace for them.
LARGEST_BLOCK = 64
BLOCK_REFLECTOR_SIZE = 4200


class Eigendecomposition:
    """The steps of LAPACK's syevd, taken apart.

    The matrix is reduced to tridiagonal form, whose eigenvectors are found by divide and conquer.
    Turning those into eigenvectors of the matrix is the third step, and is left to the caller.

    Args:
        matrix: Its lower triangle, column-major and in either precision. It is overwritten.

    Attributes:
        has_failed: Whether divide and conquer did not converge.
        values: The eigenvalues in rising order.
        vectors: Their eigenvectors as columns, once `transform_back` has been called for them.
    """

    def __init__(self, matrix: NDArray[Any]) -> None:
        n = len(matrix)
        self._prefix = prefix = "s" if matrix.dtype == np.float32 else "d"
        self._reflectors = matrix
        self.values, subdiagonal, self._reflector_scales = np.zeros((3, n), matrix.dtype)
        self.vectors = np.empty((n, n), matrix.dtype, order="F")
        tridiagonal = (self.values, subdiagonal)
        work = np.empty(n * (n + 16) + 1, matrix.dtype)
        integer_work = np.empty(5 * n + 3, dtype=np.int64)
        reduction = (matrix, n, *tridiagonal, self._reflector_scales)
        call_lapack(prefix + "sytrd", b"L", n, *reduction, work, 16 * n)
        spaces = (work, len(work), integer_work, len(integer_work))
        failure = call_lapack(prefix + "stedc", b"I", n, *tridiagonal, self.vectors, n, *spaces)
        self.has_failed = failure != 0

    def transform_back(self, side: slice) -> None:
        """Turn these eigenvectors of the tridiagonal form into those of the matrix."""
        vectors = self.vectors[:, side]
        n = len(vectors)
        operands = (self._reflectors, n, self._reflector_scales, vectors, n)
        work = np.empty(LARGEST_BLOCK * n + BLOCK_REFLECTOR_SIZE, vectors.dtype)
        options = (b"L", b"L", b"N")
        call_lapack(self._prefix + "ormtr", *options, *vectors.shape, *operands, work, len(work))

    def absolute_part(self, side: slice) -> NDArray[Any]:
        """The lower triangle of Σ |w_i| q_i q_iᵀ, over these eigenvalues w_i and vectors q_i."""
        factor = self.vectors[:, side] * np.sqrt(np.abs(self.values[side]))
        n = len(factor)
        product = np.empty_like(self.vectors)
        one, zero = np.array([[1], [0]], factor.dtype)
        operands = (one, factor, n, zero, product, n)
        BlasCall(self._prefix + "syrk", b"L", b"N", *factor.shape, *operands)()
        return product
