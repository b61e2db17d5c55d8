"""A primal-dual interior-point method, for small models on which ADMM is slow to converge.

It takes the direction of Helmberg, Rendl, Vanderbei and Wolkowicz, "An interior-point method for
semidefinite programming" (1996), with the corrector of Mehrotra, "On the implementation of a
primal-dual interior point method" (1992). With the inequalities z ≥ 0 and the cuts written as
Gz ≤ h, the two problems are

    max cᵀz            subject to  Y_k = B_k(z) ⪰ 0,  s = h - Gz ≥ 0,
    min ⟨C, S⟩ + hᵀλ   subject to  c + A*(S) - Gᵀλ = 0,  S_k ⪰ 0,  λ ≥ 0.

Each step solves a dense system with a row for each variable.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve, eigh
from scipy.sparse import csr_array, eye_array, vstack

from lsengine.arrays import EPSILON, Floats
from lsengine.budget import Budget
from lsengine.model.blocks import ONE, Block
from lsengine.model.cuts import Cuts
from lsengine.model.semidefinite import Model
from lsengine.solvers.protocol import Iterate
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import ADMM, INTERIOR_POINT


def cost_in_admm_iterations(model: Model) -> float:
    """About how many iterations of ADMM take as long as this method. Infinite if it cannot fit."""
    if 2 * 8 * model.size**2 > SHARED.spare_bytes:  # the system, and what is added to it
        return math.inf
    operations = model.size**3 / 3
    for block in model.blocks:
        operations += 4 * min(model.size, len(block.variables)) * block.order**3
    # The calls for a block take ADMM as long as the entries of a small one.
    entries = model.layout.size + len(model.blocks) * ADMM.least_order_for_derivative**2 / 2
    return operations / (INTERIOR_POINT.operations_per_entry * entries)


def polished(model: Model, rough: Iterate, budget: Budget) -> Iterate | None:
    """The optimum with the cuts of this iterate, or None if no better point than it was reached."""
    problem = _Problem(model, rough.cuts)
    error, best = min(problem.central_path(budget), key=lambda pair: pair[0])
    if not error < rough.residual:
        return None
    objective = float(model.objective @ best.point)
    return replace(
        rough,
        point=best.point,
        dual=model.typical_cost * model.layout.pack(best.duals),
        multipliers=model.typical_cost * best.multipliers[: len(rough.cuts)],
        objective=objective,
        lagrangian=objective + model.typical_cost * best.gap,
        residual=error,
    )


@dataclass(frozen=True, eq=False)
class _Point:
    """The variables z, Y_k, S_k, s and λ, or a change to them."""

    point: Floats
    primals: list[Floats]
    duals: list[Floats]
    slacks: Floats
    multipliers: Floats

    @property
    def gap(self) -> float:
        """The duality gap ⟨Y, S⟩ + sᵀλ."""
        of_blocks = sum(map(np.vdot, self.primals, self.duals))
        return float(of_blocks + self.slacks @ self.multipliers)

    def moved(self, step: "_Point", share: float) -> "_Point":
        """Take the step, but on each side at most this share of the way to the boundary."""
        primal = min(1, share * _longest(self.primals, step.primals, self.slacks, step.slacks))
        dual = min(1, share * _longest(self.duals, step.duals, self.multipliers, step.multipliers))
        return _Point(
            self.point + primal * step.point,
            [old + primal * new for old, new in zip(self.primals, step.primals, strict=True)],
            [old + dual * new for old, new in zip(self.duals, step.duals, strict=True)],
            self.slacks + primal * step.slacks,
            self.multipliers + dual * step.multipliers,
        )


def _longest(
    matrices: list[Floats], changes: list[Floats], vector: Floats, change: Floats
) -> float:
    """The longest step that keeps these matrices semidefinite, and this vector nonnegative."""
    rates = [
        -eigh(step, matrix, eigvals_only=True, check_finite=False)[0]
        for matrix, step in zip(matrices, changes, strict=True)
    ]
    fastest = float(np.max(-change / vector, initial=max(rates)))
    return 1 / fastest if fastest > 0 else math.inf


class _Terms:
    """The constant C and the matrices A_v of one block.

    Attributes:
        variables: Those that occur in the block.
        matrices: A row for each of these, with all entries of its A_v.
    """

    def __init__(self, block: Block, size: int) -> None:
        self.order = order = block.order
        self.constant = block.value(np.zeros(size))
        terms = np.flatnonzero(block.variables != ONE)
        self.variables, owners = np.unique(block.variables[terms], return_inverse=True)
        rows, columns = block.rows[terms], block.columns[terms]
        values = block.coefficients[terms] * np.where(rows == columns, 0.5, 1.0)
        places = np.concatenate([rows * order + columns, columns * order + rows])
        entries = (np.tile(values, 2), (np.tile(owners, 2), places))
        self.matrices = csr_array(entries, shape=(len(self.variables), order**2))

    def times(self, point: Floats) -> Floats:
        """The matrix Σ_v z_v A_v."""
        total: Floats = self.matrices.T @ point[self.variables]
        return total.reshape(self.order, self.order)

    def add_to_system(self, system: Floats, dual: Floats, inverse: Floats) -> None:
        """Add ⟨A_u, S A_v Y⁻¹⟩ to each entry (u, v), for as many v at once as stay in the cache."""
        count = max(1, SHARED.entries_per_chunk // self.order**2)
        for start in range(0, len(self.variables), count):
            chunk = slice(start, start + count)
            stack = self.matrices[chunk].toarray().reshape(-1, self.order, self.order)
            products = (dual @ stack @ inverse).reshape(len(stack), -1)
            system[np.ix_(self.variables, self.variables[chunk])] += self.matrices @ products.T


class _Problem:
    """A model with its cuts, and with costs of about 1."""

    def __init__(self, model: Model, cuts: Cuts) -> None:
        self._costs = model.objective / model.typical_cost
        self._blocks = [_Terms(block, model.size) for block in model.blocks]
        signs = -eye_array(model.size if model.nonnegative else 0, model.size)
        self._rows = csr_array(vstack([cuts.matrix, signs]))
        self._rhs = np.append(cuts.rhs, np.zeros(signs.shape[0]))
        self._degree = sum(model.layout.orders) + len(self._rhs)

    def central_path(self, budget: Budget) -> Iterator[tuple[float, _Point]]:
        """Yield each point with its error, until that is tiny or the system is singular."""
        identities = [np.eye(block.order) for block in self._blocks]
        ones, size = np.ones(len(self._rhs)), float(np.abs(self._costs).sum()) + 1
        duals = [size * identity for identity in identities]
        now = _Point(np.zeros(len(self._costs)), identities, duals, ones, size * ones)
        for _ in range(INTERIOR_POINT.most_steps):
            error = self._error(now)
            yield error, now
            if not error > EPSILON ** (2 / 3) or budget.spent():
                return
            try:
                now = self._next_point(now)
            except LinAlgError:
                return

    def _error(self, now: _Point) -> float:
        """The largest of the gap and the two infeasibilities, relative to the objective."""
        scale = 1 + abs(float(self._costs @ now.point))
        matrices, vector = self._primal_residuals(now)
        primal = math.hypot(*map(np.linalg.norm, [*matrices, vector]))
        dual = float(np.abs(self._reduced_costs(now.duals, now.multipliers)).sum())
        return max(now.gap / scale, primal, dual / scale)

    def _primal_residuals(self, now: _Point) -> tuple[list[Floats], Floats]:
        """The matrices B_k(z) - Y_k, and the vector h - Gz - s."""
        pairs = zip(self._blocks, now.primals, strict=True)
        matrices = [block.constant + block.times(now.point) - primal for block, primal in pairs]
        return matrices, self._rhs - self._rows @ now.point - now.slacks

    def _reduced_costs(self, duals: list[Floats], multipliers: Floats) -> Floats:
        """The vector c + A*(S) - Gᵀλ."""
        reduced: Floats = self._costs - self._rows.T @ multipliers
        for block, dual in zip(self._blocks, duals, strict=True):
            reduced[block.variables] += block.matrices @ dual.ravel()
        return reduced

    def _next_point(self, now: _Point) -> _Point:
        """Predict how far the gap can fall, and take the Newton step towards that central point."""
        inverses: list[Floats] = [
            np.linalg.inv(primal).astype(np.float64) for primal in now.primals
        ]
        system = (self._rows.T * (now.multipliers / now.slacks) @ self._rows).toarray()
        for block, dual, inverse in zip(self._blocks, now.duals, inverses, strict=True):
            block.add_to_system(system, dual, inverse)
        system[np.diag_indices_from(system)] *= 1 + len(system) * EPSILON  # its rounding error
        factor = cho_factor(system, overwrite_a=True, check_finite=False)

        zeros = [np.zeros_like(dual) for dual in now.duals]
        predictor = self._newton_step(now, inverses, factor, zeros, np.zeros(len(self._rhs)))
        target = (now.moved(predictor, 1.0).gap / now.gap) ** 2 * now.gap / self._degree
        changes = zip(predictor.duals, predictor.primals, strict=True)
        products = [target * np.eye(len(dual)) - dual @ primal for dual, primal in changes]
        of_rows = target - predictor.multipliers * predictor.slacks
        corrector = self._newton_step(now, inverses, factor, products, of_rows)
        return now.moved(corrector, INTERIOR_POINT.step_share)

    def _newton_step(
        self,
        now: _Point,
        inverses: list[Floats],
        factor: tuple[Floats, bool],
        products: list[Floats],
        of_rows: Floats,
    ) -> _Point:
        """The step after which, to first order, S_k Y_k are `products` and λ ∘ s is `of_rows`."""

        def duals_after(primals: list[Floats], slacks: Floats) -> tuple[list[Floats], Floats]:
            """S and λ after a step that changes Y and s by these amounts."""
            terms = zip(products, now.duals, primals, inverses, strict=True)
            duals = [(goal - dual @ change) @ inverse for goal, dual, change, inverse in terms]
            multipliers = (of_rows - now.multipliers * slacks) / now.slacks
            return [(dual + dual.T) / 2 for dual in duals], multipliers

        primals, slacks = self._primal_residuals(now)
        reduced_costs = self._reduced_costs(*duals_after(primals, slacks))
        point = cho_solve(factor, reduced_costs, check_finite=False)
        primals = [
            old + block.times(point) for old, block in zip(primals, self._blocks, strict=True)
        ]
        slacks -= self._rows @ point
        duals, multipliers = duals_after(primals, slacks)
        duals = [new - old for new, old in zip(duals, now.duals, strict=True)]
        return _Point(point, primals, duals, slacks, multipliers - now.multipliers)
