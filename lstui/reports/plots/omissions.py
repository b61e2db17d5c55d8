"""Notes that say which runs a plot leaves out, or includes although they did not finish."""

from collections.abc import Callable

from lstui.records.schema import Record
from lstui.reports.marks import MISSING
from lstui.reports.matrix import InstanceRuns, RunMatrix
from lstui.reports.means import tally

# Gives the reason to mention a run, or None if there is none.
ReasonFunction = Callable[[InstanceRuns, Record | None], str | None]


def why_unfinished(row: InstanceRuns, record: Record | None) -> str | None:
    """Return the outcome of a run that did not come to its value, and None for one that did."""
    if record is None:
        return MISSING
    return None if record.status.conclusive else record.outcome


def omission_notes(
    matrix: RunMatrix, rows: list[InstanceRuns], why: ReasonFunction, heading: str
) -> list[str]:
    """Return a note that counts the reasons in each series, or no note if there is no reason."""
    parts = []
    for index, series in enumerate(matrix.series):
        reasons = [why(row, row.records[index]) for row in rows]
        if any(reasons):
            parts.append(f"{series.label}: {tally(filter(None, reasons))}")
    return [f"{heading}: {'; '.join(parts)}."] if parts else []
