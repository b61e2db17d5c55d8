"""No resume or redo takes away a better proof or a checkpoint, or is skipped if it could gain."""

import math
from itertools import count

import numpy as np
import pytest
from msgspec.structs import replace

from in_process import call
from lsengine.model.graph import Graph
from lsengine.settings import Settings
from lstui.inputs.constructions import gnp
from lstui.records.checkpoints import read_checkpoint
from lstui.records.folder import RunFolder
from lstui.runner.messages import RunAssignment
from lstui.runner.planning.job import Job
from lstui.runner.scheduling.queue import Action, Queue
from lstui.runner.verification import verify_run
from lstui.runner.worker import attempt
from saved_runs import named
from truth import random_graph

GRAPH = gnp(60, 0.15, 1)


@pytest.fixture(autouse=True)
def every_check(monkeypatch):
    """These tests stop a run by how often it has asked, whatever the clock says."""
    monkeypatch.setattr(attempt, "STOP_CHECK_SECONDS", 0)


def ask(runs, name, graph=GRAPH, checks=math.inf, force=False, **settings):
    """Do what a batch would. Return its action, and the run's folder as it is afterwards."""
    job = Job.plan(named("g", graph), name, Settings(cache=False, **settings))
    queue, calls = Queue.within(runs), count()
    decision = queue.add(job, None, force=force)
    if decision.action is not Action.SKIP:
        with decision.folder.lock() as lock:
            assignment = RunAssignment(decision.folder, lock.lease, None, requeue=False)
            attempt.RunAttempt(assignment, lambda: next(calls) >= checks).solve(lambda: None)
    queue.close()
    return decision.action, RunFolder.of(runs, job.record)


def verifies(folder):
    report = verify_run(folder, folder.read())
    assert report.verified, report.verdict.reason
    return True


def position(folder):
    return read_checkpoint(folder.checkpoint, GRAPH.n, folder.read().id).position.iterate.point


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize("limit", [{"max_part": 10}, {"memory_limit_mb": 1}])
def test_a_lower_limit_keeps_the_proof_and_the_checkpoint(runs, limit, force):
    _, folder = ask(runs, "theta-plus", checks=150, tol=1e-8)
    first, point = folder.read(), position(folder)
    assert first.status == "stopped"
    ask(runs, "theta-plus", force=force, tol=1e-8, **limit)
    assert folder.read().bound == first.bound
    assert np.array_equal(position(folder), point)
    assert verifies(folder)

    action, _ = ask(runs, "theta-plus", tol=1e-8)
    last = folder.read()
    assert (action, last.outcome, last.partial) == (Action.RESUME, "converged", False)
    assert last.bound < first.bound
    assert not folder.checkpoint.exists()


def test_a_partial_run_is_skipped_until_its_limit_rises(runs):
    _, folder = ask(runs, "theta", max_part=10)
    record = folder.read()
    assert (record.status, record.partial, record.part_limit) == ("stalled", True, 10)
    assert [ask(runs, "theta", max_part=limit)[0] for limit in (10, 5)] == [Action.SKIP] * 2
    assert ask(runs, "theta", max_part=60)[0] is Action.RESUME
    assert folder.read().outcome == "converged"
    assert folder.read().bound < record.bound - 1


def test_a_partial_run_is_taken_up_on_a_larger_machine(runs, monkeypatch):
    with monkeypatch.context() as small:
        small.setattr("lstui.runner.planning.limits.usable_memory", lambda: 0)
        _, folder = ask(runs, "theta")
        assert (folder.read().outcome, ask(runs, "theta")[0]) == ("partial", Action.SKIP)
    ask(runs, "theta")
    assert folder.read().outcome == "converged"


def test_a_partial_second_level_goes_on_with_more_room(runs):
    graph = Graph.from_edges(17, [(i, (i + k) % 17) for i in range(17) for k in (1, 2, 4, 8)])
    _, folder = ask(runs, "level-2", graph, max_part=17)
    assert folder.read().outcome == "partial"
    ask(runs, "level-2", graph)
    assert (folder.read().outcome, folder.read().integer_bound) == ("converged", 3)


def test_a_redo_that_stalls_does_not_replace_a_converged_run(runs, monkeypatch):
    _, folder = ask(runs, "theta")
    before = folder.read()
    with monkeypatch.context() as broken:
        broken.setattr("lsengine.proof.prover.Prover.has_stalled", lambda *_: True)
        ask(runs, "theta", force=True)
    assert folder.read() == before
    assert folder.redo.read().status == "stalled"
    assert verifies(folder)
    ask(runs, "theta", force=True)
    assert not folder.has_redo()


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_text("x")])
def test_a_run_that_has_lost_its_checkpoint_keeps_its_proof(runs, damage):
    _, folder = ask(runs, "cover", checks=150)
    before = folder.read()
    damage(folder.checkpoint)
    ask(runs, "cover", checks=0)
    assert (folder.read().bound, folder.read().incumbent) == (before.bound, before.incumbent)
    assert verifies(folder)


def test_a_record_that_cannot_be_read_is_set_aside_and_named(runs):
    assert call("--batch", "cycle:7", "-r", "theta").code == 0
    (path,) = runs.glob("*/*/run.toml")
    for number in (1, 2):
        path.write_text(path.read_text() + "oops\n")
        stored = {
            name: (path.parent / name).read_bytes() for name in ("run.toml", "certificate.npz")
        }
        done = call("--batch", "cycle:7", "-r", "theta")
        assert "not a readable run record" in " ".join(done.err.split())
        aside = path.parent / f"damaged-{number}"
        assert {name: (aside / name).read_bytes() for name in stored} == stored
        assert verifies(RunFolder(path.parent))


def test_an_earlier_release_s_partial_run_is_known_by_its_note(runs):
    _, folder = ask(runs, "theta", max_part=10)
    folder.write(replace(folder.read(), part_limit=None))
    folder.record_path.write_text(folder.record_path.read_text().replace("partial = true\n", ""))
    folder.checkpoint.unlink()
    assert folder.read().outcome == "partial"
    ask(runs, "theta")
    assert folder.read().outcome == "converged"


RELAXATIONS = "theta theta-plus edge cover nodal-alpha level-2 best exact lp-clique lp-cover"


@pytest.mark.parametrize("seed", range(40))
def test_the_stored_bound_never_rises_and_always_verifies(runs, seed):
    random = np.random.default_rng(seed)
    name = RELAXATIONS.split()[seed % 10]
    weights = random.choice(["unit", "integer", "real"])
    sizes = random.integers(8, 22, random.integers(1, 4))
    pieces = [random_graph(n, 0.35, seed + k, weights) for k, n in enumerate(sizes)]
    starts = np.cumsum(sizes) - sizes
    edges = np.vstack([piece.edges() + start for piece, start in zip(pieces, starts, strict=True)])
    graph = Graph.from_edges(sizes.sum(), edges, np.concatenate([one.weights for one in pieces]))
    reduce = str(random.choice(["auto", "none"]))
    bound = math.inf
    for _ in range(6):
        limits = {
            "max_part": int(random.choice([5, 15, 5000, 5000])),
            "memory_limit_mb": [None, None, None, 1][random.integers(4)],
            "checks": random.choice([0, 10, 40, 150, 400]),
            "force": random.random() < 0.3,
        }
        _, folder = ask(runs, name, graph, reduce=reduce, **limits)
        record = folder.read()
        assert record.bound <= bound + record.settings.tol * record.bound
        assert folder.checkpoint.exists() == (record.status != "converged")
        assert verifies(folder)
        bound = min(bound, record.bound)
