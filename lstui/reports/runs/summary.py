"""The table with a line for each run, which ends a batch and is the TUI's list of runs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter

from rich.console import Group
from rich.text import Text

from lstui.errors import printable
from lstui.records.schema import Record
from lstui.reports.columns import Column, fitting_widths
from lstui.reports.formats.console import plain_table, status_style
from lstui.reports.labels import instance_text, relaxation_text
from lstui.reports.notes import revision_warnings
from lstui.reports.numbers import (
    GAP_NOTE,
    gap_is_to_unproven,
    gap_text,
    incumbent_text,
    proved_text,
    record_bound,
    time_text,
)
from lstui.reports.series import differing_settings


def _found(record: Record) -> float | None:
    return record.incumbent.value if record.incumbent else None


def _count_column(title: str, count: Callable[[Record], int], drop_rank: int) -> Column[Record]:
    return Column(title, lambda record: str(count(record)), drop_rank=drop_rank, sort_key=count)


SUMMARY_COLUMNS: tuple[Column[Record], ...] = (
    Column("instance", instance_text, numeric=False),
    _count_column("n", lambda record: record.instance.n, drop_rank=3),
    _count_column("m", lambda record: record.instance.m, drop_rank=5),
    Column("relaxation", relaxation_text, numeric=False),
    Column("status", attrgetter("outcome"), numeric=False, style=status_style),
    Column("bound", record_bound, sort_key=attrgetter("bound"), style=lambda record: "bold"),
    Column("found", incumbent_text, drop_rank=4, sort_key=_found),
    Column(
        "gap",
        lambda record: proved_text(record) if record.proved else gap_text(record),
        drop_rank=2,
        sort_key=lambda record: 0 if record.proved else record.gap_percent,
    ),
    _count_column("rounds", attrgetter("rounds"), drop_rank=6),
    _count_column("iterations", attrgetter("iterations"), drop_rank=7),
    Column("time", time_text, sort_key=attrgetter("seconds.total")),
    Column(
        "id",
        lambda record: printable(record.id),
        numeric=False,
        drop_rank=1,
        sort_key=attrgetter("id"),
    ),
)


def summary_table(records: list[Record], width: int) -> Group:
    """Make a Rich table of the runs with as many columns as fit, and with notes below it.

    Settings that all runs share are left out.
    """
    keys = differing_settings(record.settings for record in records)
    all_columns = [
        replace(column, text=partial(relaxation_text, keys=keys))
        if column.text is relaxation_text
        else column
        for column in SUMMARY_COLUMNS
    ]
    columns = fitting_widths(all_columns, records, width)
    titles = [column.title for column in columns]
    rows = [[Text(one.text(record), one.style(record)) for one in columns] for record in records]
    numeric = [column.title for column in columns if column.numeric]
    notes = [Text(warning, "yellow") for warning in revision_warnings(records)]
    if "gap" in titles and any(map(gap_is_to_unproven, records)):
        notes.append(Text(GAP_NOTE, "dim"))
    return Group(plain_table(titles, rows, numeric, wrapping=["instance"]), *notes)
