"""The proofs of LP bounds, which are of degree one, in time and memory proportional to the rows."""

import math

import numpy as np

from lsengine.arrays import EPSILON, Floats
from lsengine.model.decimals import LARGEST_EXACT_INTEGER
from lsengine.model.rows import Rows
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.tuning.methods import LINEAR

# The data are below 2 to this power in units of the grid, so that their sums stay below 2⁵³.
TOTAL_BITS = 51
SMALLEST_FLOAT = math.ulp(0.0)


def trivial_linear_certificate(weights: Floats) -> SumOfSquares:
    """The certificate with no rows, whose bound is the sum of the positive weights."""
    return certify_linear(weights, Rows.none(len(weights)), np.zeros(0))


def certify_linear(
    weights: Floats, rows: Rows, multipliers: Floats, *, is_program: bool = False
) -> SumOfSquares:
    """Prove wᵀx ≤ λᵀb + Σ max(w - Hᵀλ, 0) for all 0 ≤ x ≤ 1 with Hx ≤ b.

    This is weak duality, and holds for every λ ≥ 0. A multiplier that is negative or not finite
    counts as 0. The others are rounded to a binary grid, and the weights are rounded up to it, so
    that the sums are exact if the rows have whole numbers ≥ 0. A coarser grid is tried too, as it
    turns a solver's 0.9999999999 into 1. Any of a program's numbers may have been rounded.

    >>> certify_linear(np.array([2.0, -1.0, 3.0]), Rows.none(3), np.zeros(0)).bound
    5.0
    """
    multipliers = np.where(np.isfinite(multipliers) & (multipliers > 0), multipliers, 0.0)
    largest_column = _column_sums(rows, np.abs(rows.matrix.data), multipliers).max(initial=0)
    # Rounding at most doubles a multiplier, so no sum below exceeds three times this size.
    size = float(np.maximum(weights, 0).sum() + multipliers @ np.abs(rows.rhs) + largest_column)
    _, exponent = math.frexp(size)
    unit = max(math.ldexp(1.0, exponent - TOTAL_BITS), SMALLEST_FLOAT)
    raised_weights = _above_decimals(np.maximum(weights, -size), unit)  # lower ones gain nothing

    best = _nearest_multiples(multipliers, unit)
    bound = _dual_objective(raised_weights, rows, best)
    _, exponent = math.frexp(multipliers.max(initial=0))
    coarse_unit = max(math.ldexp(1.0, exponent - LINEAR.coarse_multiplier_bits), unit)
    coarse = _nearest_multiples(multipliers, coarse_unit)
    if not np.array_equal(coarse, best):
        coarse_bound = _dual_objective(raised_weights, rows, coarse)
        if coarse_bound <= bound:
            best = coarse
            bound = coarse_bound

    if is_program or not (_are_natural(rows.matrix.data) and _are_natural(rows.rhs)):
        # A sum of k terms is off by at most about k EPSILON / 2 times the sum of their sizes.
        terms = len(rows) + len(weights) + 4
        bound += terms * EPSILON * (size + float(best @ rows.sizes))
    if best.all():
        return SumOfSquares(bound, rows, best)
    used = np.flatnonzero(best)
    return SumOfSquares(bound, rows.take(used), best[used])


def _dual_objective(weights: Floats, rows: Rows, multipliers: Floats) -> float:
    reduced_costs = weights - _column_sums(rows, rows.matrix.data, multipliers)
    return float(multipliers @ rows.rhs + np.maximum(reduced_costs, 0).sum())


def _column_sums(rows: Rows, coefficients: Floats, multipliers: Floats) -> Floats:
    """Hᵀλ, for an H with these coefficients. On a tiny graph, scipy's transpose is far slower."""
    starts = rows.matrix.indptr
    terms = multipliers.repeat(starts[1:] - starts[:-1])
    terms *= coefficients
    return np.bincount(rows.matrix.indices, terms, rows.n).astype(np.float64, copy=False)


def _nearest_multiples(values: Floats, unit: float) -> Floats:
    multiples: Floats = np.rint(values / unit) * unit
    return multiples


def _above_decimals(weights: Floats, unit: float) -> Floats:
    """Multiples of the unit that are at least the decimals from which the weights were read.

    A whole number was read exactly. Any other decimal is below the float after its own.
    """
    is_exact = (weights == np.rint(weights)) & (np.abs(weights) < LARGEST_EXACT_INTEGER)
    ceilings = np.where(is_exact, weights, np.nextafter(weights, np.inf))
    multiples = np.ceil(ceilings / unit) * unit
    # The quotient of a tiny weight can underflow to 0.
    return np.where(multiples < ceilings, multiples + unit, multiples)


def _are_natural(values: Floats) -> bool:
    return bool((values == np.rint(values)).all() and (values >= 0).all())
