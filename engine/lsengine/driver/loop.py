"""The cutting-plane loop."""

from lsengine.cuts.pool import CutPool
from lsengine.driver.blocks import BlockSchedule
from lsengine.driver.progress import StopReason
from lsengine.driver.schedules import FastSchedule, PaperSchedule, Schedule
from lsengine.driver.steps import advance_and_prove, build_pool, improve_incumbent, set_cuts
from lsengine.driver.stopping import (
    bound_meets_incumbent,
    has_converged,
    incumbent_is_optimal,
    reason_from_budget,
    reason_without_more_cuts,
    stop_reason,
)
from lsengine.driver.workspace import Workspace
from lsengine.solvers.protocol import Iterate, Solver
from lsengine.tuning.combinatorics import INCUMBENT


def cutting_plane_loop(
    run: Workspace, solver: Solver, blocks: BlockSchedule | None = None
) -> StopReason:
    """Solve the model, adding violated products as cuts, and return why the run stopped.

    With `blocks`, those of the second level are added too.

    A bound is proven after every advance of the solver, so the loop may stop at any time. The rows
    are built only when the first round is due, so that there is a bound while they are built.
    """
    pool = _pool_of_resumed_run(run, solver)
    schedule = _create_schedule(run, solver)
    run.prover.reset_idle_updates()
    while True:
        iterate = None  # the next proof needs the memory of the last iterate
        iterate = advance_and_prove(run, solver)
        if iterate is None:
            return _finish(run, pool, StopReason.STALLED)
        _improve_incumbent_if_due(run, pool, iterate)
        run.report()

        reason = stop_reason(run)
        if reason is not None:
            return _finish(run, pool, reason)

        if _add_blocks_if_due(blocks, pool, iterate):
            continue
        if not run.relaxation.has_rows:
            if has_converged(run) or run.prover.has_stalled(solver):
                return reason_without_more_cuts(run)
        elif schedule.is_due(iterate, pool):
            pool = pool or build_pool(run)
            reason = schedule.do_round(iterate, pool)
            if reason is not None and blocks is not None:
                blocks.are_cuts_finished = True
            if reason is not None and not _add_blocks_if_due(blocks, pool, iterate):
                if pool.rows.report.cut_short:  # then this is not the relaxation that was asked for
                    reason = reason_from_budget(run.budget)
                return _finish(run, pool, reason, by_schedule=True)


def _create_schedule(run: Workspace, solver: Solver) -> Schedule:
    if run.settings.schedule == "paper":
        return PaperSchedule(run, solver)
    return FastSchedule(run, solver)


def _pool_of_resumed_run(run: Workspace, solver: Solver) -> CutPool | None:
    """Start the solver from the checkpoint's point, and build the pool at once if that has cuts."""
    start = run.state.iterate
    if start is None:
        return None
    solver.warm_start(start)
    if start.cuts.rows is None:
        return None
    pool = build_pool(run)
    has_searches = bool(run.relaxation.row_sources().searches)
    set_cuts(run, solver, pool.adopt(start, list_its_rows=not has_searches))
    run.state.rows = pool.rows
    return pool


def _work_so_far(pool: CutPool | None, iterate: Iterate) -> float:
    """The work of the solver and of the searches for cuts, counted in iterations."""
    if pool is None or pool.searches is None:
        return iterate.iterations
    return iterate.iterations + pool.searches.work


def _add_blocks_if_due(
    blocks: BlockSchedule | None, pool: CutPool | None, iterate: Iterate
) -> bool:
    if blocks is None or not blocks.is_due(iterate, _work_so_far(pool, iterate)):
        return False
    return blocks.add_blocks(iterate)


def _improve_incumbent_if_due(run: Workspace, pool: CutPool | None, iterate: Iterate) -> None:
    work = _work_so_far(pool, iterate)
    if run.symmetry is not None:
        work *= min(1, INCUMBENT.order_like_reduced_iteration / run.problem.n)
    if run.incumbents.is_due(work) and not incumbent_is_optimal(run):
        improve_incumbent(run, run.moments.products(iterate.point), work)


def _finish(
    run: Workspace, pool: CutPool | None, reason: StopReason, *, by_schedule: bool = False
) -> StopReason:
    """Note how far the searches for cuts came, and pass the reason on."""
    if pool is None or pool.searches is None:
        return reason
    if bound_meets_incumbent(run):
        note = "the search for cuts ended as the bound met the incumbent: none can lower it"
        run.state.notes = [note]
    else:
        converged = by_schedule and reason is StopReason.CONVERGED
        run.state.notes = pool.searches.notes(converged=converged)
    return reason
