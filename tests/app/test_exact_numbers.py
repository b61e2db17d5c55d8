"""Programs are proven about their numbers as written, however awkward these are."""

import csv
import os
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from msgspec.structs import replace

import lstui
from commands import batch
from exact_programs import awkward_program
from in_process import call, info
from lsengine.model.graph import Graph
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one
from lstui.records.derived import with_bound
from lstui.records.folder import RunFolder
from lstui.runner.verification import verify_run
from paths import FIXTURES
from saved_runs import save_run
from truth import alpha

FOLDER = FIXTURES / "programs"
with (FOLDER / "INDEX.tsv").open() as index:
    CASES = list(csv.DictReader(index, delimiter="\t"))
PROGRAMS = int(os.environ.get("LSTUI_TEST_PROGRAMS", "300"))


def load(path):
    return resolve_one(str(path), ReadOptions()).load(ReadOptions())


def write(tmp_path, objective, *rows, variables="x y"):
    path = tmp_path / "program.lp"
    lines = ["Maximize", objective, "Subject To", *rows, "Binary", variables, "End", ""]
    path.write_text("\n".join(lines))
    return path


def test_programs_that_once_went_wrong_are_solved_and_verified():
    readable = [case for case in CASES if case["file"] != "lp-solve-dialect.lp"]
    records = batch(*(FOLDER / case["file"] for case in readable), "-r", "auto")
    by_name = {record["instance"]["name"]: record for record in records}
    for case in readable:
        record = by_name[Path(case["file"]).stem]
        assert record["status"] == "converged"
        assert record["integer_bound"] == record["incumbent"]["value"] == int(case["optimum"])
    assert call("verify", "--all").code == 0


@pytest.mark.parametrize("first", range(0, PROGRAMS, 50))
def test_no_claim_about_an_awkward_program_is_wrong(first, tmp_path):
    solved = 0
    for seed in range(first, first + 50):
        program, path = awkward_program(seed), tmp_path / f"seed-{seed}.lp"
        path.write_text(program.text())
        records = {}
        for name in ("lift", "lp"):
            folder = save_run(tmp_path, load(path), name, checks=400)
            records[name] = folder.read()
            check_claims(program, records[name])
            assert verify_run(folder, records[name]).verdict.reason is None, seed
        lift, lp = records["lift"], records["lp"]
        if lift.status != "infeasible":
            assert lp.status != "infeasible", seed
            scale = max(abs(lp.bound - program.constant), 1e-9)
            assert program.sign * (lift.bound - lp.bound) <= 1e-4 * scale, seed
        solved += lift.status in ("converged", "infeasible")
    assert solved >= 40


def check_claims(program, record):
    optimum, sign, name = program.optimum(), program.sign, record.instance.name
    if optimum is None:
        assert record.incumbent is None, name
        return
    assert record.status != "infeasible", name
    for bound in (record.bound, record.integer_bound, *(entry.bound for entry in record.trace)):
        assert bound is None or sign * Fraction(repr(bound)) >= sign * optimum, name
    if record.incumbent is not None:
        point = [f"x{j}" in record.incumbent.vertices for j in range(len(program.costs))]
        assert program.is_feasible(point), name
        assert sign * Fraction(repr(record.incumbent.value)) <= sign * program.value(point), name
        assert not record.proved or program.value(point) == optimum, name


@pytest.mark.parametrize(
    ("row", "optimum"),
    [
        ("0.1 x + 0.2 y <= 0.3", 2),
        ("0.10000000000000001 x + 0.20000000000000001 y <= 0.29999999999999999", 1),
        ("x + y <= 1.99999999999999999", 1),
        ("1e18 x + y <= 1000000000000000001", 2),
        ("1e18 x + y <= 1e18", 1),
    ],
)
def test_near_ties_are_settled_as_written(row, optimum, tmp_path):
    record = lstui.solve(write(tmp_path, "x + y", row))
    assert (record.integer_bound, record.incumbent.value, record.proved) == (optimum, optimum, True)


