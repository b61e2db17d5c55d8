"""The search for a good feasible point, which runs beside the solver."""

import math

import numpy as np

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.local_search import LocalSearch
from lsengine.combinatorics.heuristic.rounding import round_solution
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem, Solution
from lsengine.tuning.combinatorics import INCUMBENT
from lsengine.tuning.shared import SHARED


class IncumbentSearch:
    """Rounds the solver's point and, on a graph, improves the result by local search.

    Its effort follows the solver's work, which is counted in iterations and not in seconds. So a
    run finds the same points on any machine.

    Attributes:
        best: The incumbent: the best feasible point so far, if there is one.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        self.best: Solution | None = None
        self._problem = problem
        self._random = np.random.default_rng(seed)
        self._local_search = None
        if isinstance(problem, Graph):
            self._local_search = LocalSearch(problem, self._random)
        self._work_at_last_search = 0.0

    @property
    def value(self) -> float:
        """The weight of the incumbent, or -∞ if there is none."""
        return -math.inf if self.best is None else self.best.value

    def offer(self, solution: Solution | None) -> None:
        """Keep this feasible point if it is better than the incumbent."""
        if solution is not None and solution.value > self.value:
            self.best = solution

    def is_due(self, work: float) -> bool:
        """Whether the solver, after this much work in all, has earned another search."""
        return work >= SHARED.growth * self._work_at_last_search

    def improve(self, products: Floats, work: float, budget: Budget) -> None:
        """Round the matrix X, and search from there in proportion to the solver's new work."""
        problem = self._problem
        new_work = work - self._work_at_last_search
        self._work_at_last_search = work
        rounded = round_solution(problem, products, self._random)
        self.offer(rounded)
        if self._local_search is None or rounded is None:
            return
        start = np.isin(np.arange(problem.n), rounded.vertices)
        steps = int(INCUMBENT.steps_per_iteration * problem.n * new_work)
        steps_per_start = INCUMBENT.steps_per_start * problem.n
        while steps > 0 and not budget.spent():
            for chosen in self._local_search.improve(start, min(steps, steps_per_start)):
                self.offer(Solution.of(problem, chosen))
            steps -= steps_per_start
