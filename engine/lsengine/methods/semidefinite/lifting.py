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
from lsengine.proof.certificate import Certificate, certify
from lsengine.proof.invariant import certify_root
from lsengine.second_level.inequality import most_vertices_needed
from lsengine.second_level.stored import stored_inequality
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

    def proven_again(self, claim: Certificate) -> Certificate | None:
        """What the numbers of a stored certificate prove, if they fit this model."""
        generators = None if claim.basis is None else claim.basis.generators
        if claim.dual is not None and not self._fits(claim.dual, generators):
            return None
        cuts, blocks, graph = self._lifted_again(claim.cuts), claim.second_level, self.problem
        if blocks is None or not isinstance(graph, Graph):
            return self._certify(cuts, claim.dual, claim.multipliers)

        inequality = stored_inequality(graph, self.moments, self.group, blocks)
        if inequality is None:
            return None
        multipliers = np.append(claim.multipliers, blocks.multiplier)
        new = self._certify(cuts.with_inequality(inequality.coefficients), claim.dual, multipliers)
        if new is None or blocks.most_vertices < most_vertices_needed(graph.weights, new.bound):
            return None
        return new.with_last_cut_from(blocks, cuts)

    def _certify(self, cuts: Cuts, dual: Floats | None, multipliers: Floats) -> Certificate | None:
        if self.symmetry is None:
            return certify(self.model, cuts, dual, multipliers)
        return None if dual is None else certify_root(self.symmetry, cuts, dual, multipliers)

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
