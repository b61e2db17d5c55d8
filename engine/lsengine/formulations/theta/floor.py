"""Closing in on ⌊θ⌋ from both sides."""

import math

import numpy as np

from lsengine.arrays import Booleans, Singles
from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.rounding import round_solution
from lsengine.formulations.theta.bounds import proves_theta_at_most, shows_theta_at_least
from lsengine.formulations.theta.factored import FactoredPoint, FactoredSolver
from lsengine.model.graph import Graph
from lsengine.tuning.formulations import THETA_FLOOR
from lsengine.tuning.shared import SHARED


class FloorSearch:
    """Whole numbers with lower ≤ ⌊θ⌋ ≤ upper, for a graph with at least one edge.

    The upper one is proven. The lower one only says when to stop.
    """

    def __init__(self, adjacency: Booleans, start: FactoredPoint) -> None:
        self.lower = 1
        self.upper = len(adjacency) - 1
        self._adjacency = adjacency
        self._solver = FactoredSolver(adjacency, start)
        self._mean_dual = np.zeros_like(start.dual)
        self._refactorings = 0
        self._random = np.random.default_rng(0)

    @property
    def is_settled(self) -> bool:
        return self.lower >= self.upper

    def run(self, budget: Budget) -> None:
        """Go on until the two numbers meet, or the rounds or the time are up."""
        for number in range(1, THETA_FLOOR.most_rounds + 1):
            if self.is_settled or budget.spent():
                return
            self._solver.advance()
            if self._solver.has_diverged:
                return
            self._narrow(self._solver.lagrangian, number)

    def _narrow(self, estimate: float, round_number: int) -> None:
        """Try to show what the estimate suggests, by the cheapest means first."""
        self._test_primal(estimate)
        is_power_of_two = round_number.bit_count() == 1
        if is_power_of_two:
            self._round_primal(estimate)
        self._test_dual(estimate, self._solver.point.dual)
        if self.is_settled or round_number % THETA_FLOOR.rounds_per_refactoring:
            return
        if self._refactorings and self.upper <= estimate:
            return  # only the lower number is missing, and X gains little from refactoring
        # The multipliers oscillate, so their mean, with the weight k for the kth, is better.
        weight = 2 / (2 + self._refactorings)
        self._mean_dual += weight * (self._solver.refactor() - self._mean_dual)
        self._refactorings += 1
        self._test_dual(estimate, self._mean_dual)

    def _test_primal(self, estimate: float) -> None:
        floor = min(math.floor(estimate), self.upper)
        x = self._solver.point.factor[0]
        products = self._solver.products
        if floor > self.lower and shows_theta_at_least(self._adjacency, x, products, floor):
            self.lower = floor

    def _round_primal(self, estimate: float) -> None:
        """Look for a stable set if θ may be a whole number, which only that could show."""
        nearest = round(estimate)
        if nearest <= self.lower:
            return
        graph = Graph(self._adjacency, np.ones(len(self._adjacency)))
        stable_set = round_solution(graph, self._solver.products.astype(np.float64), self._random)
        if stable_set is not None:
            self.lower = max(self.lower, round(stable_set.value))

    def _test_dual(self, estimate: float, dual: Singles) -> None:
        """Test the matrix s (Y + δI) - J, where s (1 + δ) is just below the next whole number.

        It is semidefinite if Y + δI is, and s ≥ 1ᵀ(Y + δI)⁻¹1. The right side is at most about
        θ - δθ² / n, which tells how large δ can be.
        """
        floor = max(math.floor(estimate), self.lower)
        level = (floor + 1) * (1 - SHARED.float32_accuracy)
        if floor >= self.upper or not 0 < estimate < level:
            return
        shift = THETA_FLOOR.shift_share * (level / estimate - 1) * (1 + estimate / len(dual))
        if proves_theta_at_most(self._adjacency, level / (1 + shift) * dual - 1, level):
            self.upper = floor
