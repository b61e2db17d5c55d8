"""What `verify` makes of a record's name, relaxation, id, α and gap."""

from dataclasses import replace as changed
from itertools import combinations

import numpy as np
import pytest
from msgspec.structs import replace

from in_process import call
from lsengine.model.graph import Graph
from lstui.inputs import constructions
from lstui.records.derived import with_bound
from lstui.records.schema import Status
from lstui.runner.planning.job import run_id
from saved_runs import built_in, edit_proof, named, save_run
from truth import random_graph, random_program

PETERSEN = constructions.petersen()


def verdict(folder):
    done = call("verify", folder.path, "--json")
    (row,) = done.rows
    assert done.code == (0 if row["verified"] else 1)
    return row


def change_instance(folder, **keys):
    record = folder.read()
    folder.write(replace(record, instance=replace(record.instance, **keys)))


def rename_relaxation(folder, name):
    """The id is forged too, so that only the certificate can tell."""
    record = folder.read()
    labels = range(1, record.instance.n + 1)
    identifier = run_id(record.instance.sha256, labels, name, record.settings, None)
    folder.write(replace(record, relaxation=name, id=identifier))


@pytest.mark.parametrize("name", ["petersen", "gnp:12,0.4,1", "wheel:7"])
@pytest.mark.parametrize("complement", [False, True])
def test_the_name_of_a_built_in_graph_is_proven_and_cannot_be_edited(runs, name, complement):
    folder = save_run(runs, built_in(name, complement=complement), "theta")
    graph = f"the complement of the built-in {name}" if complement else f"the built-in {name}"
    assert f"the graph is {graph}" in verdict(folder)["proven"]
    record = folder.read()
    names = ["keller4", "gnp:12,0.4,2", "cycle:99999999999", "mine"]
    for keys in ({"complemented": not complement}, *({"name": other} for other in names)):
        folder.write(record)
        change_instance(folder, **keys)
        assert "the graph is not the" in verdict(folder)["reason"]


@pytest.mark.parametrize(
    "graph",
    [
        random_graph(9, 0.4, 1),
        Graph(PETERSEN.adjacency, np.arange(1.0, 11)),
        Graph(np.roll(PETERSEN.adjacency, 1, axis=(0, 1)), np.ones(10)),
    ],
)
def test_a_users_graph_may_have_a_built_in_name_which_is_then_not_shown_as_proven(runs, graph):
    folder = save_run(runs, named("petersen", graph), "theta")
    row = verdict(folder)
    assert row["verified"]
    assert "the name" in row["not_checked"]
    assert "petersen" not in " ".join(row["proven"])
    first, warning, *_ = call("verify", folder.path).out.splitlines()
    assert first.startswith(f"graph {folder.read().instance.sha256[:12]} theta")
    assert warning.startswith("  warning: the record calls it petersen")


@pytest.mark.parametrize("complemented", [False, True])
@pytest.mark.parametrize(
    ("graph", "title"), [(PETERSEN, "petersen"), (PETERSEN.complement(), "petersen (complement)")]
)
def test_a_users_file_may_hold_the_complement(runs, graph, title, complemented):
    instance = changed(named("petersen", graph), complemented=complemented)
    done = call("verify", save_run(runs, instance, "theta").path)
    assert (done.code, done.out.startswith(f"{title} theta (")) == (0, True)
    assert ("<= omega <=" in done.out) == ("complement" in title)


@pytest.mark.parametrize(
    ("true", "said", "words"),
    [
        ("cover", "theta-plus", "has clique rows, which theta-plus does not have"),
        ("cover", "nodal-alpha", "has clique rows"),
        ("lp-cover", "lp-edge", "has clique rows"),
        ("cover", "lp-cover", "has a matrix S"),
        ("cover", "lift", "not a relaxation of a graph"),
        ("cover", "covers", "there is no relaxation 'covers'"),
        ("cover", "auto", "there is no relaxation"),
        ("cover", "Cover", "there is no relaxation"),
    ],
)
def test_another_relaxation_is_refused(runs, true, said, words):
    folder = save_run(runs, built_in("antiweb:10,3"), true)
    rename_relaxation(folder, said)
    assert words in verdict(folder)["reason"]


def test_a_program_has_neither_a_relaxation_of_graphs_nor_a_complement(runs):
    folder = save_run(runs, named("petersen", random_program(6, 3)), "lift")
    assert (verdict(folder)["verified"], verdict(folder)["warnings"]) == (True, [])
    change_instance(folder, complemented=True)
    assert "no complement" in verdict(folder)["reason"]
    rename_relaxation(folder, "theta")
    assert "not a relaxation of a 0-1 program" in verdict(folder)["reason"]


