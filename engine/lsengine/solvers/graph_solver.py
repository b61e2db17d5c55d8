"""The solver for the moment matrix of a graph: the low-rank method where it pays, and ADMM."""

import math
from dataclasses import replace

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.semidefinite import Model
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.solvers.admm.start import start_from_degrees
from lsengine.solvers.low_rank.rank import first_rank
from lsengine.solvers.low_rank.solver import LowRankSolver, dense_work, step_work
from lsengine.solvers.protocol import Iterate, PrimalDualPoint
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import ADMM, SOLVER_CHOICE


def low_rank_pays(n: int, m: int, tolerance: float) -> bool:
    """Whether the low-rank method is likely to be quicker than ADMM on a graph of this size."""
    if n < SOLVER_CHOICE.fewest_vertices or tolerance < SHARED.float32_accuracy:
        return False
    return SOLVER_CHOICE.steps_to_begin * step_work(n, first_rank(n, m), m) <= dense_work(n)


class GraphSolver:
    """Begins with the low-rank method on a large sparse graph, and otherwise with ADMM.

    ADMM takes over from the last iterate when there are cuts, when the rank and the constraints
    have grown so far that a step is no longer cheap, or when the method is slow to converge.
    If that has diverged, ADMM starts anew.
    """

    keeps_iterate = True

    def __init__(self, graph: Graph, moments: MomentMatrix, model: Model, tolerance: float) -> None:
        self.patience = ADMM.patience
        self._graph = graph
        self._moments = moments
        self._model = model
        self._solver: LowRankSolver | AdmmSolver
        if low_rank_pays(graph.n, graph.m, tolerance):
            self._solver = LowRankSolver(graph, model, tolerance)
        else:
            self._solver = self._new_admm_solver()
        # The last iterate of the low-rank method, and its iterations once ADMM has taken over.
        self._latest: Iterate | None = None
        self._earlier_iterations = 0

    def advance(self, budget: Budget) -> Iterate:
        if self._latest is not None and not self._low_rank_still_pays():
            self._hand_over(self._latest)
        iterate = self._solver.advance(budget)
        if isinstance(self._solver, LowRankSolver):
            if not math.isfinite(iterate.lagrangian):
                self._earlier_iterations, self._latest = iterate.iterations, None
                self._solver = self._new_admm_solver()
                return self.advance(budget)
            self._latest = iterate
        return replace(iterate, iterations=self._earlier_iterations + iterate.iterations)

    def set_cuts(self, cuts: Cuts, multipliers: Floats) -> None:
        if self._latest is not None:
            self._hand_over(replace(self._latest, cuts=cuts, multipliers=multipliers))
            return
        if not isinstance(self._solver, AdmmSolver):
            self._solver = self._new_admm_solver()
        self._solver.set_cuts(cuts, multipliers)

    def warm_start(self, start: PrimalDualPoint) -> None:
        if isinstance(self._solver, AdmmSolver):
            self._solver = AdmmSolver(self._model, start=start)
        elif len(start.cuts):
            self._hand_over(start)
        else:
            self._solver.start_from(self._moments.products(start.point), start.dual)

    def _new_admm_solver(self) -> AdmmSolver:
        start = start_from_degrees(self._graph, self._moments, self._model)
        return AdmmSolver(self._model, start=start)

    def _low_rank_still_pays(self) -> bool:
        solver = self._solver
        assert isinstance(solver, LowRankSolver)
        iteration = dense_work(self._graph.n)
        is_cheap = SOLVER_CHOICE.steps_to_go_on * solver.step_work <= iteration
        return is_cheap and solver.work <= SOLVER_CHOICE.most_iterations * iteration

    def _hand_over(self, start: PrimalDualPoint) -> None:
        if self._latest is not None:
            self._earlier_iterations = self._latest.iterations
        self._latest = None
        self._solver = AdmmSolver(self._model, start=start)
