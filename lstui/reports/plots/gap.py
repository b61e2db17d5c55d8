"""The plot of the mean gap to α against the density of the graphs."""

from collections import defaultdict

from lstui.errors import InputError
from lstui.records.schema import Record
from lstui.reports.marks import MISSING
from lstui.reports.matrix import InstanceRuns, RunMatrix
from lstui.reports.means import STATUSES_IN_MEANS, arithmetic_mean
from lstui.reports.numbers import counted
from lstui.reports.plots.chart import Chart, Curve, Plot, linear_axis
from lstui.reports.plots.limits import MAX_CHARTS
from lstui.reports.plots.omissions import omission_notes, why_unfinished


def gap_plot(matrix: RunMatrix) -> Plot:
    """Plot the gaps. Programs have no density, and are left out."""
    rows = [row for row in matrix.rows if row.p is not None]
    charts = []
    for title, chart_rows in _rows_by_chart(rows).items():
        if chart := _chart(matrix, title, chart_rows):
            charts.append(chart)
    if not charts:
        raise InputError("none of these runs has a gap on a graph to plot")
    notes = omission_notes(matrix, rows, _why_no_gap, "Left out of the means")
    if unproven := sum(row.optimum is not None and not row.optimum.proven for row in rows):
        notes.append(f"For {counted(unproven, 'graph')}, gaps are to the best solution known.")
    if programs := len(matrix.rows) - len(rows):
        notes.append(f"Not shown: {counted(programs, 'program')}.")
    notes += omission_notes(matrix, rows, _why_cut_short, "In the means, though cut short")
    return Plot(charts, notes)


def _rows_by_chart(rows: list[InstanceRuns]) -> dict[str, list[InstanceRuns]]:
    """Give each n its own chart if there are few, each with several densities. Else use one."""
    by_size = defaultdict(list)
    for row in rows:
        by_size[row.instance.n].append(row)
    several_densities = all(len({row.p for row in group}) > 1 for group in by_size.values())
    if len(by_size) <= MAX_CHARTS and several_densities:
        return {f"n = {n}": by_size[n] for n in sorted(by_size)}
    return {"all graphs": rows}


def _chart(matrix: RunMatrix, title: str, rows: list[InstanceRuns]) -> Chart | None:
    curves = []
    densities = [row.p or 0.0 for row in rows]
    for index, series in enumerate(matrix.series):
        gaps = defaultdict(list)
        for row, p in zip(rows, densities, strict=True):
            record = row.records[index]
            if record and not _why_no_gap(row, record):
                gaps[p].append(row.gap_percent(record) or 0.0)
        if gaps:
            points = [(p, arithmetic_mean(gaps[p])) for p in sorted(gaps)]
            curves.append(Curve(series.label, index, points))
    if not curves:
        return None
    x = linear_axis("density", [p for curve in curves for p, _ in curve.points])
    y = linear_axis("mean gap, %", [gap for curve in curves for _, gap in curve.points])
    return Chart(title, x, y, curves, steps=False)


def _why_no_gap(row: InstanceRuns, record: Record | None) -> str | None:
    """Say why a run is not in the means, or return None if it is."""
    if record is None:
        return MISSING
    if record.outcome not in STATUSES_IN_MEANS:
        return record.outcome
    return "without a gap" if row.gap_percent(record) is None else None


def _why_cut_short(row: InstanceRuns, record: Record | None) -> str | None:
    """Return the status of a run that is in the means although it did not finish."""
    return None if _why_no_gap(row, record) else why_unfinished(row, record)
