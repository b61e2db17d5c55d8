"""A plot of curves against time. They are labelled at their ends, and so need no colour."""

import math

from rich.text import Text
from textual.geometry import Size

from lstui.reports.formats.drawing import COLUMNS_PER_TICK, empty_figure, fitted_to_rows, path_of
from lstui.reports.plots.chart import Axis, Chart
from lstui.reports.series import group_by
from lstui.tui.widgets.repaint import PlainText

# The numbers of the terminal's named colours, which each theme gives its own hues.
CURVE_COLOURS = (6, 5, 2, 1, 4, 3, 7, 6)
# The label of an axis whose values are exponents, and are shown as powers of ten.
EXPONENT = "exponent"
# The dash of a reference line, for each quarter of a row from the bottom. So a curve that ends near
# the line is seen on the correct side of it.
DASHES = "_╌╌¯"
# A smaller plot has no room for its axes, and is not drawn.
MIN_WIDTH = 16
MIN_HEIGHT = 3


class TimePlot(PlainText):
    """Draws a chart in braille characters, and again only when it or the size changes."""

    def __init__(self, id: str, title: str) -> None:
        super().__init__(id=id, classes="panel")
        self.border_title = title
        self._chart: Chart | str = ""
        self._last_drawn: tuple[Chart | str, Size] | None = None

    def plot(self, chart: Chart | str) -> None:
        """Show a chart whose x is in seconds, or a text in its place."""
        self._chart = chart
        width, height = size = self.last_size
        if width < MIN_WIDTH or height < MIN_HEIGHT or self._last_drawn == (chart, size):
            return
        self._last_drawn = (chart, size)
        if isinstance(chart, str):
            self.show("\n" * (height // 2) + chart.center(width))
        else:
            self.show(_drawing(chart, width, height))

    def on_resize(self) -> None:
        self.plot(self._chart)


def _drawing(chart: Chart, width: int, height: int) -> Text:
    """Draw from back to front: axes, reference lines, curves, and the labels of both."""
    import plotext

    rows = height - 1  # the last is the time axis
    are_exponents = chart.y.label == EXPONENT
    chart, y_ticks = fitted_to_rows(chart, rows, min_step=1 if are_exponents else 0)
    if are_exponents:
        y_ticks = {value: f"1e{label}" for value, label in y_ticks.items()}
    left = max(map(len, y_ticks.values()), default=0) + 1
    columns = width - left - 2  # a letter may follow the longest curve
    figure = empty_figure(chart, _time_ticks(chart.x, columns), y_ticks, left + columns, height)
    figure.axes(False, axis="x").axes(False, axis="y", side="right")

    def row_of(value: float) -> int:
        return rows - 1 - math.floor(rows * chart.y.position(value))

    references = [line for line in chart.references if 0 <= row_of(line.value) < rows]
    for line in references:
        level = chart.y.position(line.value)
        dash = DASHES[math.floor(len(DASHES) * rows * level) % len(DASHES)]
        figure.draw(figure.signal([0, 1], [level, level], marker=dash).lines())
    curves = [curve for curve in chart.curves if curve.points]
    for curve in curves:
        marker = plotext.marker("braille", CURVE_COLOURS[curve.style])
        figure.draw(figure.signal(*path_of(chart, curve), marker=marker).lines())
    lines = [Text.from_ansi(line + "  ") for line in figure.build().string().splitlines()]
    for curve in curves:
        seconds, value = curve.points[-1]
        row = min(max(row_of(value), 0), rows - 1)
        column = left + int(columns * chart.x.position(seconds)) + 1
        while lines[row].plain[column].isalpha() and column > left:
            column -= 1
        _write(lines, column, row, curve.label, f"bold color({CURVE_COLOURS[curve.style]})")
    for row, group in group_by(references, lambda line: row_of(line.value)).items():
        label = f" {', '.join(line.label for line in group)} "[: width - left]
        _write(lines, *_free_place(lines[:rows], left, row, len(label)), label, "yellow")
    return Text("\n").join(lines)


def _free_place(lines: list[Text], left: int, line_row: int, length: int) -> tuple[int, int]:
    """Return the column and row at which a reference line's label hides the fewest cells.

    Of equally good places, one on the line beats one next to it, and then the rightmost.
    """
    hidden = {}
    for row in (line_row, line_row + 1, line_row - 1):
        cells = lines[row].plain if 0 <= row < len(lines) else ""
        for column in range(len(cells) - length, left - 1, -1):
            covered = cells[column : column + length]
            hidden[column, row] = length - sum(map(covered.count, set(" " + DASHES)))
    return min(hidden, key=lambda place: hidden[place])


def _write(lines: list[Text], column: int, row: int, text: str, style: str) -> None:
    line = lines[row]
    lines[row] = line[:column] + Text(text, style) + line[column + len(text) :]


def _time_ticks(axis: Axis, columns: int) -> dict[float, str]:
    """Return round times in a unit that suits the axis, with their labels."""
    unit, seconds = "s", 1
    if axis.high > 3 * 3600:
        unit, seconds = "h", 3600
    elif axis.high > 5 * 60:
        unit, seconds = "min", 60
    times = Axis("", 0, axis.high / seconds).ticks(max(3, columns // COLUMNS_PER_TICK))
    return {time * seconds: f"{time:g}{unit}" if time else "0" for time in times}
