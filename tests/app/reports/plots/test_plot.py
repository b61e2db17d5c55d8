"""`lstui plot`."""

import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from in_process import call
from lstui.records.events import append_event
from lstui.records.folder import RunFolder
from lstui.records.listing import list_runs
from lstui.records.schema import Progress
from lstui.records.store import SavedRun
from lstui.reports.formats.ascii_plot import render_ascii_plot
from lstui.reports.formats.output import write_plot
from lstui.reports.plots.build import build_plot
from lstui.reports.plots.chart import Curve, Plot
from synthetic import made_up, save


def plot_of(folder, kind, *records):
    return build_plot([SavedRun(RunFolder(folder), record) for record in records], kind)


def test_the_bound_comes_from_the_events_or_else_the_trace(runs):
    logged, _ = save(runs, made_up(seconds=4), made_up("g", "edge", 20.0, seconds=3, rounds=2))
    for seconds, bound in ((0, 100), (1, 14), (2, 14), (3, 13)):
        append_event(logged.events, Progress(seconds=seconds, phase="", bound=bound, objective=1))
    (chart,) = build_plot(list_runs(runs, pytest.fail)).charts
    edge, cover = chart.curves
    assert cover.points == [(0.01, 100), (1, 14), (3, 13), (4, 12.5)]
    assert edge.points == [(1, 22), (2, 21), (3, 20)]
    assert chart.y.low < 12.5 < 22 < chart.y.high < 100


def test_gap_against_density(tmp_path):
    bounds = {"0.1,1": 11, "0.1,2": 12, "0.5,1": 14, "0.5,2": None}
    records = [
        made_up(f"gnp:100,{name}", bound=bound, status="converged" if bound else "failed")
        for name, bound in bounds.items()
    ]
    plot = plot_of(tmp_path, "gap", *records)
    assert plot.charts[0].curves[0].points == [(0.1, 15), (0.5, 40)]
    assert plot.notes[0] == "Left out of the means: cover: 1 failed."


def test_profiles_count_every_instance(tmp_path):
    plot = plot_of(
        tmp_path,
        "profile",
        made_up("a", "edge", 22, seconds=1),
        made_up("a", "cover", 20, seconds=4),
        made_up("b", "edge", 20, seconds=1, status="time_limit"),
        made_up("b", "cover", 20, seconds=9),
    )
    times, bounds = ([curve.points[:-1] for curve in chart.curves] for chart in plot.charts)
    assert times == [[(1, 50)], [(1, 50), (4, 100)]]
    assert bounds == [[(0, 50), (10, 100)], [(0, 100)]]
    assert "Never finished: edge: 1 time_limit." in plot.notes


def test_curves_that_coincide_both_show(tmp_path):
    records = [made_up(f"gnp:100,0.{p},1", name) for p in (1, 9) for name in ("edge", "cover")]
    text = render_ascii_plot(plot_of(tmp_path, "gap", *records), 80, 24)
    assert any(min(line.count("o"), line.count("*")) >= 15 for line in text.splitlines())
    assert "o edge\n* cover" in text


def test_a_bound_is_drawn_at_the_height_of_its_label(tmp_path):
    records = [made_up("g", "edge", 14, rounds=9), made_up("g", "cover", 12, rounds=9, seconds=2)]
    chart = plot_of(tmp_path, "bound", *records).charts[0]
    level = [Curve("a", 0, [(chart.x.low, 14), (chart.x.high, 14)])]
    text = render_ascii_plot(Plot([replace(chart, curves=level)]), 80, 24)
    (line,) = [line for line in text.splitlines() if "ooo" in line]
    assert float(line.partition("+")[0]) == 14


@given(
    st.lists(st.floats(-1e12, 1e12), min_size=2, max_size=2),
    st.floats(0, 1e6),
    st.sampled_from(["max", "min"]),
    st.sampled_from(["bound", "gap", "profile"]),
)
def test_any_numbers_fit_the_terminal(tmp_path, bounds, seconds, sense, kind):
    records = [
        made_up("g", "edge", bounds[0], seconds=seconds, graph={"sense": sense}),
        made_up("g", "cover", bounds[1], rounds=3, graph={"sense": sense}),
    ]
    text = render_ascii_plot(plot_of(tmp_path, kind, *records), 80, 24)
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= 80


def test_files_are_written_from_threads_whatever_the_names(runs, tmp_path, recwarn):
    pytest.importorskip("matplotlib")
    name = r"_$\bad{$ 図"
    save(runs, made_up(name, rounds=3), made_up(name, "edge", 13, rounds=5))
    saved = list_runs(runs, pytest.fail)
    kinds = {"a.pdf": "bound", "b.svg": "bound", "c.png": "gap"}
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda file: write_plot(saved, tmp_path / file, kinds[file]), kinds))
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert r"_$\bad{$ (U+56F3)" in (tmp_path / "b.svg").read_text()
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    assert not recwarn.list


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "a.gif"], "must end in one of .pdf, .svg, .png"),
        (["-o", "a.pdf"], "needs matplotlib"),
        (["--kind", "profile"], "two or more"),
        (["none"], "has a bound"),
        (["none", "--kind", "gap"], "has a gap"),
    ],
)
def test_bad_input_is_one_line(arguments, message, runs, monkeypatch):
    save(runs, made_up(), made_up("none", bound=None, status="failed"))
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.chdir(runs)
    code, out, err = call("plot", *arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
