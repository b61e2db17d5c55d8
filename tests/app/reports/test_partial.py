"""A bound that is not the relaxation's value shows so in every report, and noise wins nothing."""

import json

import networkx as nx
import pytest

import lstui
from in_process import call
from lsengine.tuning.formulations import FORMULATIONS
from lstui.reports.matrix import best_bounds
from lstui.reports.tables.build import build_table
from synthetic import made_up, save

ALPHA = {"alpha": 10}
RECORDS = [
    made_up("a", "theta-plus", 11.0, graph=ALPHA),
    made_up("b", "theta-plus", 19.0, graph=ALPHA, status="stalled", partial=True, seconds=0.1),
    made_up("c", "theta-plus", 12.0, graph=ALPHA, status="stalled"),
    *(made_up(name, "cover", 10.5, graph=ALPHA) for name in "abc"),
]


def shown(*arguments):
    done = call(*arguments)
    assert done.code == 0, done.err
    return " ".join(done.out.split())


def test_a_table_marks_it_and_leaves_it_out_of_the_means():
    table = build_table(RECORDS, relaxations=["theta-plus", "cover"])
    assert [row.groups[0].cells[0].marks for row in table.rows] == ["", "p", "n"]
    mean = table.footer[0].groups[0].cells[1]
    assert (mean.value, mean.marks) == (pytest.approx(15), "n")
    assert "Left out of the means: theta-plus: 1 partial." in table.notes
    times = build_table(RECORDS, "times", relaxations=["theta-plus", "cover"])
    assert [group.cells[-1].best for group in times.rows[1].groups] == [False, True]


@pytest.mark.parametrize("form", ["text", "markdown", "latex", "csv", "json"])
def test_every_format_of_a_table_says_so(runs, form):
    save(runs, *RECORDS)
    assert "partial" in shown("table", "--format", form)


@pytest.mark.parametrize("kind", ["bound", "gap", "profile"])
def test_every_plot_says_so(runs, kind):
    save(runs, *RECORDS)
    assert "partial" in shown("plot", "--kind", kind)


def test_diffs_and_the_run_itself_say_so(runs):
    save(runs, *RECORDS)
    assert "partial" in shown("diff", "b/theta-plus", "b/cover")
    assert "19.0000p" in shown("diff", runs, runs)
    assert "partial" in shown("show", "b/theta-plus")
    assert json.loads(call("show", "b/theta-plus", "--json").out)["partial"] is True


def test_the_lp_of_other_rows_than_all_cliques_is_partial(monkeypatch):
    assert lstui.solve("paley:29", "lp-clique").outcome == "converged"
    monkeypatch.setattr(FORMULATIONS, "most_listed_cliques", 5)
    assert lstui.solve("paley:29", "lp-clique").outcome == "partial"


def test_a_weaker_bound_that_meets_the_incumbent_is_the_value():
    even, odd = (lstui.solve(nx.cycle_graph(n), "cover", max_part=5) for n in (20, 21))
    assert (even.outcome, even.bound) == ("converged", 10)
    assert (odd.outcome, odd.bound) == ("partial", 10.5)


@pytest.mark.parametrize(("other", "wins"), [(1000.05, [True, True]), (1000.2, [True, False])])
def test_a_difference_within_the_tolerance_is_a_tie(other, wins):
    pair = [("cover", 1000.0), ("edge", other)]
    records = [made_up(name, *run, graph={"alpha": 900}) for name in "ab" for run in pair]
    for by_group in (False, True):
        table = build_table(records, relaxations=["cover", "edge"], by_group=by_group)
        for row in table.all_rows():
            assert [group.cells[-1].best for group in row.groups] == wins
    assert [index in best_bounds(records[:2]) for index in (0, 1)] == wins
