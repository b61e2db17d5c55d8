"""A user's function for one graph: calling it, and keeping only rows that are proven valid."""

import inspect
import threading
import time
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.formulations.user.calls import UserCodeError, call_until, place_text
from lsengine.formulations.user.numbers import FloatRow, as_rows
from lsengine.formulations.user.reading import BadRow, RowReader
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, Rows
from lsengine.tuning.formulations import USER_ROWS
from lsengine.tuning.methods import SCHEDULE


class NewRows(NamedTuple):
    """What some calls of a function have given.

    Attributes:
        calls: How many calls came to their end.
        interrupted: Whether the budget ended first.
    """

    rows: list[FloatRow]
    calls: int
    interrupted: bool


class UserFunction:
    """A function that lists rows for a graph, or that separates them from a point.

    Args:
        name: What messages call it.
        argument: The graph as the function gets it, with these `labels` for its vertices.

    Attributes:
        separates: Whether it has a second parameter, for a point.
    """

    def __init__(
        self,
        name: str,
        function: Callable[..., Any],
        argument: object,
        graph: Graph,
        labels: Sequence[Hashable],
    ) -> None:
        self.name = name
        self.n = graph.n
        self.separates = _takes_point(function)
        self._function = function
        self._argument = argument
        self._labels = labels
        self._reader = RowReader(graph, labels)
        self._lock = threading.Lock()  # parts may be solved side by side
        self._listed: Rows | None = None
        self._created = time.monotonic()
        self._call_started: float | None = None
        self._has_answered = False
        self._interruption_note: str | None = None

    def listed_rows(self, budget: Budget) -> Rows:
        """The rows that it lists. It is called only once, and gets a share of the budget."""
        if self._listed is None:
            found = self._call([()], (), None, budget.share(SCHEDULE.build_share))
            report = BuildReport(cut_short=found.interrupted, timed_out=found.interrupted)
            self._listed = replace(as_rows(found.rows, self.n), report=report)
        return self._listed

    def separate(
        self, points: Iterable[Floats], known: Container[FloatRow], enough: int, budget: Budget
    ) -> NewRows:
        """Call it with one point after another, until it has given `enough` unknown rows."""
        labelled = ((dict(zip(self._labels, x.tolist(), strict=True)),) for x in points)
        with self._lock:
            return self._call(labelled, known, enough, budget)

    @property
    def has_left_out_rows(self) -> bool:
        return bool(self._reader.too_large)

    def notes(self) -> list[str]:
        """Sentences for the record of a run that has ended."""
        notes = [] if self._interruption_note is None else [self._interruption_note]
        if self._call_started is None:
            notes.append(f"{self.name} was not called, as the run ended before it needed cuts")
        if too_large := list(self._reader.too_large):
            rows = "1 row was" if len(too_large) == 1 else f"{len(too_large)} rows were"
            size = max(len(row.vertices) for row in too_large)
            notes.append(
                f"{self.name}: {rows} left out as too large to check, with up to {size} vertices"
            )
        return notes

    def _call(
        self,
        arguments: Iterable[tuple[Any, ...]],
        known: Container[FloatRow],
        enough: int | None,
        budget: Budget,
    ) -> NewRows:
        """Call it with the graph, followed by each tuple of `arguments` in turn."""
        rows: dict[FloatRow, None] = {}
        calls = 0
        started = time.monotonic()

        def work() -> None:
            nonlocal calls
            for more in arguments:
                self._call_started = time.monotonic()
                for row in self._checked_rows(self._function(self._argument, *more)):
                    if row not in known:
                        rows[row] = None
                self._has_answered = True
                calls += 1
                if enough is not None and len(rows) >= enough:
                    return

        def is_over() -> bool:
            if self._has_answered or time.monotonic() >= started + USER_ROWS.least_seconds:
                return budget.spent()
            return budget.stop_requested()

        try:
            interruption = call_until(self.name, work, is_over)
        except UserCodeError as error:
            if not isinstance(error.__cause__, TypeError | AttributeError):
                raise
            message = f"{error}{_parameter_hint(self._function)}"
            raise UserCodeError(message, error.traceback) from error.__cause__
        if interruption is not None:
            self._report_interruption(interruption.place, len(rows), budget)
        return NewRows(list(rows), calls, interruption is not None)

    def _checked_rows(self, result: Any) -> Iterator[FloatRow]:
        if result is None and self.separates:
            return
        if not isinstance(result, Iterable):
            raise UserCodeError(f"{self.name} returned {result!r:.40}, but has to yield rows")
        numbers = 0
        for item in result:
            self._has_answered = True
            try:
                row = self._reader.read(item)
            except BadRow as reason:
                raise UserCodeError(f"{self._name_at(result)} yields {reason}") from None
            numbers += USER_ROWS.numbers_per_row + len(item[0])
            if numbers > USER_ROWS.most_numbers:
                raise UserCodeError(
                    f"{self._name_at(result)} yields more rows than can be held; if it is "
                    "not in an endless loop, give it a second parameter and separate them"
                )
            if row is not None:
                yield row

    def _name_at(self, result: object) -> str:
        """The name and, if the result is a generator, the line at which it has last yielded."""
        frame = getattr(result, "gi_frame", None)
        if frame is None:
            return self.name
        return self.name + place_text(self.name, frame.f_code.co_filename, frame.f_lineno)

    def _report_interruption(self, place: str, row_count: int, budget: Budget) -> None:
        """Fail if the function has taken most of the run's time for nothing. Else make a note."""
        now = time.monotonic()
        seconds = now - (self._call_started or now)
        text = f"{self.name} had not ended after {seconds:.1f} s, and was interrupted{place}"
        took_most_time = seconds >= (now - self._created) / 2
        if not self._has_answered and took_most_time and not budget.stop_requested():
            raise UserCodeError(f"{text}; it gave no row within the time limit")
        if not self.separates:
            self._interruption_note = f"{text}; the rows so far are used: {row_count}"
        elif seconds >= USER_ROWS.least_seconds:
            self._interruption_note = text


def _takes_point(function: Callable[..., Any]) -> bool:
    """Whether the function has a second parameter that is called `point`, or has no default."""
    second = _second_parameter(function)
    return second is not None and (second.name == "point" or second.default is second.empty)


def _parameter_hint(function: Callable[..., Any]) -> str:
    """A phrase for an error that may come from what the second parameter was given."""
    second = _second_parameter(function)
    if second is None or second.name == "point":
        return ""
    if second.default is second.empty:
        return f"; its second parameter, {second.name}, was given the point {{vertex: value}}"
    if second.default is None:
        return f"; {second.name} was left at None: to get the point, call it point"
    return ""


def _second_parameter(function: Callable[..., Any]) -> inspect.Parameter | None:
    """The second parameter, if there is one that can be given by position."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None
    if len(parameters) < 2:
        return None
    second = parameters[1]
    is_positional = second.kind in (second.POSITIONAL_ONLY, second.POSITIONAL_OR_KEYWORD)
    return second if is_positional else None
