"""What a method is given, and the form that every method has."""

import math
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from lsengine.arrays import EPSILON, Integers
from lsengine.budget import Budget
from lsengine.formulations.context import CoefficientStore, FormulationContext
from lsengine.methods.step import Phase, Step, StopReason
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem, Solution
from lsengine.presolve.symmetry.automorphisms import PermutationGroup
from lsengine.settings import DEFAULTS, Settings
from lsengine.tuning.methods import SHARING

# A bound proves the incumbent optimal if it is this far below the next whole number.
INTEGER_MARGIN = 1e-6

StoreFactory = Callable[[Graph], CoefficientStore | None]


def no_store(graph: Graph) -> None:
    """Keep no nodal coefficients."""


@dataclass(frozen=True, eq=False)
class Task:
    """A problem, with what may be spent on it and what counts as solving it.

    Attributes:
        settings: The user's settings. Time and threads are taken from `budget` instead.
        is_exact: Whether the bound has to meet the incumbent with no tolerance at all.
        originals: For each vertex, its number in the user's graph, if that differs.
        group: The automorphisms of the graph, if they have been looked for and found.
        store_for: Gives the place where a graph's nodal coefficients are kept between runs.
        announce: Tells the user of a long piece of work between two steps, and how far it is.
        started: When the run began, by `time.perf_counter`.
    """

    problem: Problem
    settings: Settings = DEFAULTS
    budget: Budget = field(default_factory=Budget)
    is_exact: bool = False
    originals: Integers | None = None
    group: PermutationGroup | None = None
    store_for: StoreFactory = no_store
    announce: Callable[[Phase, tuple[int, int] | None], None] = lambda phase, done: None
    started: float = field(default_factory=time.perf_counter)

    @property
    def graph(self) -> Graph:
        """The problem, for a method that takes only graphs."""
        assert isinstance(self.problem, Graph)
        return self.problem

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def on(self, graph: Graph, vertices: Integers) -> Self:
        """The same task for another graph, whose vertices stand for these of the present one."""
        originals = vertices if self.originals is None else self.originals[vertices]
        task = replace(self, problem=graph, originals=originals, group=None)
        is_worth_a_file = graph.n >= SHARING.fewest_vertices_if_large
        return task if is_worth_a_file else replace(task, store_for=no_store)

    def within(self, budget: Budget) -> Self:
        return replace(self, budget=budget)

    def row_context(self, share: float, *, lifted: bool, has_search: bool) -> FormulationContext:
        """What a formulation needs to build rows in this share of the time that is left."""
        self.announce(Phase.BUILDING_ROWS, None)
        return FormulationContext(
            budget=self.budget.share(share),
            settings=self.settings,
            store=self.store_for(self.problem) if isinstance(self.problem, Graph) else None,
            report_steps=lambda done, total: self.announce(Phase.BUILDING_ROWS, (done, total)),
            for_lifting=lifted,
            has_search=has_search,
            representatives=None if self.group is None else self.group.representatives,
        )

    def scale(self, bound: float) -> float:
        """The number that the tolerance is relative to: the bound, unless that is near 0."""
        return max(abs(bound), self._smallest_weight)

    def meets(self, bound: float, incumbent: Solution | None) -> bool:
        """Whether the two are within half the tolerance. The relaxation's value lies between."""
        tolerance = 0 if self.is_exact else self.settings.tol * self.scale(bound)
        return incumbent is not None and bound - incumbent.value <= tolerance / 2

    def proves_optimal(self, bound: float, incumbent: Solution | None) -> bool:
        """Whether the objective is whole, and the bound leaves no room for a better value."""
        if incumbent is None or not self.problem.integral:
            return False
        return bound < incumbent.value + 1 - INTEGER_MARGIN

    def stops_at_proof(self, bound: float, incumbent: Solution | None) -> bool:
        """Whether the user has asked to stop once the incumbent is proven optimal, and it is."""
        return self.settings.stop_at_proof and self.proves_optimal(bound, incumbent)

    def conclusion(self, bound: float, incumbent: Solution | None) -> StopReason | None:
        """The cutoff: why this bound and this incumbent leave nothing to compute, if they do."""
        if self.meets(bound, incumbent) or self.stops_at_proof(bound, incumbent):
            return StopReason.CONVERGED
        return StopReason.INFEASIBLE if bound < self._least_objective else None

    def interruption(self) -> StopReason:
        """Which of its two causes has ended the budget."""
        return StopReason.STOPPED if self.budget.stop_requested() else StopReason.TIME_LIMIT

    @cached_property
    def _smallest_weight(self) -> float:
        weights = self.problem.weights
        sizes = np.maximum(weights, 0) if isinstance(self.problem, Graph) else np.abs(weights)
        return float(sizes[sizes > 0].min()) if sizes.any() else 1.0

    @cached_property
    def _least_objective(self) -> float:
        """A number that no point's objective is below. A graph always has a feasible point."""
        if isinstance(self.problem, Graph):
            return -math.inf
        return math.fsum(np.minimum(self.problem.weights, 0)) * (1 + 4 * EPSILON)


# Whoever runs a method may send it an incumbent that was found elsewhere, in place of `next`.
Steps = Generator[Step, Solution | None, None]
# A method goes on from the given step, and yields at least one of its own. Its steps count only its
# own effort, and their bounds need not be below that of the start.
Method = Callable[[Task, Step], Steps]
