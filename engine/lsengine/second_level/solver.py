"""A solver of the second level that looks, from outside, like one of the first."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.semidefinite import Model
from lsengine.model.vertex_duals import SecondLevelProof
from lsengine.presolve.symmetry.reduced_model import SymmetryReduction
from lsengine.second_level.blocks import VertexBlock
from lsengine.second_level.inequality import most_vertices_needed, with_quadratic
from lsengine.second_level.model import SecondLevelModel
from lsengine.second_level.scaling import SecondLevelScaling
from lsengine.second_level.start import dual_from_theta, stored_dual
from lsengine.second_level.stored import checked_blocks
from lsengine.solvers.admm.scaling import ScalingRule
from lsengine.solvers.protocol import Iterate, PrimalDualPoint, Solver
from lsengine.threads import blas_threads
from lsengine.tuning.cuts import SECOND_LEVEL

SolverFactory = Callable[[Model, ScalingRule | None], Solver]


class SecondLevelSolver:
    """Solves the first level's model together with some blocks Y_j, which can be replaced.

    Its iterates have the first level's variables and blocks only, so cuts and the search for stable
    sets need not know of the others. These come with an iterate as squares of degree three.

    Args:
        first: The first level's model. It is that of `symmetry`, if there is one.
        create_solver: Makes ADMM or SCS for a model.
        best_bound: Gives the lowest bound that is proven so far.
    """

    def __init__(
        self,
        graph: Graph,
        first: Model,
        moments: MomentMatrix,
        symmetry: SymmetryReduction | None,
        create_solver: SolverFactory,
        best_bound: Callable[[], float],
    ) -> None:
        self._graph = graph
        self._first = first
        self._moments = moments
        self._symmetry = symmetry
        self._group = None if symmetry is None else symmetry.orbitals.group
        self._create_solver = create_solver
        self._best_bound = best_bound
        self._level: SecondLevelModel | None = None
        self._solver = create_solver(first, None)
        self._cuts = Cuts.none(first.size)
        # The iterations of all models so far, and of those before the present one.
        self._iterations = self._earlier_iterations = 0
        self.patience = self._solver.patience
        self.keeps_iterate = self._solver.keeps_iterate

    @property
    def blocks(self) -> tuple[VertexBlock, ...]:
        return () if self._level is None else self._level.vertex_blocks.blocks

    def set_blocks(
        self, blocks: Sequence[VertexBlock], current: PrimalDualPoint, theta_dual: Floats
    ) -> None:
        """Go on with these blocks, from a mean of the current point and of θ⁺'s dual point."""
        level = self._replace_model(blocks, current.point)
        share = SECOND_LEVEL.share_of_theta_dual
        weights = np.maximum(self._graph.weights, 0)
        dual = share * dual_from_theta(level, self._symmetry, weights, theta_dual)
        dual[: len(current.dual)] += (1 - share) * current.dual
        point = np.pad(current.point, (0, level.model.size - self._first.size))
        self._start(PrimalDualPoint(point, dual, current.cuts, (1 - share) * current.multipliers))

    def warm_start(self, start: PrimalDualPoint) -> None:
        stored = start.second_level
        blocks = None if stored is None else checked_blocks(self._graph, self._group, stored.duals)
        if stored is None or blocks is None:
            self._start(start)
            return
        level = self._replace_model(blocks, start.point)
        point = np.zeros(level.model.size)
        known = np.concatenate([start.point, stored.triples])[: len(point)]
        point[: len(known)] = known
        self._start(replace(start, point=point, dual=stored_dual(level, start.dual, stored.duals)))

    def set_cuts(self, cuts: Cuts, multipliers: Floats) -> None:
        self._cuts = cuts
        self._solver.set_cuts(self._widened(cuts), multipliers)

    def advance(self, budget: Budget) -> Iterate:
        iterate = self._solver.advance(budget)
        if self._level is not None:
            with blas_threads(1, 0):  # the threads each take some of the blocks instead
                iterate = self._as_first_level(self._level, iterate, budget)
        self._iterations = self._earlier_iterations + iterate.iterations
        return replace(iterate, iterations=self._iterations)

    def _as_first_level(self, level: SecondLevelModel, iterate: Iterate, budget: Budget) -> Iterate:
        first = self._first
        accuracy = SECOND_LEVEL.factor_accuracy * iterate.residual
        second = level.second_level_of(iterate, accuracy, budget.threads)
        most_vertices = most_vertices_needed(self._graph.weights, self._best_bound())
        proof = SecondLevelProof(second.duals, most_vertices)
        return replace(
            iterate,
            point=iterate.point[: first.size].copy(),
            dual=iterate.dual[: first.layout.size].copy(),
            cuts=self._cuts,
            row_scales=iterate.row_scales[: len(first.layout.diagonal)],
            second_level=second,
            needs_small_residual=False,  # here, a drift shows in the bound's recent gain
            squares=with_quadratic(level.vertex_blocks, proof, budget.threads),
        )

    def _replace_model(self, blocks: Sequence[VertexBlock], point: Floats) -> SecondLevelModel:
        del self._solver, self._level  # the new ones need their memory
        self._level = level = SecondLevelModel.of(self._first, self._moments, blocks, self._group)
        scaling = SecondLevelScaling(level, self._moments, point)
        self._solver = self._create_solver(level.model, scaling)
        self._earlier_iterations = self._iterations
        self.patience = min(self._solver.patience, SECOND_LEVEL.patience)
        return level

    def _start(self, start: PrimalDualPoint) -> None:
        self._cuts = start.cuts
        self._solver.warm_start(replace(start, cuts=self._widened(start.cuts)))

    def _widened(self, cuts: Cuts) -> Cuts:
        return cuts if self._level is None else cuts.for_more_variables(self._level.model.size)
