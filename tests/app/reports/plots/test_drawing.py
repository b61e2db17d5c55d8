"""Any chart is drawn within its size, by `lstui plot` and by the TUI."""

from hypothesis import given
from hypothesis import strategies as st

from lstui.reports.formats.ascii_plot import render_ascii_plot
from lstui.reports.plots.chart import Axis, Chart, Curve, Plot, ReferenceLine
from lstui.tui.widgets.time_plot import MIN_HEIGHT, MIN_WIDTH, _drawing

VALUES = st.floats(9, 21) | st.floats(-1e9, 1e9)
POINTS = st.lists(st.tuples(st.floats(0, 60), VALUES), min_size=1, max_size=6).map(sorted)


@given(
    st.lists(POINTS, min_size=1, max_size=3),
    VALUES,
    st.booleans(),
    st.integers(MIN_WIDTH, 160),
    st.integers(MIN_HEIGHT, 30),
)
def test_curves_may_leave_the_axes(paths, level, steps, width, height):
    curves = [Curve("ABC"[index], index, points) for index, points in enumerate(paths)]
    x, y = Axis("seconds", 0, 60), Axis("bound", 10, 20)
    chart = Chart("g", x, y, curves, steps, [ReferenceLine("alpha 11", level)])
    lines = _drawing(chart, width, height).plain.splitlines()
    assert [len(line) for line in lines] == [width] * height
    if width > 40:
        assert any(letter in "".join(lines) for letter in "ABC")
    text = render_ascii_plot(Plot([chart]), width, height)
    assert max(map(len, text.splitlines())) <= max(width, 30)
