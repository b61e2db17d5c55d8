"""Files of arrays and sheets, and the limits of the formats that libraries read."""

import io
import pickle
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

from graph_files import described, read
from graph_writers import written
from lstui import InputError
from lstui.inputs.formats import document

PATH = nx.to_numpy_array(nx.path_graph(4))
NEW_TEXT = ["adjlist", "lgl", "sif", "node-link", "dict of lists", "gexf", "pajek", "dot"]
GEXF = written("gexf", nx.path_graph(2)).decode()


def saved(save, *arguments, **keywords):
    buffer = io.BytesIO()
    save(buffer, *arguments, **keywords)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


class Touch:
    """Unpickling this creates a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path):
    trap = np.array([Touch(tmp_path / "touched")])
    for content in (saved(np.save, trap), saved(np.savez, A=trap), pickle.dumps(trap)):
        with pytest.raises(InputError, match="pickle"):
            read(tmp_path, content, "a.npy")
    assert not (tmp_path / "touched").exists()


def test_the_one_graph_among_several_arrays_or_sheets(tmp_path):
    content = saved(np.savez, A=PATH, weights=np.ones(4))
    with pytest.raises(InputError, match=r"'weights' may give the weights; give .* --unweighted"):
        read(tmp_path, content)
    instance = read(tmp_path, content, unweighted=True)
    assert described(instance) == "0-1 1-2 2-3"
    assert instance.notes == ("read 'A', and ignored 'weights'",)
    assert described(read(tmp_path, saved(np.save, np.array([[0, 1, 2, 3], [1, 2, 3, 0]])))) == (
        "0-1 0-3 1-2 2-3"
    )
    instance = read(
        tmp_path, workbook(about=[["Made by hand"]], edges=[["from", "to"], ["c", "a b"]])
    )
    assert described(instance) == "c-a b"


def test_the_options_for_tables_apply_to_the_sheet(tmp_path):
    content = workbook(edges=[["who", "whom"], ["Al", "Bo"]])
    with pytest.raises(InputError, match=r"edges, line 1: .* --header"):
        read(tmp_path, content)
    assert described(read(tmp_path, content, header=True)) == "Al-Bo"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: saved(np.savez, A=PATH, B=PATH), "'A', 'B' may each be the graph"),
        (lambda: saved(np.save, np.ones((4, 5))), r"shape \(4, 5\)"),
        (lambda: saved(np.save, PATH * np.nan), "nan or inf"),
        (lambda: saved(np.save, PATH)[:-8], "not a sound .npy file"),
        (lambda: saved(np.save, PATH) * 2, "a file holds one"),
        (lambda: b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "save it with the option -v7"),
        (lambda: workbook(a=[[1, 2], [2, 3]], b=[[1, 2]]), "'b' may belong to the graph in 'a'"),
        (lambda: workbook(a=[[0, "=1"], [1, 0]]), "a formula has no value"),
        (lambda: GEXF.replace('target="1"', 'target="7"'), "'7', which is not a node"),
        (lambda: GEXF.replace('id="1"', 'id="0"'), "a second node with the id"),
    ],
)
def test_what_is_not_one_graph_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content())


@pytest.mark.parametrize("name", [*NEW_TEXT, "npy", "sparse npz", "sparse mat", "sheet"])
def test_the_limit_on_vertices_holds(tmp_path, name):
    file = "a.sif" if name == "sif" else "a"
    with pytest.raises(InputError, match="more than the limit of 11"):
        read(tmp_path, written(name, nx.cycle_graph(12)), file, max_vertices=11)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "[" * 5000 + "]" * 5000, "nested more than 100 deep"),
        (lambda: '{"a":' * 101 + "1" + "}" * 101, "nested more than 100 deep"),
        (lambda: "<gexf>" + "<a>" * 101, "nested more than 100 deep"),
        (lambda: '<!DOCTYPE g [<!ENTITY a "a">]><gexf/>', "entities can expand"),
        (lambda: "*Vertices 9000000000\n*Edges\n", "more than the limit"),
        (lambda: '{"n": 9000000000, "edges": []}', "more than the limit"),
        (lambda: saved(scipy.sparse.save_npz, scipy.sparse.coo_array((10**9, 10**9))), "the limit"),
        (lambda: zipped("a.npy", bytes(33_000_000)), "more than 32 MB"),
        (lambda: zipped("xl/a.xml", bytes(33_000_000)), "more than 32 MB"),
        (
            lambda: saved(scipy.io.savemat, {"A": np.zeros((2050, 2050))}, do_compression=True),
            "more than 32 MB",
        ),
    ],
)
def test_the_limits_on_size_and_nesting_hold(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content(), max_vertices=100)


@pytest.mark.parametrize(("name", "extra"), [("sheet", "xlsx"), ("dot", "dot")])
def test_a_missing_library_is_named_with_its_extra(tmp_path, monkeypatch, name, extra):
    monkeypatch.setattr(document, "find_spec", lambda module: None)
    with pytest.raises(InputError, match=rf"pip install 'lstui\[{extra}\]'"):
        read(tmp_path, written(name, nx.path_graph(4)))


@pytest.mark.parametrize("name", ["node-link", "cytoscape", "gexf", "graphml", "pajek", "dot"])
def test_weights_in_any_letter_case_are_used_and_others_named(tmp_path, name):
    graph = nx.path_graph(2)
    graph.nodes[0].update(Weight="2.5", cost="1")
    instance = read(tmp_path, written(name, graph))
    assert instance.problem.weights.tolist() == [2.5, 1]
    assert any(note.startswith("ignored 'cost'") for note in instance.notes)
