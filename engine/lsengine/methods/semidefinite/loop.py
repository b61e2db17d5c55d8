"""The main loop: advance the solver, prove a bound, and refine the model."""

import math
import time
from dataclasses import replace
from functools import partial

from lsengine.combinatorics.heuristic.incumbent import IncumbentSearch
from lsengine.methods.consistency import check_bound, check_rows
from lsengine.methods.pacing import before_closing, has_time_for
from lsengine.methods.semidefinite.blocks import BlockRefinement
from lsengine.methods.semidefinite.cuts import CutRefinement
from lsengine.methods.semidefinite.lifting import Lifting, group_to_use
from lsengine.methods.semidefinite.primal import feasible_point
from lsengine.methods.semidefinite.refinement import Outcome, Refinement, Standing
from lsengine.methods.step import Effort, SeparationRound, SolverPosition, Step, StopReason
from lsengine.methods.task import Steps, Task
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution
from lsengine.model.semidefinite import Model
from lsengine.proof.prover import Prover
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.relaxations import Relaxation
from lsengine.second_level.solver import SecondLevelSolver
from lsengine.solvers.admm.scaling import ScalingRule
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.solvers.graph_solver import GraphSolver
from lsengine.solvers.protocol import Iterate, Solver
from lsengine.threads import blas_threads
from lsengine.tuning.combinatorics import INCUMBENT


def semidefinite(relaxation: Relaxation, uses_symmetry: bool, task: Task, start: Step) -> Steps:
    """Solve a lifted relaxation. It begins with θ⁺, and adds cuts and blocks as they become due.

    A bound is proven after every advance of the solver, so the run may stop at any time.
    """
    if not has_time_for(task.budget, task.problem.n, task.settings):
        yield Step(start.n, start.proof, stop_reason=task.interruption())
        return
    position = start.position and start.position.portable()
    group = group_to_use(task, position) if uses_symmetry else None
    lifting = Lifting.of(task, group, nonnegative=relaxation.nonnegative)
    order = max(lifting.model.layout.orders)
    task = task.within(before_closing(task.budget, order, task.settings))
    with blas_threads(task.budget.threads, order - 1):
        loop = _Loop(relaxation, task, lifting, replace(start, position=position))
        if start.claim is not None:  # show its bound, now that it is proven again
            yield replace(loop.step(), position=start.position)
        reason = None
        while reason is None:
            if not loop.advance():
                reason = StopReason.STALLED
            elif (reason := loop.reason_to_stop()) is None:
                loop.offer((yield loop.step()))
                outcome = loop.refine()
                reason = outcome.verdict
                if reason is None and outcome.has_changed:
                    loop.offer((yield loop.step()))
        last = loop.last_step(reason)
    yield last


