"""`-r FILE.py:FUNCTION`: its names, its id and its copy, and that only a request runs the code."""

import shlex
from pathlib import Path

import networkx as nx
import pytest
from msgspec.structs import replace

import lstui
from commands import lstui as command
from in_process import call
from lstui.records.folder import RunFolder
from lstui.records.schema import Status
from lstui.runner.planning.relaxation_names import recorded_name, relaxation_names
from lstui.runner.planning.request import Request
from lstui.runner.scheduling.queue import Queue
from pilot import opened

# It leaves a trace whenever it is run.
SOURCE = """\
open("was-run", "w").close()
print("loading")

def edges(graph):
    for u, v in graph.edges:
        yield {u: 1, v: 1}, 1

def separated(graph, point):
    return [({u: 1, v: 1}, 1) for u, v in graph.edges if point[u] + point[v] > 1]

def broken(graph):
    import matplotlib
    return 1 / 0
"""
TRACE = Path("was-run")


@pytest.fixture(autouse=True)
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return written("mine.py")


def written(name, source=SOURCE):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_text(source)
    return path


def planned(*arguments):
    done = call("--batch", *arguments, "--dry-run", "--json")
    assert done.code == 0, done.err
    return done.rows


@pytest.mark.parametrize(
    ("file", "typed", "name"),
    [
        ("mine.py", "mine.py:edges + Cover", "cover+mine.py:edges"),
        ("mine.py", "LP-mine.py:separated+mine.py:edges", "lp-mine.py:edges+mine.py:separated"),
        ("My Rows.py", "My Rows.py:edges", "My_Rows.py:edges"),
        ("a:b/c:d@e.py", "a:b/c:d@e.py:edges", "c_d_e.py:edges"),
        ("c++/a,b.py", r"edge+c\+\+/a\,b.py:edges", "edge+a_b.py:edges"),
        ("lp-rows.py", "./lp-rows.py:edges", "lp_rows.py:edges"),
        ("[é]$.py", "[é]$.py:edges", "_é__.py:edges"),
    ],
)
def test_names(file, typed, name):
    written(file)
    (record,) = planned("cycle:5", "-r", typed)
    assert record["relaxation"] == name == recorded_name(typed) == recorded_name(name)
    assert relaxation_names(",".join(relaxation_names(typed))) == relaxation_names(typed)
    assert not TRACE.exists()


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("mine.py", "write mine.py:FUNCTION"),
        ("mine:edges", "write FILE.py:FUNCTION"),
        ("mien.py:edges", "mien.py: no such file; did you mean 'mine.py'?"),
        ("mine.py:egdes", "mine.py has no function 'egdes'; did you mean 'edges'?"),
        ("bad.py:f", "bad.py, line 2: not Python"),
        ("c++/mine.py:edges", r"would be misread; write 'c\+\+/mine.py:edges'"),
        ("edge,a,b.py:edges", r"write 'a\,b.py:edges'"),
        ("lp-rows.py:edges", "write './lp-rows.py:edges'"),
        (r"mine.py:edges+c\+\+/mine.py:separated", "two different files called mine.py"),
        ("best+mine.py:edges", "best cannot be part of a sum"),
        ("python:edges", "only lstui.solve can run it"),
    ],
)
def test_bad_names(typed, message):
    written("bad.py", "def f(graph):\nreturn []\n")
    for file in ("c++/mine.py", "a,b.py", "lp-rows.py"):
        written(file, SOURCE + "# another\n")
    done = call("--batch", "cycle:5", "--dry-run", "-r", typed)
    assert (done.code, done.err.count("\n")) == (2, 1)
    assert message in done.err


def test_a_plan_finds_the_file_beside_it():
    written("a+b, c/mine.py", SOURCE + "# another\n")
    plan = written("a+b, c/plan.toml", 'instances = ["cycle:5"]\nrelaxations = ["mine.py:edges"]')
    allowed = planned(plan, "--allow-code")
    assert allowed == planned("cycle:5", "-r", r"a\+b\, c/mine.py:edges")
    assert allowed != planned("cycle:5", "-r", "mine.py:edges")


