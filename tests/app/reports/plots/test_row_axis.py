"""The vertical axis of the plots in a terminal."""

import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from in_process import call
from lstui.reports.plots.row_axis import decimals_of, row_axis
from synthetic import made_up, save


@settings(max_examples=200)
@given(st.floats(-1e4, 1e4), st.floats(1e-3, 1e4), st.integers(2, 60), st.sampled_from([0, 1]))
def test_ticks_are_evenly_spaced_and_in_the_middle_of_their_rows(low, span, rows, min_step):
    axis = row_axis(low, low + span, rows, min_step)
    per_row = (axis.high - axis.low) / rows
    assert axis.low <= low + 1e-9
    assert axis.high >= low + span - 1e-9
    assert len(axis.ticks) >= 2
    assert len({later - earlier for earlier, later in pairwise(axis.ticks)}) == 1
    for row, value in axis.ticks.items():
        assert (value - axis.low) / per_row == pytest.approx(row + 0.5, abs=1e-4)
        assert float(f"{value:.{decimals_of(axis.step)}f}") == value
    if rows >= 10 and not min_step:
        assert axis.high - axis.low < 1.6 * span


@pytest.mark.parametrize("lines", range(17, 30))
def test_the_plot_command_has_even_ticks(runs, monkeypatch, lines):
    monkeypatch.setenv("LINES", str(lines))
    save(runs, made_up(rounds=9), made_up("g", "edge", 13.37, rounds=5))
    shown = call("plot").out.splitlines()
    rows = [k for k, line in enumerate(shown) if re.match(r" *[\d.]+\+", line)]
    assert len({later - earlier for earlier, later in pairwise(rows)}) == 1
