"""Rendering plots in ASCII with plotext. Each curve is drawn with a character of its own."""

from bisect import bisect_right

import plotext

from lstui.reports.formats.drawing import (
    COLUMNS_PER_TICK,
    empty_figure,
    fitted_to_rows,
    path_of,
    positions,
)
from lstui.reports.formats.text import styled, wrapped
from lstui.reports.plots.chart import Chart, Plot, distinct_styles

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
    """Draw the axes and the curves."""
    chart, y_ticks = fitted_to_rows(chart, height - FRAME_LINES)
    figure = empty_figure(chart, chart.x.ticks(width // COLUMNS_PER_TICK), y_ticks, width, height)
    figure.label(chart.x.label, axis="x")
    for line in chart.references:
        level = positions(chart.y, [line.value] * 2)
        figure.draw(figure.signal([0, 1], level, marker=REFERENCE_MARKER).lines())
    paths = [path_of(chart, curve) for curve in chart.curves]
    markers = [plotext.marker(*look) for look in _looks(chart)]
    for (xs, ys), marker in zip(paths, markers, strict=True):
        figure.draw(figure.signal(xs, ys, marker=marker).lines())
    # The curves then take turns at being on top, so that all show where they coincide.
    for turn, ((xs, ys), marker) in enumerate(zip(paths, markers, strict=True)):
        columns = range(turn, width, len(paths))
        places = [column / width for column in columns if xs[0] <= column / width < xs[-1]]
        heights = [_height_at(place, xs, ys) for place in places]
        figure.draw(figure.signal(places, heights, marker=marker))
    text: str = figure.build().string(colorless=not colour)
    return text.translate(ASCII_FRAME).splitlines()


def _height_at(x: float, xs: list[float], ys: list[float]) -> float:
    right = bisect_right(xs, x)
    left = right - 1
    return ys[left] + (ys[right] - ys[left]) * (x - xs[left]) / (xs[right] - xs[left])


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
    return lines + [f"{REFERENCE_MARKER} {line.label}" for line in chart.references]