PLAN = 'instances = ["cycle:5"]\nrelaxations = ["cover", "lp-edge+mine.py:edges"]\n'


@pytest.mark.parametrize("options", [[], ["--dry-run"], ["--detach"], ["--slurm"], ["--force"]])
def test_a_plan_runs_no_code_unasked(runs, options):
    done = call("--batch", "petersen", written("plan.toml", PLAN), *options)
    assert (done.code, done.out) == (2, "")
    assert "code in mine.py; if you trust it, add --allow-code" in done.err
    assert (TRACE.exists(), runs.exists()) == (False, False)


@pytest.mark.parametrize("table", ["", "[settings]", "[variants.a]"])
@pytest.mark.parametrize("key", ["allow_code", "allow-code"])
def test_a_plan_cannot_allow_itself(table, key):
    done = call("--batch", written("plan.toml", f"{PLAN}{table}\n{key} = true"))
    assert (done.code, TRACE.exists()) == (2, False)
    assert "a plan cannot allow its own code" in done.err


def test_only_what_starts_runs_takes_a_plan():
    plan = written("plan.toml", PLAN)
    outer = written("outer.toml", 'instances = ["plan.toml"]')
    for words in (["export", "--format", "lp"], ["table"], ["plot"], ["info"], ["verify"]):
        assert call(*words, plan).code != 0
    assert call("--batch", outer).code == 2
    with pytest.raises(lstui.InputError):
        lstui.solve(plan)
    assert not TRACE.exists()


def test_a_plan_runs_the_code_that_is_allowed_or_given():
    plan = written("plan.toml", PLAN)
    for name in ("cover", "mine.py:separated"):
        assert [record["relaxation"] for record in planned(plan, "-r", name)] == [name]
    assert call("--batch", plan, "--allow-code").code == 0
    assert TRACE.exists()
    assert "--allow-code" in Request(Path(), (str(plan),), allow_code=True).command()


async def test_the_tui_offers_a_plan_with_code_only_if_that_is_allowed(runs):
    plan = written("plan.toml", PLAN)
    async with opened(runs, plan, errors=["add --allow-code"]) as user:
        await user.waits(lambda: user.errors)
        assert "Run this plan?" not in user.screen
    async with opened(runs, plan, allow_code=True) as user:
        await user.sees("Run this plan?", "2 to run")
    assert not TRACE.exists()


def test_a_record_that_passes_for_a_plan_runs_no_code_unasked(mine):
    theirs = lstui.solve("cycle:5", "mine.py:edges", runs="theirs")
    plan = written("plan.toml", (theirs.path / "run.toml").read_text())
    TRACE.unlink()
    for spec in (plan, theirs.path):
        done = call("--batch", spec)
        assert (done.code, TRACE.exists()) == (2, False)
        assert "code in mine.py; if you trust it, add --allow-code" in done.err
        assert planned(spec, "--allow-code")[0]["id"] == theirs.id
    mine.unlink()
    assert planned(theirs.path, "--allow-code")[0]["id"] == theirs.id


def test_an_edit_gives_another_run_and_another_column(mine, runs):
    first = lstui.solve("cycle:5", "mine.py:edges", runs=runs)
    assert planned("cycle:5", "-r", mine.absolute().as_posix() + ":edges")[0]["action"] == "skip"
    mine.write_text(SOURCE.replace("{u: 1, v: 1}", "{u: 1}"))
    assert planned("cycle:5", "-r", "mine.py:edges")[0]["action"] == "run"
    second = lstui.solve("cycle:7", "mine.py:edges", runs=runs)
    assert (first.path / "formulation" / "mine.py").read_text() == SOURCE
    heading = call("table", "--format", "csv", "-r", "./mine.py:edges").out.splitlines()[0]
    for record in (first, second):
        assert f"source={record.source_sha256[:6]}" in heading
        name = f"{record.instance.name}/mine.py:edges@source={record.source_sha256[:6]}"
        assert call("show", name, "--json").rows[0]["id"] == record.id


