"""The checker accepts what the engine proves, and nothing that is false."""

import shutil
from fractions import Fraction
from itertools import count
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from checking import alpha_is_at_most
from commands import batch
from in_process import call
from lscheck.arrays import Arrays
from lscheck.rules import sum_of_squares
from lscheck.squares.gram import gram_of_dual
from lsengine.model.graph import Graph
from lsengine.relaxations import RELAXATIONS
from lstui.claims.record import verify
from lstui.inputs.instance import Instance
from lstui.records.arrays import write_problem
from lstui.records.folder import RunFolder
from lstui.records.schema import Incumbent, Status
from lstui.runner.verification import verify_run
from paths import ROOT
from saved_runs import edit, save_run
from truth import alpha, best_weight, graphs, random_graph, random_program
from unreduced import without_search

FOR_GRAPHS = [name for name, row in RELAXATIONS.items() if not row.for_programs]


def saved(root, model, name, checks=10**9, **options):
    instance = Instance("[bold]g", model, [f"v{k}" for k in range(model.n)])
    return save_run(root, instance, name, checks, **options)


def reason(folder):
    return verify_run(folder, folder.read()).verdict.reason


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("runs")


@pytest.fixture(scope="module")
def originals(scratch):
    graph = random_graph(70, 0.3, 6)
    folders = {name: saved(scratch, graph, name) for name in ("cover", "nodal-pair")}
    folders["nodal-alpha"] = saved(scratch, random_graph(60, 0.7, 3), "nodal-alpha")
    with without_search():
        folders["best"] = saved(scratch, random_graph(110, 0.08, 1), "best", 3000, reduce="none")
    return folders | {"lift": saved(scratch, random_program(9, 13), "lift")}


@pytest.fixture
def copy_of(originals, runs):
    return lambda name: RunFolder(shutil.copytree(originals[name].path, runs / "g" / "copy"))


@settings(max_examples=120)
@given(
    graphs(largest=24, smallest=0),
    st.sampled_from(FOR_GRAPHS),
    st.sampled_from([0, 3, 25, 150, 500, 3000]),
    st.sampled_from(["auto", "none"]),
)
def test_runs_on_graphs_are_verified_however_early_they_stop(scratch, graph, name, checks, reduce):
    with without_search():
        assert reason(saved(scratch, graph, name, checks, reduce=reduce)) is None


@settings(max_examples=60)
@given(st.integers(1, 9), st.integers(0, 10**6), st.sampled_from(["lift", "lift", "lp-lift"]))
def test_runs_on_programs_are_verified(scratch, n, seed, name):
    assert reason(saved(scratch, random_program(n, seed), name, checks=300)) is None


@pytest.mark.parametrize("name", ["theta", "clique", "nodal-pair", "best", "lift"])
def test_runs_of_scs_are_verified(scratch, name):
    model = random_program(8, 3) if name == "lift" else random_graph(16, 0.3, 4)
    assert reason(saved(scratch, model, name, solver="scs", schedule="paper")) is None


def test_the_lp_bound_of_a_program_is_checked_without_a_matrix(scratch, monkeypatch):
    folder = saved(scratch, random_program(9, 13), "lp-lift")
    monkeypatch.setattr(sum_of_squares, "orbitals_of", None)
    assert "row_multiplier" in np.load(folder.certificate)
    assert reason(folder) is None


def test_the_command_takes_ids_folders_and_the_users_own_instance(runs):
    (record,) = batch("MANN_a9", "-r", "best", "--stop-at-proof")
    assert (record["proved"], record["settings"]["stop_at_proof"]) == (True, True)
    done = call("verify", record["id"], "--instance", "MANN_a9")
    assert (done.code, "verified: 16 <= alpha <= 16." in done.out) == (0, True)
    done = call("verify", "--all", "--instance", "petersen", "--json")
    assert (done.code, done.rows[0]["reason"]) == (1, "the run is not of the instance given")
    done = call("verify", ROOT / "tests/fixtures/format-1/runs", ROOT / "docs/sample-runs")
    assert (done.code, done.out.splitlines()[-1]) == (0, "7 of 7 runs verified")
    assert call("verify").code == call("verify", "nothing").code == 2
    (Path(record["path"]) / "run.toml").write_text("bound = ")
    done = call("verify", "MANN_a9", "--json")
    assert (done.code, "not a readable run record" in done.rows[0]["reason"]) == (1, True)


