import json
import os
import pty
import subprocess
import tomllib
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from commands import COMMAND, alive, batch, lstui, records_of
from in_process import call
from lstui import load_runs
from lstui.cli.commands import COMMANDS
from lstui.cli.dispatch import _load_command

RECORD_CHILDREN = """
import subprocess

class Popen(subprocess.Popen):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        with open({pids!r}, "a") as file:
            print(self.pid, file=file)

subprocess.Popen = Popen
"""


def test_a_log_has_plain_lines_and_a_closing_table():
    done = lstui("--batch", "keller4", "cycle:5", "-r", "theta+,cover")
    assert done.returncode == 0
    assert "\x1b" not in done.stdout + done.stderr
    assert "keller4 cover: converged, bound 12.9" in done.stderr
    assert "violated" in done.stderr
    assert "converges at 1.0e-04" in done.stderr
    rows = [line.split() for line in done.stdout.splitlines()[2:]]
    assert [(row[0], row[3], row[5][:4]) for row in rows] == [
        ("keller4", "theta-plus", "13.4"),
        ("keller4", "cover", "12.9"),
        ("cycle:5", "theta-plus", "2.23"),
        ("cycle:5", "cover", "2.00"),
    ]


def test_a_terminal_gets_a_live_table():
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    command = [*COMMAND, "--batch", "keller4", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment) as child:
        os.close(theirs)
        shown = b""
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:
            pass  # how Linux says that the other end is closed
        assert len(records_of(child.stdout.read())) == 1
    os.close(ours)
    assert shown.count(b"violated (max)") > 3


@pytest.mark.parametrize("record_format", ["toml", "json"])
def test_the_run_folder(record_format, runs):
    (printed,) = batch("MANN_a9", "-r", "edge", "--record-format", record_format)
    folder = Path(printed["path"])
    assert folder == runs / "MANN_a9" / f"edge-{printed['id']}"
    parse = tomllib.loads if record_format == "toml" else json.loads
    stored = parse((folder / f"run.{record_format}").read_text())
    assert (stored["format"], stored["status"], stored["integer_bound"]) == (3, "converged", 17)
    assert stored["bound"] == printed["bound"] == load_runs(runs)[0].bound
    assert len(stored["trace"]) == stored["rounds"] > 0
    assert list(stored)[-2:] == ["seconds", "environment"]

    events = records_of((folder / "events.jsonl").read_text())
    assert (events[0]["event"], events[-1]["event"]) == ("started", "ended")
    assert events[-2]["bound"] == stored["bound"]
    assert sum(event["event"] == "round" for event in events) == stored["rounds"]


def test_the_stored_certificate_proves_the_stored_bound():
    """The argument of docs/proofs.md, from the files alone."""
    (record,) = batch("gnp:80,0.5,3", "-r", "partition+nodal-alpha")
    graph = np.load(Path(record["path"]) / "instance.npz")
    proof = np.load(Path(record["path"]) / "certificate.npz")
    n = len(graph["weights"])
    dual = np.zeros((n + 1, n + 1))
    dual[np.tril_indices(n + 1)] = proof.get("dual", 0)
    dual += np.tril(dual, -1).T
    assert np.linalg.eigvalsh(dual)[0] >= 0

    form = dual.copy()  # the Lagrangian, as ⟨form, Y⟩
    form[0, 1:] += graph["weights"]
    cuts = (proof[f"cut_{part}"] for part in ("row", "vertex", "side", "multiplier"))
    for row, vertex, side, multiplier in zip(*cuts, strict=True):
        span = slice(*proof["row_starts"][row : row + 2])
        slack, factor = np.zeros(n + 1), np.zeros(n + 1)
        slack[0] = proof["row_rhs"][row]
        slack[proof["row_vertices"][span] + 1] = -proof["row_coefficients"][span]
        factor[0], factor[vertex + 1] = (1, -1) if side else (0, 1)
        form += multiplier * np.outer(slack, factor)
    both = form + form.T
    free = np.triu(np.unpackbits(graph["adjacency"], axis=1, count=n) == 0, 1)
    gains = np.concatenate([both[0, 1:] + form.diagonal()[1:], both[1:, 1:][free]])
    assert 0 <= record["bound"] - (form[0, 0] + gains.clip(0).sum()) < 1e-7


def test_finished_runs_are_not_redone_unless_forced(runs):
    (first,) = batch("petersen")
    again = call("--batch", "petersen", "--json", "--time-limit", "1h")
    assert "already done" in again.err
    assert records_of(again.out) == [first]
    (forced,) = batch("petersen", "--force", "--record-format", "json", "--time-limit", "1h")
    assert (forced["id"], forced["settings"]["time_limit"]) == (first["id"], 3600)
    assert len(load_runs(runs)) == 1
    assert forced["path"] == first["path"]
    files = {file.name for file in Path(first["path"]).iterdir()}
    assert files == {
        "run.json",
        "events.jsonl",
        "instance.npz",
        "certificate.npz",
        "solution.npz",
        ".lock",
    }


