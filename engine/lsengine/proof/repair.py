"""Moving a solver's approximate dual point to one that proves a bound.

A first-order solver's S is semidefinite, but its reduced costs are slightly positive. Charging them
all would give a weak bound. So S is moved until they have the right sign, which leaves it slightly
indefinite, and is then shifted along its diagonal until it is semidefinite again.

Nothing here has to be trusted, because `certify` checks the result.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dptsv
from scipy.sparse import csr_array

from lsengine.arrays import EPSILON, Floats
from lsengine.model.semidefinite import Model
from lsengine.proof.certificate import certify
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.proof.tridiagonal import (
    Tridiagonal,
    scaled_blocks,
    tridiagonal_form,
)
from lsengine.solvers.protocol import Iterate
from lsengine.tuning.proof import PROOF


class DiagonalShift(NamedTuple):
    """A direction D = diag(d) in which to shift S, and what a step along it costs.

    Every feasible point has ⟨D, B(z)⟩ ≤ relative_cost · cᵀz + absolute_cost. The direction is
    positive, except at the constant corners of blocks, where it is 0.
    """

    direction: Floats
    relative_cost: float
    absolute_cost: float


class DualRepair:
    """Makes certificates from the iterates of a solver on one model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._diagonal_terms = model.variable_terms[:, model.layout.diagonal]
        self._diagonal_constants = model.constant_terms[:, model.layout.diagonal].toarray()[0]
        self._cost_of_row = _cost_of_each_row(model, self._diagonal_terms)
        corners = model.layout.diagonal[model.constant_corners]
        self._corner_positions = corners
        self._corner_values = self._diagonal_constants[model.constant_corners]
        self._row_scales: Floats | None = None
        self._correction = model.variable_terms.T

    def improve(self, iterate: Iterate, best: SumOfSquares) -> SumOfSquares:
        """A certificate made from the iterate if it proves a lower bound than `best`, or `best`."""
        model = self._model
        if not np.isfinite(iterate.dual).all() or not np.isfinite(iterate.multipliers).all():
            return best
        if model.costs.max() > 0 and best.bound > 0:
            dual = self._cancel_reduced_costs(iterate)
            best = self._shift_and_certify(iterate, dual, self._shift_by_costs(best.bound), best)
        if not model.is_packing:
            dual = self._cancel_reduced_costs(iterate)
            best = self._shift_and_certify(iterate, dual, self._uniform_shift(dual), best)
        return best

    def _cancel_reduced_costs(self, iterate: Iterate) -> Floats:
        """Move S so that r_v = 0 for the variables in use, and r_v ≤ 0 for those that are at 0.

        Here r_v = c_v + Σ_k ⟨S_k, A_v⟩ - (Aᵀλ)_v + g_v is the reduced cost, with g from any S_j.
        A variable may stand in several entries. Its excess is spread over them by least squares,
        in the metric that the solver works in.
        """
        model, squares = self._model, iterate.squares
        excess = model.objective + model.variable_terms @ iterate.dual
        excess -= iterate.cuts.transposed @ iterate.multipliers
        if squares is not None:
            excess += squares.quadratic
        if self._model.nonnegative:
            excess = np.where(iterate.point > 0, excess, np.maximum(excess, 0))
        if iterate.row_scales is not self._row_scales:
            self._row_scales = iterate.row_scales
            self._correction = _least_squares_correction(self._model, iterate.row_scales).T
        change: Floats = self._correction @ excess
        return np.subtract(iterate.dual, change, out=change)

    def _shift_by_costs(self, bound: float) -> DiagonalShift:
        """The shift whose cost is nearly a multiple of the objective, and so is small.

        For θ⁺ of an unweighted graph, it has d = 1 and ⟨D, Y⟩ = cᵀx exactly.
        """
        model, orbits = self._model, self._model.row_orbits
        n = len(model.costs) if orbits is None else orbits.vertex_count
        direction = np.maximum(self._cost_of_row, min(model.typical_cost, bound / n))
        if orbits is not None:
            direction *= orbits.weights
        return self._priced(direction, relative_cost=1.0)

    def _uniform_shift(self, dual: Floats) -> DiagonalShift:
        """A multiple of the identity that dominates S. It serves where the bound may be ≤ 0."""
        matrices = self._model.layout.unpack(np.abs(dual))
        norm = max(float(matrix.sum(axis=1).max()) for matrix in matrices)
        size = self._model.typical_cost + 2 * norm
        return self._priced(np.full(len(self._model.layout.diagonal), size), relative_cost=0.0)

    def _priced(self, direction: Floats, relative_cost: float) -> DiagonalShift:
        model = self._model
        direction[model.constant_corners] = 0
        excess = self._diagonal_terms @ direction - relative_cost * model.objective
        constant = self._diagonal_constants @ direction
        return DiagonalShift(direction, relative_cost, float(np.abs(excess).sum() + constant))

    def _shift_and_certify(
        self, iterate: Iterate, dual: Floats, shift: DiagonalShift, best: SumOfSquares
    ) -> SumOfSquares:
        """Add e D to S for the best step e, and prove the bound if it is lower than `best`.

        S + e D is semidefinite if its blocks without their corners are, and each corner is set to
        its Schur complement. With t(e) for what these corners add to the bound,

            cᵀz ≤ t(e) + constant + e (relative_cost · cᵀz + absolute_cost).

        Solving this for cᵀz amounts to multiplying S and λ by 1 / (1 - e · relative_cost). The
        array `dual` is overwritten, and becomes that of the certificate.
        """
        model = self._model
        dual[self._corner_positions] = 0
        constant = float((model.constant_terms @ dual)[0] + iterate.multipliers @ iterate.cuts.rhs)
        scaled = scaled_blocks(model.layout, dual, shift.direction, model.constant_corners)
        reduced = tridiagonal_form(scaled, model.constant_corners)
        del scaled  # the proof needs its memory
        found = _best_step(reduced, self._corner_values, constant, shift)
        if found is None:
            return best
        step, corners = found
        total = corners @ self._corner_values + constant + max(step, 0) * shift.absolute_cost
        if total / (1 - shift.relative_cost * step) >= best.bound:
            return best

        diagonal = dual[model.layout.diagonal]
        factor = 1.0
        rounding = EPSILON * max(model.layout.orders) * np.abs(reduced.diagonal).max(initial=1.0)
        for extra in rounding * np.array(PROOF.margins):
            if step + extra >= 1:
                break
            shifted = diagonal + (step + extra) * shift.direction
            shifted[model.constant_corners] = corners + extra * (corners + shift.direction.max())
            old_factor, factor = factor, 1 / (1 - shift.relative_cost * (step + extra))
            dual *= factor / old_factor
            dual[model.layout.diagonal] = factor * shifted
            squares = iterate.squares and replace(iterate.squares, multiplier=factor)
            certificate = certify(model, iterate.cuts, dual, factor * iterate.multipliers, squares)
            if certificate is not None:
                return certificate if certificate.bound < best.bound else best
        return best