def test_the_folder_does_not_choose_how_the_users_instance_is_read(runs, tmp_path):
    (path := tmp_path / "star.txt").write_text("v0 v1\nv0 v2\nv0 v3\n")
    star = Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)])
    folder = saved(runs, star.complement(), "cover")
    record = folder.read()
    folder.write(replace(record, instance=replace(record.instance, complemented=True)))
    assert "complemented" in call("verify", folder.path, "--instance", path).out
    assert call("verify", folder.path, "--instance", path, "--complement").code == 0
    path.write_text("v1 v0\nv1 v2\nv1 v3\n")
    assert call("verify", folder.path, "--instance", path, "--complement").code == 1


def test_large_weights_hide_no_error(runs):
    folder = saved(runs, Graph.from_edges(1, [], [12345678.9]), "theta")
    assert "12345678.9000 <= alpha" in call("verify", folder.path).out
    folder = saved(runs, Graph.from_edges(3, [], [1e15, 1, 0.5]), "theta")
    folder.write(
        replace(folder.read(), incumbent=Incumbent(value=1e15, vertices=["v0"]), proved=True)
    )
    assert "does not meet the bound" in refused(folder)
    folder = saved(runs, Graph.from_edges(2, [], [4e15, 1]), "theta")
    found = folder.read().incumbent
    folder.write(replace(folder.read(), incumbent=replace(found, value=found.value + 1)))
    assert "the incumbent's value" in refused(folder)


def refused(folder):
    done = call("verify", folder.path)
    assert done.code == 1
    assert "NOT VERIFIED" in done.out
    return done.out


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda one: {"bound": one.bound - 1e-6}, "but the certificate proves only"),
        (lambda one: {"integer_bound": one.integer_bound - 1}, "integer_bound"),
        (lambda one: {"trace": [replace(one.trace[0], bound=1.0)]}, "in the trace"),
        (lambda one: {"status": Status.INFEASIBLE}, "does not prove infeasibility"),
        (lambda one: {"instance": replace(one.instance, sense="min")}, "sense should be max"),
        (lambda one: {"incumbent": replace(one.incumbent, value=99)}, "not 99"),
        (lambda one: {"incumbent": replace(one.incumbent, vertices=["v1"] * 2)}, "twice"),
        (
            lambda one: {"incumbent": replace(one.incumbent, vertices=[f"v{k}" for k in range(9)])},
            "not stable",
        ),
        (
            lambda one: {"incumbent": replace(one.incumbent, value=0, vertices=[]), "proved": True},
            "does not meet the bound",
        ),
    ],
)
def test_a_forged_record_is_refused(copy_of, change, words):
    folder = copy_of("cover")
    folder.write(replace(folder.read(), **change(folder.read())))
    assert words in refused(folder)


def test_a_lower_bound_may_not_be_raised(copy_of):
    folder = copy_of("lift")
    record = folder.read()
    assert record.instance.sense == "min"
    folder.write(replace(record, bound=record.bound + 1e-3))
    assert "proves only" in refused(folder)


def test_a_removed_edge_is_noticed_with_or_without_a_new_hash(copy_of):
    folder = copy_of("cover")
    graph = random_graph(70, 0.3, 6)
    first, second = np.load(folder.certificate)["row_vertices"][:2]
    adjacency = graph.adjacency.copy()
    adjacency[first, second] = adjacency[second, first] = False
    graph = Graph(adjacency, graph.weights)
    labels = [f"v{k}" for k in range(70)]
    write_problem(folder.problem, graph, labels)
    assert "does not have the record's hash" in refused(folder)
    record, sha256 = folder.read(), Instance("g", graph, labels).sha256
    folder.write(replace(record, instance=replace(record.instance, sha256=sha256, m=graph.m)))
    assert f"v{first} and v{second} are not joined" in refused(folder)


def row_of(arrays, family):
    row = np.flatnonzero(arrays["row_families"][arrays["row_family"]] == family)[0]
    return row, slice(*arrays["row_starts"][row : row + 2])


@pytest.mark.parametrize(
    ("name", "family", "words"),
    [("cover", "clique", "no clique"), ("best", "odd-hole", "not a cycle")],
)
def test_a_forged_member_is_refused(copy_of, name, family, words):
    folder = copy_of(name)
    adjacency = np.unpackbits(np.load(folder.problem)["adjacency"], axis=1)

    def forge(arrays):
        members = arrays["row_vertices"][row_of(arrays, family)[1]]
        members[0] = next(
            k for k in count() if k not in members and not adjacency[k, members].any()
        )

    edit(folder.certificate, forge)
    assert words in refused(folder)


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("nodal-alpha", "nodal"),
        ("nodal-pair", "nodal-pair"),
        ("best", "rank"),
        ("best", "odd-hole"),
    ],
)
def test_a_coefficient_that_is_too_small_is_refused(copy_of, name, family):
    def forge(arrays):
        row, span = row_of(arrays, family)
        arrays["row_rhs"][row] -= 1
        arrays["row_coefficients"][span] -= (
            arrays["row_vertices"][span] == arrays["row_centre"][row]
        )

    edit((folder := copy_of(name)).certificate, forge)
    assert "is too small" in refused(folder)


