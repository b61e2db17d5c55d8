"""Rendering plots in ASCII with plotext. Each curve is drawn with a character of its own."""

from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

import plotext

from lstui.reports.formats.text import styled, wrapped
from lstui.reports.plots.chart import Axis, Chart, Curve, Plot, distinct_styles
from lstui.reports.plots.row_axis import row_axis

MARKERS = "o*x#@%=&^v$abcde"
# The numbers of the terminal's own colours. An escape code has them plus 30.
COLOURS = (4, 1, 2, 5, 6, 3)
REFERENCE_MARKER = "."
ASCII_FRAME = str.maketrans("─│┌┐└┘┤┬┼├┴", "-|+++++++++")
# Beyond these sizes, a chart is unreadable or gains nothing.
MIN_COLUMNS, MAX_COLUMNS = 30, 160
MIN_HEIGHT, MAX_HEIGHT = 12, 24
# The lines that the shell's prompt takes, and those of a drawing's frame and x axis.
PROMPT_LINES, FRAME_LINES = 2, 4
# The x axis has at most one label for so many columns.
COLUMNS_PER_TICK = 9


def render_ascii_plot(plot: Plot, columns: int, lines: int, *, colour: bool = False) -> str:
    """Draw the charts one below the other, each to fit a terminal of this size."""
    columns = min(max(columns, MIN_COLUMNS), MAX_COLUMNS)
    parts = []
    for chart in plot.charts:
        title = wrapped([f"{chart.title}: {chart.y.label}"], columns)
        legend = _legend(chart, colour)
        room = lines - len(title) - len(legend) - PROMPT_LINES
        height = min(max(room, MIN_HEIGHT), MAX_HEIGHT)
        parts.append([*title, *_drawing(chart, columns - 1, height, colour), *legend])
    if plot.notes:
        parts.append(wrapped(plot.notes, columns))
    return "\n".join("".join(f"{line.rstrip()}\n" for line in part) for part in parts)


def _drawing(chart: Chart, width: int, height: int, colour: bool) -> list[str]:
    """Draw the axes and the curves. plotext gets positions from 0 to 1, and our labels."""
    rows = row_axis(chart.y.low, chart.y.high, height - FRAME_LINES)
    chart = replace(chart, y=replace(chart.y, low=rows.low, high=rows.high))
    x_ticks = chart.x.ticks(width // COLUMNS_PER_TICK)
    y_ticks = {value: f"{value:.{rows.decimals}f}" for value in rows.ticks.values()}
    plotext.terminal.limit(width=False, height=False)
    figure = plotext.figure.clear().theme("colorless").plot_size(width, height)
    figure.label(chart.x.label, axis="x")
    figure.ruler("y").alignment(lim="edge")
    for name, axis, ticks in [("x", chart.x, x_ticks), ("y", chart.y, y_ticks)]:
        figure.ruler(name).lim(0, 1).ticks(_positions(axis, list(ticks)), list(ticks.values()))
    if chart.reference:
        level = _positions(chart.y, [chart.reference.value] * 2)
        figure.draw(figure.signal([0, 1], level, marker=REFERENCE_MARKER).lines())
    paths = [_path(chart, curve) for curve in chart.curves]
    markers = [plotext.marker(*look) for look in _looks(chart)]
    for (xs, ys), marker in zip(paths, markers, strict=True):
        figure.draw(figure.signal(xs, ys, marker=marker).lines().density("full"))
    # The curves then take turns at being on top, so that all show where they coincide.
    for turn, ((xs, ys), marker) in enumerate(zip(paths, markers, strict=True)):
        columns = range(turn, width, len(paths))
        places = [column / width for column in columns if xs[0] <= column / width < xs[-1]]
        heights = [_height_at(place, xs, ys) for place in places]
        figure.draw(figure.signal(places, heights, marker=marker))
    text: str = figure.build().string(colorless=not colour)
    return text.translate(ASCII_FRAME).splitlines()


def _path(chart: Chart, curve: Curve) -> tuple[list[float], list[float]]:
    """Return the positions of the corners of a curve."""
    corners = curve.points[:1]
    for (_, last_y), (x, y) in pairwise(curve.points):
        corners += [(x, last_y), (x, y)] if chart.steps else [(x, y)]
    xs, ys = zip(*corners, strict=True)
    return _positions(chart.x, list(xs)), _positions(chart.y, list(ys))


def _height_at(x: float, xs: list[float], ys: list[float]) -> float:
    right = bisect_right(xs, x)
    left = right - 1
    return ys[left] + (ys[right] - ys[left]) * (x - xs[left]) / (xs[right] - xs[left])


def _positions(axis: Axis, values: list[float]) -> list[float]:
    """Values far beyond the axis are brought nearer, as plotext visits each cell of a line."""
    return [min(max(axis.position(value), -1), 2) for value in values]


def _looks(chart: Chart) -> list[tuple[str, int]]:
    """Return the character and the colour of each curve."""
    styles = distinct_styles(chart.curves, len(MARKERS))
    return [(MARKERS[style], COLOURS[style % len(COLOURS)]) for style in styles]


def _legend(chart: Chart, colour: bool) -> list[str]:
    """Give each curve a line below the chart. plotext's own legend would cover the curves."""
    lines = [
        f"{styled(marker, 30 + number) if colour else marker} {curve.label}"
        for (marker, number), curve in zip(_looks(chart), chart.curves, strict=True)
    ]
    if chart.reference:
        lines.append(f"{REFERENCE_MARKER} {chart.reference.label}")
    return lines
