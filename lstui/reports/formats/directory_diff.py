"""Rendering the comparison of two runs directories as text."""

import math
from collections.abc import Iterable

from lstui.records.schema import Record
from lstui.reports.columns import Column, fitting_widths, padded
from lstui.reports.diffs.regressions import ComparedPair, DirectoryDiff
from lstui.reports.formats.text import GUTTER, RED, styled, wrapped
from lstui.reports.marks import STATUS_MARKS, legend_of, legend_text
from lstui.reports.numbers import UNKNOWN, record_bound, speed_up_text, time_text


def render_directory_diff(
    diff: DirectoryDiff, width: int | None = None, *, colour: bool = False
) -> str:
    """Render a line for each pair of runs, and the remarks. Regressions are in capitals."""
    columns: list[Column[ComparedPair]] = [
        Column("instance", lambda pair: pair.instance, numeric=False),
        Column("relaxation", lambda pair: pair.series, numeric=False),
        Column("old bound", lambda pair: _bound(pair.old) + _mark(pair.old)),
        Column("new bound", lambda pair: _bound(pair.new) + _mark(pair.new)),
        Column("old time", lambda pair: time_text(pair.old) if pair.old else UNKNOWN, drop_rank=3),
        Column("new time", lambda pair: time_text(pair.new) if pair.new else UNKNOWN, drop_rank=2),
        Column("speed-up", lambda pair: speed_up_text(pair.old, pair.new), drop_rank=1),
        Column("", _verdict, numeric=False),
    ]
    widths = fitting_widths(columns, diff.pairs, width or math.inf)

    def line(texts: Iterable[str]) -> str:
        pairs = zip(texts, widths, strict=True)
        cells = (padded(text, widths[column], left=not column.numeric) for text, column in pairs)
        return GUTTER.join(cells).rstrip()

    lines = [line(one.title for one in widths), line("-" * size for size in widths.values())]
    for pair in diff.pairs:
        text = line(column.text(pair) for column in widths)
        lines.append(styled(text, RED) if colour and pair.regression else text)
    legend = legend_of(_mark(record) for pair in diff.pairs for record in (pair.old, pair.new))
    notes = [legend_text(legend), *diff.remarks] if legend else diff.remarks
    lines += ["", *wrapped(notes, width)]
    return "\n".join(lines) + "\n"


def _verdict(pair: ComparedPair) -> str:
    verdict = pair.verdict.upper() if pair.regression else pair.verdict
    return f"{verdict} (revised)" if pair.revised else verdict


def _bound(record: Record | None) -> str:
    if record is None:
        return UNKNOWN
    return record.outcome if record.bound is None else record_bound(record)


def _mark(record: Record | None) -> str:
    """Return the mark that follows a bound, or a space, which keeps the digits aligned."""
    if record is None or record.bound is None:
        return " "
    return STATUS_MARKS.get(record.outcome, " ")
