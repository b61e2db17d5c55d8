"""An exported proof is checked by a Python that has numpy and nothing else."""

import os
import platform
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from in_process import call
from lscheck.__main__ import main
from lsengine.model.graph import Graph
from lstui.inputs.instance import Instance
from paths import FIXTURES, ROOT
from saved_runs import built_in, named, save_run
from truth import alpha, best_weight, random_graph, random_program

STORED = FIXTURES / "format-2" / "runs"


@pytest.fixture(scope="module")
def bare_python(tmp_path_factory):
    """Run a file with no library but numpy on the path."""
    libraries = tmp_path_factory.mktemp("libraries")
    for path in Path(np.__file__).parents[1].glob("numpy*"):
        (libraries / path.name).symlink_to(path)

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(libraries)}
        command = [sys.executable, "-S", *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert "No module named 'numba'" in run("-c", "import numba").stderr
    return run


def exported(folder, tmp_path):
    path = tmp_path / "proof.pyz"
    assert call("export", folder, "--format", "proof", "-o", path).code == 0
    return path


def write_dimacs(path, graph):
    lines = [f"e {first + 1} {second + 1}" for first, second in graph.edges()]
    lines += [f"n {vertex} {weight!r}" for vertex, weight in enumerate(graph.weights.tolist(), 1)]
    path.write_text("\n".join([f"c a graph\np edge {graph.n} {graph.m}", *lines]))
    return str(path)


@pytest.mark.parametrize(
    ("run", "line"),
    [
        ("paley_101/exact-7f3b3beccd", "alpha >= 5, by the incumbent, which is optimal"),
        ("paley_101/level-2-5ca09cf65b", "alpha <= 6, as the weights are whole"),
        ("parts/level-2-64b87bad0c", "alpha <= 211, as the weights are whole"),
        ("parts/lp-clique-63bb4ea444", "alpha <= 214.5\n"),
        ("cycle_7/mine.py_edges-23a2a1671e", "alpha <= 3, as"),
        ("cover/lift-e332619183", "optimum >= 13, as"),
    ],
)
def test_each_kind_of_proof_needs_only_numpy(run, line, bare_python, tmp_path):
    done = bare_python(exported(STORED / run, tmp_path))
    assert (done.returncode, done.stderr) == (0, "")
    assert line in done.stdout


def test_the_search_without_numba_accepts_alpha_and_nothing_less(bare_python, runs, tmp_path):
    graph = random_graph(70, 0.4, 1, "integer")
    folder = save_run(runs, named("g", graph), "exact")
    optimum = int(folder.read().incumbent.value)
    assert f"alpha <= {optimum}\n" in bare_python(exported(folder.path, tmp_path)).stdout
    arrays = dict(np.load(folder.certificate))
    arrays["search_prefix_bounds"][-1] -= 1
    np.savez(folder.certificate, **arrays)
    done = bare_python(exported(folder.path, tmp_path))
    assert (done.returncode, "NOT PROVEN" in done.stdout, "missed" in done.stdout) == (
        1,
        True,
        True,
    )


def test_a_dimacs_file_must_hold_the_graph_or_its_complement(runs, tmp_path, capsys):
    graph = random_graph(12, 0.4, 3, "real")
    proof = str(exported(save_run(runs, named("g", graph), "cover").path, tmp_path))
    fewer = Graph.from_edges(12, graph.edges()[1:], graph.weights)
    for other, code, words in [
        (graph, 0, "alpha <= "),
        (graph.complement(), 0, "omega <= "),
        (fewer, 1, "has other edges"),
        (fewer.complement(), 1, "has other edges"),
        (graph.with_weights(graph.weights * 1.000001), 1, "has other weights"),
        (Graph.from_edges(13, graph.edges()), 1, "has other vertices"),
    ]:
        capsys.readouterr()
        assert main([proof, write_dimacs(tmp_path / "g.dimacs", other)]) == code
        printed = capsys.readouterr().out
        assert words in printed
        assert code or float(printed.split(words)[1].split()[0]) >= alpha(graph)
    assert main([proof, str(tmp_path / "missing")]) == main([proof, proof]) == 1
    assert main([]) == 2


def test_an_infeasible_program_is_called_so(runs, tmp_path, capsys):
    program = random_program(5, 8)
    assert best_weight(program) in (None, -np.inf)
    assert main([str(exported(save_run(runs, named("p", program), "lift").path, tmp_path))]) == 0
    assert "there is no feasible point" in capsys.readouterr().out


def test_the_file_holds_no_name_host_or_path(runs, tmp_path):
    graph = built_in("petersen").problem
    instance = Instance("confidential", graph, [f"confidential {k}" for k in range(10)])
    path = exported(save_run(runs, instance, "cover").path, tmp_path)
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        content = b"".join(map(archive.read, names)) + " ".join(names).encode()
    for text in ("confidential", str(tmp_path), str(ROOT), f'"{platform.node()}"'):
        assert text.encode() not in content
    assert {name.rpartition(".")[2] for name in names} == {"py", "npy"}


def test_what_cannot_be_exported_is_refused(runs, tmp_path):
    folder = save_run(runs, built_in("petersen"), "theta")
    assert call("export", "petersen", "-r", "theta", "-o", tmp_path / "a.pyz").code == 0
    for arguments, words in [
        ([folder.path], "name a file"),
        ([folder.path, "-o", folder.certificate], "belongs to the run"),
        (["nothing", "-o", tmp_path / "b.pyz"], "no run"),
    ]:
        done = call("export", *arguments, "--format", "proof")
        assert (done.code, words in done.err) == (2, True)
    folder.certificate.unlink()
    assert "has no proof" in call("export", folder.path, "-o", tmp_path / "b.pyz").err
    assert not (tmp_path / "b.pyz").exists()