def test_reading_a_run_never_runs_its_code_and_repeating_it_asks_first(mine, runs):
    record = lstui.solve("cycle:5", "edge+mine.py:edges", runs=runs)
    TRACE.unlink()
    assert planned(record.path)[0]["id"] == record.id
    mine.unlink()
    for arguments in (["verify", runs], ["table"], ["status", "--all"], ["show", record.id]):
        assert call(*arguments).code == 0
    assert len(lstui.load_runs(runs)[0].solution.x) == 5

    refusal = call("--batch", record.path, "--force")
    assert refusal.code == 2
    request = shlex.split(refusal.err.partition("ask for it with ")[2])
    assert planned(record.path, *request)[0]["id"] == record.id
    assert not TRACE.exists()

    (record.path / "formulation" / "mine.py").write_text("")
    assert "not the code that the run was made with" in " ".join(call("verify", runs).out.split())


def test_an_edited_record_cannot_ask_for_code(mine, runs):
    theirs = lstui.solve("cycle:5", "mine.py:edges", runs=runs)
    mine.unlink()
    RunFolder(theirs.path).write(
        replace(theirs, relaxation=f"{theirs.path}/formulation/mine.py:edges")
    )
    assert "if you trust it" in call("--batch", theirs.path, "--dry-run").err

    folder = RunFolder(lstui.solve("cycle:5", "edge", runs=runs).path)
    folder.write(replace(theirs, id=folder.read().id, status=Status.STOPPED))
    folder.checkpoint.touch()
    (resumed,) = planned("cycle:5", "-r", "edge")
    assert (resumed["action"], resumed["relaxation"]) == ("resume", "edge")


def test_a_stopped_run_goes_on_with_its_separator(runs, monkeypatch):
    def has_a_round(folder):
        return '"event":"round"' in folder.events.read_text()

    graph = nx.gnp_random_graph(40, 0.5, 1)
    monkeypatch.setattr("lstui.runner.worker.attempt.STOP_CHECK_SECONDS", 0)
    with monkeypatch.context() as patches:
        patches.setattr(RunFolder, "stop_requested", has_a_round)
        stopped = lstui.solve(graph, "mine.py:separated", runs=runs)
    assert (stopped.status, bool(stopped.cuts)) == ("stopped", True)

    add = Queue.add
    monkeypatch.setattr(Queue, "add", lambda *given, force: add(*given, force=False))
    record = lstui.solve(graph, "mine.py:separated", runs=runs)
    assert (record.status, record.resumes) == ("converged", 1)
    assert record.bound == pytest.approx(lstui.solve(graph, "edge").bound, rel=2e-4)
    assert call("verify", runs).code == 0


@pytest.mark.parametrize(
    ("own", "built_in", "file_format"),
    [
        ("mine.py:edges", "edge", "lp"),
        ("mine.py:edges", "edge", "sdpa"),
        ("lp-mine.py:separated", "lp-edge", "lp"),
    ],
)
def test_export(own, built_in, file_format):
    done, expected = (
        call("export", "cycle:5", "-r", name, "--format", file_format) for name in (own, built_in)
    )
    assert done.out.splitlines()[1:] == expected.out.splitlines()[1:] != []


def test_export_refuses_what_it_cannot_list():
    done = call("export", "cycle:5", "-r", "mine.py:separated", "--format", "sdpa")
    assert (done.code, done.out) == (2, "")
    assert "finds its rows while it is solved" in done.err


def test_a_file_cannot_import_its_neighbour():
    written("helper.py", "")
    written("mine.py", "import helper\n" + SOURCE)
    with pytest.raises(lstui.InputError, match=r"at line 1: No module .* only installed packages"):
        lstui.solve("cycle:5", "mine.py:edges")


def test_a_worker_shows_the_users_traceback_and_goes_on(runs):
    done = command("--batch", "cycle:5", "-j", "1", "-r", "mine.py:broken,mine.py:separated")
    assert done.returncode == 1
    assert "mine.py:broken raised ZeroDivisionError at line 13: division by zero" in done.stderr
    assert 'last):\n  File "mine.py", line 13, in broken\n    return 1 / 0' in done.stderr
    assert [record.integer_bound for record in lstui.load_runs(runs)] == [None, 2]
