"""The model of a task, and taking over what an earlier run has stored for it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.cuts.lifting import lift
from lsengine.methods.step import SolverPosition
from lsengine.methods.task import Task
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.model.problem import Problem
from lsengine.model.semidefinite import Model
from lsengine.presolve.symmetry.automorphisms import PermutationGroup, is_automorphism
from lsengine.presolve.symmetry.reduced_model import (
    SymmetryReduction,
    reduce_by_symmetry,
    reduction_pays,
)
from lsengine.proof.certificate import certify
from lsengine.proof.invariant import certify_root
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.second_level.inequality import most_vertices_needed
from lsengine.second_level.stored import stored_squares
from lsengine.solvers.protocol import PrimalDualPoint
from lsengine.threads import blas_threads


@dataclass(frozen=True, eq=False)
class Lifting:
    """A problem, and the model of its moment matrix, which may be reduced by symmetry."""

    problem: Problem
    moments: MomentMatrix
    model: Model
    symmetry: SymmetryReduction | None = None

    @classmethod
    def of(cls, task: Task, group: PermutationGroup | None, *, nonnegative: bool) -> Self:
        """The model that this group reduces, if that pays, and else the problem's own."""
        problem, budget = task.problem, task.budget
        if group is not None and reduction_pays(group):
            with blas_threads(budget.threads, problem.n):
                symmetry = reduce_by_symmetry(task.graph, group, budget, nonnegative=nonnegative)
            if symmetry is not None:
                return cls(problem, symmetry.moments, symmetry.model, symmetry)
        moments = MomentMatrix.of(problem)
        return cls(problem, moments, theta_model(problem, moments, nonnegative=nonnegative))

    @property
    def group(self) -> PermutationGroup | None:
        return None if self.symmetry is None else self.symmetry.orbitals.group

    def iterate_at(self, position: SolverPosition) -> PrimalDualPoint | None:
        """The stored point with its cuts lifted again, or None if it is of another model."""
        iterate = position.iterate
        if len(iterate.point) != self.model.size or not self._fits(
            iterate.dual, position.generators
        ):
            return None
        if self.symmetry is not None:
            iterate = replace(iterate, dual=self.symmetry.transform.to_blocks(iterate.dual))
        return replace(iterate, cuts=self._lifted_again(iterate.cuts))

    def proven_again(self, claim: SumOfSquares) -> SumOfSquares | None:
        """What the numbers of a stored certificate prove, if they fit this model."""
        generators = None if claim.basis is None else claim.basis.generators
        if claim.dual is not None and not self._fits(claim.dual, generators):
            return None
        assert claim.cuts is not None
        cuts, squares, graph = self._lifted_again(claim.cuts), claim.second_level, self.problem
        if squares is not None and isinstance(graph, Graph):
            squares = stored_squares(graph, self.moments, self.group, squares)
        if claim.degree == 3 and (squares is None or squares.quadratic is None):
            return None
        new = None
        if self.symmetry is None:
            new = certify(self.model, cuts, claim.dual, claim.multipliers, squares)
        elif claim.dual is not None:
            new = certify_root(self.symmetry, cuts, claim.dual, claim.multipliers, squares)
        if new is None or squares is None:
            return new
        covers_all = squares.most_vertices >= most_vertices_needed(graph.weights, new.bound)
        return new if covers_all and squares.multiplier >= 0 else None

    def _fits(self, dual: Floats, generators: Integers | None) -> bool:
        """Whether a stored dual point was made with this model's group, or like it with none."""
        if self.symmetry is None:
            return generators is None and len(dual) == self.model.layout.size
        orbitals = self.symmetry.orbitals
        is_same = generators is not None and np.array_equal(generators, orbitals.group.generators)
        return is_same and len(dual) == len(orbitals)

    def _lifted_again(self, cuts: Cuts) -> Cuts:
        if cuts.rows is None:
            return Cuts.none(self.model.size)
        return lift(self.moments, cuts.rows, cuts.keys)


def group_to_use(task: Task, position: SolverPosition | None) -> PermutationGroup | None:
    """The task's group. Work that is resumed goes on with the group that it had, or with none."""
    if position is None:
        return task.group
    generators = position.generators
    if generators is None:
        return None
    if task.group is not None and np.array_equal(generators, task.group.generators):
        return task.group
    are_valid = all(is_automorphism(task.graph, generator) for generator in generators)
    return PermutationGroup(generators) if are_valid else task.group
