"""Presolve and symmetry keep what they promise, and `verify` checks them."""

import os
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import lstui
from in_process import call
from lscheck.errors import Refuted
from lsengine.model.graph import Graph
from lsengine.relaxations import RELAXATIONS
from lsengine.tuning.methods import SHARING
from lsengine.tuning.presolve import SYMMETRY
from lstui.runner.verification import verify_run
from saved_runs import built_in, edit, edit_proof, named, proven_bound, save_run
from structured_graphs import planted

GRAPHS = int(os.environ.get("LSTUI_TEST_GRAPHS", 3))
INVARIANT = [name for name, one in RELAXATIONS.items() if one.invariant]
FOR_GRAPHS = [name for name, one in RELAXATIONS.items() if not one.for_programs]


@pytest.fixture(autouse=True)
def symmetry_on_small_graphs(monkeypatch):
    monkeypatch.setattr(SYMMETRY, "fewest_vertices", 2)


def verified(runs, graph, relaxation, **options):
    folder = save_run(runs, named("planted", graph), relaxation, **options)
    record = folder.read()
    assert verify_run(folder, record).verdict.reason is None
    return record


def reason(folder):
    return verify_run(folder, folder.read()).verdict.reason


@pytest.mark.parametrize("seed", range(GRAPHS))
def test_auto_keeps_the_value_of_each_relaxation(seed, runs):
    graph, alpha = planted(seed)
    for name in INVARIANT:
        reduced, whole = (verified(runs, graph, name, reduce=one) for one in ("auto", "none"))
        assert reduced.status == "converged"
        assert reduced.bound == pytest.approx(whole.bound, rel=2e-4), name
        assert reduced.incumbent.value <= alpha + 1e-9 <= reduced.bound + 2e-9


@pytest.mark.parametrize("seed", range(GRAPHS))
def test_no_bound_is_below_alpha_however_early_it_stops(seed, runs):
    graph, alpha = planted(1000 + seed)
    random = np.random.default_rng(seed)
    for name in FOR_GRAPHS:
        checks = random.choice([0, 2, 10, 40, 10**9, 10**9])
        record = verified(runs, graph, name, reduce="all", checks=checks)
        assert record.incumbent.value <= alpha + 1e-9 <= record.bound + 2e-9
    for reduce in ("auto", "none"):
        exact = verified(runs, graph, "exact", reduce=reduce)
        assert (exact.bound, exact.incumbent.value) == pytest.approx((alpha, alpha), rel=1e-9)


@pytest.mark.parametrize("seed", range(GRAPHS))
def test_an_edited_certificate_is_refused_or_still_proves_a_true_bound(seed, runs):
    graph, alpha = planted(2000 + seed)
    random, outcomes = np.random.default_rng(seed), Counter()
    for name, reduce in [("theta", "auto"), ("edge", "auto"), ("cover", "all"), ("exact", "all")]:
        folder = save_run(runs, named("planted", graph), name, reduce=reduce)
        stored = dict(np.load(folder.certificate))
        for key, array in stored.items():
            if array.ndim != 1 or not len(array) or array.dtype.kind not in "if":
                continue
            for _ in range(3):
                forged, (first, second) = array.copy(), random.integers(len(array), size=2)
                if random.random() < 0.5:
                    forged[[first, second]] = forged[[second, first]]
                else:
                    forged[first] += random.choice([-1, 1])
                np.savez(folder.certificate, **stored | {key: forged})
                try:
                    bound = proven_bound(folder)
                except Refuted:
                    outcomes["refused"] += 1
                else:
                    assert bound >= Fraction(alpha) - Fraction(1, 10**9), key
    assert outcomes["refused"]


def test_a_forged_generator_is_refused(runs):
    folder = save_run(runs, built_in("paley:29"), "nodal-alpha")
    assert reason(folder) is None

    def swap(arrays):
        arrays["generators"][[3, 4]] = arrays["generators"][[4, 3]]

    edit(folder.certificate, swap)
    assert reason(folder) == "generator 0 is not an automorphism"


