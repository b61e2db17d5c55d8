"""A run's solution is feasible for the graph as the user gave it, and is saved as it was found."""

import pickle
import shutil
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lstui
from in_process import call
from lsengine.methods.semidefinite.cuts import CutRefinement
from lsengine.settings import Settings
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions
from lstui.records.folder import RunFolder
from lstui.runner.planning.job import Job
from lstui.runner.scheduling.in_process import run_here
from lstui.runner.scheduling.queue import Action, Queue, decide_action
from paths import ROOT
from truth import product_violation

TOLERANCE = 1e-4


def shuffled(graph, seed):
    """The graph with texts for labels, and its vertices in a random order."""
    nodes = list(graph.nodes(data=True))
    result = nx.Graph()
    order = np.random.default_rng(seed).permutation(len(nodes))
    result.add_nodes_from((f"v{nodes[k][0]}", nodes[k][1]) for k in order)
    result.add_edges_from((f"v{u}", f"v{v}") for u, v in graph.edges)
    return result


def in_parts():
    """Two isomorphic components, another one, and some that presolve can remove."""
    antihole = nx.complement(nx.cycle_graph(7))
    pieces = [antihole, nx.paley_graph(13).to_undirected(), antihole, nx.path_graph(3)]
    return shuffled(nx.disjoint_union_all([*pieces, nx.empty_graph(1)]), 1)


def assert_is_moment_matrix(graph, solution):
    matrix, place = solution.Y, {label: k + 1 for k, label in enumerate(solution.vertices)}
    assert solution.vertices == list(graph)
    x = [solution.x[label] for label in graph]
    assert np.abs(matrix - matrix.T).max() < 1e-12
    assert np.linalg.eigvalsh(matrix)[0] > -1e-10
    assert matrix[0] == pytest.approx([1, *x], abs=1e-12)
    assert matrix.diagonal() == pytest.approx([1, *x], abs=1e-12)
    assert max(abs(matrix[place[u], place[v]]) for u, v in graph.edges) < 1e-12
    weights = [weight for _, weight in graph.nodes(data="weight", default=1)]
    assert solution.value == pytest.approx(np.dot(weights, x))


def assert_meets_lifted_edges(graph, solution):
    x, products = solution.Y[0, 1:], solution.Y[1:, 1:]
    rows = nx.incidence_matrix(graph).toarray().T
    assert products.min() >= 0
    assert (rows @ products - x).max() <= TOLERANCE
    assert (rows @ (x[:, None] - products) - (1 - x)).max() <= TOLERANCE


@pytest.mark.parametrize(
    ("graph", "components", "orbits"),
    [
        (shuffled(nx.gnp_random_graph(40, 0.5, 1), 0), 1, 40),
        (in_parts(), 5, 1),
        (shuffled(nx.circulant_graph(67, [1, 5, 11, 13]), 0), 1, 1),
    ],
    ids=["plain", "parts", "symmetry"],
)
def test_y_is_feasible_and_nearly_optimal(graph, components, orbits):
    record = lstui.solve(graph, "edge")
    assert (record.structure.components, record.structure.orbits) == (components, orbits)
    assert_is_moment_matrix(graph, record.solution)
    assert_meets_lifted_edges(graph, record.solution)
    assert record.incumbent.value + 0.1 < record.solution.value
    assert record.solution.value == pytest.approx(record.bound, rel=50 * TOLERANCE)


def test_fixed_and_removed_vertices():
    graph = in_parts()
    nx.set_node_attributes(graph, {"v0": -2, "v9": 1.25}, "weight")
    record = lstui.solve(graph, "theta-plus")
    assert min(record.structure.fixed, record.structure.removed) > 0
    assert_is_moment_matrix(graph, record.solution)
    assert record.solution.Y.min() >= 0
    assert [record.solution.x[f"v{k}"] for k in (0, 27, 28, 29, 30)] == [0, 1, 0, 1, 1]
    assert record.solution.value == pytest.approx(record.bound, rel=10 * TOLERANCE)