def test_a_run_that_met_its_time_limit_goes_on_from_there():
    (first,) = batch("keller4", "--time-limit", "0.05s")
    assert first["status"] == "time_limit"
    assert first["incumbent"]["value"] <= first["bound"] <= 171
    (second,) = batch("keller4")
    assert (second["status"], second["resumes"]) == ("converged", 1)
    assert second["bound"] == pytest.approx(12.916, abs=2e-3)
    assert second["trace"][: first["rounds"]] == first["trace"]
    events = records_of((Path(second["path"]) / "events.jsonl").read_text())
    steps = [event for event in events if event["event"] == "progress"]
    for before, after in pairwise(steps):
        assert after["seconds"] >= before["seconds"]
        assert after["iteration"] >= before["iteration"]
        assert after["bound"] <= before["bound"] + 1e-9
    assert not (Path(second["path"]) / "checkpoint.npz").exists()


def test_a_redo_that_does_not_finish_leaves_the_old_record(runs):
    (good,) = batch("MANN_a9")
    (poor,) = batch("MANN_a9", "--force", "--time-limit", "0.0001")
    assert (poor["status"], poor["path"]) == ("time_limit", good["path"] + "/redo")
    assert "is kept" in poor["notes"][0]
    assert [record.bound for record in load_runs(runs)] == [good["bound"]]
    assert batch("MANN_a9") == [good]


def test_degenerate_graphs(tmp_path):
    (tmp_path / "empty.stb").write_text("p edge 0 0\n")
    records = batch(tmp_path / "empty.stb", "gnp:1,0,1", "gnp:6,0,1", "gnp:6,1,1", "--jobs", 1)
    assert [record["integer_bound"] for record in records] == [0, 1, 6, 1]
    assert all(record["proved"] for record in records)


def test_odd_names_stay_text(tmp_path, runs):
    name = "-[bold]x[ :smile: $(a) é"
    (tmp_path / f"{name}.stb").write_text("e 1 2\n")
    done = call("--batch", tmp_path / f"{name}.stb", "-r", "theta,edge")
    assert name in done.out
    assert name in done.err
    (folder,) = runs.iterdir()
    assert folder.name == "__bold_x___smile____a__é"
    assert call("diff", *folder.iterdir()).out.count(name) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--batch", "missing.stb"], "missing.stb: no such file"),
        (["--batch", "petersen", "bad.stb"], "bad.stb, line 2: vertex 9 is out of range"),
        (["--batch", "petersn"], "did you mean 'petersen'"),
        (["--batch", "petersen", "-r", "nodal-alfa"], "did you mean 'nodal-alpha'"),
        (["--batch", "petersen", "--time-limit", "soon"], "time limit 'soon'"),
        (["--batch", "petersen", "--tol", "nan"], "tolerance"),
        (["--batch", "petersen", "--solver", "mosek"], "unknown solver"),
        (["--batch", "petersen", "--runs", "bad.stb/runs"], "cannot save runs"),
        (["--batch", "petersen", "--jbos", "2"], "--jobs"),
        (["--batch", "petersen", "-r", "theta+edge"], "theta cannot be part of a sum"),
        (["--batch", "petersen", "-r", "edge+lp-cover"], "start with lp-"),
        (["--batch", "petersen", "-r", "cover+nodal"], "unknown relaxation 'nodal'"),
        (["--batch", "petersen", "-r", "lift"], "petersen is a graph"),
        (["--batch", "petersen", "--delta", "1"], "the schedule 'paper' only"),
        (["--batch", "petersen", "--memory-limit", "4"], "a size like 500M"),
        (["--batch", "petersen", "--partition", "x"], "need --slurm"),
        (["--batch", "petersen", "--slurm", "--account", "a b"], "account 'a b'"),
        (["petersen", "--detach"], "need --batch"),
        (["stop"], "name the runs"),
        (["stop", "abc"], "no run 'abc'"),
        (["export", "petersen"], "say --format"),
        (["export", "petersen", "-r", "theta", "--format", "lp"], "no linear rows"),
        (["export", "petersen", "-o", "no/such.lp"], "not a file name in an existing folder"),
        (["export", "bad.stb", "--format", "lp", "-o", "bad.stb"], "this is the input file"),
        (["--batch"], "needs an INSTANCE"),
        (["petersen"], "use lstui --batch"),
        (["diff", "abc"], "two or more runs"),
        (["diff", "abc", "def"], "no run 'abc'"),
        (["diff", "bad.stb", "bad.stb"], "not a readable run record"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(arguments, message, tmp_path, runs, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.stb").write_text("p edge 3 1\ne 1 9\n")
    done = call(*arguments)
    assert (done.code, done.out) == (2, "")
    (line,) = done.err.splitlines()
    assert message in line
    assert not runs.exists()


def test_a_refused_batch_leaves_no_process_behind(tmp_path, monkeypatch):
    """Its worker is started before the arguments are read."""
    pids = tmp_path / "pids"
    (tmp_path / "sitecustomize.py").write_text(RECORD_CHILDREN.format(pids=str(pids)))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    done = lstui("--batch", "petersn")
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)
    (worker,) = map(int, pids.read_text().split())
    assert not alive(worker)


def test_a_record_of_a_newer_format_is_not_written_over(runs):
    (row,) = records_of(call("--batch", "petersen", "--dry-run", "--json").out)
    path = Path(row["path"], "run.toml")
    path.parent.mkdir(parents=True)
    path.write_text("format = 4")
    done = call("--batch", "cycle:5", "petersen", "--force")
    assert (done.code, path.read_text()) == (2, "format = 4")
    assert "needs a newer lstui" in done.err
    assert [one.name for one in runs.iterdir()] == ["petersen"]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_subcommand_is_the_one_of_its_name(name):
    assert _load_command(name).name == name
