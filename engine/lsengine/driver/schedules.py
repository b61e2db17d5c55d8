"""Schedules, which decide when the solver is interrupted for a round of cuts, and which cuts."""

import time
from typing import Protocol

from lsengine.cuts.pool import CutPool
from lsengine.cuts.separation import ProductGroup
from lsengine.driver.checkpoint import PaperStage
from lsengine.driver.progress import StopReason
from lsengine.driver.steps import add_cuts, record_round
from lsengine.driver.stopping import has_converged, reason_without_more_cuts
from lsengine.driver.workspace import Workspace
from lsengine.solvers.protocol import Iterate, Solver
from lsengine.tuning.driver import SCHEDULE


class Schedule(Protocol):
    """The part of the cutting-plane loop that `--schedule` chooses."""

    def is_due(self, iterate: Iterate, pool: CutPool | None) -> bool:
        """Whether it is time for a round. It is asked after every advance of the solver."""

    def do_round(self, iterate: Iterate, pool: CutPool) -> StopReason | None:
        """Add cuts and return None, or say why the run is over."""


class FastSchedule:
    """Trades inactive cuts for violated ones while the solver keeps going, until none is violated.

    A solver that has to start anew after each change of the cuts is left to converge instead.
    """

    def __init__(self, run: Workspace, solver: Solver) -> None:
        self._run = run
        self._solver = solver
        # The Lagrangian and the bound at the last round, and how many advances have followed it.
        self._last_round: tuple[float, float] | None = None
        self._advances = 0

    def is_due(self, iterate: Iterate, pool: CutPool | None) -> bool:
        run = self._run
        self._advances += 1
        if has_converged(run):
            return True
        stalled = run.prover.has_stalled(self._solver)
        if self._last_round is None:
            return stalled or run.prover.error <= self._error_for_first_cuts()
        if not self._solver.keeps_iterate:
            return stalled
        if self._advances < SCHEDULE.advances_per_round:
            return False
        if self._advances < SCHEDULE.advances_per_idle_round and self._is_idle():
            return False
        if stalled or pool is None or pool.searches is None:
            return True

        # A round of searches is costly. It waits while iterations would lower the bound sooner.
        lagrangian_before, _ = self._last_round
        lag = run.prover.bound - iterate.lagrangian
        is_lagging = lag > SCHEDULE.lag_in_rounds * (lagrangian_before - iterate.lagrangian)
        if is_lagging and self._advances <= pool.searches.last_effort:
            return False
        seconds_left = run.budget.deadline - time.monotonic()
        return seconds_left >= SCHEDULE.closing_share * run.state.seconds

    def do_round(self, iterate: Iterate, pool: CutPool) -> StopReason | None:
        run, solver = self._run, self._solver
        entry = add_cuts(
            run,
            solver,
            pool,
            iterate,
            threshold=run.settings.tol,
            limit=SCHEDULE.cuts_per_round,
            drop_inactive=self._may_drop_cuts(),
        )
        record_round(run, entry)
        if not entry.violated and pool.is_exhausted and has_converged(run):
            return StopReason.CONVERGED
        if run.prover.has_stalled(solver):
            return StopReason.STALLED
        if not solver.keeps_iterate:
            run.prover.reset_idle_updates()
        self._last_round = (iterate.lagrangian, entry.bound)
        self._advances = 0
        return None

    def _error_for_first_cuts(self) -> float:
        """Cuts come early where they cost little: on a small problem, if the solver can go on."""
        is_small = self._run.problem.n <= SCHEDULE.most_variables_for_early_cuts
        if is_small and self._solver.keeps_iterate:
            return SCHEDULE.first_cuts_at_error
        return SCHEDULE.late_first_cuts_at_error

    def _is_idle(self) -> bool:
        """Whether the solver is nearly done with its cuts, and has gained nothing since the round.

        Each change of the cuts would then set it back, and the same cuts could come and go forever.
        """
        is_near = self._run.prover.error <= SCHEDULE.idle_error * self._run.settings.tol
        return is_near and not self._has_gained(SCHEDULE.idle_gain)

    def _may_drop_cuts(self) -> bool:
        if self._solver.keeps_iterate:
            return not self._is_idle()
        return self._has_gained(SCHEDULE.gain_for_dropping)

    def _has_gained(self, tolerances: float) -> bool:
        """Whether the bound has fallen by this many tolerances since the last round, if any."""
        if self._last_round is None:
            return True
        _, bound_before = self._last_round
        prover = self._run.prover
        return bound_before - prover.bound > tolerances * self._run.settings.tol * prover.scale


class PaperSchedule:
    """Algorithm 2 of Battista, Rossi and Smriglio, in the reading that gives their tables.

    It solves the model, adds the `cuts_per_round` most violated products of one group, and solves
    again. It moves on to the next group when none is violated by more than `epsilon`, or when a
    round lowered the bound by less than `delta`.

    The groups are a family's products with x_j, and then those with 1 - x_j. So the classes nod2
    and nod3 share a round, as their published counts show by adding up to whole thousands. The
    products that searches find come last, as one group. No cut is dropped, and a round is recorded
    only if it adds cuts.
    """

    def __init__(self, run: Workspace, solver: Solver) -> None:
        self._run = run
        self._solver = solver
        self._group = 0
        # The bound before the last cuts were added, until their gain has been judged.
        self._bound_before: float | None = None
        self._is_searching = False
        if run.state.stage is not None:
            self._group, self._bound_before = run.state.stage

    def is_due(self, iterate: Iterate, pool: CutPool | None) -> bool:
        run = self._run
        return self._is_searching or has_converged(run) or run.prover.has_stalled(self._solver)

    def do_round(self, iterate: Iterate, pool: CutPool) -> StopReason | None:
        run, settings = self._run, self._run.settings
        if self._bound_before is not None:
            if self._bound_before - run.prover.bound < settings.delta:
                self._group += 1
            self._bound_before = None

        for group in _groups(pool)[self._group :]:
            entry = add_cuts(
                run,
                self._solver,
                pool,
                iterate,
                threshold=settings.epsilon,
                limit=settings.cuts_per_round,
                drop_inactive=False,
                group=group,
            )
            self._is_searching = not entry.violated and group is None and not pool.is_exhausted
            if self._is_searching:
                return None
            if entry.violated:
                self._bound_before = entry.bound
                run.state.stage = PaperStage(self._group, entry.bound)
                record_round(run, entry)
                run.prover.reset_idle_updates()
                return None
            self._group += 1
        return reason_without_more_cuts(run)


def _groups(pool: CutPool) -> list[ProductGroup | None]:
    """The groups of the paper's schedule, in order. None stands for what the searches find."""
    families = range(len(pool.rows.families))
    groups: list[ProductGroup | None] = [
        ProductGroup(family, side) for side in (0, 1) for family in families
    ]
    if pool.searches is not None:
        groups.append(None)
    return groups
