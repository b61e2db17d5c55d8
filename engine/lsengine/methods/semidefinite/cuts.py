"""Refining the model by cuts: the violated products of a relaxation's rows."""

import time
from dataclasses import replace

import numpy as np

from lsengine.budget import Budget
from lsengine.cuts.pool import CutPool
from lsengine.cuts.separation import ProductGroup
from lsengine.formulations.context import build_rows
from lsengine.methods.semidefinite.lifting import Lifting
from lsengine.methods.semidefinite.refinement import Outcome, Standing
from lsengine.methods.semidefinite.schedules import FastSchedule, PaperSchedule, Schedule
from lsengine.methods.step import Effort, PaperStage, Phase, SeparationRound, Step, StopReason
from lsengine.methods.task import Task
from lsengine.model.cuts import Cuts
from lsengine.model.rows import Rows
from lsengine.relaxations import Relaxation
from lsengine.solvers.protocol import PrimalDualPoint, Solver
from lsengine.tuning.methods import SCHEDULE

MET_NOTE = "the search for cuts ended as the bound met the incumbent: none can lower it"


class CutRefinement:
    """Adds cuts whenever the schedule says so.

    The rows are built only when the first round is due, so that there is a bound meanwhile.

    Args:
        resumed, stage: The point and the stage at which an earlier run has left off.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        task: Task,
        lifting: Lifting,
        solver: Solver,
        resumed: PrimalDualPoint | None,
        stage: PaperStage | None,
    ) -> None:
        self._sources = relaxation.row_sources()
        self._task = task
        self._lifting = lifting
        self._solver = solver
        self._effort = Effort()
        self._pool: CutPool | None = None
        self._cuts, self._multipliers = Cuts.none(lifting.model.size), np.zeros(0)
        self._counts: dict[str, int] = {}
        self._schedule: Schedule = FastSchedule(task, self._exchange, solver.keeps_iterate)
        if task.settings.schedule == "paper":
            self._schedule = PaperSchedule(task, self._exchange, stage)
        if resumed is not None and resumed.cuts.rows is not None:
            self._pool = self._build_pool()
            self._set_cuts(self._pool.adopt(resumed, list_its_rows=not self._sources.searches))

    @property
    def rows(self) -> Rows | None:
        """The listed rows, once they are built."""
        return None if self._pool is None else self._pool.rows

    @property
    def work(self) -> float:
        return 0 if self._pool is None or self._pool.searches is None else self._pool.searches.work

    def refine(self, now: Standing, verdict: StopReason | None) -> Outcome:
        if not self._schedule.is_due(now, self._pool):
            return Outcome()
        is_first = self._pool is None
        if self._pool is None:
            self._pool = self._build_pool()
            now = replace(now, has_stalled=False)
        outcome = self._schedule.do_round(now, self._pool)
        if outcome.has_changed:
            iterate = replace(now.iterate, cuts=self._cuts, multipliers=self._multipliers)
            outcome = outcome._replace(iterate=iterate)
        if outcome.verdict is not None and self._pool.rows.report.cut_short:
            # These are not the rows that were asked for, and more time would give those.
            outcome = outcome._replace(verdict=self._task.interruption())
        return outcome._replace(is_new_work=outcome.is_new_work or is_first)

    def describe(self, step: Step) -> Step:
        pool = self._pool
        if pool is None:
            return step
        notes = step.notes
        if step.stop_reason is not None and pool.searches is not None:
            if self._task.meets(step.bound, step.incumbent):
                notes += (MET_NOTE,)
            else:
                is_complete = step.stop_reason is StopReason.CONVERGED and pool.is_exhausted
                notes += tuple(pool.searches.notes(converged=is_complete))
        return replace(
            step,
            position=step.position and replace(step.position, stage=self._schedule.stage),
            phase=Phase.CUTTING,
            cuts=self._counts,
            row_count=len(pool.rows),
            build_report=pool.rows.report,
            effort=step.effort.plus(self._effort),
            notes=notes,
        )

    def _build_pool(self) -> CutPool:
        """List the relaxation's rows, and set up its searches."""
        task, started = self._task, time.perf_counter()
        formulations, searches = self._sources
        context = task.row_context(SCHEDULE.build_share, lifted=True, has_search=bool(searches))
        rows = build_rows(task.problem, formulations, context)
        pool = CutPool(task.problem, self._lifting.moments, rows, searches)
        self._effort = self._effort.plus(Effort(build=time.perf_counter() - started))
        return pool

    def _exchange(
        self,
        now: Standing,
        budget: Budget,
        *,
        threshold: float,
        limit: int,
        drop_inactive: bool,
        group: ProductGroup | None,
    ) -> SeparationRound:
        """Give the solver the products that its iterate violates most. See `CutPool.exchange`."""
        pool, started = self._pool, time.perf_counter()
        assert pool is not None
        updated, found = pool.exchange(
            now.iterate,
            budget,
            threshold=threshold,
            limit=limit,
            drop_inactive=drop_inactive,
            group=group,
        )
        if pool.searches is not None and group is None:
            pool.searches.give_up_if_stalled(now.bound, self._task.settings.tol * now.scale)
        if found.violated:
            self._set_cuts(updated)
        self._effort = self._effort.plus(Effort(separate=time.perf_counter() - started))
        return SeparationRound(
            seconds=self._task.seconds,
            iteration=now.iterate.iterations,
            bound=now.bound,
            violated=found.violated,
            max_violation=found.max_violation,
            added=len(found.keys),
            kept=len(updated.cuts) - len(found.keys),
        )

    def _set_cuts(self, point: PrimalDualPoint) -> None:
        self._cuts, self._multipliers = point.cuts, point.multipliers
        self._solver.set_cuts(point.cuts, point.multipliers)
        self._counts = point.cuts.count_by_class()
