"""The method that proves the LP bound of a graph, in time and memory proportional to n + m."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lsengine.arrays import Booleans, Floats
from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.annealing import anneal
from lsengine.combinatorics.heuristic.first_fit import greedy_stable_set
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.formulations.context import build_rows
from lsengine.methods.consistency import check_bound, check_rows
from lsengine.methods.in_turn import as_partial, concluded
from lsengine.methods.step import Effort, Step, StopReason
from lsengine.methods.task import Steps, Task
from lsengine.model.primal import PrimalPoint
from lsengine.model.problem import Solution, better_solution
from lsengine.model.rows import Rows
from lsengine.proof.linear import certify_linear, trivial_linear_certificate
from lsengine.relaxations import Relaxation
from lsengine.solvers.lp.pdhg import PdhgSolver, is_packing
from lsengine.tuning.methods import LINEAR, SCHEDULE

# Multipliers, a feasible point if there is one, and the iterations since the last such answer.
Answer = tuple[Floats, Floats | None, int]


def graph_lp(relaxation: Relaxation, task: Task, start: Step) -> Steps:
    """Prove the LP bound of the relaxation's listed rows, and find a heavy stable set.

    Raises:
        InvalidRowError: If the stable set contradicts a row or the bound.
    """
    graph, started = task.graph, time.perf_counter()
    greedy = Solution.of(graph, greedy_stable_set(graph))
    step = Step(graph.n, trivial_linear_certificate(graph.weights), greedy)
    if task.conclusion(step.bound, greedy) or (is_large(graph) and task.budget.spent()):
        yield concluded(task, replace(step, stop_reason=task.interruption()))
        return
    yield step

    context = task.row_context(SCHEDULE.build_share, lifted=False, has_search=False)
    rows = build_rows(graph, relaxation.row_sources().formulations, context)
    check_rows(rows, greedy)
    is_late = rows.report.timed_out or (rows.report.cut_short and context.budget.spent())
    effort = Effort(build=time.perf_counter() - started)
    step = replace(step, effort=effort, row_count=len(rows), build_report=rows.report)
    yield step

    solving, started = task.budget.share(1 - SCHEDULE.closing_share), time.perf_counter()
    point = None
    for multipliers, found, iterations in _answers(graph.weights, rows, solving, is_large(graph)):
        if found is not None and (point is None or graph.weights @ (found - point) > 0):
            point = found
        seconds = time.perf_counter() - started
        effort = effort._replace(iterations=effort.iterations + iterations, solve=seconds)
        step = _with_answer(task, replace(step, effort=effort), rows, multipliers, point)
        if _has_converged(task, step) or task.conclusion(step.bound, step.incumbent):
            break
        yield step

    is_late |= solving.spent()
    step = _with_better_incumbent(task, step, rows, point)
    if point is not None:
        step = replace(step, primal=PrimalPoint.of_linear_program(point, rows))
    reason = task.interruption() if is_late else StopReason.STALLED
    if _has_converged(task, step) and not rows.report.cut_short:
        reason = StopReason.CONVERGED
    step = concluded(task, replace(step, stop_reason=reason))
    yield as_partial(task, step) if rows.report.cut_short and not is_late else step


def _has_converged(task: Task, step: Step) -> bool:
    return step.error is not None and step.error <= task.settings.tol


def _with_answer(
    task: Task, step: Step, rows: Rows, multipliers: Floats, point: Floats | None
) -> Step:
    """The step with the bound of these multipliers if it is lower, and the gap to this point."""
    weights = task.graph.weights
    proof = certify_linear(weights, rows, multipliers)
    check_bound(proof.bound, step.incumbent)
    if proof.bound < step.bound:
        step = replace(step, proof=proof)
    if point is None:
        return step
    value = float(weights @ point)
    return replace(step, estimate=value, error=max(step.bound - value, 0) / task.scale(step.bound))


def _with_better_incumbent(task: Task, step: Step, rows: Rows, point: Floats | None) -> Step:
    """Round the LP's point, and anneal from the best set unless that is proven optimal."""
    graph, started, best = task.graph, time.perf_counter(), step.incumbent

    def offer(chosen: Booleans) -> Solution | None:
        solution = Solution.of(graph, chosen)
        check_rows(rows, solution)
        check_bound(step.bound, solution)
        return better_solution(best, solution)

    if point is not None:
        best = offer(greedy_stable_set(graph, point))
    if best and not task.meets(step.bound, best) and not task.proves_optimal(step.bound, best):
        chosen = np.zeros(graph.n, dtype=np.bool_)
        chosen[list(best.vertices)] = True
        best = offer(anneal(graph, chosen, np.random.default_rng(task.settings.seed), task.budget))
    effort = step.effort._replace(incumbent=time.perf_counter() - started)
    return replace(step, incumbent=best, effort=effort)


def _answers(weights: Floats, rows: Rows, budget: Budget, is_large: bool) -> Iterator[Answer]:
    """Iterate PDHG where it applies. The simplex method does the rest, unless the LP is huge."""
    is_small = rows.n <= LINEAR.always_simplex_vertices
    if not is_small and rows.n * len(rows) > LINEAR.always_simplex_size and is_packing(rows):
        solver = PdhgSolver(weights, rows)
        while solver.iterations < LINEAR.most_iterations and not budget.spent():
            before = solver.iterations
            solver.advance(LINEAR.iterations_per_proof, budget)
            yield solver.multipliers, solver.feasible_point(), solver.iterations - before
        if is_large or budget.spent():
            return

    from lsengine.solvers.lp.highs import solve_linear_program  # HiGHS is slow to import

    solution = solve_linear_program(np.maximum(weights, 0), rows, budget)
    yield solution.multipliers, solution.point, solution.iterations
