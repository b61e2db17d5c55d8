"""Tests that put θ of an unweighted graph below or above a number, by one factorisation each."""

import numpy as np

from lsengine.arrays import EPSILON, Booleans, Floats, Singles
from lsengine.lapack import call_lapack
from lsengine.tuning.shared import SHARED

# This keeps a division by X_ii = 0 finite.
_LEAST_SHIFT = 1e-9


def proves_theta_at_most(adjacency: Booleans, edge_entries: Singles, level: float) -> bool:
    """Whether θ ≤ level follows from these entries for the edges. Any entries may be tried.

    Let T have t - 1 on its diagonal, any entries on the edges, and -1 elsewhere. If T ⪰ 0, then
    θ ≤ t. See Lovász, "On the Shannon capacity of a graph" (1979), theorem 3.

    If Cholesky's method runs to the end on T, then T ⪰ -δI with δ = 2 (n + 1) ε trace(T), as in
    `proof/certificate.py`. So t is taken that far below the level, and as far again for its own
    rounding. The entries -1 are exact, and only one triangle is read.
    """
    n = len(adjacency)
    matrix = np.where(adjacency, edge_entries, -1).astype(np.float64)
    rounding = 2 * (n + 1) * EPSILON * n * level
    np.fill_diagonal(matrix, level - 2 * rounding - 1)
    return _has_cholesky_factor(matrix)


def shows_theta_at_least(adjacency: Booleans, x: Singles, products: Singles, level: float) -> bool:
    """Whether θ ≥ level follows from an approximate primal point, up to rounding errors.

    Let Z be X with 0 on the edges and with δ added to its diagonal. If Z ⪰ xxᵀ, then Z is the Gram
    matrix of an orthogonal representation, and θ ≥ Σ x_i² / Z_ii (Lovász, theorem 5). The test is
    made with nearly the largest δ at which this sum reaches the level.
    """
    first = x.astype(np.float64)
    numerators = first * first
    diagonal = products.diagonal().astype(np.float64) + _LEAST_SHIFT
    terms = numerators / diagonal
    first_excess = excess = terms.sum() - level * (1 + SHARED.float32_accuracy)
    if not excess > 0:
        return False
    # The sum is convex in δ, so Newton's method never goes past that δ.
    while excess > SHARED.damping * first_excess + SHARED.float32_accuracy:
        diagonal += excess / (terms / diagonal).sum()
        terms = numerators / diagonal
        excess = terms.sum() - level * (1 + SHARED.float32_accuracy)
    matrix = np.where(adjacency, 0, products).astype(np.float64)
    np.fill_diagonal(matrix, diagonal)
    matrix -= np.outer(first, first)
    return _has_cholesky_factor(matrix)


def _has_cholesky_factor(matrix: Floats) -> bool:
    """Whether Cholesky's method runs to the end on the matrix, which is overwritten."""
    n = len(matrix)
    failure = call_lapack("dpotrf", b"L", n, matrix, n)
    return not failure and bool(np.isfinite(matrix.diagonal()).all())
