"""Presolve as a whole: from a graph to the parts that are left to solve, and back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution
from lsengine.model.weights import rounded_up_to_grid
from lsengine.presolve.components import Part, distinct_components
from lsengine.presolve.rules import PresolveRules
from lsengine.presolve.symmetry.automorphisms import (
    PermutationGroup,
    automorphism_group,
    search_budget,
)

if TYPE_CHECKING:
    from lsengine.presolve.reductions.reduce import Reduction


class PresolveSummary(NamedTuple):
    """What presolve found in a graph.

    Attributes:
        fixed, removed: How many vertices the reductions put into the stable set, and took away.
        components, distinct: How many components are left, and how many of them differ.
        largest: The number of vertices in the largest of them.
        orbits, group_order: Of the automorphism group of that component, if it was looked for.
    """

    fixed: int
    removed: int
    components: int
    distinct: int
    largest: int
    orbits: int | None
    group_order: float | None


@dataclass(frozen=True, eq=False)
class PresolvedGraph:
    """A graph whose α is at most `offset` plus the sum of α over the copies of its parts.

    Attributes:
        grid_weights: The weights that presolve worked with, if they are not the graph's own.
        reduction: What the reduction rules did, if any applied.
        parts: From the smallest to the largest. Their copies are in the reduction's kernel.
        is_unchanged: Whether the one part is the graph itself, which then needs no list of parts.
    """

    graph: Graph
    parts: list[Part]
    grid_weights: Floats | None = None
    reduction: "Reduction | None" = None
    is_unchanged: bool = False

    @classmethod
    def unchanged(cls, graph: Graph) -> "PresolvedGraph":
        return cls(graph, [Part.whole(graph)], is_unchanged=True)

    @property
    def offset(self) -> float:
        return 0.0 if self.reduction is None else self.reduction.offset

    def original_copies(self, part: Part) -> Integers:
        """The copies of a part, with their vertices numbered as in the graph."""
        return part.copies if self.reduction is None else self.reduction.survivors[part.copies]

    def solution(self, solutions: Sequence[Solution | None]) -> Solution:
        """The stable set of the graph that comes from a stable set of each part."""
        pieces = [
            part.copies[:, list(solution.vertices)].ravel()
            for part, solution in zip(self.parts, solutions, strict=True)
            if solution is not None
        ]
        vertices = np.concatenate([np.zeros(0, dtype=np.int64), *pieces])
        if self.reduction is not None:
            vertices = self.reduction.lift(vertices)
        chosen = np.zeros(self.graph.n, dtype=np.bool_)
        chosen[vertices] = True
        return Solution.of(self.graph, chosen & (self.graph.weights > 0))

    def structure(self, group_of_largest: PermutationGroup | None) -> PresolveSummary:
        return PresolveSummary(
            fixed=0 if self.reduction is None else self.reduction.fixed,
            removed=0 if self.reduction is None else self.reduction.removed,
            components=sum(part.unsplit or len(part.copies) for part in self.parts),
            distinct=sum(part.unsplit or 1 for part in self.parts),
            largest=self.parts[-1].graph.n if self.parts else 0,
            orbits=None if group_of_largest is None else group_of_largest.orbit_count,
            group_order=None if group_of_largest is None else group_of_largest.order,
        )


def presolve(
    graph: Graph, rules: PresolveRules, budget: Budget, earlier_parts: int = 0
) -> PresolvedGraph:
    """Apply the reductions that the rules allow, and split what is left into parts.

    A run that is resumed has to find its `earlier_parts` again, however long that takes.
    """
    kernel, reduction, grid_weights = graph, None, None
    if rules.reductions or rules.exact_weights:
        weights, _ = rounded_up_to_grid(graph.weights)
        if not np.array_equal(weights, graph.weights):
            grid_weights = weights
            kernel = graph.with_weights(weights)
    if rules.reductions:
        # The rules are slow to import, and most relaxations do not allow them.
        from lsengine.presolve.reductions.reduce import reduce_graph

        result = reduce_graph(
            kernel, Budget() if earlier_parts else budget, keep_theta=rules.keep_theta
        )
        if result.steps:
            reduction = result
            kernel = result.kernel
    parts = [Part.whole(kernel)]
    if rules.components:
        parts = distinct_components(
            kernel, budget, up_to_isomorphism=rules.symmetry, least_parts=earlier_parts
        )
    is_one_piece = len(parts) == 1 and len(parts[0].copies) == 1
    if reduction is None and is_one_piece and not rules.exact_weights:
        return PresolvedGraph.unchanged(graph)
    return PresolvedGraph(graph, parts, grid_weights, reduction)


def find_structure(graph: Graph, rules: PresolveRules, largest_part: int) -> PresolveSummary:
    """What a run would find. Symmetry is looked for in a part of up to `largest_part` vertices."""
    presolved = presolve(graph, rules, Budget())
    group = None
    if presolved.parts and presolved.parts[-1].graph.n <= largest_part:
        group = automorphism_group(presolved.parts[-1].graph, search_budget(Budget()))
    return presolved.structure(group)