def test_folded_vertices_get_their_rows_of_y(runs):
    graph = nx.Graph(nx.paley_graph(13).to_undirected())
    graph.remove_edge(0, 1)
    nx.add_path(graph, [0, "a", "b", 1])
    graph.add_edges_from(("twin", neighbour) for neighbour in list(graph[5]))
    graph.add_edges_from([("light", 7), ("light", 8)])
    graph.nodes["light"]["weight"] = 0.25
    graph.nodes["twin"]["weight"] = 0.125
    record = lstui.solve(graph, "theta-plus", reduce="all", runs=runs, keep_solution=True)
    assert {5, 6, 7} <= set(np.load(record.path / "certificate.npz")["step_kinds"])
    assert record.incumbent.value + 0.1 < record.solution.value
    assert record.solution.value == pytest.approx(record.bound, rel=10 * TOLERANCE)
    assert_is_moment_matrix(graph, record.solution)
    assert_is_moment_matrix(graph, lstui.load_runs(runs)[0].solution)


def test_the_cuts_are_valid_and_tight_in_the_users_labels():
    one = nx.gnp_random_graph(30, 0.5, 0)
    graph = shuffled(nx.disjoint_union(one, one), 2)
    solution = lstui.solve(graph, "edge", tol=1e-6).solution
    multipliers = [cut.multiplier for cut in solution.cuts]
    assert multipliers == sorted(multipliers, reverse=True)
    assert len(multipliers) == solution.cut_count
    assert min(multipliers) > 0
    assert {int(cut.vertex[1:]) // 30 for cut in solution.cuts[:2]} == {0, 1}
    x, products = solution.Y[0, 1:], solution.Y[1:, 1:]
    for (coefficients, rhs), vertex, side, multiplier, family in solution.cuts:
        assert graph.has_edge(*coefficients)
        assert family == "edge"
        row = [coefficients.get(label, 0) for label in graph]
        slack = product_violation(row, rhs, solution.vertices.index(vertex), side, x, products)
        assert abs(multiplier * slack) < 1e-3


def test_an_lp_has_x_and_rows_that_add_up_to_its_bound():
    solution = lstui.solve(nx.cycle_graph("abcde"), "lp-edge").solution
    assert solution.x == dict.fromkeys("abcde", 0.5)
    assert [cut[1:4] for cut in solution.cuts] == [(None, None, 0.5)] * 5
    with pytest.raises(lstui.InputError, match="an LP bound has x, but no matrix"):
        _ = solution.Y


def test_a_part_that_is_too_large_has_no_y():
    solution = lstui.solve(nx.cycle_graph(9), "edge", max_part=5).solution
    assert solution.value == 4.5
    with pytest.raises(lstui.InputError, match="--max-part"):
        _ = solution.Y


def test_an_exact_search_gives_its_stable_set():
    graph = in_parts()
    record = lstui.solve(graph, "exact")
    assert_is_moment_matrix(graph, record.solution)
    assert [label for label, x in record.solution.x.items() if x] == record.incumbent.vertices


def test_a_program_has_its_own_objective(tmp_path):
    file = tmp_path / "cover.lp"
    rows = "r1: a + b >= 1\nr2: b + c >= 1\nr3: a + c >= 1"
    file.write_text(f"Minimize\nobj: a + b + c + 10\nSubject To\n{rows}\nBinary\na b c\nEnd\n")
    assert lstui.solve(file, "lp-lift").solution.x == dict.fromkeys("abc", 0.5)
    assert lstui.solve(file, "lift").solution.value == pytest.approx(12, abs=0.01)
    file.write_text("Maximize\nobj: a\nSubject To\nr: a + b >= 3\nBinary\na b\nEnd\n")
    with pytest.raises(lstui.InputError, match="infeasible"):
        _ = lstui.solve(file).solution


def stopping_in_round(monkeypatch, number, least_vertices=0):
    """Make runs stop in this round of cuts, once they have come to a part of that size."""
    refine = CutRefinement.refine
    rounds = Counter()

    def refine_briefly(cuts, now, verdict):
        outcome = refine(cuts, now, verdict)
        rounds[cuts] += outcome.round is not None
        if rounds[cuts] >= number and cuts.rows.n >= least_vertices:
            monkeypatch.setattr(RunFolder, "stop_requested", lambda folder: True)
        return outcome

    monkeypatch.setattr("lstui.runner.worker.attempt.STOP_CHECK_SECONDS", 0)
    monkeypatch.setattr(CutRefinement, "refine", refine_briefly)


def test_a_stopped_run_is_feasible_and_so_is_its_resumption(runs, monkeypatch):
    graph = shuffled(nx.disjoint_union(in_parts(), nx.gnp_random_graph(50, 0.3, 1)), 0)
    with monkeypatch.context() as patches:
        stopping_in_round(patches, 1, least_vertices=50)
        stopped = lstui.solve(graph, "edge", runs=runs)
    assert stopped.status == "stopped"
    assert stopped.solution.value > stopped.incumbent.value + 0.5
    assert_is_moment_matrix(graph, stopped.solution)
    assert_meets_lifted_edges(graph, stopped.solution)

    add = Queue.add
    monkeypatch.setattr(Queue, "add", lambda *given, force: add(*given, force=False))
    lstui.solve(graph, "edge", runs=runs, keep_solution=True)
    (resumed,) = lstui.load_runs(runs)
    assert (resumed.status, resumed.resumes) == ("converged", 1)
    assert_is_moment_matrix(graph, resumed.solution)
    assert_meets_lifted_edges(graph, resumed.solution)
    assert resumed.solution.value == pytest.approx(resumed.bound, rel=10 * TOLERANCE)


def test_a_saved_run_has_the_same_solution(runs):
    record = lstui.solve(in_parts(), "edge", runs=runs)
    (saved,) = lstui.load_runs(runs)
    assert (saved, saved.path) == (record, record.path)
    assert (saved.solution.x, saved.solution.cuts) == (record.solution.x, record.solution.cuts)
    assert call("verify", record.path).code == 0
    with pytest.raises(lstui.InputError, match="--keep-solution"):
        _ = saved.solution.Y

    record = lstui.solve(in_parts(), "edge", runs=runs, keep_solution=True)
    (saved,) = lstui.load_runs(runs)
    assert np.array_equal(saved.solution.Y, record.solution.Y)
    assert [path.name for path in runs.iterdir()] == ["graph"]

    (saved.path / "solution.npz").write_bytes(b"PK")
    with pytest.raises(lstui.InputError, match=r"solution\.npz: the file is damaged"):
        _ = lstui.load_runs(runs)[0].solution


def test_asking_for_y_redoes_a_run_that_lacks_it(runs):
    instance = Instance.from_networkx(nx.cycle_graph(5), ReadOptions())
    plain, keeping = (Job.plan(instance, "edge", Settings(keep_solution=k)) for k in (False, True))
    run_here(plain, runs, lambda event: None)
    assert decide_action(keeping, runs, force=False).action is Action.REDO
    run_here(keeping, runs, lambda event: None)
    for job in (plain, keeping):
        assert decide_action(job, runs, force=False).action is Action.SKIP


def test_any_labels_can_be_saved_and_verified(runs):
    graph = nx.relabel_nodes(nx.path_graph(5), {0: (0, 1), 1: np.int64(7), 2: 2.5, 4: frozenset()})
    record = lstui.solve(graph, runs=runs)
    assert record.incumbent.vertices == [(0, 1), 2.5, frozenset()]
    assert record.solution.vertices == list(graph)
    (saved,) = lstui.load_runs(runs)
    assert saved.solution.vertices == ["(0, 1)", 7, "2.5", 3, "frozenset()"]
    assert call("verify", record.path).code == 0
    with pytest.raises(lstui.InputError, match=r"two labels print as 2\.5"):
        lstui.solve(nx.path_graph([2.5, "2.5"]), runs=runs)


def test_an_interruption_leaves_a_stopped_run_and_no_lock(runs):
    def interrupt(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lstui.solve("petersen", runs=runs, on_progress=interrupt)
    (saved,) = lstui.load_runs(runs)
    assert saved.status == "stopped"
    with pytest.raises(lstui.InputError, match="ended before it had saved a solution"):
        _ = saved.solution
    assert lstui.solve("petersen", runs=runs).path == saved.path


def test_a_run_of_the_first_release_says_that_it_has_none(runs):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1" / "runs" / "antiweb_10_3", runs)
    with pytest.raises(lstui.InputError, match=r"saved no solution; run it again with --force"):
        _ = lstui.load_runs(runs)[0].solution


def test_records_are_tables_and_dicts_and_survive_pickling(runs):
    records = [lstui.solve("petersen", "edge", runs=runs), lstui.solve("cycle:5", "lp-edge")]
    table = pd.DataFrame(records)
    assert table["instance.name"].tolist() == ["petersen", "cycle:5"]
    assert table["bound"].tolist() == [record.bound for record in records]
    assert table["incumbent.value"].tolist() == [4, 2]
    assert (table["path"][0], records[1].path) == (str(records[0].path), None)
    assert records[0].to_dict() == call("status", "--all", "--json").rows[0]
    for record in (*records, *lstui.load_runs(runs)):
        copy = pickle.loads(pickle.dumps(record))
        assert (copy, copy.path, copy.solution.x) == (record, record.path, record.solution.x)
