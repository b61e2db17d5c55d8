"""The table with a line for each run, which ends a batch and is the TUI's list of runs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from rich.console import Group
from rich.text import Text

from lstui.errors import printable
from lstui.records.schema import Record
from lstui.reports.formats.console import COLUMN_GAP, plain_table, status_style
from lstui.reports.labels import instance_text, relaxation_text
from lstui.reports.numbers import (
    GAP_NOTE,
    duration_text,
    gap_is_to_unproven,
    gap_text,
    incumbent_text,
    proved_text,
    record_bound,
)
from lstui.reports.revisions import revision_warnings
from lstui.reports.series import differing_settings


@dataclass(frozen=True)
class SummaryColumn:
    """A column of the summary.

    Attributes:
        drop_rank: Where room is short, the highest ranks are left out first. Rank 0 always stays.
    """

    title: str
    text: Callable[[Record], str]
    numeric: bool = True
    drop_rank: int = 0

    def style(self, record: Record) -> str:
        if self.title == "status":
            return status_style(record.status)
        return "bold" if self.title == "bound" else ""


def _gap_or_optimum(record: Record) -> str:
    """Give the gap or, if the run has proved the optimum and so left no gap, that optimum."""
    return proved_text(record) if record.proved else gap_text(record)


SUMMARY_COLUMNS = (
    SummaryColumn("instance", instance_text, numeric=False),
    SummaryColumn("n", lambda record: str(record.instance.n), drop_rank=3),
    SummaryColumn("m", lambda record: str(record.instance.m), drop_rank=5),
    SummaryColumn("relaxation", relaxation_text, numeric=False),
    SummaryColumn("status", lambda record: record.outcome, numeric=False),
    SummaryColumn("bound", record_bound),
    SummaryColumn("found", incumbent_text, drop_rank=4),
    SummaryColumn("gap", _gap_or_optimum, drop_rank=2),
    SummaryColumn("rounds", lambda record: str(record.rounds), drop_rank=6),
    SummaryColumn("iterations", lambda record: str(record.iterations), drop_rank=7),
    SummaryColumn("time", lambda record: duration_text(record.seconds.total)),
    SummaryColumn("id", lambda record: printable(record.id), numeric=False, drop_rank=1),
)


def summary_table(records: list[Record], width: int) -> Group:
    """Make a Rich table of the runs for a terminal of this width, with notes below it."""
    columns = _fitting_columns(records, width)
    table = plain_table()
    for column in columns:
        table.add_column(
            column.title,
            justify="right" if column.numeric else "left",
            no_wrap=column.title != "instance",
            overflow="fold",
        )
    for record in records:
        table.add_row(*(_cell(column, record) for column in columns))
    notes = [Text(warning, "yellow") for warning in revision_warnings(records)]
    shows_gaps = any(column.title == "gap" for column in columns)
    if shows_gaps and any(map(gap_is_to_unproven, records)):
        notes.append(Text(GAP_NOTE, "dim"))
    return Group(table, *notes)


def _cell(column: SummaryColumn, record: Record) -> Text:
    return Text(
        column.text(record), column.style(record), justify="right" if column.numeric else "left"
    )


def _fitting_columns(records: list[Record], width: int) -> list[SummaryColumn]:
    """Return as many columns as fit side by side. Settings that all runs share are left out."""
    keys = differing_settings(record.settings for record in records)
    columns = [
        replace(column, text=partial(relaxation_text, keys=keys))
        if column.text is relaxation_text
        else column
        for column in SUMMARY_COLUMNS
    ]
    widths = {
        column: max([len(column.title), *(len(column.text(record)) for record in records)])
        for column in columns
    }
    for column in sorted(columns, key=lambda column: -column.drop_rank):
        if column.drop_rank and sum(widths.values()) + COLUMN_GAP * (len(widths) - 1) > width:
            del widths[column]
    return list(widths)
