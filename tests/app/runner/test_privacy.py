"""A run folder may be published, so it holds no secret of the user's and no absolute path."""

import hashlib
import inspect
from functools import partial
from pathlib import Path

import networkx as nx
import pytest

import lstui
from in_process import call
from lstui.errors import without_folders
from synthetic import made_up, save

PASSWORD = "hunter2"


def stored(folder):
    return b"".join(file.read_bytes() for file in folder.rglob("*") if file.is_file())


def edges(graph, key=None):
    return [(dict.fromkeys(edge, 1), 1) for edge in graph.edges]


def with_global(graph):
    return edges(graph, PASSWORD)


def with_default(graph, key=PASSWORD, *, other=PASSWORD):
    return edges(graph)


def with_closure(key):
    def rows(graph):
        return edges(graph, key)

    return rows


def typed_in(key):
    names = {"edges": edges}
    exec(f"def rows(graph): return edges(graph, {key!r})", names)
    return names["rows"]


class WithAttribute:
    def __init__(self, key):
        self.key = key

    def __call__(self, graph):
        return edges(graph, self.key)


@pytest.mark.parametrize(
    "function",
    [
        with_global,
        with_default,
        with_closure(PASSWORD),
        partial(edges, key=PASSWORD),
        typed_in(PASSWORD),
        WithAttribute(PASSWORD),
    ],
)
def test_no_value_that_a_function_uses_is_stored(runs, function):
    lstui.solve("cycle:5", ["lp-", function], runs=runs)
    assert PASSWORD.encode() not in stored(runs)
    (row,) = call("verify", runs, "--json").rows
    assert (row["verified"], row["warnings"]) == (True, [])
    assert "copy" not in " ".join(row["proven"])


def test_the_id_still_covers_the_values_and_a_released_copy_verifies(runs):
    record = lstui.solve("cycle:5", ["lp-", with_global], runs=runs)
    source = inspect.getsource(with_global)
    released = f"{source}\n{inspect.getsource(edges)}\n# defaults = ((None,), None)\n"
    released += "# PASSWORD = 'hunter2'\n"
    assert record.source_sha256 == hashlib.sha256(released.encode()).hexdigest()

    copy = record.path / "formulation" / "with_global.txt"
    assert source in copy.read_text()
    copy.write_text(released)
    (row,) = call("verify", runs, "--json").rows
    assert "the copy of the code has the record's hash" in row["proven"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/home/ann/runs/instance.npz: damaged, 1/2 read", ".../instance.npz: damaged, 1/2 read"),
        ("'/home/o'brien/a, b (2)/x' -> '/tmp/y'", "'.../x' -> '.../y'"),
        ("cannot copy /a/b to /c//d (/e/f)", "cannot copy .../b to .../d (.../f)"),
        ("PATH=/a/b, file:///c/d", "PATH=.../b, file://.../d"),
        *((text, text) for text in ("a / b/c", "https://a.org/b/c", "../a/b", "(a)/b/c", "/x")),
    ],
)
def test_only_absolute_paths_lose_their_folders(text, expected):
    assert without_folders(text) == expected == without_folders(expected)


def test_a_stored_traceback_has_no_absolute_path(runs, tmp_path):
    def rows(graph):
        try:
            nx.shortest_path(graph, "nowhere")
        finally:
            nx.read_gml(tmp_path / "my data" / "lost.gml")

    with pytest.raises(lstui.InputError):
        lstui.solve("cycle:5", rows, runs=runs)
    (record,) = lstui.load_runs(runs)
    assert 'File ".../test_privacy.py", line' in record.traceback
    assert record.error.endswith("No such file or directory: '.../lost.gml'")
    for folder in (tmp_path, Path(__file__).parent, Path(nx.__file__).parent):
        assert bytes(folder) not in stored(runs)


def test_no_stored_error_or_note_has_an_absolute_path(runs, tmp_path, monkeypatch):
    def fail(*_, **__):
        (tmp_path / "my cache" / "lost").read_bytes()

    monkeypatch.setattr("lstui.runner.worker.attempt.execute", fail)
    with pytest.raises(FileNotFoundError):
        lstui.solve("cycle:5", "cover", runs=runs)
    assert lstui.load_runs(runs)[0].error == ".../lost: No such file or directory"
    save(runs, made_up(notes=[f"read {tmp_path}/g.txt"]))
    assert bytes(tmp_path) not in stored(runs)