def test_a_generator_must_keep_the_weights(runs):
    edges = [(vertex, (vertex + 1) % 9) for vertex in range(9)]
    graph = Graph.from_edges(9, edges, [4, 5, 5] * 3)
    folder = save_run(runs, named("ring", graph), "edge")
    edit_proof(folder, lambda arrays: arrays.update(generators=np.roll(np.arange(9), 1)))
    assert reason(folder) == "generator 0 changes a weight"


def test_forged_steps_and_copies_are_refused(runs):
    source = nx.disjoint_union_all([nx.cycle_graph(5), nx.cycle_graph(5), nx.star_graph(3)])
    instance = named("pieces", Graph.from_edges(len(source), source.edges))
    folder = save_run(runs, instance, "theta")
    stored = dict(np.load(folder.certificate))
    vertices = stored["part_vertices"]
    forgeries = {
        "step_vertices": np.roll(stored["step_vertices"], 1),
        "part_vertices": vertices[[0, 1, 2, 3, 4, 5, 7, 6, 8, 9]],
        "part_copies": np.array([1]),
    }
    for key, forged in forgeries.items():
        np.savez(folder.certificate, **stored | {key: forged})
        assert reason(folder) is not None, key


def test_the_record_says_what_was_found_in_the_users_labels():
    pieces = [nx.petersen_graph(), nx.petersen_graph(), nx.cycle_graph(5), nx.path_graph(3)]
    source = nx.union_all(pieces, rename=("a", "b", "c", "d"))
    record = lstui.solve(source, "theta")
    found = record.structure
    assert (found.fixed, found.removed, found.components, found.distinct) == (2, 1, 3, 2)
    assert (found.largest, found.orbits, found.group_order) == (10, 1, 120)
    assert record.bound == pytest.approx(4 + 4 + 5**0.5 + 2, rel=1e-4)
    assert record.incumbent.value == len(record.incumbent.vertices) == 12
    assert not source.subgraph(record.incumbent.vertices).edges
    assert lstui.solve(source, "theta", reduce="none").structure is None


@pytest.mark.parametrize("name", ["theta-plus", "cover", "exact"])
def test_a_part_past_the_limit_gets_its_lp_bound(name, runs):
    source = nx.disjoint_union(nx.random_regular_graph(6, 40, seed=1), nx.petersen_graph())
    graph = Graph.from_edges(50, source.edges)
    record = verified(runs, graph, name, max_part=20)
    large = lstui.solve(source.subgraph(range(40)), "lp-clique").bound
    assert record.status == "stalled"
    assert any("a part of 40 vertices is past the limit of 20" in note for note in record.notes)
    assert record.bound == pytest.approx(large + 4, rel=2e-4)


def test_parts_on_threads_give_the_same_bound(runs, monkeypatch):
    monkeypatch.setattr(SHARING, "fewest_vertices_if_large", 10)
    source = nx.disjoint_union_all([nx.gnp_random_graph(n, 0.3, seed=n) for n in (8, 20, 25, 30)])
    graph = Graph.from_edges(len(source), source.edges)
    one, two = (verified(runs, graph, "cover", threads=threads) for threads in (1, 2))
    assert one.status == two.status == "converged"
    assert one.bound == two.bound


def test_a_time_limit_is_shared_so_that_every_part_is_begun():
    """Neither part could converge in the time, so the first would otherwise take all of it."""
    pieces = [nx.gnp_random_graph(n, 0.02, seed=n) for n in (300, 310)]
    source = nx.disjoint_union_all(pieces)
    record = lstui.solve(source, "cover", tol=1e-9, time_limit=1, threads=1)
    assert record.status == "time_limit"
    assert record.objective is not None  # it is a sum of the solver's estimates for all parts


def test_info_says_what_was_found():
    found = "2 fixed, 70 removed, 9 components, 5 distinct, largest 242, group of order 40"
    assert found in call("info", "1et.1024").out
    assert "none found" in call("info", "gnp:30,0.5,1").out
    (row,) = call("info", "paley:13", "--json").rows
    assert (row["structure"]["orbits"], row["structure"]["group_order"]) == (1, 78)
