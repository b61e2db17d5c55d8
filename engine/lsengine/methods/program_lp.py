"""The method that proves the LP bound of a 0-1 program."""

import time
from dataclasses import replace

import numpy as np

from lsengine.combinatorics.heuristic.incumbent import IncumbentSearch
from lsengine.formulations.context import build_rows
from lsengine.methods.consistency import check_bound, check_rows
from lsengine.methods.in_turn import concluded
from lsengine.methods.step import Effort, Step, StopReason
from lsengine.methods.task import Steps, Task
from lsengine.model.primal import PrimalPoint
from lsengine.proof.linear import certify_linear, trivial_linear_certificate
from lsengine.relaxations import Relaxation
from lsengine.tuning.methods import SCHEDULE
from lsengine.tuning.proof import PROOF


def program_lp(relaxation: Relaxation, task: Task, start: Step) -> Steps:
    """Solve the LP over the program's rows, and round its solution to an incumbent."""
    from lsengine.solvers.lp.highs import solve_linear_program  # HiGHS is slow to import

    program, started = task.problem, time.perf_counter()
    incumbents = IncumbentSearch(program, task.settings.seed)
    x = (program.weights > 0).astype(np.float64)
    incumbents.improve(np.outer(x, x), 0, task.budget)
    proof = trivial_linear_certificate(program.weights)
    step = Step(program.n, proof, incumbents.best)
    if task.conclusion(step.bound, step.incumbent) or program.n == 0:
        # With no variables, the one point would have become the incumbent if it were feasible.
        yield concluded(task, replace(step, stop_reason=StopReason.INFEASIBLE))
        return
    yield step

    context = task.row_context(SCHEDULE.build_share, lifted=False, has_search=False)
    rows = build_rows(program, relaxation.row_sources().formulations, context)
    built = time.perf_counter()
    solution = solve_linear_program(program.weights, rows, task.budget)
    for length in PROOF.ray_lengths if solution.infeasible else (1.0,):
        found = certify_linear(
            program.weights, rows, length * solution.multipliers, is_program=True
        )
        if found.bound < proof.bound:
            proof = found
    effort = Effort(solution.iterations, build=built - started, solve=time.perf_counter() - built)
    step = replace(step, proof=proof, effort=effort, row_count=len(rows), build_report=rows.report)

    reason = task.interruption() if task.budget.spent() else StopReason.STALLED
    if solution.point is not None:
        x = solution.point
        incumbents.improve(np.outer(x, x) + np.diag(x - x * x), 0, task.budget)
        value = float(program.weights @ x)
        step = replace(step, estimate=value, primal=PrimalPoint.of_linear_program(x, rows))
        if proof.bound - value <= task.settings.tol * task.scale(proof.bound):
            reason = StopReason.CONVERGED
    check_rows(rows, incumbents.best)
    check_bound(proof.bound, incumbents.best)
    yield concluded(task, replace(step, incumbent=incumbents.best, stop_reason=reason))
