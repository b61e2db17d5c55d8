"""ADMM in its Douglas-Rachford form, for a model whose cuts change while it is solved.

See Eckstein and Bertsekas, "On the Douglas-Rachford splitting method and the proximal point
algorithm for maximal monotone operators" (1992), and for semidefinite programs Wen, Goldfarb and
Yin, "Alternating direction augmented Lagrangian methods for semidefinite programming" (2010).
"""

import math

import numpy as np

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.cuts import Cuts
from lsengine.model.layout import ROOT_TWO
from lsengine.model.semidefinite import Model
from lsengine.solvers.admm.anderson import AndersonAcceleration
from lsengine.solvers.admm.embedding import Embedding
from lsengine.solvers.admm.over_relaxation import OverRelaxation
from lsengine.solvers.admm.polyhedron import Polyhedron
from lsengine.solvers.admm.product_cone import ProductCone
from lsengine.solvers.admm.scaling import AdaptiveScaling, Scaling, ScalingRule, UnscaledIterate
from lsengine.solvers.interior_point import cost_in_admm_iterations, polished
from lsengine.solvers.protocol import Iterate, PrimalDualPoint
from lsengine.threads import blas_threads
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import ADMM


class AdmmSolver:
    """Alternates between the semidefinite cone and the polyhedron P = {z ≥ 0, Az ≤ b}.

    With the penalty ρ, one iteration on the block-diagonal matrix V is

        Y = the projection of V on the cone        (the dual point is S = ρ (Y - V))
        z = argmin over P of ρ/2 ‖B(z) - (2Y - V)‖² - cᵀz
        V ← V + B(z) - Y.

    Matrices are scaled, and are stored as vectors with their off-diagonals times √2, so that dot
    products are Frobenius products. Both projections are approximate. That on the cone is exact
    only where an iterate is reported. That on P goes on from its last multipliers, so these are a
    part of the state that Anderson acceleration extrapolates.

    If the iterates diverge, the solver starts again from 0 without acceleration. On a small model,
    an interior-point method finds the point to go on from, once ADMM has taken as long as it will.

    Args:
        start: The point to start from. Without one, z and S start at 0.
    """

    keeps_iterate = True

    def __init__(
        self,
        model: Model,
        scaling_rule: ScalingRule | None = None,
        start: PrimalDualPoint | None = None,
    ) -> None:
        self.patience = ADMM.patience
        self._model = model
        has_many_blocks = len(model.blocks) ** 2 >= max(model.layout.orders)
        self._has_many_entries = has_many_blocks and model.layout.size >= ADMM.many_entries
        self._has_start = start is not None
        self._iterations = 0
        self._step_length = 1.0
        self._has_diverged = False
        self._absurd_advances = 0
        self._polish_due = math.inf
        self._cone = ProductCone(model.layout, single=True)
        self._scaling_rule = scaling_rule or AdaptiveScaling(model)
        self._scaling = self._scaling_rule.first_guess()
        self._latest: UnscaledIterate | None = None
        # This is made when the first step needs it, as it takes much of the memory.
        self._acceleration: AndersonAcceleration | OverRelaxation | None = None
        self._iterations_to_polish = max(ADMM.usual_iterations, cost_in_admm_iterations(model))
        if start is None:
            self._start_at_zero(Cuts.none(model.size))
        else:
            self.warm_start(start)

    def set_cuts(self, cuts: Cuts, multipliers: Floats) -> None:
        self._take_cuts(cuts)
        self._restart(self._matrix, self._anchor, multipliers)

    def warm_start(self, start: PrimalDualPoint) -> None:
        self._take_cuts(start.cuts)
        unscaled = UnscaledIterate(self._iterations, start.point, start.dual, 1.0)
        scaling = self._scaling_rule.propose(self._scaling, unscaled) or self._scaling
        self._rescale(scaling, unscaled, start.multipliers)

    def advance(self, budget: Budget) -> Iterate:
        iterate = self._advance_with_threads(budget)
        if self._diverges(iterate) and not self._has_diverged:
            self._has_diverged = True
            self._start_at_zero(self._cuts)
            return self._advance_with_threads(budget)
        if self._iterations < self._polish_due:
            return iterate
        optimum = polished(self._model, iterate, budget)
        if optimum is not None:
            self._cone = ProductCone(self._model.layout, single=False)
            self._latest = None
            self.warm_start(optimum)
        self._polish_due = math.inf
        return optimum or iterate

    def _take_cuts(self, cuts: Cuts) -> None:
        self._cuts = cuts
        self._polish_due = self._iterations + self._iterations_to_polish

    def _diverges(self, iterate: Iterate) -> bool:
        """Whether the estimate is not a number, or has long been far above the sum of all costs."""
        trivial_bound = np.abs(self._model.costs).sum() + self._model.typical_cost
        is_absurd = iterate.lagrangian > 2 * trivial_bound
        self._absurd_advances = self._absurd_advances + 1 if is_absurd else 0
        is_finite = math.isfinite(iterate.lagrangian)
        return not is_finite or self._absurd_advances >= ADMM.advances_to_diverge

    def _advance_with_threads(self, budget: Budget) -> Iterate:
        if budget.threads == 1 or not self._cone.suits_threads:
            return self._advance(budget, 1)
        with blas_threads(1, 0):  # the threads each take some of the blocks instead
            return self._advance(budget, budget.threads)

    def _start_at_zero(self, cuts: Cuts) -> None:
        """Start with the first guess at the scaling, as its rule can learn nothing from 0."""
        model = self._model
        self._take_cuts(cuts)
        self._latest = None
        self._step_length = 1.0
        zero = UnscaledIterate(0, np.zeros(model.size), np.zeros(model.layout.size), 1.0)
        self._rescale(self._scaling_rule.first_guess(), zero, np.zeros(len(cuts)))

    def _advance(self, budget: Budget, threads: int) -> Iterate:
        self._adapt_scaling()
        count = ADMM.iterations_per_advance
        if self._has_many_entries:
            count *= SHARED.growth
        residual = np.empty_like(self._state)
        projection, _, _ = self._split(residual)
        for _ in range(count - 1):
            if budget.spent():
                break
            self._cone.estimate_projection(self._matrix, projection, threads)
            self._step(residual)
        self._cone.project(self._matrix, projection, threads)
        dual = projection - self._matrix
        dual *= self._scaling.penalty
        coordinates, multipliers = self._step(residual)
        del residual, projection  # the report needs their memory
        earlier_residual = math.inf if self._latest is None else self._latest.residual
        iterate = self._report(coordinates, dual, self._unscaled_multipliers(multipliers))
        if self._cone.single and _needs_float64(iterate.residual, earlier_residual):
            self._cone = ProductCone(self._model.layout, single=False)
            self._acceleration = None
        return iterate

    def _step(self, residual: Floats) -> tuple[Floats, Floats]:
        """Do the rest of an iteration. Returns z and λ, both scaled.

        Args:
            residual: Holds Y in place of V, and is overwritten with the plain step of the state.
        """
        self._iterations += 1
        matrix_step, anchor_step, multiplier_step = self._split(residual)
        embedding = self._embedding
        coordinates = embedding.nearest_to_reflection(matrix_step, self._matrix, self._anchor)
        coordinates[: len(self._cost_step)] += self._cost_step
        np.maximum(self._multipliers, 0, out=self._multipliers)
        multipliers = self._multipliers.copy()
        self._polyhedron.project(coordinates, multipliers, self._step_length)

        np.negative(matrix_step, out=matrix_step)
        embedding.add_matrix(coordinates, matrix_step)
        np.subtract(coordinates[: len(self._anchor)], self._anchor, out=anchor_step)
        np.subtract(multipliers, self._multipliers, out=multiplier_step)
        self._step_length = math.sqrt(matrix_step @ matrix_step + anchor_step @ anchor_step)
        self._acceleration = self._acceleration or self._new_acceleration()
        self._acceleration.extrapolate(self._state, residual)
        return coordinates, multipliers

    def _new_acceleration(self) -> AndersonAcceleration | OverRelaxation:
        if self._has_many_entries or self._has_diverged:
            return OverRelaxation(len(self._matrix))
        # Longer steps overshoot from a start at 0, and slow down the tail of a degenerate model.
        step_factor = ADMM.over_relaxation if self._has_start and self._cone.single else 1.0
        return AndersonAcceleration(len(self._state), step_factor)

    def _report(self, coordinates: Floats, dual: Floats, multipliers: Floats) -> Iterate:
        """The iterate in the model's terms, from the scaled z and S."""
        cuts, layout = self._cuts, self._model.layout
        primal = np.zeros(len(dual))
        self._embedding.add_matrix(coordinates, primal)
        point = coordinates * self._embedding.units
        objective = float(self._model.costs @ point[: len(self._model.costs)])
        slack = dual @ primal + multipliers @ (cuts.rhs - cuts.matrix @ point)
        # Without a constant term, B(z) may be 0. The residual is then taken as it is.
        residual = self._step_length / (math.sqrt(primal @ primal) or 1.0)
        del primal  # the next step needs its memory
        dual *= layout.outer(self._scaling.row_scales)
        layout.scale_off_diagonal(dual, 1 / ROOT_TWO)
        self._latest = UnscaledIterate(self._iterations, point, dual, residual)
        return Iterate(
            point=point,
            dual=dual,
            cuts=cuts,
            multipliers=multipliers,
            row_scales=self._scaling.row_scales,
            objective=objective,
            lagrangian=objective + float(slack),
            residual=residual,
            iterations=self._iterations,
            needs_small_residual=True,
        )

    def _unscaled_multipliers(self, scaled: Floats) -> Floats:
        return np.maximum(scaled, 0) / self._polyhedron.cut_norms * self._scaling.penalty

    def _adapt_scaling(self) -> None:
        if self._latest is None:
            return
        scaling = self._scaling_rule.propose(self._scaling, self._latest)
        if scaling is not None:
            self._rescale(scaling, self._latest, self._unscaled_multipliers(self._multipliers))

    def _rescale(self, scaling: Scaling, iterate: UnscaledIterate, multipliers: Floats) -> None:
        """Change the scaling, and go on from this iterate, where V = Y - S / ρ."""
        self._scaling = scaling
        self._cone.forget_derivatives()
        self._acceleration = None
        self._embedding = embedding = Embedding(self._model, scaling.row_scales)
        costs = self._model.costs
        self._cost_step = costs * embedding.units[: len(costs)] / scaling.penalty
        layout = self._model.layout
        matrix = layout.outer(scaling.row_scales) * self._model.blocks_at(iterate.point)
        matrix -= layout.outer(1 / scaling.row_scales) * iterate.dual / scaling.penalty
        layout.scale_off_diagonal(matrix, ROOT_TWO)
        self._restart(matrix, embedding.anchor_at(iterate.point), multipliers)

    def _restart(self, matrix: Floats, anchor: Floats, multipliers: Floats) -> None:
        """Set up the state for the present cuts and scaling, with no history to extrapolate."""
        self._polyhedron = Polyhedron(self._model, self._cuts, self._embedding.units)
        scaled_multipliers = multipliers * self._polyhedron.cut_norms / self._scaling.penalty
        self._anchor_size = len(anchor)
        self._state = np.concatenate([matrix, anchor, scaled_multipliers])
        self._matrix, self._anchor, self._multipliers = self._split(self._state)
        self._acceleration = None

    def _split(self, state: Floats) -> tuple[Floats, Floats, Floats]:
        """Views of the three parts of a state: V, the anchor of the `Embedding`, and λ."""
        first = self._model.layout.size
        second = first + self._anchor_size
        return state[:first], state[first:second], state[second:]


def _needs_float64(residual: float, earlier_residual: float) -> bool:
    """Whether the residual is near the noise of float32, and has ceased to fall quickly."""
    is_slow = residual > SHARED.good_reduction * earlier_residual
    return is_slow and residual < SHARED.float32_accuracy
