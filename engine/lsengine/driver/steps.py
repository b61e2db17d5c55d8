"""The steps of a run. Each does one piece of work, times it, and notes it in the run's state."""

import math
import time
from dataclasses import replace

from lsengine.arrays import Floats
from lsengine.cuts.pool import CutPool
from lsengine.cuts.separation import ProductGroup
from lsengine.driver.progress import Phase, SeparationRound
from lsengine.driver.workspace import Workspace
from lsengine.formulations.context import build_rows
from lsengine.solvers.protocol import Iterate, PrimalDualPoint, Solver
from lsengine.tuning.driver import SCHEDULE


def advance_and_prove(run: Workspace, solver: Solver) -> Iterate | None:
    """Let the solver work for a moment, and prove a bound from its iterate; None if it diverged."""
    started = time.perf_counter()
    iterate = solver.advance(run.budget)
    if not math.isfinite(iterate.lagrangian):
        return None
    run.state.iterate = iterate
    run.prover.update(iterate)
    run.state.iterations = iterate.iterations
    run.state.estimate = iterate.lagrangian
    run.state.error = run.prover.error
    if iterate.second_level is not None:
        run.state.blocks = len(iterate.second_level.duals)
        # Here the Lagrangian can long stay below α, and so below the optimum.
        run.state.estimate = max(iterate.lagrangian, run.incumbents.value)
    run.state.solve_seconds += time.perf_counter() - started
    return iterate


def improve_incumbent(run: Workspace, products: Floats, work: float = 0) -> None:
    """Look for a better feasible point near the matrix X, after `work` iterations in all."""
    started = time.perf_counter()
    run.incumbents.improve(products, work, run.budget)
    run.state.incumbent_seconds += time.perf_counter() - started
    run.check_consistency()


def build_pool(run: Workspace) -> CutPool:
    """List the relaxation's rows, and set up its searches."""
    state, started = run.state, time.perf_counter()
    sources = run.relaxation.row_sources()

    def report_steps(done: int, total: int) -> None:
        state.steps = (done, total)
        run.report()

    state.phase = Phase.BUILDING_ROWS
    run.report()
    context = replace(
        run.context,
        budget=run.budget.share(SCHEDULE.build_share),
        report_steps=report_steps,
        for_lifting=run.relaxation.lifted,
        has_search=bool(sources.searches),
    )
    state.rows = build_rows(run.problem, sources.formulations, context)
    run.check_consistency()
    pool = CutPool(run.problem, run.moments, state.rows, sources.searches)
    state.phase = Phase.CUTTING if run.relaxation.lifted else Phase.SOLVING
    state.steps = None
    state.build_seconds += time.perf_counter() - started
    run.prover.reset_idle_updates()
    return pool


def add_cuts(
    run: Workspace,
    solver: Solver,
    pool: CutPool,
    iterate: Iterate,
    *,
    threshold: float,
    limit: int,
    drop_inactive: bool,
    group: ProductGroup | None = None,
) -> SeparationRound:
    """Give the solver the products that its iterate violates most. See `CutPool.exchange`."""
    started = time.perf_counter()
    updated, found = pool.exchange(
        iterate,
        run.budget,
        threshold=threshold,
        limit=limit,
        drop_inactive=drop_inactive,
        group=group,
    )
    if pool.searches is not None and group is None:
        pool.searches.give_up_if_stalled(run.prover.bound, run.settings.tol * run.prover.scale)
    if found.violated:
        set_cuts(run, solver, updated)
    run.state.separate_seconds += time.perf_counter() - started
    return SeparationRound(
        seconds=run.seconds,
        iteration=iterate.iterations,
        bound=run.prover.bound,
        violated=found.violated,
        max_violation=found.max_violation,
        added=len(found.keys),
        kept=len(updated.cuts) - len(found.keys),
    )


def set_cuts(run: Workspace, solver: Solver, point: PrimalDualPoint) -> None:
    """Replace the solver's cuts and multipliers by those of this point."""
    solver.set_cuts(point.cuts, point.multipliers)
    run.state.cuts = point.cuts.count_by_class()
    run.state.iterate = point


def record_round(run: Workspace, entry: SeparationRound) -> None:
    run.state.rounds.append(entry)
    run.report()
