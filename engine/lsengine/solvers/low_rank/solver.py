"""The method of multipliers on the factor V."""

import math
from dataclasses import replace

import numpy as np

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.model.semidefinite import Model
from lsengine.solvers.low_rank.constraints import EntryConstraints
from lsengine.solvers.low_rank.lagrangian import AugmentedLagrangian, BarrierObjective
from lsengine.solvers.low_rank.lbfgs import SphereLbfgs
from lsengine.solvers.low_rank.rank import factor_of, first_rank, random_vectors, with_spare_columns
from lsengine.solvers.low_rank.solution import FactoredSolution
from lsengine.solvers.protocol import Iterate
from lsengine.threads import blas_threads
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import LOW_RANK_SOLVER


class LowRankSolver:
    """Solves the model of θ or θ⁺ without cuts. A step costs the rank times the constraints.

    It works in rounds. A round fixes the rank, the scaling and the working set of constraints, and
    then alternates between steps on V and updates of the multipliers.

    Many sparse graphs are degenerate: countless X_ij and x_i are 0 at the optimum, and nothing
    holds them there. Two small changes of the problem cure that. They shrink with the error, and
    cannot make a bound wrong, as the proof sees only the true problem.

    - The *slack* lets X_ij fall slightly below 0. Entries that merely rest at 0 then stay out of
      the working set.
    - A weak logarithmic *barrier* rewards small x_i. For the true weights, S then has room on its
      diagonal in the rows where it is least accurate.

    An iteration is one update of the multipliers, and takes some tens of steps.

    Attributes:
        work: About how many multiplications all steps so far have taken.
    """

    def __init__(self, graph: Graph, model: Model, tolerance: float) -> None:
        self._graph = graph
        self._model = model
        self._tolerance = tolerance
        self._weights = model.costs / model.typical_cost
        self._random = np.random.default_rng(0)
        rank = first_rank(graph.n, graph.m)
        x = 1 / (1 + math.sqrt(2 * graph.m / graph.n))  # about θ / n of a regular graph
        self._method = SphereLbfgs(random_vectors(graph.n, rank, x, self._random))
        self._constraints = EntryConstraints.of_edges(graph)
        self._sphere_multipliers = self._weights
        self._penalty = LOW_RANK_SOLVER.least_penalty
        self._slack = LOW_RANK_SOLVER.first_change
        self._barrier = LOW_RANK_SOLVER.first_change
        self._steps = 0
        self._iterations = 0
        self.work = 0.0

    @property
    def step_work(self) -> int:
        """About how many multiplications a step takes now."""
        rank = self._method.vectors.shape[1]
        return step_work(self._graph.n, rank, len(self._constraints))

    def start_from(self, products: Floats, dual: Floats) -> None:
        """Go on from the matrix X and the packed dual matrix S of an earlier iterate."""
        layout, unit = self._model.layout, self._model.typical_cost
        self._method = SphereLbfgs(factor_of(products))
        (dual_matrix,) = layout.unpack(dual / unit)
        self._sphere_multipliers = dual_matrix.diagonal()[1:].copy()
        multipliers = 2 * dual_matrix[1:, 1:].T
        self._constraints = EntryConstraints.with_multipliers(
            self._graph, multipliers, nonnegative=self._model.nonnegative
        )

    def advance(self, budget: Budget) -> Iterate:
        """Do rounds for about as long as a few proofs take, and at least one."""
        last_work = self.work + max(dense_work(self._graph.n), SHARED.stretch_share * self.work)
        with blas_threads(1, 0):  # the threads each take some of the rows instead
            solution = self._do_round(budget)
            while self.work < last_work and not budget.spent():
                solution = self._do_round(budget)
            return solution.as_iterate(self._graph, self._model, self._iterations)

    def _do_round(self, budget: Budget) -> FactoredSolution:
        x = self._x()
        dual_diagonal = _damped(np.abs(self._sphere_multipliers))
        row_scales = (dual_diagonal / _damped(x)) ** 0.25
        constraints = self._constraints
        entry_scales = row_scales[constraints.first] * row_scales[constraints.second]
        penalties = self._penalty * entry_scales**2
        slacks = np.where(constraints.is_edge, 0.0, self._slack / entry_scales)
        strength = self._barrier * float(self._weights @ x) / len(x)
        objective = BarrierObjective(self._weights, strength, x.mean() / SHARED.widest_range)
        function = AugmentedLagrangian(objective, constraints, penalties, slacks, budget.threads)
        curvatures = 2 * dual_diagonal + _curvatures_of_penalties(constraints, penalties, x)

        multipliers, violations = self._update_multipliers(function, curvatures, budget)
        constraints = replace(constraints, multipliers=multipliers)
        self._sphere_multipliers = function.sphere_multipliers.astype(np.float64)
        vectors = self._method.vectors
        scaled_vectors = vectors * row_scales[:, None].astype(np.float32)
        self._constraints, unconstrained_violation = constraints, 0.0
        if self._model.nonnegative:
            self._constraints, unconstrained_violation = constraints.renewed(
                scaled_vectors, self._slack
            )

        size = float(np.linalg.norm(scaled_vectors.T @ scaled_vectors)) / math.sqrt(2)
        value = float(self._weights @ self._x())

        def errors_of(entries: Floats) -> tuple[float, float]:
            """What these entries of X change in the Lagrangian, and their relative norm."""
            norm = np.linalg.norm((entries * entry_scales)[constraints.is_active])
            return -float(multipliers @ entries), float(norm) / size

        correction, residual = errors_of(violations - slacks)
        residual = math.hypot(residual, unconstrained_violation / size)
        error = max(abs(correction) / value, residual)
        slack_correction, slack_residual = errors_of(slacks)
        self._shrink_slack(error, max(slack_correction / value, slack_residual))
        dual_error = self._method.gradient_norm() / math.sqrt(value)
        self._shrink_barrier(dual_error)
        self._balance_penalty(error, dual_error)
        diagonal = self._sphere_multipliers + objective.barrier_slopes(self._x())
        solution = FactoredSolution(vectors, constraints, diagonal, correction, residual)
        least_length = max(LOW_RANK_SOLVER.spare_length * dual_error, self._tolerance) * math.sqrt(
            value
        )
        self._adapt_rank(row_scales, constraints, penalties, least_length)
        return solution

    def _update_multipliers(
        self, function: AugmentedLagrangian, curvatures: Floats, budget: Budget
    ) -> tuple[Floats, Floats]:
        """Minimise and update in turn. Returns the multipliers and the last violations.

        A run that takes long is limited by the accuracy of the minimisation, so it gets more steps.
        """
        steps = int(LOW_RANK_SOLVER.steps_per_update + LOW_RANK_SOLVER.steps_growth * self._steps)
        for _ in range(LOW_RANK_SOLVER.updates_per_round):
            taken = self._method.minimise(function.evaluate, curvatures, steps, budget)
            self._steps += taken
            self._iterations += 1
            self.work += taken * self.step_work
            multipliers, violations = function.update_multipliers()
            if budget.spent():
                break
        return multipliers, violations

    def _shrink_slack(self, error: float, error_from_slack: float) -> None:
        """Lower the slack if it causes a large share of the primal error."""
        if error_from_slack > max(self._tolerance, LOW_RANK_SOLVER.slack_share * error):
            self._slack /= SHARED.growth

    def _shrink_barrier(self, dual_error: float) -> None:
        """Let the barrier follow the relative length of the gradient, which is the error of S."""
        least = LOW_RANK_SOLVER.slack_share * self._tolerance
        self._barrier = max(least, min(self._barrier, dual_error))

    def _balance_penalty(self, primal_error: float, dual_error: float) -> None:
        """Raise the penalty while the primal error is far the larger, and else let it fall back."""
        if primal_error > LOW_RANK_SOLVER.imbalance * dual_error:
            raised = self._penalty * SHARED.growth
            self._penalty = min(raised, SHARED.widest_range)
        else:
            lowered = self._penalty / SHARED.growth
            self._penalty = max(lowered, LOW_RANK_SOLVER.least_penalty)

    def _adapt_rank(
        self,
        row_scales: Floats,
        constraints: EntryConstraints,
        penalties: Floats,
        least_length: float,
    ) -> None:
        method = self._method
        vectors = with_spare_columns(
            method.vectors,
            method.gradient,
            row_scales,
            constraints,
            penalties,
            least_length,
            self._random,
        )
        if vectors.shape == method.vectors.shape:
            method.vectors = vectors
        else:
            self._method = SphereLbfgs(vectors)

    def _x(self) -> Floats:
        return np.maximum(self._method.vectors[:, 0].astype(np.float64), 0)


