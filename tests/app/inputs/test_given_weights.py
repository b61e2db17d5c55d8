"""Weights that are given apart from the graph, matrices in Python, and files passed over."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import lstui
from graph_files import described, read
from lstui import InputError
from lstui.inputs.objects import instance_of
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_all
from lstui.runner.planning.expansion import RequestExpander
from lstui.runner.planning.request import Request

PATH = "p edge 3 2\nn 1 9\ne 1 2\ne 2 3\n"
MATRIX = nx.to_numpy_array(nx.path_graph(3), dtype=int)


def weighted(folder, weights, graph=PATH, name="graph"):
    (folder / "w").write_text(weights)
    return read(folder, graph, name, weights=str(folder / "w"))


@pytest.mark.parametrize(
    "text",
    [
        "2\n0.5\n7\n",
        "2 0.5 7",
        "weight\n2\n0.5\n7\n",
        "3 7\n1 2\n2 0.5\n",
        "My weights\n\nvertex;weight\n1;2\n2;0,5\n3;7\n",
        ",0\n1,2\n2,0.5\n3,7\n",
        ",id,Weight,colour\n0,1,2,red\n1,2,0.5,red\n2,3,7,red\n",
        "n 1 2\nn 2 0.5\nn 3 7\n",
        "1: 2\n2: 0.5\n3: 7\n",
        '{"3": 7, "1": 2, "2": 0.5}',
        "[2, 0.5, 7]",
        "rank,vertex,weight\n1,3,7\n2,1,2\n3,2,0.5\n",
        ",id,weight\n1,3,7\n2,1,2\n3,2,0.5\n",
        "weight\tnode\n7\t3\n2\t1\n0.5\t2\n",
        ",,\n,Vertex,Weight,\n,1,2,\n,,,\n,2,0.5,\n,3.0,7,\n",
    ],
)
def test_forms_of_a_weights_file(tmp_path, text):
    assert weighted(tmp_path, text).problem.weights.tolist() == [2, 0.5, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\n", "w: 2 weights, but graph has 3 vertices"),
        ("0 1\n1 1\n2 1\n", "w, line 1: graph has no vertex '0'"),
        ("1 1\n2 1\n", "w: no weight for vertex '3'"),
        ("1 1\n2 1\n3 1\n1 2\n", "w, line 4: vertex 1 already has another weight"),
        ("1 1\n2 x\n3 1\n", "w, line 2: the weight 'x' is not a number"),
        ("1 1\n2 9007199254740993\n3 1\n", "w, line 2: the weight 9007199254740993 cannot be held"),
        ("1;1\n2;1,500\n3;1\n", "w, line 2: '1,500' is ambiguous"),
        ("no,vertex,weight\n1,3,7\n2,1,2\n3,2,1\n", "does not show which column has the vertices"),
        ("1 3 7\n2 1 2\n3 2 5\n", "does not show which column has the vertices"),
        ("rank,weight\n1,7\n2,2\n3,1\n", "does not show which column has the vertices"),
        ("vertex,weight\n1,\n2,2\n3,1\n", "w, line 2: the weight '' is not a number"),
        ("vertex,weight\n1,2,5\n2,3,5\n3,1,5\n", "w, line 2: the row has 3 cells, and not 2"),
        ("vertex,weight\n1,\n2,\n3,\n", "w, line 2: the weight '' is not a number"),
        ("", "there are no weights here"),
    ],
)
def test_bad_weights_files(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        weighted(tmp_path, text)


def test_named_vertices_need_named_weights(tmp_path):
    edges = "b a\na c\n"
    assert weighted(tmp_path, "a 1\nb 2\nc 3\n", edges).problem.weights.tolist() == [2, 1, 3]
    with pytest.raises(InputError, match="no clear order"):
        weighted(tmp_path, "1\n2\n3\n", edges)


def test_weights_hold_for_a_complement_and_not_for_a_program(tmp_path):
    instance = weighted(tmp_path, "1\n2\n3\n", name="a.clq")
    assert (described(instance), instance.problem.weights.tolist()) == ("1-3 2", [1, 2, 3])
    with pytest.raises(InputError, match="is a 0-1 program"):
        weighted(tmp_path, "1\n", "max x\nst\nx <= 1\nbin x\nend\n")
    with pytest.raises(InputError, match="not both"):
        ReadOptions(unweighted=True, weights="w")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_weights_and_plans_as_windows_saves_them(tmp_path, encoding):
    files = {
        "é.csv": "from;to\nZoé;Al\n",
        "w.csv": "Poids;\n;\nname;weight\nAl;2,5\nZoé;3\n",
        "plan.toml": 'instances = ["é.csv"]\n[settings]\nweights = "w.csv"\n',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding, newline="\r\n")
    (one,) = RequestExpander(Request(tmp_path, (str(tmp_path / "plan.toml"),))).jobs()
    instance = one.job.instance
    assert (instance.labels, instance.problem.weights.tolist()) == (["Zoé", "Al"], [3, 2.5])


def test_a_plan_finds_the_weights_beside_it_and_the_known_alpha_is_dropped(tmp_path):
    (tmp_path / "w.txt").write_text("5 1 1 1 1")
    (tmp_path / "plan.toml").write_text('instances = ["cycle:5"]\n[settings]\nweights = "w.txt"\n')
    (one,) = RequestExpander(Request(tmp_path, (str(tmp_path / "plan.toml"),))).jobs()
    assert (one.job.instance.problem.weights[0], one.job.instance.alpha) == (5, None)


def test_weights_in_python(tmp_path):
    np.save(tmp_path / "w.npy", [1, 5, 1])
    for weights in ([1, 5, 1], {2: 1, 1: 5, 0: 1}, pd.Series([1, 5, 1]), tmp_path / "w.npy"):
        for graph in (nx.path_graph(3), MATRIX):
            assert instance_of(graph, weights, ReadOptions()).problem.weights.tolist() == [1, 5, 1]
    record = lstui.solve(scipy.sparse.csr_array(MATRIX), "lp-edge", weights=np.array([1, 5, 1]))
    assert (record.integer_bound, record.incumbent.vertices) == (5, [1])


def test_matrices_in_python():
    explicit_zero = scipy.sparse.coo_matrix(([1, 1, 0], ([0, 1, 0], [1, 2, 2])), shape=(3, 3))
    for matrix in (MATRIX, MATRIX > 0, 2.5 * MATRIX, scipy.sparse.lil_array(MATRIX), explicit_zero):
        assert described(instance_of(matrix, None, ReadOptions())) == "0-1 1-2"
    frame = pd.DataFrame(MATRIX, list("abc"), list("abc"))[list("bca")]
    assert described(instance_of(frame, None, ReadOptions())) == "a-b b-c"
    with pytest.raises(InputError, match=r"shape \(3, 2\)"):
        lstui.solve(MATRIX[:, :2])


def test_a_weight_under_another_name_in_networkx_is_named():
    graph = nx.path_graph(2)
    graph.nodes[0]["Weight"] = 3
    assert instance_of(graph, None, ReadOptions()).notes[0].startswith("ignored 'Weight'")


def test_a_folder_names_the_files_that_it_passes_over(tmp_path):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, "ok", "status")
    files = {"a.wcol": PATH, "b.grf": PATH, "c.txt": "{1: [2], 2: [1]}", "e.xyz": PATH}
    files |= {"d.json": json.dumps(nx.node_link_data(graph, edges="edges"))}
    files |= {"settings.json": '{"tol": 1}', "w.txt": "1 1\n2 2\n3 3\n", "alphas.txt": "a 2\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    np.save(tmp_path / "x.npy", [1, 2])
    notes = []
    options = ReadOptions(weights=str(tmp_path / "w.txt"))
    sources = resolve_all([str(tmp_path)], options, on_note=notes.append)
    assert [source.name for source in sources] == ["a", "b", "c", "d"]
    assert "passed over e.xyz, settings.json, x.npy;" in notes[0]
    expander = RequestExpander(Request(tmp_path, (str(tmp_path / "d.json"), str(tmp_path))))
    assert next(expander.jobs()).job.instance.name == "d"
    assert "passed over e.xyz" in expander.notes()[0]
