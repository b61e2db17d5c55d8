"""A primal-dual method for θ of an unweighted graph, which works on a factor of the primal matrix.

Let each vertex i have a vector v_i, and call its first coordinate x_i. Then

    θ = max Σ_i (2 x_i - ‖v_i‖²)  subject to  v_iᵀv_j = 0 for each edge ij.

The Lagrangian is 2 Σ_i x_i - ⟨Y, X⟩. Here X is the Gram matrix of the vectors, and the dual matrix
Y has 1 on its diagonal, a multiplier on each edge, and 0 elsewhere. At an optimum, Y ⪰ 0.

As in Burer and Monteiro, "A nonlinear programming algorithm for solving semidefinite programs via
low-rank factorization" (2003), the vectors follow the gradient of the augmented Lagrangian. But the
multipliers move in every step too. A step takes two matrix products in float32, and a tenth of the
time of an eigendecomposition or less. Nothing here is proven: `bounds.py` tests the results.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from lsengine.arrays import Booleans, Integers, Singles
from lsengine.formulations.theta.gradient_steps import StepSizes, take_steps
from lsengine.jit import as_struct
from lsengine.lapack import call_lapack
from lsengine.tuning.formulations import THETA_FLOOR
from lsengine.tuning.shared import SHARED

# This keeps a division by the size of an empty matrix finite.
_SMALLEST_DIVISOR = 1e-12


class FactoredPoint(NamedTuple):
    """The vectors v_i as the columns of `factor`, whose first row is thus x, and the matrix Y."""

    factor: Singles
    dual: Singles

    @classmethod
    def guess(cls, adjacency: Booleans) -> Self:
        """Random vectors and equal multipliers, sized as for a random graph of this density."""
        n = len(adjacency)
        density = _density(adjacency)
        theta = min(n / 2, 1 + math.sqrt(n * (1 - density) / density))
        rank = math.ceil(math.sqrt(density) * n)  # no nondegenerate optimum needs more
        factor = np.random.default_rng(0).standard_normal((rank + 1, n), dtype=np.float32)
        factor *= math.sqrt(theta / n / rank)
        factor -= factor.mean(axis=1, keepdims=True)
        factor[0] = theta / n
        multiplier = 1 / math.sqrt(1 + n * density * (1 - density))
        dual = adjacency * np.float32(multiplier)
        np.fill_diagonal(dual, 1)
        return cls(factor, dual)

    def restricted_to(self, vertices: Integers) -> "FactoredPoint":
        """A start for an induced subgraph, scaled as if θ grew with the root of n."""
        growth = math.sqrt(len(self.dual) / len(vertices))
        factor = self.factor.take(vertices, axis=1)
        factor[0] *= growth
        factor[1:] *= math.sqrt(growth)
        dual = self.dual.take(vertices, axis=0).take(vertices, axis=1) * growth
        np.fill_diagonal(dual, 1)
        return FactoredPoint(factor, dual)


class FactoredSolver:
    """The iteration for a graph with at least one edge. It changes the arrays of `start`.

    Attributes:
        products: The Gram matrix X of the present vectors.
    """

    def __init__(self, adjacency: Booleans, start: FactoredPoint) -> None:
        self._edges = adjacency.astype(np.float32)
        self._density = _density(adjacency)
        self._factor, self._dual = start
        self._velocity = np.zeros_like(self._factor)
        self._step_share = 1.0
        self.products: Singles = self._factor.T @ self._factor

    @property
    def point(self) -> FactoredPoint:
        return FactoredPoint(self._factor, self._dual)

    @property
    def lagrangian(self) -> float:
        """An estimate of θ, whose error is of second order."""
        return float(2 * self._factor[0].sum() - np.vdot(self._dual, self.products))

    @property
    def has_diverged(self) -> bool:
        """Whether the estimate is far from any θ. A few more rounds would then overflow."""
        return not abs(self.lagrangian) <= self._dual.size

    def advance(self) -> None:
        """Take one round of gradient steps."""
        _reflect_sum_to_first_axis(self._factor)
        penalties, sizes = self._penalties_and_step_sizes()
        arrays = (self._factor, self._velocity, self._dual, self.products, penalties)
        shrinkage = take_steps(*arrays, sizes, as_struct(THETA_FLOOR), SHARED.good_reduction)
        self._step_share = min(1.0, self._step_share * shrinkage / SHARED.good_reduction)

    def refactor(self) -> Singles:
        """Replace X by the semidefinite part of X - κY, as an iteration of ADMM would.

        Gradient steps are slow to notice a negative eigenvalue of Y whose eigenvector X has lost.
        This brings such vectors back, and it drops those that X does not need.

        Returns:
            Y with the multipliers that ADMM would go on with, which is nearer to semidefinite.
        """
        x = self._factor[0]
        squares = self._damped_squares()
        scale = np.sqrt(squares / squares.mean())
        scales = np.outer(scale, scale)
        primal = (self.products - np.outer(x, x)) / scales
        dual = _centred(self._dual) * scales
        ratio = math.sqrt(_squared_norm(primal) / _squared_norm(dual))
        kappa = THETA_FLOOR.dual_weight * ratio
        root = _root_of_positive_part(primal - kappa * dual)
        if root is None or kappa == 0:
            return self._dual.copy()

        self._factor = np.vstack([x, root * scale])
        self._velocity = np.zeros_like(self._factor)
        products = self._factor.T @ self._factor
        change = (products - self.products) / (kappa * scales * scales)
        self.products = products
        corrected: Singles = self._dual + self._edges * change
        return corrected

    def _damped_squares(self) -> Singles:
        """The squared lengths of the vectors, raised a little because many of them tend to 0."""
        squares = self.products.diagonal()
        damped: Singles = squares + (SHARED.damping * squares.mean() + _SMALLEST_DIVISOR)
        return damped

    def _penalties_and_step_sizes(self) -> tuple[Singles, StepSizes]:
        """Penalties that balance X with Y, and steps of about one over the curvature.

        Σλ² / Σλ, which takes no decomposition, serves as the size of a matrix's eigenvalues λ.
        """
        tuning = THETA_FLOOR
        n = len(self._dual)
        x, rest = self._factor[0], self._factor[1:]
        squares = self._damped_squares()
        rest_squares = np.einsum("ij,ij->j", rest, rest)
        directions = np.divide(rest, np.sqrt(squares), dtype=np.float32)
        primal_trace = _squared_norm(directions)
        primal_size = _squared_norm(directions @ directions.T) / primal_trace
        row_means = self._dual.mean(axis=1)
        row_sum = float(row_means.sum())
        centred_squares = _squared_norm(self._dual) - 2 * n * _squared_norm(row_means) + row_sum**2
        dual_size = max(centred_squares / n, 1.0)

        balance = dual_size / primal_size / math.sqrt(self._density)
        penalty = tuning.penalty * balance
        penalties = self._edges * penalty / np.add.outer(squares, squares)
        spread = penalties @ rest_squares / primal_trace + SHARED.damping * penalty
        rest_curvatures = dual_size + tuning.penalty_curvature * primal_size * spread
        x_curvatures = dual_size + row_sum + penalties @ (x * x)
        longest = tuning.longest_step * np.sqrt(squares / len(self._factor))
        sizes = StepSizes(
            of_x=self._step_share / x_curvatures,
            of_rest=self._step_share / rest_curvatures,
            longest=longest.astype(np.float32),
        )
        return penalties, sizes


def _reflect_sum_to_first_axis(factor: Singles) -> None:
    """Change the vectors by a Householder reflection, which keeps X and cannot lower Σ x_i.

    The other coordinates then add up to 0. While they do, they do not feel the one large
    eigenvalue of Y, whose eigenvector is nearly constant, and so their steps can be longer.
    """
    normal = factor.sum(axis=1)
    normal[0] += math.sqrt(_squared_norm(normal))
    factor -= np.outer(normal * (2 / _squared_norm(normal)), normal @ factor)
    factor[0] *= -1


def _density(adjacency: Booleans) -> float:
    n = len(adjacency)
    return int(np.count_nonzero(adjacency)) / (n * (n - 1))


def _squared_norm(array: Singles) -> float:
    return float(np.vdot(array, array)) + _SMALLEST_DIVISOR


def _centred(matrix: Singles) -> Singles:
    """A symmetric matrix, projected on the vectors whose entries add up to 0."""
    means = matrix.mean(axis=1)
    means -= means.mean() / 2
    centred: Singles = matrix - np.add.outer(means, means)
    return centred


def _root_of_positive_part(matrix: Singles) -> Singles | None:
    """R such that RᵀR is the semidefinite part of the matrix, or None if LAPACK fails.

    The matrix is overwritten.
    """
    n = len(matrix)
    values = np.empty(n, dtype=np.float32)
    # These lengths are enough for syevd at its largest block size.
    work = np.empty(2 * n * n + 70 * n + 4200, dtype=np.float32)
    integer_work = np.empty(5 * n + 3, dtype=np.int64)
    spaces = (work, len(work), integer_work, len(integer_work))
    if call_lapack("ssyevd", b"V", b"L", n, matrix, n, values, *spaces):
        return None
    first = min(int(np.searchsorted(values, 0)), n - 1)
    root: Singles = matrix[first:] * np.sqrt(np.abs(values[first:, None]))
    return root
