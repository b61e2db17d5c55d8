"""A function that is handed to `solve` gives the value of its formulation, or a clear message."""

import math
import runpy
import sys
import time
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import lstui
from in_process import call
from lsengine.formulations.user import calls
from lsengine.tuning.formulations import LARGE_GRAPHS, USER_ROWS
from paths import ROOT
from saved_runs import edit
from truth import written_out_value

EXAMPLES = ROOT / "examples"
triangles = runpy.run_path(EXAMPLES / "triangles.py")["triangles"]
odd_cycles = runpy.run_path(EXAMPLES / "odd_cycles.py")["odd_cycles"]


def edges(graph):
    for u, v in graph.edges:
        yield {u: 1, v: 1}, 1


def all_odd_cycles(graph):
    for cycle in nx.chordless_cycles(graph):
        if len(cycle) % 2:
            yield dict.fromkeys(cycle, 1), len(cycle) // 2


def any_numbers(graph):
    """Tight rows with fractions of both signs, whose right-hand sides networkx finds."""
    random = np.random.default_rng(0)
    for component in nx.connected_components(graph):
        ranges = {v: (2900, 3000) if v in component else (-30, 0) for v in graph}
        row = {v: int(random.integers(*ranges[v])) for v in graph}
        complement = nx.complement(graph)
        nx.set_node_attributes(complement, {v: max(h, 0) for v, h in row.items()}, "gain")
        _, most = nx.max_weight_clique(complement, "gain")
        yield {v: Fraction(h, 700) for v, h in row.items()}, Fraction(most, 700)


def lettered(graph):
    return nx.relabel_nodes(graph, lambda v: f"v{v}")


def dense(graph, *functions):
    rows = [row for one in functions for row in one(graph)]
    matrix = np.array([[float(h.get(v, 0)) for v in graph] for h, _ in rows])
    return matrix, np.array([float(rhs) for _, rhs in rows])


def lp_value(graph, *functions):
    return -linprog(-np.ones(len(graph)), *dense(graph, *functions), bounds=(0, 1)).fun


def lifted_value(graph, *functions):
    zeros = nx.convert_node_labels_to_integers(graph).edges
    return written_out_value(np.ones(len(graph)), zeros, *dense(graph, *functions))


ANTIHOLES = lettered(nx.disjoint_union(*(nx.complement(nx.cycle_graph(n)) for n in (5, 7))))
PALEY = lettered(nx.Graph(nx.paley_graph(13).to_undirected()))


@pytest.mark.parametrize("rows", [edges, triangles, any_numbers])
def test_the_bound_is_the_value_of_the_model_written_out(rows, runs):
    lifted = lstui.solve(ANTIHOLES, rows, runs=runs)
    assert lifted.bound == pytest.approx(lifted_value(ANTIHOLES, rows), rel=2e-4)
    assert lifted.bound < lstui.solve(ANTIHOLES, "theta-plus").bound - 0.01
    linear = lstui.solve(ANTIHOLES, ["lp-", rows], runs=runs)
    assert linear.bound == pytest.approx(lp_value(ANTIHOLES, rows), rel=1e-6)
    assert (lifted.relaxation, lifted.status) == (f"python:{rows.__name__}", "converged")
    assert call("verify", runs).code == 0

    matrix, rhs = dense(ANTIHOLES, rows)
    x, products = lifted.solution.Y[0, 1:], lifted.solution.Y[1:, 1:]
    times_x = matrix @ products - np.outer(rhs, x)
    times_complement = (matrix @ x - rhs)[:, None] - times_x
    assert max(times_x.max(), times_complement.max()) <= 1e-4 * rhs.max()


def test_separating_gives_what_listing_gives(runs):
    graph = lettered(nx.circulant_graph(14, [1, 2, 3]))
    listed = lstui.solve(graph, ["edge", all_odd_cycles])
    separated = lstui.solve(graph, ["edge", odd_cycles], runs=runs)
    assert separated.bound == pytest.approx(listed.bound, rel=2e-4)
    assert separated.bound < lstui.solve(graph, "edge").bound - 0.01
    assert (separated.status, separated.notes) == ("converged", [])
    assert "user" in {cut.family for cut in separated.solution.cuts}
    linear = lstui.solve(PALEY, ["lp-edge", odd_cycles], runs=runs)
    assert linear.bound == pytest.approx(lp_value(PALEY, edges, all_odd_cycles))
    assert call("verify", runs).code == 0


