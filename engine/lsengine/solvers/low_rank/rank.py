"""Choosing the number of columns of V while the solver runs.

A point that is stationary at one rank solves the semidefinite program only if its dual matrix S
has no negative eigenvalue. So V keeps some short spare columns. A descent method acts on them as a
power iteration that seeks such eigenvalues, and a column that finds one is lengthened. See Journée,
Bach, Absil and Sepulchre, "Low-rank optimization on the cone of positive semidefinite matrices"
(2010).
"""

import math

import numpy as np

from lsengine.arrays import Floats, Singles
from lsengine.solvers.low_rank.constraints import EntryConstraints
from lsengine.solvers.low_rank.lbfgs import move_on_spheres
from lsengine.tuning.solvers import LOW_RANK_SOLVER

# Rows of a multiple of this length fill the processor's vector registers.
ALIGNMENT = 8


def first_rank(n: int, m: int) -> int:
    """A share of √(2 (n + m)), which some optimum with n + m equations does not exceed in rank.

    See Pataki, "On the rank of extreme matrices in semidefinite programs and the multiplicity of
    optimal eigenvalues" (1998).
    """
    return _aligned(LOW_RANK_SOLVER.first_rank_share * math.sqrt(2 * (n + m)))


def random_vectors(n: int, rank: int, x: float, random: np.random.Generator) -> Singles:
    """Vectors on the spheres with x_i = x, which are otherwise independent."""
    vectors = random.standard_normal((n, rank), dtype=np.float32)
    vectors *= math.sqrt(x * (1 - x) / rank)
    vectors[:, 0] = x
    return on_spheres(vectors)


def factor_of(products: Floats) -> Singles:
    """Vectors whose products are nearly the matrix X, from the eigenvectors of X - xxᵀ."""
    n = len(products)
    x = products.diagonal()
    covariance = (products - np.outer(x, x)).astype(np.float32)
    values, eigenvectors = np.linalg.eigh(covariance)
    lengths = np.sqrt(np.maximum(values, 0))
    needed = int(np.count_nonzero(lengths > LOW_RANK_SOLVER.spare_length * lengths[-1]))
    kept = slice(max(n + 1 - _aligned(needed + LOW_RANK_SOLVER.fewest_spare_columns), 0), n)
    return on_spheres(np.column_stack([x, eigenvectors[:, kept] * lengths[kept]]))


def on_spheres(vectors: Singles) -> Singles:
    """The nearest vectors that have ‖v_i‖² = x_i."""
    vectors = np.ascontiguousarray(vectors, dtype=np.float32)
    result = np.empty_like(vectors)
    move_on_spheres(vectors, vectors, 0.0, result)
    return result


def with_spare_columns(
    vectors: Singles,
    gradient: Singles,
    row_scales: Floats,
    constraints: EntryConstraints,
    penalties: Floats,
    least_length: float,
    random: np.random.Generator,
) -> Singles:
    """Nearly the same point, with enough spare columns, and with those lengthened that gain by it.

    Columns are meant in the basis of the singular vectors of V, with its rows scaled. Column 0
    holds x, and stays as it is. So does the basis, unless columns are dropped.

    Args:
        least_length: A shorter column is brought to this length, as it could otherwise sink into
            rounding noise.
    """
    n, rank = vectors.shape
    columns = vectors[:, 1:]
    scaled = columns * row_scales[:, None]
    squares, basis = np.linalg.eigh(scaled.T @ scaled)
    lengths = np.sqrt(np.maximum(squares, 1e-30))
    typical_length = np.average(lengths, weights=lengths)
    spare_count = int(np.searchsorted(lengths, LOW_RANK_SOLVER.spare_length * typical_length))

    spare_basis = basis[:, :spare_count].astype(np.float32)
    spare = columns @ spare_basis
    slopes = np.einsum("ij,ij->j", spare, gradient[:, 1:] @ spare_basis) / 2
    stretches = _best_stretch(spare, slopes, constraints, penalties)
    stretches = np.maximum(stretches, least_length / lengths[:spare_count])
    columns = columns + (spare * (stretches - 1)) @ spare_basis.T

    wanted = _aligned(min(rank - spare_count + LOW_RANK_SOLVER.fewest_spare_columns, n + 1))
    if wanted > rank:
        new = random.standard_normal((n, wanted - rank)) / (math.sqrt(n) * row_scales[:, None])
        columns = np.hstack([columns, least_length * new])
    elif wanted + 2 * ALIGNMENT <= rank:
        columns = columns @ basis[:, rank - wanted - ALIGNMENT :]
    return on_spheres(np.hstack([vectors[:, :1], columns]))


def _best_stretch(
    columns: Singles, slopes: Floats, constraints: EntryConstraints, penalties: Floats
) -> Floats:
    """The factor ≥ 1 for each column q that lowers the augmented Lagrangian most.

    Adding t qqᵀ to X changes it by about t qᵀSq + t² Σ ρ_ij q_i² q_j² / 2, where qᵀSq is the slope.
    """
    stretches = np.ones(len(slopes))
    for number in np.flatnonzero(slopes < 0):
        squares = columns[:, number].astype(np.float64) ** 2
        curvature = penalties @ (squares[constraints.first] * squares[constraints.second])
        # The sphere bends away from q, which matters where q meets no constraint.
        curvature += squares @ squares
        stretches[number] = math.sqrt(1 - slopes[number] / curvature)
    return stretches


def _aligned(rank: float) -> int:
    return ALIGNMENT * max(1, math.ceil(rank / ALIGNMENT))
