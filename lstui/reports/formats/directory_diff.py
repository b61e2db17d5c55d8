"""Rendering the comparison of two runs directories as text."""

from lstui.records.schema import Record
from lstui.reports.diffs.regressions import ComparedPair, DirectoryDiff
from lstui.reports.formats.text import GUTTER, RED, padded, styled, text_width, wrapped
from lstui.reports.marks import STATUS_MARKS, legend_of, legend_text
from lstui.reports.numbers import UNKNOWN, duration_text, record_bound, speed_up_text

VERDICT = ""  # the title of the last column
TITLES = (
    "instance",
    "relaxation",
    "old bound",
    "new bound",
    "old time",
    "new time",
    "speed-up",
    VERDICT,
)
LEFT_ALIGNED = ("instance", "relaxation", VERDICT)
# Where room is short, these columns are left out, in this order.
OPTIONAL = ("old time", "new time", "speed-up")


def render_directory_diff(
    diff: DirectoryDiff, width: int | None = None, *, colour: bool = False
) -> str:
    """Render a line for each pair of runs, and the remarks. Regressions are in capitals."""
    header = {title: title for title in TITLES}
    rows = [dict(zip(TITLES, _cells(pair), strict=True)) for pair in diff.pairs]
    widths = {title: max(text_width(row[title]) for row in (header, *rows)) for title in TITLES}
    for title in OPTIONAL:
        if width and sum(widths.values()) + len(GUTTER) * (len(widths) - 1) > width:
            del widths[title]
    lines = [_line(header, widths), GUTTER.join("-" * size for size in widths.values())]
    for pair, row in zip(diff.pairs, rows, strict=True):
        line = _line(row, widths)
        lines.append(styled(line, RED) if colour and pair.regression else line)
    legend = legend_of(_mark(record) for pair in diff.pairs for record in (pair.old, pair.new))
    notes = [legend_text(legend), *diff.remarks] if legend else diff.remarks
    lines += ["", *wrapped(notes, width)]
    return "\n".join(lines) + "\n"


def _line(row: dict[str, str], widths: dict[str, int]) -> str:
    cells = (padded(row[title], size, left=title in LEFT_ALIGNED) for title, size in widths.items())
    return GUTTER.join(cells).rstrip()


def _cells(pair: ComparedPair) -> tuple[str, ...]:
    old, new = pair.old, pair.new
    verdict = pair.verdict.upper() if pair.regression else pair.verdict
    if pair.revised:
        verdict += " (revised)"
    return (
        pair.instance,
        pair.series,
        _bound(old) + _mark(old),
        _bound(new) + _mark(new),
        _time(old),
        _time(new),
        speed_up_text(old, new) if old and new else UNKNOWN,
        verdict,
    )


def _bound(record: Record | None) -> str:
    if record is None:
        return UNKNOWN
    return record.outcome if record.bound is None else record_bound(record)


def _mark(record: Record | None) -> str:
    """Return the mark that follows a bound, or a space, which keeps the digits aligned."""
    if record is None or record.bound is None:
        return " "
    return STATUS_MARKS.get(record.outcome, " ")


def _time(record: Record | None) -> str:
    return duration_text(record.seconds.total) if record else UNKNOWN