def test_theta_plus_does_not_pass_for_theta(runs):
    """On this graph of Schrijver's, θ⁺ = 4 and θ = 16/3."""
    instance = named("g", constructions.hamming(6, 4))
    assert verdict(save_run(runs, instance, "theta"))["proven"][0].startswith("4 <= alpha <= 5.33")
    folder = save_run(runs, instance, "theta-plus")
    rename_relaxation(folder, "theta")
    assert "rests on X >= 0" in verdict(folder)["reason"]


def test_an_lp_bound_has_no_products_and_an_edge_is_no_triangle(runs):
    folder = save_run(runs, built_in("antiweb:10,3"), "lp-cover")
    arrays = dict(np.load(folder.certificate))
    product = {"cut_row": [0], "cut_vertex": [5], "cut_side": [0], "cut_multiplier": [1.0]}
    edit_proof(folder, lambda one: one.update(product))
    assert "has lifted cuts" in verdict(folder)["reason"]
    np.savez(folder.certificate, **arrays | {"row_families": ["edge"]})
    rename_relaxation(folder, "lp-edge")
    assert "does not have two vertices" in verdict(folder)["reason"]


def test_the_id_and_the_gap_are_checked(runs):
    folder = save_run(runs, built_in("petersen"), "lp-edge")
    record = folder.read()
    for keys, words in [
        ({"relaxation": "edge"}, "the id"),
        ({"variant": "mine"}, "the id"),
        ({"settings": replace(record.settings, tol=1e-6)}, "the id"),
        ({"gap_percent": 1.0}, "the gap"),
        ({"gap_to": "incumbent"}, "the gap"),
        ({"instance": replace(record.instance, alpha=5)}, "the gap"),
    ]:
        folder.write(replace(record, **keys))
        assert verdict(folder)["reason"].startswith(words)
    killed = replace(with_bound(record, record.bound, 2), status=Status.FAILED, gap_percent=75.0)
    folder.write(killed)
    assert "the gap" in verdict(folder)["not_checked"]


@pytest.mark.parametrize(
    ("alpha", "key", "phrase"),
    [
        (4, "proven", "the alpha given, 4, is the optimum"),
        (9, "warnings", "the alpha given, 9, contradicts this result"),
        (3, "warnings", "the alpha given, 3, contradicts this result"),
    ],
)
def test_a_wrong_alpha_of_the_users_is_named_and_refuses_no_run(runs, alpha, key, phrase):
    instance = changed(named("g", PETERSEN), alpha=alpha)
    assert phrase in verdict(save_run(runs, instance, "theta"))[key]


def test_an_alpha_within_the_gap_is_not_checked(runs):
    folder = save_run(runs, changed(named("g", PETERSEN), alpha=5), "lp-edge")
    assert "the alpha given, 5" in verdict(folder)["not_checked"]


@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize(
    "keys",
    [{}, {"complemented": True}, {"complemented": False}, {"name": "other"}, {"name": "cycle:5"}],
)
def test_the_claim_does_not_rest_on_the_records_name_or_complement(
    runs, tmp_path, complement, keys
):
    """K5 has α = 1 and ω = 5."""
    file = tmp_path / "K5.dimacs"
    file.write_text(
        "p edge 5 10\n" + "".join(f"e {i} {j}\n" for i, j in combinations(range(1, 6), 2))
    )
    value = 5 if complement else 1
    instance = changed(built_in(str(file), complement=complement), alpha=value)
    folder = save_run(runs, instance, "theta")
    honest = folder.read().instance
    change_instance(folder, **keys)

    alone = call("verify", folder.path).out
    assert alone.startswith(f"graph {honest.sha256[:12]} ")
    assert f"verified: {value} <= alpha <= {value}.000" in alone
    assert "omega" not in alone

    given = call("verify", folder.path, "--instance", file, *["--complement"] * complement).out
    title, optimum = ("K5 (complement)", "omega") if complement else ("K5", "alpha")
    assert given.startswith(f"{title} theta (")
    assert f"verified: {value} <= {optimum} <= {value}.000" in given
    assert f"the {optimum} given, {value}, is the optimum" in given
    assert ("warning: the record calls it" in given) == (folder.read().instance != honest)


@pytest.mark.parametrize("model", [random_graph(8, 0.4, 2, "integer"), random_program(9, 13)])
def test_an_edit_of_what_the_arrays_tell_is_refused(runs, model):
    folder = save_run(runs, named("mine", model), "theta" if isinstance(model, Graph) else "lift")
    record = folder.read()
    info = record.instance
    for keys in (
        {"weighted": not info.weighted},
        {"sense": "min" if info.sense == "max" else "max"},
        {"kind": "graph" if info.kind == "program" else "program"},
        {"n": info.n + 1},
        {"m": info.m + 1},
        {"built_in": True},
        {"sha256": "0" * 64},
    ):
        folder.write(replace(record, instance=replace(info, **keys)))
        assert not verdict(folder)["verified"], keys
