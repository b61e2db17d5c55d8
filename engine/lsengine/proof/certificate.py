"""The check that turns a solver's numbers into a sum of squares, and bounds it."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array

from lsengine.arrays import EPSILON, Floats
from lsengine.model.cuts import Cuts
from lsengine.model.graph import whole_numbers
from lsengine.model.semidefinite import Model
from lsengine.model.vertex_duals import SecondLevelProof
from lsengine.proof.sum_of_squares import SumOfSquares


class DualTerms(NamedTuple):
    """The function Σ_k ⟨S_k, B_k(z)⟩ = constant + linearᵀz, as computed in floating point.

    Attributes:
        constant_size, linear_size: The sums of the sizes of all terms that went into these.
        longest_sum: The most terms that went into one number.
    """

    constant: float
    constant_size: float
    linear: Floats
    linear_size: float
    longest_sum: int

    def plus(self, squares: SecondLevelProof | None) -> Self:
        """The function with the polynomial that stands for these squares of degree three."""
        if squares is None:
            return self
        assert squares.quadratic is not None
        terms = squares.multiplier * squares.quadratic
        return self._replace(
            linear=self.linear + terms,
            linear_size=self.linear_size + float(np.abs(terms).sum()),
            longest_sum=self.longest_sum + 1,
        )


def trivial_certificate(model: Model) -> SumOfSquares:
    """The certificate with S = 0 and no cuts: cᵀz is at most the sum of the positive costs."""
    gains = np.maximum(model.costs, 0)
    total = math.fsum(gains)
    if not whole_numbers(gains) or model.row_orbits is not None:  # an orbit's cost is rounded
        total *= 1 + 4 * EPSILON
    return SumOfSquares(total, None, np.zeros(0))


def certify(
    model: Model,
    cuts: Cuts,
    dual: Floats | None,
    multipliers: Floats,
    squares: SecondLevelProof | None = None,
) -> SumOfSquares | None:
    """Prove a bound from S, λ and any S_j, or return None if S ⪰ 0 or λ ≥ 0 cannot be shown.

    A Cholesky factorisation shows that S_k ⪰ -δ_k I for a tiny δ_k. Weak duality then holds for
    S_k + δ_k I, which adds at most δ_k trace(B_k(z)) to the bound.
    """
    if dual is None:
        dual = np.zeros(model.layout.size)
    if not np.isfinite(dual).all() or not np.isfinite(multipliers).all() or (multipliers < 0).any():
        return None
    shifts = _shifts_to_semidefinite(model, dual)
    if shifts is None:
        return None

    terms = DualTerms(
        constant=float((model.constant_terms @ dual)[0]),
        constant_size=_sum_of_sizes(model.constant_terms, dual),
        linear=model.variable_terms @ dual,
        linear_size=_sum_of_sizes(model.variable_terms, dual),
        longest_sum=max(model.most_terms_per_variable, model.constant_terms.nnz),
    )
    bound = weak_duality_bound(model, cuts, multipliers, terms.plus(squares))
    bound += float(shifts @ model.largest_traces)
    if not math.isfinite(bound):
        return None
    matrices = dual if dual.any() else None
    return SumOfSquares(bound, cuts.rows, multipliers, cuts, matrices, second_level=squares)


def weak_duality_bound(model: Model, cuts: Cuts, multipliers: Floats, terms: DualTerms) -> float:
    """The bound that follows from matrices S_k ⪰ 0 with these terms, and from multipliers λ ≥ 0.

    At a feasible point z, the terms ⟨S_k, B_k(z)⟩ and λᵀ(b - Az) are not negative. Adding them to
    the objective gives

        cᵀz ≤ Σ_k ⟨S_k, C_k⟩ + λᵀb + rᵀz,

    where r is the vector of reduced costs. Since |z| ≤ 1, the term rᵀz is at most the sum of
    max(r_v, 0) over the variables that are ≥ 0, and of |r_v| over the others. This is the approach
    of Jansson, Chaykin and Keil, "Rigorous error bounds for the optimal value in semidefinite
    programming" (2007).

    Rounding is charged too. A sum of k terms is off by at most about k u times the sum of their
    sizes, where u is the unit roundoff, and it is charged twice that. This also covers data that
    were rounded from decimal to binary.
    """
    terms_per_cost = len(cuts) + terms.longest_sum + 3
    costs = model.objective + terms.linear - cuts.transposed @ multipliers
    # The rounding of c_v is charged only where r_v may be positive, so a large penalty is harmless.
    gains = np.maximum(costs + terms_per_cost * EPSILON * np.abs(model.objective), 0)
    if not model.nonnegative:
        gains[len(model.costs) :] = np.abs(costs[len(model.costs) :])
    gain = float(gains.sum())

    cost_sizes = terms.linear_size + multipliers @ cuts.sizes()
    total_sizes = terms.constant_size + multipliers @ np.abs(cuts.rhs) + gain
    terms_in_total = len(cuts) + model.size + terms.longest_sum + 4
    rounding = EPSILON * (terms_per_cost * cost_sizes + terms_in_total * total_sizes)
    return float(terms.constant + multipliers @ cuts.rhs + gain + rounding)


def _sum_of_sizes(terms: "csr_array[np.float64]", dual: Floats) -> float:
    """The sum of the sizes of all products that go into `terms @ dual`."""
    products = dual[terms.indices]
    products *= terms.data
    return float(np.abs(products, out=products).sum())


def _shifts_to_semidefinite(model: Model, dual: Floats) -> Floats | None:
    """Numbers δ_k with S_k ⪰ -δ_k I, or None if the Cholesky factorisation of a block fails.

    If Cholesky's method runs to the end on a matrix S of order m, its factor is exact for a matrix
    within about (m + 1) u trace(S) of S in the 2-norm. δ is four times that. See Higham, "Accuracy
    and Stability of Numerical Algorithms", section 10.1, and Rump, "Verification of positive
    definiteness" (2006).
    """
    shifts = np.zeros(len(model.blocks))
    for number, matrix in enumerate(model.layout.unpack(dual)):
        if not matrix.any():
            continue
        shifts[number] = 2 * (len(matrix) + 1) * EPSILON * matrix.trace()
        factor, failure = lapack.dpotrf(matrix, lower=True, overwrite_a=True)
        if failure or not np.isfinite(factor.diagonal()).all():
            return None
    return shifts
