"""Applying the reduction rules until none applies.

The work is done in passes. A pass copies what is left of the graph, tries the local rules on every
vertex, and looks for twins and a crown in the whole graph. A crown can expose a dominated vertex
that exposes another crown, and so on. A pass for each would take quadratic time, so a pass goes on
to look in small regions around its latest changes. The last pass finds nothing.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from lsengine.arrays import Booleans, Integers
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.reductions.crowns import crown_candidates, find_crown
from lsengine.presolve.reductions.folding import edge_set, merge_twins
from lsengine.presolve.reductions.local_rules import apply_local_rules
from lsengine.presolve.reductions.regions import breadth_first_order, region_around, subgraph_of
from lsengine.presolve.reductions.steps import StepLog, Steps, undo_folding
from lsengine.presolve.reductions.working_graph import (
    SparseGraph,
    enqueue_all,
    fix_all,
    remaining_vertices,
    working_copy,
)
from lsengine.tuning.presolve import REDUCTIONS
from lsengine.tuning.shared import SHARED


@dataclass(frozen=True)
class Reduction:
    """A graph's kernel, with α(graph) = offset + α(kernel).

    Attributes:
        kernel: What is left of the graph. If no rule applied, it is the graph itself.
        steps: The arrays from which the checker repeats the reduction; none if no rule applied.
        survivors: The graph's number for each vertex of the kernel, in ascending order.
        is_fixed: Which of the graph's vertices were put into the stable set.
    """

    kernel: Graph
    offset: float
    steps: Steps
    survivors: Integers
    is_fixed: Booleans

    @property
    def fixed(self) -> int:
        return int(np.count_nonzero(self.is_fixed))

    @property
    def removed(self) -> int:
        """The number of vertices that were kept out of the stable set, or folded away."""
        return len(self.is_fixed) - self.fixed - self.kernel.n

    def lift(self, vertices: ArrayLike) -> Integers:
        """Turn a stable set of the kernel into one of the graph that weighs `offset` more."""
        chosen = self.is_fixed.copy()
        chosen[self.survivors[np.asarray(vertices, dtype=np.int64)]] = True
        return np.flatnonzero(undo_folding(self.steps, chosen))


def reduce_graph(graph: Graph, budget: Budget, *, keep_theta: bool) -> Reduction:
    """Shrink a graph until no rule applies, or the budget is spent.

    The weights must be on a grid, as `rounded_up_to_grid` makes them, and the kernel's are too.
    With `keep_theta`, θ and θ⁺ also fall by exactly the offset.

    >>> path = Graph.from_edges(3, [(0, 1), (1, 2)])
    >>> reduction = reduce_graph(path, Budget(), keep_theta=True)
    >>> reduction.kernel.n, reduction.offset, reduction.lift([]).tolist()
    (0, 2.0, [0, 2])
    """
    log = StepLog()
    offset = 0.0
    survivors = np.arange(graph.n)
    is_fixed = np.zeros(graph.n, np.bool_)
    kernel = graph
    while kernel.n and not budget.spent():
        current = _Pass(kernel, survivors, log, budget, keep_theta)
        is_final = current.run()
        if current.removed:
            offset += float(current.graph.counters["offset"])
            is_fixed[survivors[current.graph.vertices["is_fixed"]]] = True
            remaining = remaining_vertices(current.graph)
            survivors = survivors[remaining]
            kernel = _as_graph(subgraph_of(current.graph, remaining).graph)
        if is_final:
            break
    return Reduction(kernel, offset, log.arrays(), survivors, is_fixed)


@cache
def warm_up_reductions(keep_theta: bool) -> None:
    """Compile or load the compiled loops that `reduce_graph` needs, so that no run pays for it."""
    n = 5
    cycle = Graph.from_edges(n, [(vertex, (vertex + 1) % n) for vertex in range(n)])
    source = _as_arrays(cycle)
    graph = working_copy(source)
    everything = breadth_first_order(graph)
    find_crown(graph, everything, Budget())
    fix_all(graph, everything[:1])
    region = region_around(graph, everything[:1], n)
    if not keep_theta:
        merge_twins(graph, region)
    apply_local_rules(graph, None if keep_theta else edge_set(source), n, n)


class _Pass:
    """One pass over a working copy of a graph. `originals` numbers its vertices for the log."""

    def __init__(
        self, graph: Graph, originals: Integers, log: StepLog, budget: Budget, keep_theta: bool
    ) -> None:
        source = _as_arrays(graph)
        self.graph = working_copy(source)
        self._arcs = len(source.neighbours)
        self._edges = None if keep_theta else edge_set(source)
        self._keep_theta = keep_theta
        self._originals = originals
        self._log = log
        self._budget = budget

    @property
    def removed(self) -> int:
        return int(self.graph.counters["removed"])

    def run(self) -> bool:
        """Apply the rules, and return whether another pass is sure to find nothing."""
        self._apply_local_rules(len(self._originals))
        removed_locally = self.removed
        remaining = breadth_first_order(self.graph)
        self._apply_regional_rules(remaining, crown_candidates(self.graph, remaining))
        if self.removed > removed_locally:
            self._follow_changes(removed_locally)
            return False
        # The queue misses no domination, but a change far away can make a vertex unconfined.
        return self._keep_theta or self.removed == 0

    def _follow_changes(self, first_removal: int) -> None:
        """Try all rules around the latest removals, in a region that grows while none applies."""
        most_arcs = REDUCTIONS.region_arcs_per_removal * (self.removed - first_removal)
        while most_arcs < SHARED.stretch_share * self._arcs and not self._budget.spent():
            removed_before = self.removed
            latest = self.graph.removal_order[first_removal:removed_before]
            region = region_around(self.graph, latest, most_arcs)
            enqueue_all(self.graph, region)
            self._apply_local_rules(most_arcs)
            if self.removed == removed_before:
                self._apply_regional_rules(region, region)
            if self.removed == removed_before:
                most_arcs *= REDUCTIONS.region_growth
            else:
                first_removal = removed_before
                most_arcs = REDUCTIONS.region_arcs_per_removal * (self.removed - first_removal)

    def _apply_local_rules(self, most_degree: int) -> None:
        is_done = False
        while not is_done and not self._budget.spent():
            is_done = apply_local_rules(
                self.graph, self._edges, most_degree, SHARED.steps_per_slice
            )
        self._log_steps()

    def _apply_regional_rules(self, region: Integers, candidates: Integers) -> None:
        """Fix a maximal crown among the candidates. If there is none, merge the region's twins."""
        if self._budget.spent():
            return
        crown = find_crown(self.graph, candidates, self._budget)
        if crown is not None:
            edges, flows = crown
            self._log.add_crown(self._originals[edges], flows)
            fix_all(self.graph, np.unique(edges[:, 0]))
        elif not self._keep_theta:
            merge_twins(self.graph, region)
            self._log_steps()

    def _log_steps(self) -> None:
        """Move the steps that the compiled rules have recorded to the log."""
        counters = self.graph.counters
        kinds, sizes = self.graph.steps[: counters["steps"]].T
        vertices = self.graph.step_vertices[: counters["step_vertices"]]
        self._log.extend(kinds, sizes, self._originals[vertices])
        counters["steps"] = 0
        counters["step_vertices"] = 0


def _as_arrays(graph: Graph) -> SparseGraph:
    return SparseGraph(graph.neighbours.indptr, graph.neighbours.indices, graph.weights)


def _as_graph(source: SparseGraph) -> Graph:
    n = len(source.weights)
    entries = np.ones(len(source.neighbours), np.bool_)
    matrix = csr_array((entries, source.neighbours, source.starts), shape=(n, n))
    matrix.sort_indices()
    return Graph(matrix, source.weights)
