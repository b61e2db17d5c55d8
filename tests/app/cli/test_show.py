"""`lstui show`, and the words that the commands use for what a run found."""

import json
import subprocess
import sys
from itertools import combinations

import networkx as nx
import pytest
from msgspec.structs import replace

import lstui
from in_process import call
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one
from lstui.records.folder import RunFolder
from lstui.records.schema import Incumbent
from lstui.reports.runs.progress import outcome_text
from lstui.reports.runs.summary import SUMMARY_COLUMNS
from paths import ROOT
from saved_runs import save_run
from synthetic import made_up, save

FRIENDS = nx.Graph([("ann", "bo"), ("bo", "cy"), ("cy", "ann"), ("cy", "di"), ("di", "éd")])


@pytest.fixture
def friends(runs, tmp_path):
    """The folder of a run that bounds the clique number of FRIENDS."""
    nx.write_edgelist(FRIENDS, tmp_path / "friends.txt", data=False)
    reading = ReadOptions(complement=True)
    instance = resolve_one(str(tmp_path / "friends.txt"), reading).load(reading)
    return save_run(runs, instance, "theta-plus")


def test_the_clique_is_written_in_the_users_labels(friends, tmp_path):
    done = call("show", "friends/theta-plus", "--solution", tmp_path / "best")
    labels = (tmp_path / "best").read_text().splitlines()
    assert len(labels) == max(map(len, nx.find_cliques(FRIENDS)))
    assert all(FRIENDS.has_edge(*pair) for pair in combinations(labels, 2))
    assert ", ".join(labels) in done.out
    assert "Wrote the clique" in done.err
    assert call("show", friends.path, "--solution", "-").out.splitlines() == labels
    (row,) = call("show", friends.path, "--json", "--solution", tmp_path / "best.json").rows
    assert (
        json.loads((tmp_path / "best.json").read_text()) == row["incumbent"]["vertices"] == labels
    )
    assert row["path"] == str(friends.path)


def test_a_clique_instance_is_spoken_of_as_one(friends, tmp_path):
    file = [tmp_path / "friends.txt", "--complement"]
    expected = {
        ("show", friends.path): "omega = 3",
        ("verify", friends.path, "--instance", *file): "friends (complement) theta-plus",
        ("status",): "friends (complement) theta-plus",
        ("table",): "omega",
        ("info", *file): "omega",
        ("list", *file): "omega",
    }
    for arguments, words in expected.items():
        shown = call(*arguments).out.replace("alpha solver", "")
        assert words in shown
        assert "alpha" not in shown
        assert "stable" not in shown
    assert call("table", "--json").rows[0]["alpha"] == 3


@pytest.mark.parametrize(
    ("bound", "graph", "gap", "proven"),
    [
        (10.6, {}, "alpha = 10", "alpha = 10"),
        (11.6, {}, "16.00%*", "10 <= alpha <= 11"),
        (10.5, {"integral": False}, "5.00%*", "10 <= alpha <= 10.5000"),
        (9.5, {"kind": "program", "sense": "min"}, "optimum = 10", "optimum = 10"),
        (7.5, {"kind": "program", "sense": "min"}, "25.00%*", "8 <= optimum <= 10"),
    ],
)
def test_a_proved_optimum_takes_the_place_of_the_gap(runs, bound, graph, gap, proven):
    record = made_up(bound=bound, graph=graph)
    save(runs, record)
    assert next(one for one in SUMMARY_COLUMNS if one.title == "gap").text(record) == gap
    assert (f"so {gap}" in outcome_text(record).plain) == ("=" in gap)
    assert f" {proven}\n" in call("show", record.id).out


def test_released_records_are_shown():
    folders = list((ROOT / "tests/fixtures/format-1/runs").glob("*/*"))
    assert folders
    for folder in folders:
        done = call("show", folder)
        assert (done.code, folder.name[-10:] in done.out) == (0, True)


def test_odd_labels_stay_text_and_bad_input_is_one_line(runs, tmp_path):
    odd = replace(made_up("odd"), incumbent=Incumbent(value=2, vertices=["a\nb", "\x1b[2J"]))
    save(runs, odd, made_up("lost", bound=None, found=None, status="failed", error="[red]no"))
    assert "a\\nb, \\x1b[2J" in call("show", "odd/cover").out
    assert "[red]no" in call("show", "lost/cover").out
    for arguments, message in (
        (["odd/cover", "--solution", tmp_path / "x"], "write to FILE.json"),
        (["lost/cover", "--solution", tmp_path / "x"], "no stable set: it is failed"),
        (["odd/cover", "--solution", tmp_path / "no/x.json"], "cannot write"),
        (["odd/cover", "--json", "--solution", "-"], "cannot both"),
        (["odd/covr"], "did you mean 'odd/cover'"),
        ([], "takes one run"),
    ):
        code, out, err = call("show", *arguments)
        assert (code, out, err.count("\n"), message in err) == (2, "", 1, True), err
    assert not (tmp_path / "x").exists()


def test_x_and_the_rows_that_carry_the_bound(runs):
    """The LP over the edges of the 5-cycle has 1/2 for each x_i and for each multiplier."""
    folder = RunFolder(lstui.solve("cycle:5", "lp-edge", reduce="none", runs=runs).path)
    solution = call("show", "--json", folder.path).rows[0]["solution"]
    assert solution["vertices"] == [1, 2, 3, 4, 5]
    multipliers = [cut["multiplier"] for cut in solution["cuts"]]
    assert solution["x"] + multipliers == pytest.approx([0.5] * 10, abs=1e-3)
    edges = {frozenset(cut["row"]["vertices"]) for cut in solution["cuts"]}
    assert edges == set(map(frozenset, nx.cycle_graph(range(1, 6)).edges))
    assert call("show", folder.path).out.count("<= 1 (edge, 1 cut)") == 5
    code = (
        "import sys; from lstui.cli.commands.show import command\n"
        "command.main(sys.argv[1:], standalone_mode=False); sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, folder.path], check=True, capture_output=True)
    folder.solution.write_bytes(b"PK")
    assert "the file is damaged" in call("show", folder.path).out
    assert call("show", "--json", folder.path).rows[0]["solution"] is None
