"""The default solver: accelerated Douglas-Rachford splitting (ADMM) with warm cuts."""

import math

import numpy as np

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.lifting.cuts import Cuts
from lsengine.problem import Problem
from lsengine.solvers.anderson import Anderson
from lsengine.solvers.cone import Cone
from lsengine.solvers.embedding import Embedding
from lsengine.solvers.packing import Packing
from lsengine.solvers.polyhedron import Polyhedron
from lsengine.solvers.protocol import Iterate, Position
from lsengine.solvers.scaling import Balancer, Scaling, Snapshot

ITERATIONS_PER_ADVANCE = 10
# Below this residual the noise of float32 eigenvectors would show.
SINGLE_PRECISION_FLOOR = 1e-5


class Admm:
    """Alternate between the semidefinite cone and the polyhedron P = {z ≥ 0, cuts}:

        Y = project_cone(V)        S = ρ (Y - V)
        W = project_P(2Y - V + C / ρ)
        V ← V + W - Y

    All matrices are scaled and packed. The projection on P is inexact and keeps its multipliers,
    so the state that Anderson acceleration extrapolates is V followed by these. The projection on
    the cone is estimated, except where an iterate is reported.
    """

    warm = True

    def __init__(self, problem: Problem, tolerance: float) -> None:
        # Small graphs are often degenerate, and can afford the many iterations that this takes.
        self.patience = 200 if problem.n > 300 else 800
        self._problem = problem
        self._packing = Packing(problem.n + 1)
        self._iterations = 0
        self._last_step = 1.0
        self._balancer = Balancer(self._packing)
        self._cone = Cone(self._packing, single=True)
        self._cuts = Cuts.none(problem)
        self._latest: Snapshot | None = None
        primal, dual = np.zeros((2, self._packing.size))
        primal[0] = 1
        self._rescale(Scaling.guess(problem), Snapshot(0, primal, dual, 1.0), np.zeros(0))

    def set_cuts(self, cuts: Cuts, multipliers: Floats) -> None:
        self._cuts = cuts
        self._restart(self._state[: self._packing.size], multipliers)

    def move_to(self, position: Position) -> None:
        self._cuts = position.cuts
        primal = self._matrix(position.point / self._embedding.units) / self._embedding.stretch
        there = Snapshot(self._iterations, primal, self._packing.pack(position.dual), 1.0)
        scaling = self._balancer.propose(self._scaling, there) or self._scaling
        self._rescale(scaling, there, position.multipliers)

    def advance(self, budget: Budget) -> Iterate:
        latest, size = self._latest, self._packing.size
        if latest is not None and (scaling := self._balancer.propose(self._scaling, latest)):
            self._rescale(scaling, latest, self._multipliers(self._state[size:]))
        for _ in range(ITERATIONS_PER_ADVANCE - 1):
            if budget.spent():
                break
            self._step(self._cone.estimate(self._state[:size]))
        semidefinite = self._cone.project(self._state[:size])
        dual = self._scaling.penalty * (semidefinite - self._state[:size])
        coordinates, scaled_multipliers = self._step(semidefinite)

        primal, multipliers = self._matrix(coordinates), self._multipliers(scaled_multipliers)
        residual = self._last_step / math.sqrt(primal @ primal)
        if self._cone.single and residual < SINGLE_PRECISION_FLOOR:
            self._cone = Cone(self._packing, single=False)
        cuts, stretch = self._cuts, self._embedding.stretch
        point = coordinates * self._embedding.units
        objective = float(self._problem.objective @ point)
        slack = dual @ primal + multipliers @ (cuts.rhs - cuts.matrix @ point)
        self._latest = Snapshot(self._iterations, primal / stretch, dual * stretch, residual)
        return Iterate(
            point=point,
            dual=self._packing.unpack(self._latest.dual),
            cuts=cuts,
            multipliers=multipliers,
            diagonal_share=self._embedding.diagonal_share,
            objective=objective,
            lagrangian=objective + float(slack),
            residual=residual,
            iterations=self._iterations,
        )

    def _step(self, semidefinite: Floats) -> tuple[Floats, Floats]:
        """The rest of an iteration, given Y; returns W and λ in the polyhedron's terms."""
        self._iterations += 1
        size, state, residual = self._packing.size, self._state, self._residual
        coordinates = self._embedding.reflection(semidefinite, state[:size], self._pull)
        multipliers = np.maximum(state[size:], 0, out=state[size:]).copy()
        self._polyhedron.project(coordinates, multipliers, self._last_step)
        move = np.negative(semidefinite, out=residual[:size])
        self._embedding.add(coordinates, move)
        np.subtract(multipliers, state[size:], out=residual[size:])
        self._last_step = math.sqrt(move @ move)
        self._anderson.extrapolate(state, residual)
        return coordinates, multipliers

    def _matrix(self, coordinates: Floats) -> Floats:
        packed = np.zeros(self._packing.size)
        self._embedding.add(coordinates, packed)
        return packed

    def _multipliers(self, scaled: Floats) -> Floats:
        return np.maximum(scaled, 0) / self._polyhedron.norms * self._scaling.penalty

    def _rescale(self, scaling: Scaling, at: Snapshot, multipliers: Floats) -> None:
        problem, self._scaling = self._problem, scaling
        self._embedding = Embedding(problem, self._packing, scaling.factors)
        stretch, units = self._embedding.stretch, self._embedding.units
        self._pull = problem.objective[: problem.n] * units[: problem.n] / scaling.penalty
        self._restart(at.primal * stretch - at.dual / stretch / scaling.penalty, multipliers)

    def _restart(self, matrix: Floats, multipliers: Floats) -> None:
        self._polyhedron = Polyhedron(self._problem, self._cuts, self._embedding.units)
        scaled = multipliers * self._polyhedron.norms / self._scaling.penalty
        self._state = np.concatenate([matrix, scaled])
        self._residual = np.empty_like(self._state)
        self._anderson = Anderson(len(self._state))