def test_a_row_may_span_components():
    def spanning(graph):
        yield dict.fromkeys(graph, 1), 4

    assert lstui.solve(ANTIHOLES, spanning).bound == pytest.approx(4, rel=1e-4)


@pytest.mark.parametrize(
    ("rows", "without_rows"),
    [(triangles, "theta-plus"), (odd_cycles, "theta-plus"), (["lp-edge", odd_cycles], "lp-edge")],
)
def test_reducing_restricts_the_rows_to_each_part(rows, without_rows, runs):
    graph = nx.disjoint_union_all([nx.path_graph(4), PALEY, ANTIHOLES, PALEY])
    graph.remove_edge(4, 5)
    nx.add_path(graph, [4, "a", "b", 5])
    record = lstui.solve(graph, rows, reduce="all", tol=1e-3, runs=runs)
    _, alpha = nx.max_weight_clique(nx.complement(graph), None)
    assert record.structure.removed > 0
    assert (
        alpha
        <= record.bound
        <= lstui.solve(graph, without_rows, reduce="all", tol=1e-3).bound - 0.1
    )
    assert call("verify", runs).code == 0


def test_the_function_sees_the_graph_as_it_is_solved(runs):
    seen = []
    graph = nx.grid_2d_graph(2, 2)
    graph.nodes[0, 0].update(weight=3, colour="red")
    lstui.solve(graph, lambda given: seen.append(given) or [], complement=True, runs=runs)
    assert nx.utils.edges_equal(seen[0].edges, nx.complement(graph).edges)
    assert seen[0].nodes[0, 0] == {"weight": 3, "colour": "red"}
    assert seen[0].nodes[0, 1] == {"weight": 1}


def test_the_id_covers_the_values_that_a_function_uses():
    def scaled(graph, factor):
        return [({v: factor}, factor) for v in graph]

    def closure(factor):
        return lambda graph: scaled(graph, factor)

    functions = [closure(1), closure(2), partial(scaled, factor=1), partial(scaled, factor=2)]
    ids = [lstui.solve("cycle:4", one).id for one in [*functions, closure(1)]]
    assert len(set(ids)) == 4
    assert ids[0] == ids[-1]


def yielding(*item):
    def rows(graph):
        yield item[0] if len(item) == 1 else item

    return rows


def endless(graph):
    while True:
        yield {1: 1}, 1


def spins(graph):
    while True:
        pass


def spins_on_a_point(graph, point):
    spins(graph)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(USER_ROWS, "least_seconds", 0.05)
    monkeypatch.setattr(USER_ROWS, "most_numbers", 1000)
    monkeypatch.setattr(LARGE_GRAPHS, "most_dense_vertices", 4)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            yielding({1: 1, 2: -2, 3: 0.5}, 1),
            r"at line \d+ of test_user_functions.py yields the row x\[1\] - 2 x\[2\] \+ 0.5 x\[3\] "
            r"<= 1, which is not valid: the stable set \{1, 3\} gives 1.5$",
        ),
        (yielding({}, -1), r"the row 0 <= -1, which is not valid: the stable set \{\} gives 0"),
        (yielding({"1": 1}, 1), "vertex '1', which the graph does not have; .* with 1, 2, 3"),
        (yielding({1: math.nan}, 1), "coefficient of 1 is nan, not a finite number"),
        (yielding({1: 1}, math.inf), "right-hand side is inf"),
        (yielding({1: "1"}, 1), "is '1', not a finite number"),
        (yielding([1, 2], 1), r"yields \(\[1, 2\], 1\), but a row is a pair"),
        (yielding({1: 1}), "but a row is a pair"),
        (lambda graph: None, "python:lambda returned None, but has to yield rows"),
        (lambda graph, k: range(k), "its second parameter, k, was given the point"),
        (lambda graph, x=None: x[1], "x was left at None: to get the point, call it point"),
        (lambda: [], "raised TypeError: .* takes 0 positional arguments"),
        (lambda graph: sys.exit(3), r"raised SystemExit at line \d+"),
        (lambda graph, point: [({1: 1, 3: 1}, 1)], r"the stable set \{1, 3\} gives 2"),
        (endless, "more rows than can be held"),
        (spins, r"had not ended after 0.\d s, and was interrupted at line \d+ .* gave no row"),
        (spins_on_a_point, "gave no row within the time limit"),
    ],
)
def test_a_mistake_ends_in_one_message_and_no_bound(rows, message, impatient, runs):
    limit = 0.3 if rows in (spins, spins_on_a_point) else None
    with pytest.raises(lstui.InputError, match=message) as failure:
        lstui.solve("cycle:5", rows, time_limit=limit, runs=runs)
    (record,) = lstui.load_runs(runs)
    assert (record.status, record.bound, record.error) == ("failed", None, str(failure.value))
    assert not calls.is_still_running()


