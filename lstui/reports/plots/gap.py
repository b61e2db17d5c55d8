"""The plot of the mean gap to α against the density of the graphs."""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean

from lstui.errors import InputError
from lstui.records.schema import Status
from lstui.reports.matrix import InstanceRuns, RunMatrix
from lstui.reports.notes import omission_notes
from lstui.reports.numbers import counted
from lstui.reports.plots.chart import MAX_CHARTS, Chart, Curve, Plot, linear_axis
from lstui.reports.series import group_by
from lstui.reports.tables.cells import left_out_notes
from lstui.reports.tables.measures import GAP, KINDS
from lstui.reports.tables.results import our_results


def gap_plot(matrix: RunMatrix) -> Plot:
    """Plot the gaps, averaged as in a table. Programs have no density, and are left out."""
    rows = [row for row in matrix.rows if row.p is not None]
    charts = []
    for title, chart_rows in _rows_by_chart(rows).items():
        if chart := _chart(title, replace(matrix, rows=chart_rows)):
            charts.append(chart)
    if not charts:
        raise InputError("none of these runs has a gap on a graph to plot")
    all_series = our_results(replace(matrix, rows=rows), KINDS["bounds"])
    notes = left_out_notes(all_series)
    if unproven := sum(row.optimum is not None and not row.optimum.proven for row in rows):
        notes.append(f"For {counted(unproven, 'graph')}, gaps are to the best solution known.")
    if programs := len(matrix.rows) - len(rows):
        notes.append(f"Not shown: {counted(programs, 'program')}.")
    cut_short = {
        series.label: [one.status for one in series.in_means if one.status != Status.CONVERGED]
        for series in all_series
    }
    return Plot(charts, notes + omission_notes("In the means, though cut short", cut_short))


def _rows_by_chart(rows: list[InstanceRuns]) -> dict[str, list[InstanceRuns]]:
    """Give each n its own chart if there are few, each with several densities. Else use one."""
    by_size = group_by(rows, lambda row: row.instance.n)
    several_densities = all(len({row.p for row in group}) > 1 for group in by_size.values())
    if len(by_size) <= MAX_CHARTS and several_densities:
        return {f"n = {n}": by_size[n] for n in sorted(by_size)}
    return {"all graphs": rows}


def _chart(title: str, matrix: RunMatrix) -> Chart | None:
    points = defaultdict(list)
    for p, rows in sorted(group_by(matrix.rows, lambda row: row.p or 0.0).items()):
        for index, series in enumerate(our_results(replace(matrix, rows=rows), KINDS["bounds"])):
            if gaps := [result.values[GAP] or 0.0 for result in series.in_means]:
                points[index].append((p, fmean(gaps)))
    curves = [Curve(matrix.series[index].label, index, points[index]) for index in sorted(points)]
    if not curves:
        return None
    x = linear_axis("density", [p for curve in curves for p, _ in curve.points])
    y = linear_axis("mean gap, %", [gap for curve in curves for _, gap in curve.points])
    return Chart(title, x, y, curves, steps=False)
