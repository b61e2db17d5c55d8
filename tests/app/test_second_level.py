"""Runs of `level-2` are saved, checked and resumed."""

import csv
import os
from collections import Counter
from fractions import Fraction
from itertools import count

import networkx as nx
import numpy as np
import pytest

import lstui
from lscheck.arrays import Arrays
from lscheck.errors import Refuted
from lscheck.squares.gram import gram_of_factor
from lsengine.budget import Budget
from lsengine.methods.solve import solve
from lsengine.relaxations import RELAXATIONS
from lsengine.tuning.cuts import SECOND_LEVEL
from lsengine.tuning.presolve import SYMMETRY
from lstui.records.checkpoints import read_checkpoint, write_checkpoint
from lstui.runner.verification import verify_run
from saved_runs import built_in, edit, named, proven_bound, save_run
from structured_graphs import planted
from truth import alpha, random_graph

GRAPHS = int(os.environ.get("LSTUI_TEST_GRAPHS", 6))


@pytest.fixture(autouse=True)
def symmetry_on_small_graphs(monkeypatch):
    monkeypatch.setattr(SYMMETRY, "fewest_vertices", 2)


def verdict(folder):
    return verify_run(folder, folder.read()).verdict


def test_the_reference_values(reference_data):
    with (reference_data / "level2.csv").open() as file:
        for row in csv.DictReader(file):
            graph = nx.from_graph6_bytes(row["graph6"].encode())
            nx.set_node_attributes(
                graph, dict(enumerate(map(int, row["weights"].split()))), "weight"
            )
            bound = lstui.solve(graph, "level-2").bound
            expected = pytest.approx(float(row["level-2"]), rel=1e-4, abs=0.002)
            assert bound == expected, row["graph"]


