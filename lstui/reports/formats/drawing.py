"""What `lstui plot` and the TUI share in drawing a chart with plotext.

plotext gets positions from 0 to 1, and our labels. It has only one figure, so each drawing must be
finished before the next is begun. Its lines of `density("full")` are not used, as one that leaves
the axes can abort the process.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from lstui.reports.plots.chart import Axis, Chart, Curve
from lstui.reports.plots.row_axis import decimals_of, row_axis

# The x axis has at most one label for so many columns.
COLUMNS_PER_TICK = 9


def empty_figure(
    chart: Chart, x_ticks: dict[float, str], y_ticks: dict[float, str], width: int, height: int
) -> Any:
    """Return plotext's figure with nothing on it but the chart's axes."""
    import plotext

    plotext.terminal.limit(width=False, height=False)
    figure = plotext.figure.clear().theme("colorless").plot_size(width, height)
    figure.ruler("y").alignment(lim="edge")
    for name, axis, ticks in [("x", chart.x, x_ticks), ("y", chart.y, y_ticks)]:
        figure.ruler(name).lim(0, 1).ticks(positions(axis, ticks), list(ticks.values()))
    return figure


def fitted_to_rows(chart: Chart, rows: int, min_step: float = 0) -> tuple[Chart, dict[float, str]]:
    """Widen the y axis so that its labels are evenly spaced. Return the chart and the labels."""
    axis = row_axis(chart.y.low, chart.y.high, rows, min_step)
    decimals = decimals_of(axis.step)
    number_format = f".{decimals}f" if decimals < 7 and abs(axis.high) < 1e9 else ".5g"
    ticks = {value: format(value, number_format) for value in axis.ticks.values()}
    return replace(chart, y=replace(chart.y, low=axis.low, high=axis.high)), ticks


def path_of(chart: Chart, curve: Curve) -> tuple[list[float], list[float]]:
    """Return the positions of the corners of a curve."""
    corners = curve.points[:1]
    for (_, last_y), (x, y) in pairwise(curve.points):
        corners += [(x, last_y), (x, y)] if chart.steps else [(x, y)]
    xs, ys = zip(*corners, strict=True)
    return positions(chart.x, xs), positions(chart.y, ys)


def positions(axis: Axis, values: Iterable[float]) -> list[float]:
    """Values far beyond the axis are brought nearer, as plotext visits each cell of a line."""
    return [min(max(axis.position(value), -1), 2) for value in values]