def step_work(n: int, rank: int, constraint_count: int) -> int:
    """About how many multiplications a step takes, or as many as take its time."""
    return rank * (4 * constraint_count + LOW_RANK_SOLVER.work_per_entry_of_factor * n)


def dense_work(n: int) -> int:
    """The time of an iteration of ADMM, or of a few proofs, in multiplications of this method."""
    return n**2 * (LOW_RANK_SOLVER.dense_work_per_entry + n)


def _damped(diagonal: Floats) -> Floats:
    return diagonal + SHARED.damping * float(diagonal.mean())


def _curvatures_of_penalties(constraints: EntryConstraints, penalties: Floats, x: Floats) -> Floats:
    """For each vertex, a typical eigenvalue of its penalties' Hessian Σ_j ρ_ij v_j v_jᵀ.

    That lies between the trace Σ_j ρ_ij x_j and the mean of its terms, so it takes the root.
    """
    active = constraints.is_active.astype(np.float64)
    counts = constraints.sum_at_vertices(active, active, len(x))
    at_first = active * penalties * x[constraints.second]
    at_second = active * penalties * x[constraints.first]
    traces = constraints.sum_at_vertices(at_first, at_second, len(x))
    curvatures: Floats = traces / np.sqrt(np.maximum(counts, 1))
    return curvatures
