"""Schedules, which decide when the solver is interrupted for a round of cuts, and which cuts."""

from collections.abc import Callable
from typing import Protocol

from lsengine.cuts.pool import CutPool
from lsengine.cuts.separation import ProductGroup
from lsengine.methods.semidefinite.refinement import Outcome, Standing
from lsengine.methods.step import PaperStage, SeparationRound, StopReason
from lsengine.methods.task import Task
from lsengine.tuning.methods import SCHEDULE

# Does one round, with the arguments of `CutPool.exchange`, and gives the solver its cuts.
Exchange = Callable[..., SeparationRound]


class Schedule(Protocol):
    """The part of the cutting-plane loop that `--schedule` chooses.

    Attributes:
        stage: What a resumed run needs to know of it, if anything.
    """

    stage: PaperStage | None

    def is_due(self, now: Standing, pool: CutPool | None) -> bool:
        """Whether it is time for a round. It is asked after every advance of the solver."""

    def do_round(self, now: Standing, pool: CutPool) -> Outcome:
        """Add cuts, or say why the run is over."""


class FastSchedule:
    """Trades inactive cuts for violated ones while the solver keeps going, until none is violated.

    Args:
        keeps_iterate: False for a solver that starts anew after each change of the cuts. That one
            is left to converge between rounds.
    """

    stage: PaperStage | None = None

    def __init__(self, task: Task, exchange: Exchange, keeps_iterate: bool) -> None:
        self._task = task
        self._exchange = exchange
        self._keeps_iterate = keeps_iterate
        # Searches seldom end by themselves, so they leave the last share of the time to the solver.
        self._searching = task.budget.share(1 - SCHEDULE.closing_share)
        # The bound and the Lagrangian at the last round, and how many advances have followed it.
        self._last_bound: float | None = None
        self._last_estimate = 0.0
        self._advances = 0

    def is_due(self, now: Standing, pool: CutPool | None) -> bool:
        self._advances += 1
        if now.has_converged:
            return True
        if self._last_bound is None:
            is_small = self._task.problem.n <= SCHEDULE.most_variables_for_early_cuts
            is_ready = now.error <= SCHEDULE.first_cuts_at_error or now.has_stalled
            return is_ready or (is_small and self._keeps_iterate)
        if not self._keeps_iterate:
            return now.has_stalled
        if self._advances < SCHEDULE.advances_per_round:
            return False
        if self._advances < SCHEDULE.advances_per_idle_round and self._is_idle(now):
            return False
        if now.has_stalled or pool is None or pool.searches is None:
            return True

        # A round of searches is costly. It waits while iterations would lower the bound sooner.
        lag = now.bound - now.iterate.lagrangian
        is_lagging = lag > SCHEDULE.lag_in_rounds * (self._last_estimate - now.iterate.lagrangian)
        if is_lagging and self._advances < SCHEDULE.advances_per_idle_round:
            return False
        return not self._searching.spent()

    def do_round(self, now: Standing, pool: CutPool) -> Outcome:
        entry = self._exchange(
            now,
            self._task.budget if now.has_converged else self._searching,
            threshold=self._task.settings.tol,
            limit=SCHEDULE.cuts_per_round,
            drop_inactive=self._may_drop_cuts(now),
            group=None,
        )
        verdict = StopReason.STALLED if now.has_stalled else None
        if not entry.violated and pool.is_exhausted and now.has_converged:
            verdict = StopReason.CONVERGED
        self._last_bound, self._last_estimate = entry.bound, now.iterate.lagrangian
        self._advances = 0
        return Outcome(verdict, entry, entry.violated > 0, is_new_work=not self._keeps_iterate)

    def _is_idle(self, now: Standing) -> bool:
        """Whether the solver is nearly done with its cuts, and has gained nothing since the round.

        Each change of the cuts would then set it back, and the same cuts could come and go forever.
        """
        is_near = now.error <= SCHEDULE.idle_error * self._task.settings.tol
        return is_near and not self._has_gained(now, SCHEDULE.idle_gain)

    def _may_drop_cuts(self, now: Standing) -> bool:
        if self._keeps_iterate:
            return not self._is_idle(now)
        return self._has_gained(now, SCHEDULE.gain_for_dropping)

    def _has_gained(self, now: Standing, tolerances: float) -> bool:
        """Whether the bound has fallen by this many tolerances since the last round, if any."""
        if self._last_bound is None:
            return True
        return self._last_bound - now.bound > tolerances * self._task.settings.tol * now.scale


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

    def __init__(self, task: Task, exchange: Exchange, stage: PaperStage | None) -> None:
        self.stage = stage
        self._task = task
        self._exchange = exchange
        self._group = 0
        # The bound before the last cuts were added, until their gain has been judged.
        self._bound_before: float | None = None
        self._is_searching = False
        if stage is not None:
            self._group, self._bound_before = stage

    def is_due(self, now: Standing, pool: CutPool | None) -> bool:
        return self._is_searching or now.verdict is not None

    def do_round(self, now: Standing, pool: CutPool) -> Outcome:
        settings = self._task.settings
        if self._bound_before is not None:
            if self._bound_before - now.bound < settings.delta:
                self._group += 1
            self._bound_before = None

        for group in _groups(pool)[self._group :]:
            entry = self._exchange(
                now,
                self._task.budget,
                threshold=settings.epsilon,
                limit=settings.cuts_per_round,
                drop_inactive=False,
                group=group,
            )
            self._is_searching = not entry.violated and group is None and not pool.is_exhausted
            if self._is_searching:
                return Outcome()
            if entry.violated:
                self._bound_before = entry.bound
                self.stage = PaperStage(self._group, entry.bound)
                return Outcome(None, entry, has_changed=True, is_new_work=True)
            self._group += 1
        return Outcome(now.verdict or StopReason.STALLED)


def _groups(pool: CutPool) -> list[ProductGroup | None]:
    """The groups of the paper's schedule, in order. None stands for what the searches find."""
    families = range(len(pool.rows.families))
    groups: list[ProductGroup | None] = [
        ProductGroup(family, side) for side in (0, 1) for family in families
    ]
    if pool.searches is not None:
        groups.append(None)
    return groups
