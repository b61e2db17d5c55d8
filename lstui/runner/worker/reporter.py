"""Turning the engine's state into events, in the units of the user's objective."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any, TypeVar

from lsengine.methods.step import Phase, SeparationRound, Step
from lsengine.model.problem import Problem, Solution
from lsengine.model.program import Program
from lstui.records.schema import Progress, Record, Round, RoundEvent, Structure
from lstui.runner.planning.relaxation_names import relaxation_named
from lstui.runner.worker.forecast import Forecast

Emit = Callable[[Progress | RoundEvent], None]
AnyRound = TypeVar("AnyRound", bound=Round)

# The pause between progress events is this share of the run's age, within these limits in seconds.
PAUSE_SHARE = 0.01
SHORTEST_PAUSE = 0.03
LONGEST_PAUSE = 1.0


class ProgressReporter:
    """An observer of the engine that emits every round, and progress at intervals.

    Time, iterations and rounds count on from those of the record `before`, and no bound is weaker
    than the one that it has.
    """

    def __init__(self, problem: Problem, emit: Emit, before: Record) -> None:
        self._before = before
        self._emit = emit
        self._problem = problem
        # The engine maximises and has no constant. This gives its numbers in the user's objective.
        self._user_value = problem.value if isinstance(problem, Program) else float
        self._rounds_emitted = 0
        self._last_phase: Phase | None = None
        self._next_due = 0.0
        self._relaxation = relaxation_named(before.relaxation)
        self._forecast = Forecast(before.settings.tol)

    def __call__(self, state: Step) -> None:
        for entry in state.rounds[self._rounds_emitted :]:
            self._emit(self.round(entry, RoundEvent))
        self._rounds_emitted = len(state.rounds)
        has_news = state.phase is not self._last_phase or state.stop_reason is not None
        if has_news or state.seconds >= self._next_due:
            pause = min(max(PAUSE_SHARE * state.seconds, SHORTEST_PAUSE), LONGEST_PAUSE)
            seconds_left = self._seconds_left(state)
            self._last_phase = state.phase
            self._next_due = state.seconds + pause
            self._emit(self.progress(state, seconds_left))

    def round(self, entry: SeparationRound, kind: type[AnyRound]) -> AnyRound:
        """One of the engine's rounds, as an entry of a record's trace or as an event."""
        changed: dict[str, Any] = {
            "seconds": round(self._before.seconds.total + entry.seconds, 4),
            "iteration": self._before.iterations + entry.iteration,
            "bound": self._user_bound(entry.bound),
        }
        return kind(**asdict(entry) | changed)

    def progress(self, state: Step, seconds_left: float | None = None) -> Progress:
        """The progress event for this state."""
        rounds: Sequence[SeparationRound | Round] = state.rounds or self._before.trace
        last = rounds[-1] if rounds else None
        return Progress(
            seconds=round(self._before.seconds.total + state.seconds, 4),
            phase=state.phase.value,
            bound=self._user_bound(state.bound),
            objective=None if state.estimate is None else self._user_value(state.estimate),
            incumbent=None if state.incumbent is None else self._objective_of(state.incumbent),
            iteration=self._before.iterations + state.effort.iterations,
            round=self._before.rounds + state.effort.rounds,
            violated=last.violated if last else None,
            max_violation=last.max_violation if last else None,
            cuts=dict(state.cuts),
            blocks=state.blocks or None,
            steps=state.rows_built,
            structure=None if state.structure is None else Structure(**state.structure._asdict()),
            error=_error_of(state),
            seconds_left=seconds_left,
        )

    def _user_bound(self, bound: float) -> float:
        new, old = user_bound(self._problem, bound), self._before.bound
        sign = self._before.instance.sign
        return new if old is None or sign * new < sign * old else old

    def _seconds_left(self, state: Step) -> float | None:
        error = _error_of(state)
        is_new_phase = state.phase is not self._last_phase
        if error is None or is_new_phase or not self._ends_with_this_model(state):
            self._forecast.forget()
            return None
        seconds = self._forecast.seconds_left(self._before.seconds.total + state.seconds, error)
        return None if seconds is None else round(seconds, 1)

    def _ends_with_this_model(self, state: Step) -> bool:
        """Whether the run is likely to be over when its error has fallen to the tolerance."""
        relaxation = self._relaxation
        unfinished_parts = sum(not part.is_finished for part in (state.parts or {}).values())
        if state.stop_reason is not None or unfinished_parts > 1:
            return False
        if not relaxation.lifted:
            return True
        if relaxation.second_level == "always" and not state.blocks:
            return False
        if not relaxation.has_rows:
            return True
        # The paper's schedule converges anew after each round, and `best` goes on adding blocks.
        is_open_ended = self._before.settings.schedule == "paper" or relaxation.branches != "never"
        return state.phase is Phase.CUTTING and not is_open_ended

    def _objective_of(self, solution: Solution) -> int | float:
        if self._problem.integral:
            return int(self._user_value(solution.value))
        return self._problem.value_at(solution.vertices)


def user_bound(problem: Problem, bound: float) -> float:
    """One of the engine's bounds, as a bound on the user's objective."""
    return problem.outer_bound(bound) if isinstance(problem, Program) else float(bound)


def _error_of(state: Step) -> float | None:
    """The estimated error, if there is one that JSON can hold."""
    if state.error is None or not math.isfinite(state.error):
        return None
    return float(state.error)