def test_a_cost_that_only_its_float_makes_whole_is_not_rounded_down(tmp_path):
    record = lstui.solve(write(tmp_path, "1.00000000000000001 x + y", "x + y <= 2"))
    assert record.bound > 2
    assert (record.integer_bound, record.proved) == (None, False)


def test_long_numbers_count_in_the_hash_and_survive_export(tmp_path):
    short = info(write(tmp_path, "x + y", "9007199254740992 x <= 9007199254740992"))
    path = write(tmp_path, "x + 0.10000000000000001 y", "9007199254740993 x <= 9007199254740992")
    assert info(path)["sha256"] != short["sha256"]
    assert call("export", path, "-o", tmp_path / "copy.lp").code == 0
    copy = load(tmp_path / "copy.lp").problem
    coefficients, _, upper = copy.exact_constraint(0)
    assert coefficients[0] / upper == Fraction(2**53 + 1, 2**53)
    assert copy.exact_cost(1) == Fraction("0.10000000000000001")


def test_verify_refuses_a_row_that_is_tightened_too_far(tmp_path):
    folder = save_run(tmp_path, load(FOLDER / "big-m.lp"), "lift")
    assert "tightened" in folder.read().notes[0]
    arrays = dict(np.load(folder.certificate))
    arrays["row_coefficients"] = np.maximum(arrays["row_coefficients"], -1)
    np.savez(folder.certificate, **arrays)
    assert "not a row of the program" in call("verify", folder.path).out


def test_the_lp_bound_is_that_of_the_rows_as_written():
    assert lstui.solve(FOLDER / "big-m.lp", "lp").bound == pytest.approx(2 - 6e-5)


@pytest.mark.parametrize("big", [10, 90, 1000, 10**6, 10**12, 10**18])
def test_a_big_m_of_any_size_gives_the_lifted_value(big, tmp_path):
    path = write(tmp_path, "x + y - 3 z", f"x + y - {big} z <= 0", variables="x y z")
    record = lstui.solve(path)
    assert (record.status, record.bound) == ("converged", pytest.approx(0, abs=1e-3))


@pytest.mark.parametrize("penalty", [10**6, 10**12, 10**18])
def test_a_large_penalty_does_not_stall_a_program(penalty, tmp_path):
    rows = [f"x{i} + x{(i + 1) % 5} - s <= 1" for i in range(5)]
    path = write(
        tmp_path, f"x0 + x1 + x2 + x3 + x4 - {penalty} s", *rows, variables="x0 x1 x2 x3 x4 s"
    )
    record = lstui.solve(path)
    assert (record.status, record.bound) == ("converged", pytest.approx(2, abs=1e-3))


@pytest.mark.parametrize("denominator", [2, 10, 1000])
def test_a_finished_search_proves_the_optimum_of_decimal_weights(denominator, runs):
    source = nx.gnp_random_graph(16, 0.3, seed=denominator)
    whole = np.random.default_rng(0).integers(1, 5 * denominator, 16)
    record = lstui.solve(source, "exact", weights=whole / denominator, runs=runs)
    optimum = alpha(Graph.from_edges(16, source.edges, whole))
    assert (record.proved, record.incumbent.value) == (True, optimum / denominator)
    assert call("verify", "--all").code == 0


def test_a_record_cannot_claim_coarser_weights_than_its_graph_has(runs):
    record = lstui.solve("cycle:5", "theta", weights=[0.1001] * 5, runs=runs)
    assert (record.instance.decimals, record.proved) == (4, False)
    forged = replace(record, instance=replace(record.instance, decimals=1))
    forged = with_bound(forged, record.bound, record.incumbent.value)
    assert forged.proved
    RunFolder(record.path).write(forged)
    assert "does not meet the bound" in " ".join(call("verify", "--all").out.split())
