"""Rendering plots as PDF, SVG or PNG, through matplotlib without pyplot."""

import io
import math
import textwrap
import threading
from typing import TYPE_CHECKING, Any

from lstui.errors import InputError
from lstui.reports.plots.chart import Chart, Plot, distinct_styles

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which suit the colour-blind; dashes and markers serve print in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
MARKERS = "os^vDPX*<>phd123"
RC_PARAMS: dict[Any, Any] = {
    "text.usetex": False,
    "text.parse_math": False,
    "font.size": 9,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.hashsalt": "lstui",
}
# Without a date, the same runs give the same file.
METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
# In inches: a chart, and what each line of a legend and of the notes adds to the height.
CHART_WIDTH = 4.4
CHART_HEIGHT = 3
LEGEND_LINE_HEIGHT = 0.17
NOTE_HEIGHT = 0.14
# In inches: how far a legend is below its chart, which leaves room for the label of the axis.
LEGEND_DISTANCE = 0.42
# So many characters of a label fit a legend of one column, and one of two columns.
LABEL_LENGTH = 48
SHORT_LABEL_LENGTH = 20
# So many characters of a note fit below one chart.
NOTE_LENGTH = 72
# Markers on a step curve are at least this share of the x axis apart, so that they do not crowd.
MARKER_DISTANCE = 0.1
# matplotlib's parameters are global, so only one thread may draw at a time.
_RC_PARAMS_LOCK = threading.Lock()


def render_figure(plot: Plot, plot_format: str) -> bytes:
    """Return the content of a figure file, or raise InputError if matplotlib is missing."""
    try:
        import matplotlib
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("a plot in a file needs matplotlib: install lstui[plot]") from None

    across = _charts_across(len(plot.charts))
    down = math.ceil(len(plot.charts) / across)
    legend_lines = max(map(_legend_lines, plot.charts))
    notes = [line for note in plot.notes for line in textwrap.wrap(note, NOTE_LENGTH * across)]
    height = down * (CHART_HEIGHT + LEGEND_LINE_HEIGHT * legend_lines) + NOTE_HEIGHT * len(notes)
    content = io.BytesIO()
    with _RC_PARAMS_LOCK, matplotlib.rc_context(RC_PARAMS):
        figure = Figure(figsize=(CHART_WIDTH * across, height), layout="constrained")
        for number, chart in enumerate(plot.charts, start=1):
            _draw_chart(figure.add_subplot(down, across, number), chart)
        if notes:
            figure.supxlabel("\n".join(map(_drawable, notes)), x=0.01, ha="left", fontsize=7)
        metadata = METADATA.get(plot_format)
        figure.savefig(content, format=plot_format, dpi=200, metadata=metadata)
    return content.getvalue()


def _charts_across(count: int) -> int:
    """Return how many charts stand side by side. Four make a square."""
    return 2 if count == 4 else min(count, 3)


def _legend_labels(chart: Chart) -> list[str]:
    labels = [curve.label for curve in chart.curves] + [line.label for line in chart.references]
    return [textwrap.fill(label, LABEL_LENGTH) for label in labels]


def _legend_columns(chart: Chart) -> int:
    return 2 if all(len(label) <= SHORT_LABEL_LENGTH for label in _legend_labels(chart)) else 1


def _legend_lines(chart: Chart) -> int:
    lines = sum(label.count("\n") + 1 for label in _legend_labels(chart))
    return math.ceil(lines / _legend_columns(chart))


def _draw_chart(axes: "Axes", chart: Chart) -> None:
    from matplotlib.transforms import ScaledTranslation

    handles = []
    for curve, style in zip(chart.curves, distinct_styles(chart.curves, len(MARKERS)), strict=True):
        xs, ys = zip(*curve.points, strict=True)
        handles += axes.plot(
            xs,
            ys,
            drawstyle="steps-post" if chart.steps else "default",
            color=COLOURS[style % len(COLOURS)],
            linestyle=DASHES[style % len(DASHES)],
            linewidth=1.2,
            marker=MARKERS[style],
            markersize=4.5,
            markerfacecolor="none",
            markevery=_marked_points(chart, xs) if chart.steps else None,
        )
    for line in chart.references:
        handles.append(axes.axhline(line.value, color="grey", linewidth=0.7))
    _draw_axes(axes, chart)
    below = ScaledTranslation(0, -LEGEND_DISTANCE, axes.figure.dpi_scale_trans)
    axes.legend(
        handles,
        [_drawable(label) for label in _legend_labels(chart)],
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=axes.transAxes + below,
        ncols=_legend_columns(chart),
        fontsize=8,
        handlelength=3,
        frameon=False,
    )


def _marked_points(chart: Chart, xs: tuple[float, ...]) -> list[int]:
    """Return the indices of the points that get a marker: the last, and others well apart."""
    marked = [len(xs) - 1]
    for index in reversed(range(len(xs) - 1)):
        if chart.x.position(xs[marked[-1]]) - chart.x.position(xs[index]) > MARKER_DISTANCE:
            marked.append(index)
    return marked


def _draw_axes(axes: "Axes", chart: Chart) -> None:
    axes.set_xscale("log" if chart.x.logarithmic else "linear")
    axes.minorticks_off()
    for axis, drawn in ((chart.x, axes.xaxis), (chart.y, axes.yaxis)):
        ticks = axis.ticks(8)
        drawn.set_ticks(list(ticks), list(ticks.values()))
        drawn.set_label_text(axis.label)
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    axes.set_title(_drawable(textwrap.fill(chart.title, 45)), fontsize=10)
    axes.grid(color="0.92", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)


def _drawable(text: str) -> str:
    """Replace each character that the font lacks by its code point, to avoid an empty box."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    return "".join(
        c if c.isascii() or font.get_char_index(ord(c)) else f"(U+{ord(c):04X})" for c in text
    )
