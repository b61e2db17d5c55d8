"""The LP bounds of a graph, with a stable set, in time and memory proportional to n + m."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from lsengine.arrays import Booleans, Floats
from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.annealing import anneal
from lsengine.combinatorics.heuristic.first_fit import greedy_clique_partition, greedy_stable_set
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.driver.consistency import check_bound, check_rows
from lsengine.driver.progress import Phase, RunState, StopReason
from lsengine.driver.stopping import bounds_meet, leaves_no_better_integer, reason_from_budget
from lsengine.formulations.cliques import CLIQUE, set_packing_rows
from lsengine.formulations.context import Formulation, FormulationContext, build_rows
from lsengine.model.graph import Graph
from lsengine.model.primal import PrimalPoint
from lsengine.model.problem import Solution
from lsengine.model.rows import Rows
from lsengine.proof.linear import LinearCertificate, certify_linear, trivial_linear_certificate
from lsengine.solvers.lp.pdhg import PdhgSolver, is_packing
from lsengine.tuning.driver import LINEAR, SCHEDULE


def greedy_bounds(graph: Graph) -> tuple[LinearCertificate, Solution]:
    """A first bound and a first stable set, with no solver.

    The bound partitions the vertices into cliques, and adds up the largest weight of each.

    >>> certificate, solution = greedy_bounds(Graph.from_edges(3, [(0, 1), (1, 2)], [1, 2, 3]))
    >>> certificate.bound, solution.value
    (4.0, 4.0)
    """
    heaviest = greedy_clique_partition(graph)
    members = np.flatnonzero(heaviest >= 0)
    sizes = np.bincount(heaviest[members], minlength=graph.n)
    members = members[sizes[heaviest[members]] > 1]  # a single vertex needs no row
    members = members[np.argsort(heaviest[members], kind="stable")]
    cliques = np.flatnonzero(sizes > 1)
    starts = np.append(0, np.cumsum(sizes[cliques]))
    rows = set_packing_rows(CLIQUE, graph.n, starts, members)
    certificate = certify_linear(graph.weights, rows, graph.weights[cliques])
    return certificate, Solution.of(graph, greedy_stable_set(graph))


def solve_graph_lp(
    graph: Graph,
    formulations: Sequence[Formulation],
    context: FormulationContext,
    observe: Callable[[RunState], None],
) -> RunState:
    """Prove the LP bound of these formulations' rows, and find a heavy stable set.

    Every state that is observed or returned has a `LinearCertificate` with those rows only.

    Raises:
        InvalidRowError: If the stable set contradicts a row or the bound.
    """
    run = _LinearRun(graph, context, observe)
    run.report()
    if run.is_settled():
        return run.finish(StopReason.CONVERGED)
    if is_large(graph) and context.budget.spent():
        return run.finish(reason_from_budget(context.budget))

    building = context.budget.share(SCHEDULE.build_share)
    rows = run.build_rows(formulations, building)
    ran_out_of_time = rows.report.timed_out or (rows.report.cut_short and building.spent())
    solving = context.budget.share(1 - LINEAR.incumbent_share)
    run.solve(rows, solving)
    ran_out_of_time |= solving.spent()
    run.improve_incumbent()

    if run.is_settled() or (run.has_converged() and not rows.report.cut_short):
        return run.finish(StopReason.CONVERGED)
    if ran_out_of_time:
        return run.finish(reason_from_budget(context.budget))
    return run.finish(StopReason.STALLED, is_partial=rows.report.cut_short)


class _LinearRun:
    """The steps of `solve_graph_lp`, and the best bound, LP point and stable set so far."""

    def __init__(
        self, graph: Graph, context: FormulationContext, observe: Callable[[RunState], None]
    ) -> None:
        self._started = time.perf_counter()
        self._graph = graph
        self._context = context
        self._observe = observe
        self._certificate = trivial_linear_certificate(graph.weights)
        self._chosen = greedy_stable_set(graph)
        self._incumbent = Solution.of(graph, self._chosen)
        self._point: Floats | None = None
        self._point_value = -math.inf
        self._state = RunState(self._certificate)
        sizes = np.abs(graph.weights)
        self._smallest_weight = float(sizes[sizes > 0].min()) if sizes.any() else 1.0

    def build_rows(self, formulations: Sequence[Formulation], budget: Budget) -> Rows:
        state = self._state
        started = time.perf_counter()

        def report_steps(done: int, total: int) -> None:
            state.steps = (done, total)
            self.report()

        state.phase = Phase.BUILDING_ROWS
        self.report()
        context = replace(
            self._context,
            budget=budget,
            report_steps=report_steps,
            for_lifting=False,
            has_search=False,
        )
        state.rows = build_rows(self._graph, formulations, context)
        check_rows(state.rows, self._incumbent)
        state.phase = Phase.SOLVING
        state.steps = None
        state.build_seconds += time.perf_counter() - started
        self.report()
        return state.rows

    def solve(self, rows: Rows, budget: Budget) -> None:
        started = time.perf_counter()
        if rows.n <= LINEAR.always_simplex_vertices or not is_packing(rows):
            self._solve_by_simplex(rows, budget, None)
        else:
            self._solve_by_both(rows, budget)
        self._state.solve_seconds += time.perf_counter() - started

    def improve_incumbent(self) -> None:
        """Round the LP's point, and anneal from the best set unless that is proven optimal."""
        started = time.perf_counter()
        if self._point is not None:
            self._offer_stable_set(greedy_stable_set(self._graph, self._point))
        if not self._bound_meets_incumbent() and not self._incumbent_is_optimal():
            self.report()
            random = np.random.default_rng(self._context.settings.seed)
            self._offer_stable_set(anneal(self._graph, self._chosen, random, self._context.budget))
        self._state.incumbent_seconds += time.perf_counter() - started

    def is_settled(self) -> bool:
        """Whether the bound and the incumbent leave nothing to compute."""
        if self._context.settings.stop_at_proof and self._incumbent_is_optimal():
            return True
        return self._bound_meets_incumbent()

    def has_converged(self) -> bool:
        """Whether the bound is within the tolerance of the value of a feasible point of the LP."""
        return self._gap() <= self._tolerance()

    def report(self) -> None:
        """Bring the state up to date, and show it to the observer."""
        check_bound(self._certificate.bound, self._incumbent)
        self._state.certificate = self._certificate
        self._state.incumbent = self._incumbent
        if self._point is not None:
            self._state.error = max(self._gap(), 0) / self._scale()
        self._state.seconds = time.perf_counter() - self._started
        self._observe(self._state)

    def finish(self, reason: StopReason, *, is_partial: bool = False) -> RunState:
        self._state.is_partial = is_partial
        self._state.stop_reason = reason
        if self._point is not None and self._state.rows is not None:
            self._state.primal = PrimalPoint.of_linear_program(self._point, self._state.rows)
        if self._bound_meets_incumbent():
            self._state.estimate = max(self._point_value, self._incumbent.value)
        self.report()
        return self._state

    def _solve_by_both(self, rows: Rows, budget: Budget) -> None:
        """Try the simplex method where it may be quick, and go on with PDHG if it was not.

        If PDHG stalls on a graph that is not large, the simplex method takes over without a limit.
        """

        def has_work_left() -> bool:
            return not (self.has_converged() or self.is_settled() or budget.spent())

        iteration_work = rows.n + rows.matrix.nnz / LINEAR.entries_per_work
        most_iterations = int(LINEAR.simplex_work / iteration_work)
        if most_iterations >= rows.n:  # it seldom needs fewer than n
            self._solve_by_simplex(rows, budget, most_iterations)
        if has_work_left():
            self._solve_by_pdhg(rows, budget)
        if has_work_left() and not is_large(self._graph):
            self._solve_by_simplex(rows, budget, None)

    def _solve_by_simplex(self, rows: Rows, budget: Budget, most_iterations: int | None) -> None:
        from lsengine.solvers.lp.highs import solve_linear_program  # HiGHS is slow to import

        solution = solve_linear_program(
            np.maximum(self._graph.weights, 0), rows, budget, most_iterations
        )
        self._state.iterations += solution.iterations
        self._offer_multipliers(rows, solution.multipliers)
        if solution.point is not None:
            self._offer_point(solution.point)

    def _solve_by_pdhg(self, rows: Rows, budget: Budget) -> None:
        """Iterate, with a proof at each report, until the gap is closed or stops falling."""
        solver = PdhgSolver(self._graph.weights, rows)
        earlier_iterations = self._state.iterations
        gap_at_last_gain = math.inf
        last_iteration = LINEAR.patience
        while solver.iterations < last_iteration and not budget.spent():
            solver.advance(LINEAR.iterations_per_proof, budget)
            self._state.iterations = earlier_iterations + solver.iterations
            self._offer_multipliers(rows, solver.multipliers)
            self._offer_point(solver.feasible_point())
            self.report()
            if self.has_converged() or self.is_settled():
                return
            if self._gap() < LINEAR.gap_reduction * gap_at_last_gain:
                gap_at_last_gain = self._gap()
                last_iteration = min(solver.iterations + LINEAR.patience, LINEAR.most_iterations)

    def _offer_multipliers(self, rows: Rows, multipliers: Floats) -> None:
        certificate = certify_linear(self._graph.weights, rows, multipliers)
        if certificate.bound < self._certificate.bound:
            self._certificate = certificate

    def _offer_point(self, point: Floats) -> None:
        """Keep this feasible point of the LP if it is the best so far."""
        value = float(self._graph.weights @ point)
        if value > self._point_value:
            self._point = point
            self._point_value = value
            self._state.estimate = value

    def _offer_stable_set(self, chosen: Booleans) -> None:
        solution = Solution.of(self._graph, chosen)
        check_rows(self._state.rows, solution)
        if solution.value > self._incumbent.value:
            self._chosen = chosen
            self._incumbent = solution

    def _gap(self) -> float:
        return self._certificate.bound - self._point_value

    def _scale(self) -> float:
        """The number that the tolerance is relative to: the bound, unless that is near 0."""
        return max(self._certificate.bound, self._smallest_weight)

    def _tolerance(self) -> float:
        """The user's tolerance as an amount."""
        return self._context.settings.tol * self._scale()

    def _bound_meets_incumbent(self) -> bool:
        return bounds_meet(self._certificate.bound, self._incumbent.value, self._tolerance())

    def _incumbent_is_optimal(self) -> bool:
        bound, value = self._certificate.bound, self._incumbent.value
        return self._graph.integral and leaves_no_better_integer(bound, value)