@pytest.mark.parametrize(
    ("name", "key", "change", "words"),
    [
        ("cover", "cut_multiplier", lambda one: np.append(-1e-12, one[1:]), "is negative"),
        ("cover", "dual", lambda one: np.append(one[0] - 1e-4, one[1:]), "not positive semi"),
        ("cover", "dual", lambda one: one / 2, "proves only"),
        ("cover", "dual", lambda one: one * np.nan, "not a number"),
        ("cover", "dual", lambda one: one[1:], "does not fit"),
        ("cover", "cut_vertex", lambda one: -1 - one, "out of range"),
        ("cover", "row_families", lambda one: np.full(len(one), "bound"), "no rows of the family"),
        ("best", "row_families", lambda one: np.full(len(one), "near-clique"), "is not 1"),
        ("lift", "row_rhs", lambda one: one - 0.5, "not a row of the program"),
    ],
)
def test_a_forged_certificate_is_refused(copy_of, name, key, change, words):
    folder = copy_of(name)
    edit(folder.certificate, lambda arrays: arrays.update({key: change(arrays[key])}))
    assert words in refused(folder)


def test_missing_and_damaged_files_are_reasons(copy_of):
    folder = copy_of("cover")
    content = folder.certificate.read_bytes()
    header = content.rindex(b"\x93NUMPY") + 8
    for damaged in (content[:-99], content[:header] + b"\x36" + content[header + 1 :]):
        folder.certificate.write_bytes(damaged)
        assert "certificate.npz: the file is damaged" in refused(folder)
    folder.problem.unlink()
    assert "there is no instance.npz" in refused(folder)


@pytest.mark.parametrize("seed", range(8))
def test_no_edit_of_a_tight_certificate_proves_less_than_the_optimum(scratch, seed):
    random = np.random.default_rng(seed)
    if seed % 2:
        model, name = random_program(7, seed + 11), "lift"
    else:
        model, name = random_graph(13, 0.35, [4, 9, 17, 23][seed // 2]), "best"
    with without_search():
        folder = saved(scratch, model, name, reduce="none")
    record, original = folder.read(), dict(np.load(folder.certificate))
    truth = model.value(best_weight(model)) if seed % 2 else alpha(model)
    false = replace(record, bound=truth - 1e-9 * record.instance.sign * (1 + abs(truth)))
    for _ in range(40):
        arrays = {key: array.copy() for key, array in original.items()}
        key = random.choice(
            [key for key in arrays if arrays[key].dtype.kind in "if" and arrays[key].size]
        )
        arrays[key] = arrays[key].astype(arrays[key].dtype.kind + "8")
        flat = arrays[key].reshape(-1)
        place = random.integers(len(flat))
        flat[place] = random.choice([0, -1, 1, 2, flat[place] - 1, flat[place] * 0.999, 10**9])
        np.savez(folder.certificate, **arrays)
        assert verify(folder, false).reason is not None


@given(graphs(largest=70))
def test_the_search_for_a_stable_set_agrees_with_networkx(graph):
    if graph.n >= 40 and graph.density <= 0.45:
        graph = graph.complement()
    size = nx.max_weight_clique(nx.complement(nx.Graph(graph.adjacency)), None)[1]
    assert alpha_is_at_most(graph, size)
    assert not alpha_is_at_most(graph, size - 1)


def test_the_gram_matrix_is_definite_in_rationals_and_close():
    vector = np.random.default_rng(0).normal(size=12) * 1e7
    dual = np.outer(vector, vector)
    gram = gram_of_dual(Arrays({"dual": dual[np.tril_indices(12)]}), 12)
    entries = gram.entries(*np.indices((12, 12)).reshape(2, -1))
    matrix = entries.reshape(12, 12) * Fraction(2) ** gram.exponent
    assert np.abs(matrix - dual).max() < 1e-14 * dual.trace()
    while len(matrix):
        assert matrix[0, 0] > 0
        matrix = matrix[1:, 1:] - np.outer(matrix[1:, 0], matrix[0, 1:]) / matrix[0, 0]