@pytest.mark.parametrize("seed", range(GRAPHS))
def test_no_bound_is_below_alpha_and_no_edit_proves_one(seed, runs, monkeypatch):
    random, outcomes = np.random.default_rng(seed), Counter()
    graph = random_graph(15, 0.35, seed, ["unit", "integer", "real"][seed // 2 % 3])
    graph, optimum = planted(3000 + seed) if seed % 2 else (graph, alpha(graph))
    monkeypatch.setattr(SECOND_LEVEL, "first_size", random.choice([60, 10**6]))
    relaxation = random.choice(["level-2", "level-2", "level-2+cover"])
    for checks in (random.integers(30, 200), 1500):
        folder = save_run(runs, named("graph", graph), relaxation, checks)
        assert verdict(folder).reason is None
        assert folder.read().bound >= optimum - 1e-9

    stored, blocks = dict(np.load(folder.certificate)), verdict(folder).blocks
    for key in (
        key
        for key in stored
        if stored[key].size and stored[key].ndim and stored[key].dtype.kind in "if"
    ):
        forged, place = stored[key].copy(), random.integers(len(stored[key]))
        forged[place] = random.choice([forged[place] - 1, forged[place] + 1, -forged[place], 0])
        np.savez(folder.certificate, **stored | {key: forged})
        try:
            bound = proven_bound(folder)
        except Refuted:
            outcomes["refused"] += 1
        else:
            assert bound >= Fraction(optimum) - Fraction(1, 10**9), key
    assert outcomes["refused"] or not blocks


def swap_in_generator(arrays):
    """The block comes before its parent, and so do its pieces of the joined vectors."""
    arrays["generators"][[3, 4]] = arrays["generators"][[4, 3]]


def rotate(arrays):
    arrays["generators"][:17] = np.roll(np.arange(17), 1)


def shrink_root(arrays):
    arrays["root"][: arrays["lengths_of_root"][0]] *= 0.9


FORGERIES = {
    "the blocks cover stable sets of 3 vertices": lambda a: a.update(most_vertices=[3]),
    "the multiplier of the blocks is negative": lambda a: a.update(block_multiplier=[-1.0]),
    "block 0: generator 0 is not an automorphism": swap_in_generator,
    "block 0: a generator moves its centre": rotate,
    "block 0: a member is its centre, or a neighbour": lambda a: a.update(centre=[3]),
    "and the bound allows more": shrink_root,
}


@pytest.mark.parametrize("reason", FORGERIES)
def test_a_forged_block_is_refused(reason, runs):
    folder = save_run(runs, built_in("paley:17"), "level-2")
    assert (verdict(folder).reason, verdict(folder).blocks) == (None, 1)
    edit(folder.certificate, FORGERIES[reason])
    assert reason in verdict(folder).reason


def test_another_relaxation_may_not_use_blocks(runs):
    stronger = save_run(runs, built_in("paley:17"), "level-2")
    folder = save_run(runs, built_in("paley:17"), "theta-plus")
    folder.certificate.write_bytes(stronger.certificate.read_bytes())
    assert verdict(folder).reason == "the certificate has blocks, which theta-plus has not"


def test_the_checker_multiplies_a_factor_exactly():
    factor = np.random.default_rng(0).integers(-(2**28), 2**28, (9, 40)).astype(np.int32)
    exact = factor.astype(object) @ factor.astype(object).T
    gram = gram_of_factor(Arrays({"factor": factor.ravel(), "exponent": np.array([-3])}), 9)
    assert gram.entries(*np.indices((9, 9)).reshape(2, -1)).tolist() == exact.ravel().tolist()
    with pytest.raises(Refuted, match="too large"):
        gram_of_factor(Arrays({"factor": 7 * factor.ravel(), "exponent": np.array([0])}), 9)


@pytest.mark.parametrize("fewest_vertices", [2, 100])
def test_a_stopped_run_goes_on_with_its_blocks(fewest_vertices, tmp_path, monkeypatch):
    monkeypatch.setattr(SYMMETRY, "fewest_vertices", fewest_vertices)
    graph, relaxation, calls = built_in("paley:29").problem, RELAXATIONS["level-2"], count()
    states = []

    def has_blocks_for_a_while():
        return bool(states and states[-1].blocks) and next(calls) > 15

    budget = Budget(stop_requested=has_blocks_for_a_while)
    first = solve(graph, relaxation, budget=budget, observe=states.append)
    assert first.stop_reason == "stopped"
    write_checkpoint(tmp_path / "checkpoint.npz", first, "run")
    saved = read_checkpoint(tmp_path / "checkpoint.npz", graph.n, "run")

    bounds = []
    second = solve(graph, relaxation, checkpoint=saved, observe=lambda s: bounds.append(s.bound))
    assert bounds[0] == pytest.approx(first.bound, rel=1e-9)
    assert (second.stop_reason, second.rounds) == ("converged", ())
    assert second.bound == pytest.approx(4.2288, rel=1e-4)


def test_the_solution_and_a_users_own_rows(runs, tmp_path):
    rows = tmp_path / "rows.py"
    rows.write_text("def edges(graph):\n    for edge in graph.edges:\n")
    rows.write_text(rows.read_text() + "        yield dict.fromkeys(edge, 1), 1\n")
    record = lstui.solve("paley:17", f"level-2+{rows}:edges", runs=runs)
    assert (record.blocks, record.relaxation) == (17, "level-2+rows.py:edges")
    assert np.linalg.eigvalsh(record.solution.Y)[0] > -1e-9
    assert record.solution.value == pytest.approx(record.bound, rel=1e-3)


@pytest.mark.parametrize("name", ["level-2", "level-2+edge"])
def test_verify_claims_nothing_about_the_value_of_the_second_level(name, runs):
    folder = save_run(runs, built_in("cycle:7"), name)
    report = verify_run(folder, folder.read())
    name = folder.read().relaxation
    assert f"the value of {name} is at most the bound" not in report.proven
    assert f"that the bound is the value of {name}" in report.not_checked
