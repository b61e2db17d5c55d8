import subprocess
import sys

import networkx as nx
import pytest

import lstui


def test_the_answer_is_in_the_callers_labels():
    graph = nx.grid_2d_graph(3, 3)
    record = lstui.solve(graph, "cover")
    assert (record.integer_bound, record.proved) == (5, True)
    assert sorted(record.incumbent.vertices) == [(0, 0), (0, 2), (1, 1), (2, 0), (2, 2)]


def test_node_weights_count_unless_told():
    graph = nx.path_graph("abc")
    graph.nodes["b"]["weight"] = 2.5
    record = lstui.solve(graph)
    assert (record.incumbent.vertices, record.integer_bound) == (["b"], None)
    assert 2.5 <= record.bound <= 2.501
    assert lstui.solve(graph, unweighted=True).integer_bound == 2


def test_directions_repeats_and_loops_are_dropped():
    record = lstui.solve(nx.MultiDiGraph([(0, 1), (1, 0), (2, 2)]))
    assert (record.instance.m, record.integer_bound) == (1, 2)
    assert record.notes == ["dropped 1 loop, 1 repeated edge and the directions"]


def test_auto_goes_by_density():
    assert lstui.solve("gnp:20,0.2,1").relaxation == "cover"
    assert lstui.solve("gnp:20,0.8,1").relaxation == "nodal-alpha"


def test_progress_ends_at_the_result(runs):
    seen = []
    record = lstui.solve("keller4", "cover", on_progress=seen.append)
    assert (seen[0].iteration, seen[0].bound) == (0, 37)  # a greedy partition into cliques
    assert (seen[-1].bound, seen[-1].iteration) == (record.bound, record.iterations)
    assert any(step.violated for step in seen)
    assert not runs.exists()


def test_a_time_limit_gives_the_bound_so_far():
    record = lstui.solve("MANN_a27", "edge", time_limit=0.05)
    assert record.status == "time_limit"
    assert record.bound >= 126


def test_an_exception_in_the_callback_ends_the_run():
    def leave(progress):
        if progress.phase == "building rows":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lstui.solve("gnp:40,0.5,1", "nodal-alpha", on_progress=leave)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"graph": "petersen", "relaxation": "cuver"}, "did you mean 'cover'"),
        ({"graph": "petersen", "time_limit": -1}, "time limit"),
        ({"graph": "petersen", "tol": 0}, "tolerance"),
        ({"graph": "petersen", "tol": [1e-2, 1e-3]}, "tol takes one value"),
        ({"graph": "petersen", "max_vertices": (5, 6)}, "max_vertices takes one value"),
        ({"graph": "petersen", "seed": None}, "expected a whole number"),
        ({"graph": "petersen", "threads": 0}, "threads"),
        ({"graph": "examples"}, "only one is wanted"),
        ({"graph": [[0, 1], [1, 0]]}, "expected a networkx graph"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(lstui.InputError, match=message):
        lstui.solve(**arguments)


def test_import_and_help_load_nothing_heavy():
    code = "import sys, lstui.cli.main; print(*{'numpy', 'textual', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
