"""Projection on the cone of positive semidefinite matrices.

Matrices are packed, with their off-diagonals times √2.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh

from lsengine.arrays import Floats
from lsengine.model.layout import ROOT_TWO, PackedLayout, pack_triangle, unpack_triangle
from lsengine.solvers.admm.derivative import ProjectionDerivative
from lsengine.solvers.admm.eigendecomposition import Eigendecomposition
from lsengine.tuning.solvers import ADMM


class SemidefiniteCone:
    """The semidefinite matrices of one order, and what is known from the last exact projection.

    A matrix V is the difference of its positive part and its negative part, and its projection is
    the positive part. Only the part of lower rank is computed, as the other follows from it.

    Args:
        single: Whether eigendecompositions are done in float32.
    """

    def __init__(self, order: int, *, single: bool) -> None:
        self._order = order
        self._single = single
        self._diagonal = PackedLayout([order]).diagonal
        self._negative_count = 0
        self.forget_derivative()

    def forget_derivative(self) -> None:
        """Make the next projection exact, and free the memory that estimates need."""
        # The argument of the last exact projection, its part of lower rank, and how far from it
        # the derivative serves.
        self._base: NDArray[Any] = np.zeros(0)
        self._part = np.zeros(0)
        self._squared_radius = 0.0
        self._decomposition: Eigendecomposition | None = None
        self._derivative: ProjectionDerivative | None = None

    def project(self, packed: Floats, result: Floats) -> None:
        """Write the nearest semidefinite matrix: that with the negative eigenvalues set to 0."""
        self.forget_derivative()
        decomposition = Eigendecomposition(self._unpack(packed, single=self._single))
        if decomposition.has_failed:
            result[:] = self._project_by_qr_method(packed)
            return
        self._negative_count = int(np.searchsorted(decomposition.values, 0))
        smaller_side, _ = self._sides()
        decomposition.transform_back(smaller_side)
        part = self._pack(decomposition.absolute_part(smaller_side))
        if self._positive_side_is_smaller():
            result[:] = part
        else:
            np.add(packed, part, out=result)
        if self._order >= ADMM.least_order_for_derivative:
            self._base = packed.astype(decomposition.values.dtype)
            self._part = part
            self._squared_radius = ADMM.derivative_radius**2 * float(packed @ packed)
            self._decomposition = decomposition

    def estimate_projection(self, packed: Floats, result: Floats) -> None:
        """Write the projection to first order around the last exact one, if that is near enough."""
        if not self._squared_radius:
            self.project(packed, result)
            return
        step = np.subtract(packed, self._base, out=result)
        if not step @ step < self._squared_radius:
            self.project(packed, result)
        elif self._positive_side_is_smaller():
            self._derivative_at_base().add_change(self._part, step, 1.0, result)
        else:
            self._derivative_at_base().add_change(self._part, step, -1.0, result)
            result += packed

    def _derivative_at_base(self) -> ProjectionDerivative:
        if self._decomposition is not None:
            smaller_side, larger_side = self._sides()
            self._decomposition.transform_back(larger_side)
            values, vectors = self._decomposition.values, self._decomposition.vectors
            self._decomposition = None
            self._derivative = ProjectionDerivative(values, vectors, smaller_side, larger_side)
        assert self._derivative is not None
        return self._derivative

    def _unpack(self, packed: Floats, *, single: bool) -> NDArray[Any]:
        """The matrix times √2, which is quicker to make. The projection keeps that factor."""
        matrix = unpack_triangle(packed, self._order, single=single)
        np.fill_diagonal(matrix, ROOT_TWO * packed[self._diagonal])
        return matrix

    def _pack(self, matrix: NDArray[Any]) -> Floats:
        """The inverse of `_unpack`."""
        packed = pack_triangle(matrix).astype(np.float64, copy=False)
        packed[self._diagonal] /= ROOT_TWO
        return packed

    def _positive_side_is_smaller(self) -> bool:
        return 2 * self._negative_count > self._order

    def _sides(self) -> tuple[slice, slice]:
        """The indices of the smaller side of the spectrum, and those of the larger."""
        negative = slice(self._negative_count)
        positive = slice(self._negative_count, None)
        return (positive, negative) if self._positive_side_is_smaller() else (negative, positive)

    def _project_by_qr_method(self, packed: Floats) -> Floats:
        """Divide and conquer can fail to converge. The QR method is slower, but sturdier."""
        if not np.isfinite(packed).all():  # the solver has diverged, which its caller notices
            return np.full(len(packed), np.nan)
        values, vectors = eigh(self._unpack(packed, single=False), driver="ev")
        return self._pack((vectors * np.maximum(values, 0)) @ vectors.T)
