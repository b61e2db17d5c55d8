"""The derivative of the projection on the semidefinite cone."""

import numpy as np
from numpy.typing import NDArray

from lsengine.arrays import Floats
from lsengine.jit import compiled
from lsengine.lapack import BlasCall
from lsengine.model.layout import ROOT_TWO


class ProjectionDerivative:
    """The projection to first order around V = Q diag(w) Qᵀ, at a sixth of its cost or less.

    When V changes by Δ, its part on one side of the spectrum changes by Q (Ω ∘ QᵀΔQ) Qᵀ. The weight
    Ω_ij is 1 if w_i and w_j are both on that side, 0 if neither is, and |w_i| / (|w_i| + |w_j|) if
    only w_i is. See Sun and Sun, "Semismooth matrix-valued functions" (2002).

    Let R be that side's columns of Q, let N be the others, and let Ω' have the weights between
    them. Since R Rᵀ = I - N Nᵀ, the change is M Rᵀ + R Mᵀ with

        M = ½ Δ R + N ((Ω' - ½) ∘ NᵀΔR),

    which takes four thin matrix products. Only the change is computed in float32, so its error
    shrinks with Δ.
    """

    def __init__(
        self, values: Floats, vectors: NDArray[np.floating], side: slice, other_side: slice
    ) -> None:
        basis = np.asfortranarray(vectors, dtype=np.float32)
        thin, rest = basis[:, side], basis[:, other_side]
        n, rank = thin.shape
        sizes = np.abs(values).astype(np.float32) + np.float32(1e-30)
        self._weights = sizes[side, None] / (sizes[side, None] + sizes[other_side])
        self._weights -= 0.5
        # These are in C order, so BLAS sees their transposes.
        self._square = square = np.zeros((n, n), dtype=np.float32)
        self._inner = inner = np.empty_like(self._weights)
        outer = np.empty((rank, n), dtype=np.float32)
        m = n - rank
        one, half, zero = np.array([[1], [0.5], [0]], dtype=np.float32)
        self._into_eigenbasis = (
            BlasCall("ssymm", b"L", b"L", n, rank, one, square, n, thin, n, zero, outer, n),
            BlasCall("sgemm", b"T", b"N", m, rank, n, one, rest, n, outer, n, zero, inner, m),
        )
        self._out_of_eigenbasis = (
            BlasCall("sgemm", b"N", b"N", n, rank, m, one, rest, n, inner, m, half, outer, n),
            BlasCall("ssyr2k", b"L", b"N", n, rank, one, outer, n, thin, n, zero, square, n),
        )

    def add_change(self, packed: Floats, step: Floats, sign: float, result: Floats) -> None:
        """Write `packed` plus `sign` times the change of the side's part, where Δ is `step`.

        The result may take the place of the step.
        """
        _unpack(step, self._square)
        for call in self._into_eigenbasis:
            call()
        self._inner *= self._weights
        for call in self._out_of_eigenbasis:
            call()
        _add_packed(packed, sign, self._square, result)


@compiled
def _unpack(packed: Floats, square: NDArray[np.float32]) -> None:
    """Fill one triangle of `square` from the packed matrix, and take out the factors √2."""
    start = 0
    for column in range(len(square)):
        source, target = packed[start:], square[column, column:]
        for row in range(len(target)):
            target[row] = source[row] * (1 / ROOT_TWO)
        target[0] = source[0]
        start += len(target)


@compiled
def _add_packed(packed: Floats, sign: float, square: NDArray[np.float32], result: Floats) -> None:
    """Set `result` to `packed` plus `sign` times the packed form of `square`."""
    start = 0
    for column in range(len(square)):
        old, change, new = packed[start:], square[column, column:], result[start:]
        for row in range(len(change)):
            new[row] = old[row] + sign * ROOT_TWO * change[row]
        new[0] = old[0] + sign * change[0]
        start += len(change)
