"""The columns of the TUI's lists of instances, saved runs, queued runs and rounds."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from lstui.errors import printable
from lstui.records.schema import Round
from lstui.records.store import SavedRun
from lstui.records.watch import RunWatcher
from lstui.reports.columns import Column
from lstui.reports.numbers import (
    UNKNOWN,
    bound_text,
    duration_text,
    record_bound,
    value_text,
    violation_text,
)
from lstui.reports.runs.progress import activity_text, where_text
from lstui.reports.runs.summary import SUMMARY_COLUMNS
from lstui.tui.instance_groups import ListedInstance
from lstui.tui.state import AppState


class NumberedRound(NamedTuple):
    """A row of the list of rounds. `sign` is 1 for an upper bound and -1 for a lower one."""

    number: int
    round: Round
    sign: int


def instance_columns(state: AppState, optimum_title: str) -> list[Column[ListedInstance]]:
    def best_text(instance: ListedInstance) -> str:
        if instance.error:
            return "error"
        best = state.best_record(instance.sha256)
        return record_bound(best) if best else UNKNOWN

    def best_bound(instance: ListedInstance) -> float | None:
        best = state.best_record(instance.sha256)
        return best.bound if best else None

    return [
        Column(
            "instance",
            lambda instance: instance.source.name,
            numeric=False,
            style=lambda instance: "red" if instance.error else "",
            min_width=16,
        ),
        _size_column("n", drop_rank=0),
        _size_column("m", drop_rank=3),
        _size_column("density", drop_rank=2, number_text="{:.2f}".format),
        Column(optimum_title, _alpha_text, sort_key=_alpha),
        Column(
            "published",
            _published_text,
            drop_rank=1,
            sort_key=lambda instance: instance.published_bound,
        ),
        Column("our best", best_text, sort_key=best_bound, style=lambda instance: "bold"),
    ]


def run_columns() -> list[Column[SavedRun]]:
    """Return the columns of the summary that ends a batch, and one for the time of the start."""

    def started(run: SavedRun) -> str:
        to_the_minute = run.started[: len("YYYY-MM-DDThh:mm")]
        return printable(to_the_minute.replace("T", " "))

    return [
        *(_record_column(column.title) for column in SUMMARY_COLUMNS if column.title != "id"),
        _record_column("id", drop_rank=7),  # in the TUI, nobody has to type one
        Column("started, UTC", started, numeric=False, drop_rank=8, sort_key=started),
    ]


def queue_columns() -> list[Column[RunWatcher]]:
    return [
        _record_column("instance", min_width=10),
        _record_column("relaxation"),
        _record_column("status", text=activity_text, min_width=13),
        _record_column("bound", min_width=8),
        _record_column("gap", min_width=10),
        _record_column("rounds"),
        _record_column("iterations"),
        _record_column("time", min_width=6),
        Column("where", where_text, numeric=False, drop_rank=3),
    ]


def round_columns() -> list[Column[NumberedRound]]:
    return [
        Column("round", lambda row: str(row.number)),
        Column("time", lambda row: duration_text(row.round.seconds), drop_rank=2),
        Column("iteration", lambda row: str(row.round.iteration), drop_rank=4),
        Column("bound", lambda row: bound_text(row.round.bound, row.sign)),
        Column("violated", lambda row: str(row.round.violated)),
        Column("largest", lambda row: violation_text(row.round.max_violation)),
        Column("added", lambda row: str(row.round.added), drop_rank=1),
        Column("kept", lambda row: str(row.round.kept), drop_rank=3),
    ]


def _size_column(
    name: str, drop_rank: int, number_text: Callable[[float], str] = value_text
) -> Column[ListedInstance]:
    """Make a column for an attribute of the instance's summary. It is blank until that is known."""

    def value(instance: ListedInstance) -> float | None:
        return getattr(instance.summary, name, None)

    def text(instance: ListedInstance) -> str:
        if instance.summary is None:
            return ""
        number = value(instance)
        return UNKNOWN if number is None else number_text(number)

    return Column(name, text, drop_rank=drop_rank, sort_key=value)


def _alpha(instance: ListedInstance) -> float | None:
    return instance.summary.alpha if instance.summary else None


def _alpha_text(instance: ListedInstance) -> str:
    text = value_text(_alpha(instance))
    unproven = instance.summary is not None and not instance.summary.alpha_proven
    return f">={text}" if unproven else text


def _published_text(instance: ListedInstance) -> str:
    bound = instance.published_bound
    return UNKNOWN if bound is None else f"{bound:.2f}"


def _record_column(title: str, **changes: Any) -> Column[Any]:
    """Adapt a column of the summary to any item that has a `record`."""
    column: Column[Any] = next(column for column in SUMMARY_COLUMNS if column.title == title)
    adapted = replace(
        column,
        text=lambda item: column.text(item.record),
        sort_key=lambda item: column.order(item.record),
        style=lambda item: column.style(item.record),
    )
    return replace(adapted, **changes)
