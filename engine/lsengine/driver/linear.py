"""The LP bounds, which use the rows as they are, with no lifting."""

import time

import numpy as np

from lsengine.arrays import Floats
from lsengine.cuts.lifting import lift
from lsengine.driver.progress import StopReason
from lsengine.driver.steps import build_pool, improve_incumbent
from lsengine.driver.stopping import reason_from_bounds, reason_from_budget
from lsengine.driver.workspace import Workspace
from lsengine.model.primal import PrimalPoint
from lsengine.model.rows import Rows
from lsengine.proof.certificate import Certificate, certify
from lsengine.solvers.lp.highs import LinearSolution, solve_linear_program
from lsengine.tuning.proof import PROOF


def solve_linear_relaxation(run: Workspace) -> StopReason:
    """Prove the LP bound of the relaxation's rows, and return why the run stopped."""
    state, prover = run.state, run.prover
    rows = build_pool(run).rows
    solution = prove_linear_bound(run, rows)
    state.iterations = solution.iterations
    is_optimal = False
    if solution.point is not None:
        state.estimate = float(run.problem.weights @ solution.point)
        state.primal = PrimalPoint.of_linear_program(solution.point, rows)
        is_optimal = prover.bound - state.estimate <= run.settings.tol * prover.scale

    reason = reason_from_bounds(run)
    if reason is not None:
        return reason
    if is_optimal and not rows.report.cut_short:
        return StopReason.CONVERGED
    if rows.report.cut_short or run.budget.spent():
        return reason_from_budget(run.budget)
    return StopReason.STALLED


def prove_linear_bound(run: Workspace, rows: Rows) -> LinearSolution:
    """Solve the LP over these rows, and give the run its bound and its rounded solution."""
    started = time.perf_counter()
    solution = solve_linear_program(run.model.costs, rows, run.budget)
    for length in PROOF.ray_lengths if solution.infeasible else (1.0,):
        run.prover.offer(_certify_linear(run, rows, length * solution.multipliers))
    run.state.solve_seconds += time.perf_counter() - started
    if solution.point is not None:
        x = solution.point
        improve_incumbent(run, np.outer(x, x) + np.diag(x - x * x))
    return solution


def _certify_linear(run: Workspace, rows: Rows, multipliers: Floats) -> Certificate | None:
    """A certificate with S = 0, from the LP's multipliers.

    A row is the sum of its products with x_0 and with 1 - x_0, so both get the row's multiplier.
    """
    used = np.flatnonzero(multipliers)
    keys = (2 * run.moments.n * used[:, None] + np.arange(2)).ravel()
    return certify(run.model, lift(run.moments, rows, keys), None, np.repeat(multipliers[used], 2))