def test_a_separator_may_have_a_default_point_and_return_none():
    def first_violated(graph, point=None):
        for u, v in graph.edges:
            if point[u] + point[v] > 1 + 1e-6:
                return [({u: 1, v: 1}, 1)]
        return None

    assert lstui.solve("cycle:5", ["lp-", first_violated]).bound == pytest.approx(2.5, abs=1e-3)


def test_an_exception_keeps_the_users_traceback(runs):
    def broken(graph):
        return nx.shortest_path(graph, "nowhere")

    with pytest.raises(lstui.InputError, match="raised NodeNotFound at line") as failure:
        lstui.solve("petersen", broken, runs=runs)
    assert isinstance(failure.value.__cause__, nx.NodeNotFound)
    lines = lstui.load_runs(runs)[0].traceback.splitlines()
    assert lines[1].endswith("in broken")
    assert "lsengine" not in "".join(lines)


@pytest.mark.parametrize("prefix", [[], ["lp-"]])
def test_the_rows_so_far_count_when_time_runs_out(prefix, impatient):
    def slow(graph):
        yield from edges(graph)
        while True:
            time.sleep(0.001)

    record = lstui.solve(PALEY, [*prefix, slow], time_limit=0.3)
    assert (record.status, record.bound >= 3) == ("time_limit", True)
    assert record.notes[0].endswith("the rows so far are used: 39")


def test_a_row_that_cannot_be_checked_is_not_believed(impatient):
    record = lstui.solve("cycle:5", yielding(dict.fromkeys(range(1, 6), 1), 1))
    assert record.bound == pytest.approx(math.sqrt(5), rel=1e-4)
    assert "1 row was left out as too large to check, with up to 5 vertices" in record.notes[0]
    assert (record.status, record.partial) == ("stalled", True)


@pytest.mark.parametrize("prefix", [[], ["lp-"]])
@pytest.mark.parametrize(("key", "factor"), [("row_rhs", 0.999), ("row_coefficients", 1.001)])
def test_verify_believes_no_stored_row(prefix, key, factor, runs):
    record = lstui.solve(ANTIHOLES, [*prefix, any_numbers], runs=runs)
    edit(record.path / "certificate.npz", lambda found: found.update({key: found[key] * factor}))
    done = call("verify", record.path)
    assert done.code == 1
    assert "(user) is not valid: its rhs is too small, as {v" in " ".join(done.out.split())


def test_verify_does_not_drop_the_fractions_of_an_lp(runs):
    record = lstui.solve(ANTIHOLES, ["lp-", any_numbers], runs=runs)
    file = record.path / "run.toml"
    file.write_text(
        file.read_text().replace(f"bound = {record.bound}", f"bound = {record.bound - 1e-6}")
    )
    assert "the certificate proves only" in " ".join(call("verify", record.path).out.split())


def test_the_examples_are_short():
    assert [len(file.read_text().splitlines()) < 30 for file in EXAMPLES.glob("*.py")] == [True] * 2
