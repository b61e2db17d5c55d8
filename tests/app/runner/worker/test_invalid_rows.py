"""Rows and checkpoints that are wrong never lead to a wrong result."""

import json
from dataclasses import replace

import msgspec
import numpy as np
import pytest

import lstui
from in_process import call
from lsengine.formulations import edges
from lsengine.methods.consistency import InvalidRowError
from lsengine.settings import Settings
from lstui.records.arrays import as_json, from_json
from lstui.records.store import open_run
from lstui.runner.messages import RunAssignment
from lstui.runner.planning.job import Job
from lstui.runner.scheduling.queue import Queue
from lstui.runner.worker.attempt import RunAttempt
from saved_runs import built_in, edit

GRAPH, ALPHA = "gnp:40,0.2,5", 13


def work_on(folder, seconds=None):
    order = RunAssignment(folder, folder.path / "unused-lease", seconds, requeue=False)
    return RunAttempt(order, lambda: False).run(lambda: None)


def attempt(runs, relaxation, seconds=None):
    """Queue the run and do it in this process, as a worker would."""
    queue = Queue.within(runs)
    job = Job.plan(built_in(GRAPH), relaxation, Settings(cache=False))
    folder = queue.add(job, None, force=False).folder
    error = work_on(folder, seconds)
    queue.close()
    return folder, error


@pytest.fixture
def invalid_edge_rows(monkeypatch):
    """Each edge row allows only half a vertex."""
    valid = edges.set_packing_rows

    def invalid(family, n, *arguments):
        rows = valid(family, n, *arguments)
        return replace(rows, rhs=rows.rhs / 2) if n == 40 else rows

    monkeypatch.setattr(edges, "set_packing_rows", invalid)


@pytest.mark.parametrize("relaxation", ["edge", "lp-edge"])
def test_a_run_with_an_invalid_row_fails_and_keeps_no_bound(relaxation, runs, invalid_edge_rows):
    folder, error = attempt(runs, relaxation)
    assert "the formulation is not valid" in error
    assert "'edge'" in error
    record = open_run(folder).record
    assert (record.status, record.error) == ("failed", error)
    assert (record.bound, record.integer_bound, record.proved) == (None, None, False)
    assert not folder.certificate.exists()
    assert "bound" not in folder.events.read_text()
    with pytest.raises(InvalidRowError):
        lstui.solve(GRAPH, relaxation)


@pytest.mark.parametrize(
    "found",
    [[99, [0]], [40, list(range(40))], [20, [0] * 20], [2, [0, 40]], [2, [-1, 0]], [1, ["a"]]],
)
def test_a_checkpoints_incumbent_is_checked(found, runs):
    folder, _ = attempt(runs, "theta", seconds=0)

    def forge(arrays):
        arrays["facts"] = as_json(from_json(arrays["facts"]) | {"found": found})
        arrays["lengths_of_facts"] = np.append(
            arrays["lengths_of_facts"][:-1], len(arrays["facts"])
        )

    edit(folder.checkpoint, forge)
    attempt(runs, "theta")
    record = folder.read()
    assert record.incumbent.value == len(set(record.incumbent.vertices)) == ALPHA
    assert call("verify", folder.path).code == 0


@pytest.mark.parametrize("place", [0, -1, None])
def test_a_checkpoints_rows_are_checked_if_they_lack_their_checksum(place, runs, monkeypatch):
    """The rows of the proof come first, and those of the solver's position last."""

    def stop_once_there_are_cuts(attempt):
        events = map(json.loads, attempt._folder.events.read_text().splitlines())
        return sum(event["event"] == "round" for event in events) >= 5

    with monkeypatch.context() as patches:
        patches.setattr(RunAttempt, "_stop_requested", stop_once_there_are_cuts)
        folder, _ = attempt(runs, "edge")
    if place is None:
        edit(folder.checkpoint, lambda arrays: arrays.pop("checksum"))
    else:
        edit(folder.checkpoint, lambda arrays: np.put(arrays["row_rhs"], place, 0.5))
    attempt(runs, "edge")
    record = folder.read()
    assert (record.status, record.resumes) == ("converged", 1 if place is None else 0)
    assert any("its checkpoint is wrong" in note for note in record.notes) == (place is not None)
    assert call("verify", folder.path).code == 0


def test_a_queued_checkpoint_of_another_revision_is_not_used(runs):
    folder, _ = attempt(runs, "theta", seconds=0)
    folder.write(msgspec.structs.replace(folder.read(), status="queued", revision=7))
    work_on(folder)
    record = folder.read()
    assert (record.status, record.revision, record.resumes) == ("converged", 1, 0)
    assert "started anew" in record.notes[-1]
