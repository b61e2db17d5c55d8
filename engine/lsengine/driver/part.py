"""The work on one part of a graph: choosing its method, and keeping its best results."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lsengine.arrays import Integers
from lsengine.budget import Budget
from lsengine.driver.checkpoint import Checkpoint
from lsengine.driver.clique_bound import clique_bound_is_promising, prove_clique_bound
from lsengine.driver.closing import has_time_to_begin
from lsengine.driver.exact import solve_exactly
from lsengine.driver.graph_lp import greedy_bounds, solve_graph_lp
from lsengine.driver.progress import Observer, RunState, StopReason
from lsengine.driver.relaxation import solve_relaxation
from lsengine.driver.stopping import bounds_meet, reason_from_budget
from lsengine.formulations.context import FormulationContext
from lsengine.model.primal import PrimalPoint, better_point
from lsengine.model.problem import Solution
from lsengine.presolve.components import Part
from lsengine.presolve.symmetry.automorphisms import (
    PermutationGroup,
    automorphism_group,
    is_automorphism,
)
from lsengine.presolve.symmetry.reduced_model import (
    SymmetryReduction,
    reduce_by_symmetry,
    reduction_pays,
)
from lsengine.proof.linear import LinearCertificate, certify_linear
from lsengine.proof.sums import PartCertificate, SumCertificate
from lsengine.relaxations import RELAXATIONS, Relaxation
from lsengine.threads import blas_threads
from lsengine.tuning.driver import PARTS

FINAL_REASONS = (StopReason.CONVERGED, StopReason.STALLED)
LP_NOTE = "an LP over the cliques was solved instead"


class PartRun:
    """One part, which may be worked on several times until it is finished.

    Another thread may read the attributes while `work` runs.

    Attributes:
        certificate, incumbent: The best so far.
        primal: The feasible point of the relaxation at which the last work on it ended.
        group: Its automorphisms, if they have been looked for and found.
        uses_group: Whether the model is reduced by that group.
        states: A state for each method that has worked on it. The last may still be changing.
        stop_reason: Why the last work on it stopped, or None if there has been none.
        is_partial: Whether that work was on less than the relaxation that was asked for.
    """

    def __init__(self, part: Part, start: Checkpoint) -> None:
        self.part = part
        self.certificate: PartCertificate = start.certificate
        if isinstance(start.certificate, LinearCertificate) and start.certificate.bound == math.inf:
            rows, multipliers = start.certificate.rows, start.certificate.multipliers
            self.certificate = certify_linear(part.graph.weights, rows, multipliers)
        self.incumbent = None
        if start.incumbent is not None:
            self.incumbent = Solution.checked(part.graph, start.incumbent.vertices)
        self.primal = start.primal
        self.group: PermutationGroup | None = None
        self.uses_group = False
        self.states: list[RunState] = []
        self.stop_reason = StopReason(start.final_status) if start.final_status else None
        self.is_partial = False
        self._start = start

    @property
    def is_finished(self) -> bool:
        return self.stop_reason in FINAL_REASONS

    @property
    def estimate(self) -> float | None:
        """The solver's guess at the part's value. A finished part's bound is as good as one."""
        estimate = self.states[-1].estimate if self.states else None
        return self.certificate.bound if estimate is None and self.is_finished else estimate

    @property
    def point(self) -> PrimalPoint:
        """The best point of the relaxation that is known. At worst it is the empty set."""
        graph = self.part.graph
        return better_point(graph, self.primal, self.incumbent) or PrimalPoint(np.zeros(graph.n))

    def checkpoint(self) -> Checkpoint:
        """Where the work stands. Short of convergence, that includes the last position."""
        n, certificate = self.part.graph.n, self.certificate
        latest = self.states[-1].checkpoint(n, certificate) if self.states else self._start
        if self.stop_reason is StopReason.CONVERGED:
            latest = Checkpoint(n, certificate, self.incumbent)
        elif latest.iterate is None and latest.search is None:
            latest = self._start
        if self.is_finished and not self.is_partial:
            latest = replace(latest, final_status=self.stop_reason, primal=self.primal)
        return replace(latest, certificate=certificate, incumbent=self.incumbent)

    def fall_short(self, tolerance: float) -> None:
        """Note that the work was on less than the relaxation, unless the bound is its value anyway.

        That is so if the bound meets the incumbent, within this share of itself.
        """
        bound, found = self.certificate.bound, self.incumbent
        self.is_partial = found is None or not bounds_meet(bound, found.value, tolerance * bound)
        if self.is_finished:
            self.stop_reason = StopReason.STALLED if self.is_partial else StopReason.CONVERGED

    def find_group(self, budget: Budget, *, reduces_model: bool) -> None:
        """Look for automorphisms. A resumed part goes on with the model that it had."""
        graph, generators = self.part.graph, self._start.generators
        self.group = automorphism_group(graph, budget)
        self.uses_group = reduces_model and (generators is not None or self._start.iterate is None)
        if generators is None:
            return
        is_same = self.group is not None and np.array_equal(generators, self.group.generators)
        if not is_same and all(is_automorphism(graph, generator) for generator in generators):
            self.group = PermutationGroup(generators)

    def work(
        self, relaxation: Relaxation, context: FormulationContext, on_change: Callable[[], None]
    ) -> None:
        """Work until the part is finished, or the context's budget is spent."""
        graph, settings = self.part.graph, context.settings
        self._start = start = self.checkpoint()
        self._release_memory()

        def observe(state: RunState) -> None:
            self._take(state)
            on_change()

        if not relaxation.lifted:
            state = solve_graph_lp(graph, relaxation.row_sources().formulations, context, observe)
        elif graph.n > settings.max_part:
            state = self._solve_clique_lp(context, observe)
            state.is_partial = True
        elif relaxation.branches == "always":
            state = solve_exactly(graph, context, start, observe)
        else:
            exact = self._branch_briefly(relaxation, context, start, on_change)
            state = exact or self._solve_lifted(relaxation, context, start, observe)
        self._take(state)
        self.primal, state.primal = state.primal, None
        self.stop_reason = state.stop_reason
        if state.is_partial:
            self.fall_short(relaxation.tolerance(settings))
        if self.stop_reason is StopReason.CONVERGED:
            self._start = self.checkpoint()
            self._release_memory()

    def _solve_clique_lp(self, context: FormulationContext, observe: Observer) -> RunState:
        """The bound from cliques, which stands in where a semidefinite one is out of reach."""
        graph = self.part.graph
        if self.incumbent is None:
            observe(RunState(*greedy_bounds(graph)))
        cliques = RELAXATIONS["lp-clique"].row_sources().formulations
        return solve_graph_lp(graph, cliques, context, observe)

    def _solve_lifted(
        self,
        relaxation: Relaxation,
        context: FormulationContext,
        start: Checkpoint,
        observe: Observer,
    ) -> RunState:
        graph = self.part.graph
        if not has_time_to_begin(context.budget, graph.n, context.settings):
            state = self._solve_clique_lp(context, observe)
            state.stop_reason = reason_from_budget(context.budget)
            state.notes = [f"a step on {graph.n} vertices would pass the time limit; {LP_NOTE}"]
            return state
        if start.iterate is None and clique_bound_is_promising(graph, context.settings):
            prove_clique_bound(graph, context, observe)
        return solve_relaxation(
            graph,
            relaxation,
            replace(context, representatives=self._representatives()),
            symmetry=self._symmetry(relaxation, context.budget),
            checkpoint=replace(start, certificate=self.certificate, incumbent=self.incumbent),
            observe=observe,
        )

    def _branch_briefly(
        self,
        relaxation: Relaxation,
        context: FormulationContext,
        start: Checkpoint,
        on_change: Callable[[], None],
    ) -> RunState | None:
        """The state of a short exact search, if the relaxation has one and it solves the part."""
        if relaxation.branches != "briefly" or start.iterate is not None:
            return None
        graph = self.part.graph
        brief = replace(context, budget=context.budget.share(PARTS.brief_search_share))
        node_limit = PARTS.brief_search_work / math.ceil(graph.n / 64)
        state = solve_exactly(graph, brief, start, lambda _: on_change(), node_limit)
        if state.stop_reason is StopReason.CONVERGED:
            return state
        self._take(RunState(self.certificate, state.incumbent, solve_seconds=state.solve_seconds))
        return None

    def _symmetry(self, relaxation: Relaxation, budget: Budget) -> SymmetryReduction | None:
        if self.group is None or not self.uses_group or not reduction_pays(self.group):
            return None
        graph = self.part.graph
        with blas_threads(budget.threads, graph.n):
            return reduce_by_symmetry(graph, self.group, budget, nonnegative=relaxation.nonnegative)

    def _representatives(self) -> Integers | None:
        return None if self.group is None else self.group.representatives

    def _take(self, state: RunState) -> None:
        """Keep what is better in this state than before."""
        if not self.states or self.states[-1] is not state:
            self.states.append(state)
        certificate = state.certificate
        assert not isinstance(certificate, SumCertificate)
        if certificate.bound < self.certificate.bound:
            self.certificate = certificate
        found = state.incumbent
        if found is not None and (self.incumbent is None or found.value > self.incumbent.value):
            self.incumbent = found

    def _release_memory(self) -> None:
        for state in self.states:
            state.iterate = state.symmetry = None