class _Loop:
    """The solver with its refinements, and the best bound and incumbent that it has led to."""

    def __init__(self, relaxation: Relaxation, task: Task, lifting: Lifting, start: Step) -> None:
        self._task = task
        self._lifting = lifting
        self._effort = Effort()
        self._rounds: tuple[SeparationRound, ...] = ()
        self._iterate: Iterate | None = None
        self._incumbents = IncumbentSearch(task.problem, task.settings.seed)
        self._incumbents.offer(start.incumbent)
        self._prover = Prover(lifting.model, task.settings.tol, lifting.symmetry)
        if isinstance(start.proof, SumOfSquares):
            self._prover.offer(start.proof)
        if start.claim is not None:
            self._prover.offer(lifting.proven_again(start.claim))

        self._refinements: list[Refinement] = []
        self._solver = self._create_solver(relaxation)
        position = start.position
        resumed = None if position is None else lifting.iterate_at(position)
        if resumed is not None:
            self._solver.warm_start(resumed)
        self._cuts = None
        if relaxation.has_rows:
            stage = None if position is None else position.stage
            self._cuts = CutRefinement(relaxation, task, lifting, self._solver, resumed, stage)
            self._refinements.insert(0, self._cuts)

    def advance(self) -> bool:
        """Let the solver work for a moment, and use its iterate. Returns False if it diverged."""
        started = time.perf_counter()
        iterate = self._solver.advance(self._task.budget)
        if not math.isfinite(iterate.lagrangian):
            return False
        self._iterate = iterate
        self._prover.update(iterate)
        solved = time.perf_counter()
        self._improve_incumbent_if_due(iterate)
        spent = Effort(solve=solved - started, incumbent=time.perf_counter() - solved)
        self._effort = self._effort.plus(spent)._replace(iterations=iterate.iterations)
        check_bound(self._prover.bound, self._incumbents.best)
        return True

    def offer(self, incumbent: Solution | None) -> None:
        self._incumbents.offer(incumbent)

    def reason_to_stop(self) -> StopReason | None:
        """Why the run must stop now, whatever its refinements say; None if it may go on."""
        reason = self._task.conclusion(self._prover.bound, self._incumbents.best)
        if reason is None and self._task.budget.spent():
            return self._task.interruption()
        return reason

    def refine(self) -> Outcome:
        """Ask the refinements in turn, until one changes the model and has the run go on."""
        iterate, prover = self._iterate, self._prover
        assert iterate is not None
        now = Standing(
            iterate=iterate,
            bound=prover.bound,
            found=self._incumbents.value,
            error=prover.error,
            scale=prover.scale,
            has_converged=prover.error <= self._task.settings.tol,
            has_stalled=prover.has_stalled(self._solver),
            work=self._work(iterate),
            seconds=self._effort.solve,
        )
        outcome = Outcome(now.verdict)
        for refinement in self._refinements:
            outcome = refinement.refine(now, outcome.verdict)
            self._iterate = outcome.iterate or self._iterate
            if outcome.is_new_work:
                prover.reset_idle_updates()
                self._check_incumbent()
            if outcome.round is not None:
                self._rounds += (outcome.round,)
            if outcome.has_changed and outcome.verdict is None:
                break
        return outcome

    def step(self, reason: StopReason | None = None) -> Step:
        iterate, prover = self._iterate, self._prover
        symmetry = self._lifting.symmetry
        step = Step(
            self._task.problem.n,
            prover.best,
            self._incumbents.best,
            reason,
            position=None if iterate is None else SolverPosition(iterate, symmetry=symmetry),
            estimate=None if iterate is None else iterate.lagrangian,
            error=None if iterate is None else prover.error,
            effort=self._effort._replace(rounds=len(self._rounds)),
            rounds=self._rounds,
        )
        for refinement in self._refinements:
            step = refinement.describe(step)
        return step

    def last_step(self, reason: StopReason) -> Step:
        """The last step, with a feasible point unless the incumbent serves as one."""
        step, cuts = self.step(reason), self._cuts
        rows = None if cuts is None else cuts.rows
        self._check_incumbent()
        if self._iterate is None or self._task.meets(step.bound, step.incumbent):
            return step
        if cuts is not None and rows is None:
            return step
        point = feasible_point(self._lifting, self._iterate, rows, self._task.settings.tol)
        return replace(step, primal=point)

    def _create_solver(self, relaxation: Relaxation) -> Solver:
        task, lifting = self._task, self._lifting
        create = partial(_solver_for, task, lifting)
        if relaxation.second_level == "never":
            return create(lifting.model, None)
        solver = SecondLevelSolver(
            task.graph,
            lifting.model,
            lifting.moments,
            lifting.symmetry,
            create_solver=create,
            best_bound=lambda: self._prover.bound,
        )
        is_required = relaxation.second_level == "always"
        self._refinements.append(BlockRefinement(task, lifting, solver, is_required=is_required))
        return solver

    def _work(self, iterate: Iterate) -> float:
        return iterate.iterations + sum(refinement.work for refinement in self._refinements)

    def _improve_incumbent_if_due(self, iterate: Iterate) -> None:
        task, work = self._task, self._work(iterate)
        if self._lifting.symmetry is not None:
            work *= min(1, INCUMBENT.order_like_reduced_iteration / task.problem.n)
        is_optimal = task.proves_optimal(self._prover.bound, self._incumbents.best)
        if self._incumbents.is_due(work) and not is_optimal:
            self._incumbents.improve(
                self._lifting.moments.products(iterate.point), work, task.budget
            )
            self._check_incumbent()

    def _check_incumbent(self) -> None:
        if self._cuts is not None:
            check_rows(self._cuts.rows, self._incumbents.best)
        check_rows(self._prover.best.rows, self._incumbents.best)


def _solver_for(task: Task, lifting: Lifting, model: Model, scaling: ScalingRule | None) -> Solver:
    if task.settings.solver == "scs":
        from lsengine.solvers.scs import ScsSolver

        return ScsSolver(model, task.settings.tol)
    if model is lifting.model and lifting.symmetry is None and isinstance(task.problem, Graph):
        return GraphSolver(task.problem, lifting.moments, model, task.settings.tol)
    return AdmmSolver(model, scaling)