def _cost_of_each_row(model: Model, diagonal_terms: "csr_array[np.float64]") -> Floats:
    """The costs, each spread evenly over the diagonal entries in which its variable stands."""
    orbits = model.row_orbits
    if orbits is not None:
        per_vertex: Floats = np.append(0, model.costs) / orbits.sizes
        return per_vertex[orbits.orbit_of_row]
    terms = diagonal_terms[: len(model.costs)].tocoo()
    traces = np.bincount(terms.row, np.abs(terms.data), len(model.costs))
    costs = np.zeros(len(model.layout.diagonal))
    np.maximum.at(costs, terms.col, model.costs[terms.row] / traces[terms.row])
    return costs


def _least_squares_correction(model: Model, row_scales: Floats) -> "csr_array[np.float64]":
    """Row v is the change of S that raises r_v by 1 and has the least norm once it is scaled."""
    terms, layout = model.variable_terms, model.layout
    weights = layout.outer(row_scales**2)
    layout.scale_off_diagonal(weights, 0.5)
    changes = terms.data * weights[terms.indices]
    effects = np.add.reduceat(changes * terms.data, terms.indptr[:-1])
    changes /= np.repeat(effects, np.diff(terms.indptr))
    return csr_array((changes, terms.indices, terms.indptr), shape=terms.shape)


def _best_step(
    reduced: Tridiagonal, corner_values: Floats, constant: float, shift: DiagonalShift
) -> tuple[float, Floats] | None:
    """The step e in (-1, 1) that gives the least bound, and the Schur complement of each corner.

    With w for the border, weighted by the roots of the corners' values, t(e) = wᵀ(T + eI)⁻¹w. That
    takes one tridiagonal solve. The bound is a convex function of e divided by a linear one, so its
    slope changes sign once, and bisection finds the place. None means that no step is enough.
    """
    weighted = reduced.border.copy()
    weighted[reduced.border_rows] *= np.sqrt(corner_values)
    low, high = -1.0, 1.0
    found = None
    while high - low > EPSILON:
        step = (low + high) / 2
        _, _, solution, indefinite = dptsv(reduced.diagonal + step, reduced.subdiagonal, weighted)
        if indefinite or reduced.diagonal[0] + step <= 0:
            low = step
            continue
        cost = shift.absolute_cost if step > 0 else 0.0
        numerator = weighted @ solution + constant + step * cost
        numerator_slope = cost - solution @ solution
        denominator = 1 - shift.relative_cost * step
        if numerator_slope * denominator + shift.relative_cost * numerator < 0:
            low = step
        else:
            high = step
            found = step, solution
            if high - low < PROOF.step_accuracy * abs(step):
                break
    if found is None:
        return None
    step, solution = found
    return step, (weighted * solution)[reduced.border_rows] / corner_values
