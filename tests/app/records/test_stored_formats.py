"""What a release has stored opens whole. The fixtures are never written anew."""

import json
import shutil
import tomllib

import msgspec
import pytest

from commands import records_of
from in_process import call
from lscheck.arrays import Arrays, load
from lscheck.check import check, read_problem
from lscheck.tree import read_tree
from lstui import load_runs
from lstui.claims.record import cached_compiler
from lstui.records.checkpoints import has_checksum, read_checkpoint
from lstui.records.events import EventReader
from lstui.records.store import run_folders
from lstui.runner.planning.rerun import saved_instance
from paths import FIXTURES
from saved_runs import proven_bound

STORED = FIXTURES / "format-1"
FOLDERS = [*run_folders(STORED / "runs"), *run_folders(FIXTURES / "format-2" / "runs")]


def holds(whole, part):
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.fixture
def copy(runs):
    return shutil.copytree(STORED / "runs", runs)


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.path.name)
def test_every_stored_value_is_read(folder):
    parse = json.loads if folder.record_format == "json" else tomllib.loads
    (record,) = load_runs(folder.path)
    assert holds(msgspec.to_builtins(record), parse(folder.record_path.read_text()))
    events = msgspec.to_builtins(EventReader(folder.events).new_events())
    assert holds(events, list(map(json.loads, folder.events.read_text().splitlines())))
    assert saved_instance(folder.record_path)[1].sha256 == record.instance.sha256


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.path.name)
def test_every_run_verifies_with_its_id_and_exports_its_proof(folder, tmp_path):
    (row,) = call("verify", folder.path, "--json").rows
    assert (row["reason"], row["id"]) == (None, folder.path.name[-10:])
    assert call("export", folder.path, "-o", tmp_path / "proof.pyz").code == 0
    arrays = Arrays(load(tmp_path / "proof.pyz", "proof/"))
    problem = read_problem(Arrays(load(tmp_path / "proof.pyz", "problem/")))
    assert problem.sha256() == folder.read().instance.sha256
    assert check(problem, read_tree(arrays), compiler=cached_compiler) == proven_bound(folder)
    if folder.solution.exists():
        (record,) = load_runs(folder.path)
        assert len(record.solution.x) == record.instance.n
        assert len(list(record.solution.iter_cuts())) == record.solution.cut_count


@pytest.mark.parametrize("instance", ["gnp_220_0.08_1", "paley_61"])
def test_a_search_and_a_second_level_of_format_2_are_taken_up(instance, runs):
    shutil.copytree(FIXTURES / "format-2" / "runs" / instance, runs / instance)
    (folder,) = run_folders(runs)
    old = folder.read()
    step = read_checkpoint(folder.checkpoint, old.instance.n, old.id)
    (part,) = step.parts.values() if step.parts else (step,)
    assert part.search or len(part.position.iterate.second_level.duals) == old.blocks
    assert has_checksum(folder.checkpoint, old.id)
    assert call("--batch", folder.path, "--time-limit", old.seconds.total + 0.5).code == 0
    new = folder.read()
    assert (new.id, new.format, new.resumes, new.notes) == (old.id, 3, 1, old.notes)
    assert new.bound <= old.bound
    assert new.iterations > old.iterations
    assert call("verify", folder.path).code == 0


def test_they_make_a_table(copy):
    *rows, _mean = call("table", "--json").rows
    statuses = [cell["status"] for row in rows for cell in row["columns"].values()]
    assert sorted(status for status in statuses if status != "missing") == [
        *["converged"] * 3,
        "infeasible",
        "time_limit",
    ]


def test_a_plan_finds_its_run_done(copy):
    (row,) = records_of(call("--batch", STORED / "plan.toml", "--dry-run", "--json").out)
    assert (row["action"], row["variant"]) == ("skip", "published")


def test_finished_runs_stay_and_the_checkpoint_is_taken_up(copy):
    before = {record.id: record for record in load_runs(copy)}
    folders = [folder.path for folder in run_folders(copy)]
    assert call("--batch", *folders, "--time-limit", "60").code == 0
    after = {record.id: record for record in load_runs(copy)}
    (resumed,) = [after[key] for key in before if after[key] != before[key]]
    old = before[resumed.id]
    assert (len(after), resumed.resumes, resumed.notes) == (len(before), 1, [])
    assert (old.format, resumed.format) == (1, 3)
    assert resumed.incumbent.value <= resumed.bound < old.bound
    assert resumed.trace[: len(old.trace)] == old.trace != []
