"""A large sparse graph is read, hashed, planned, stored and checked without a dense matrix."""

import hashlib
import struct

import networkx as nx
import numpy as np
import pytest

from graph_files import WRITERS, read
from in_process import call
from lscheck import graph as checker
from lscheck.arrays import Arrays, load
from lscheck.errors import Refuted
from lsengine.model.graph import Graph
from lsengine.settings import Settings
from lstui.inputs.built_in import is_built_in
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions
from lstui.records.arrays import read_problem, write_problem
from lstui.records.files import as_record
from lstui.runner.planning import limits
from lstui.runner.scheduling.slurm import resources_for
from lstui.runner.scheduling.supervisor import grace_seconds
from lstui.runner.worker.cache import CoefficientCache

DENSE_FILES = ("a.col.b", "array.mtx", "a.g6", "a.adj", "reals.adj")


@pytest.fixture
def no_dense_matrix(monkeypatch):
    def refuse(self):
        raise AssertionError("the dense matrix was asked for")

    monkeypatch.setattr(Graph, "adjacency", property(refuse))
    monkeypatch.setattr(checker.Graph, "matrix", property(refuse))


def sparse_graph(n, m):
    draw = np.random.default_rng(n)
    return Graph.from_edges(n, draw.integers(n, size=(m, 2)), draw.integers(1, 9, n))


def sha256_by_definition(graph):
    if graph.n <= 65_536:
        edges = struct.pack("<q", graph.n) + np.packbits(graph.neighbours.toarray()).tobytes()
    else:
        pairs = sorted(nx.from_scipy_sparse_array(graph.neighbours).edges)
        edges = b"edgelist" + struct.pack("<qq", graph.n, len(pairs))
        edges += b"".join(struct.pack("<II", *pair) for pair in pairs)
    return hashlib.sha256(edges + struct.pack(f"<{graph.n}d", *graph.weights)).hexdigest()


@pytest.mark.parametrize(
    ("n", "m"), [(1, 0), (67, 900), (203, 0), (203, 99), (1027, 10**5), (2051, 9000), (65_537, 999)]
)
def test_the_hash_and_the_stored_graph_agree_with_the_definition(n, m, tmp_path):
    graph = sparse_graph(n, m)
    instance = Instance.numbered("g", graph)
    path = tmp_path / "instance.npz"
    write_problem(path, graph, instance.labels)
    stored = Instance("g", *read_problem(path))
    checked = checker.read_graph(Arrays(load(path)))
    assert instance.sha256 == stored.sha256 == checked.sha256() == sha256_by_definition(graph)
    assert list(stored.labels) == checked.labels.tolist() == list(range(1, n + 1))
    assert np.array_equal(checked.ends(), graph.edges().T)


@pytest.mark.parametrize(
    "change",
    [
        {"edge_ends": [2, 1, 3]},
        {"edge_ends": [1, 1, 3]},
        {"edge_ends": [0, 2, 3]},
        {"edge_ends": [1, 2, 0]},
        {"edge_ends": [1, 2, 4]},
        {"edge_ends": [1.0, 2.0, 3.0]},
        {"edge_starts": [1, 2, 3, 3, 3]},
        {"edge_starts": [0, 2, 1, 3, 3]},
        {"edge_starts": [0, 2, 2, 2, 2]},
        {"edge_starts": [0, 2, 3, 3]},
        {"first_label": [1]},
        {"weights": 1.0},
    ],
    ids=str,
)
def test_the_checker_refuses_malformed_edges(change):
    def checked(arrays):
        content = {key: np.array(value) for key, value in arrays.items()}
        return checker.read_graph(Arrays(content))

    sound = {"edge_starts": [0, 2, 3, 3, 3], "edge_ends": [1, 2, 3]}
    sound |= {"first_label": 1, "weights": [1, 1, 1, 1]}
    assert len(checked(sound).edges) == 3
    with pytest.raises(Refuted):
        checked(sound | change)


@pytest.mark.parametrize("name", sorted(WRITERS.keys() - set(DENSE_FILES)))
def test_sparse_formats_need_no_matrix(name, tmp_path, no_dense_matrix):
    graph = nx.circulant_graph(1100, [1, 7])
    instance = read(tmp_path, WRITERS[name][1](graph), name)
    assert instance.sha256 == Instance.from_networkx(graph, ReadOptions()).sha256


def test_the_commands_need_no_matrix(tmp_path, no_dense_matrix):
    path = tmp_path / "g.col"
    path.write_text("p edge 70000 2\ne 1 2\ne 2 70000\n")
    (tmp_path / "alphas.txt").write_text("g 69999\n")
    (facts,) = call("info", path, "--json").rows
    assert (facts["alpha"], facts["degrees"]["max"]) == (69999, 2)
    assert call("list", path, "--json").rows[0]["m"] == 2
    (record,) = call("--batch", "cycle:70000", "--dry-run", "--json").rows
    assert record["instance"]["built_in"]
    assert call("export", path, "-r", "edge", "-o", tmp_path / "g.lp").code == 0
    assert " c2: + x2 + x70000 <= 1\n" in (tmp_path / "g.lp").read_text()
    refusal = call("export", "cycle:1000000", "-r", "theta", "--format", "sdpa", "--max-mb", "1e9")
    assert (refusal.code, "GB of memory" in refusal.err) == (2, True)
    assert CoefficientCache.of(sparse_graph(70_000, 9)) is not None


@pytest.mark.parametrize("name", ["cycle:70000", "antihole:70000", "web:70000,9"])
@pytest.mark.parametrize("complement", [False, True])
def test_a_name_makes_no_large_graph_be_built(name, complement, no_dense_matrix):
    assert not is_built_in(Instance.numbered(name, sparse_graph(70_000, 9)), complement=complement)


@pytest.mark.parametrize(
    ("flags", "max_part"),
    [
        ([], 5000),
        (["--max-vertices", "100"], 5000),
        (["--max-vertices", "8000"], 5000),
        (["--max-part", "8000"], 8000),
    ],
)
def test_the_limits_on_vertices_and_on_parts_are_independent(flags, max_part):
    (record,) = call("--batch", "cycle:5", *flags, "--dry-run", "--json").rows
    assert record["settings"]["max_part"] == max_part


def test_memory_caps_the_largest_part(monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: 15_250_000_000)
    assert limits.largest_part_that_fits(Settings()) == 5000
    assert limits.largest_part_that_fits(Settings(max_part=10**6)) == 10_000
    assert limits.largest_part_that_fits(Settings(memory_limit_mb=1)) == 1


@pytest.mark.parametrize("max_part", [5000, 10**7])
def test_the_scheduler_allows_for_parts_and_not_for_the_whole_graph(max_part):
    (stored,) = call("--batch", "cycle:5", "--max-part", max_part, "--dry-run", "--json").rows
    stored["instance"] |= {"n": 10**6, "m": 10**7}
    record = as_record(stored)
    assert grace_seconds(record) < 300
    assert int(resources_for([record])["mem"].removesuffix("M")) < 16_000
