"""The kernel of a graph: what is left once its weights are on a grid and no rule applies."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.budget import Budget
from lsengine.model.decimals import rounded_up
from lsengine.model.graph import Graph
from lsengine.model.weights import rounded_up_to_grid
from lsengine.presolve.components import distinct_components
from lsengine.presolve.rules import PresolveRules
from lsengine.presolve.summary import PresolveSummary
from lsengine.presolve.symmetry.automorphisms import automorphism_group, search_budget

if TYPE_CHECKING:
    from lsengine.presolve.reductions.reduce import Reduction


@dataclass(frozen=True, eq=False)
class Kernel:
    """A graph whose α, plus `offset`, is at least that of the graph from which it comes.

    Attributes:
        grid_weights: The weights that the rules worked with, if they are not the graph's own.
        reduction: What the reduction rules did, if any applied.
    """

    graph: Graph
    grid_weights: Floats | None = None
    reduction: "Reduction | None" = None

    @property
    def offset(self) -> float:
        return 0.0 if self.reduction is None else self.reduction.offset

    @property
    def survivors(self) -> Integers:
        """For each vertex of the kernel, its number in the graph."""
        return np.arange(self.graph.n) if self.reduction is None else self.reduction.survivors

    def bound_from(self, kernel_bound: float) -> float:
        return rounded_up(Fraction(self.offset) + Fraction(kernel_bound))

    def lift(self, vertices: Sequence[int]) -> Integers:
        """Turn a stable set of the kernel into one of the graph that weighs `offset` more."""
        chosen = np.array(vertices, dtype=np.int64)
        return chosen if self.reduction is None else self.reduction.lift(chosen)

    def added_to(self, structure: PresolveSummary) -> PresolveSummary:
        """The summary of the kernel, with what the rules have done."""
        if self.reduction is None:
            return structure
        return structure._replace(fixed=self.reduction.fixed, removed=self.reduction.removed)


def kernel_of(graph: Graph, rules: PresolveRules, budget: Budget) -> Kernel | None:
    """The kernel that these rules allow, or None if the graph has to be taken as it is."""
    weights, _ = rounded_up_to_grid(graph.weights)
    kernel = Kernel(graph)
    if not np.array_equal(weights, graph.weights):
        kernel = Kernel(graph.with_weights(weights), weights)
    if rules.reductions:
        # The rules are slow to import, and most relaxations do not allow them.
        from lsengine.presolve.reductions.reduce import reduce_graph

        result = reduce_graph(kernel.graph, budget, keep_theta=rules.keep_theta)
        if result.steps:
            return Kernel(result.kernel, kernel.grid_weights, result)
    return kernel if rules.exact_weights or kernel.grid_weights is not None else None


def find_structure(graph: Graph, rules: PresolveRules, largest_part: int) -> PresolveSummary:
    """What a run would find. Symmetry is looked for in a part of up to `largest_part` vertices."""
    kernel = kernel_of(graph, rules, Budget()) or Kernel(graph)
    parts = distinct_components(kernel.graph, Budget(), up_to_isomorphism=rules.symmetry)
    group = None
    if parts and parts[-1].graph.n <= largest_part:
        group = automorphism_group(parts[-1].graph, search_budget(Budget()))
    return kernel.added_to(PresolveSummary.of(parts, group))
