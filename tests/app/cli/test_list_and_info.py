import gzip
import io
import subprocess
import sys

import networkx as nx
import pytest

from in_process import call, info

PATH = "p edge 4 2\ne 1 2\ne 2 3\n"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_info_says_how_a_graph_is_solved(tmp_path):
    (tmp_path / "g.clq").write_text(PATH + "n 4 2\n")
    row = info("g.clq", "--no-complement")
    expected = {"name": "g", "n": 4, "m": 2, "weighted": True, "complemented": False, "alpha": None}
    assert {key: row[key] for key in expected} == expected
    assert (row["density"], row["degrees"]) == (1 / 3, {"min": 0, "mean": 1, "max": 2})
    assert "4 edges, density 0.667, weighted, complemented" in call("info", "g.clq").out


def test_info_on_a_program_and_an_empty_graph(tmp_path):
    (tmp_path / "p.lp").write_text("min\n x + y\nst\n x + y >= 1\nbinary\n x y\nend\n")
    row = info("p.lp")
    assert (row["kind"], row["n"], row["m"], row["density"]) == ("program", 2, 1, None)
    text = call("info", "p.lp", "gnp:0,0.5,1").out
    assert "2 variables, 1 row, minimise" in text
    assert "0 vertices" in text


def test_info_has_the_published_bounds():
    row = info("keller4")
    assert (row["alpha"], row["alpha_proven"], row["known_as"]) == (11, True, "classic/keller4")
    assert row["published"]["theta-plus"] == {
        "bound": 13.47,
        "rounds": 0,
        "seconds": 3.97,
        "cuts": {},
    }
    assert "12.64" in call("info", "keller4").out
    assert info("keller4", "--complement")["published"] == {}


@pytest.mark.parametrize("command", ["info", "list"])
def test_a_bad_input_hides_no_other(tmp_path, command):
    (tmp_path / "a.stb").write_text("p edge 2 1\ne 1 3\n")
    (tmp_path / "[red]b.stb").write_text(PATH)
    done = call(command, "nothing.stb", "a.stb", ".", "cycle:5", "--json")
    assert (done.code, [row["name"] for row in done.rows]) == (2, ["[red]b", "cycle:5"])
    assert [line.split()[1] for line in done.err.splitlines()] == ["nothing.stb:", "a.stb,"]
    assert "[red]b" in call(command, ".").out


def test_collections_are_listed_without_their_files():
    counts = [
        (row["name"], row["instances"], row["missing"]) for row in call("list", "--json").rows
    ]
    assert counts[2:] == [("dimacs", 36, 36), ("random", 135, 135), ("sloane", 32, 0)]
    rows = call("list", "dimacs", "--json").rows
    assert [row["name"] for row in rows if not row["alpha_proven"]] == ["C500-9"]
    text = call("list", "dimacs/C*").out
    assert ">=57" in text
    assert "lstui fetch dimacs" in text
    done = call("info", "dimacs")
    assert (done.code, done.err.count("\n")) == (2, 1)


def test_listing_needs_no_numpy():
    code = (
        "import sys; sys.modules['numpy'] = None\n"
        "from lstui.cli.main import main; main(['list', 'classic', 'random'])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "G_300_0.9_5" in done.stdout


def test_a_file_of_many_graphs_is_a_collection(tmp_path):
    content = b"".join(nx.to_graph6_bytes(nx.path_graph(n), header=False) for n in (3, 5, 7))
    (tmp_path / "paths.g6.gz").write_bytes(gzip.compress(content))
    (tmp_path / "alphas.txt").write_text("paths#2 3\npaths.g6#3 4\npaths 2\n")
    rows = call("info", "paths.g6.gz", "--json").rows
    expected = [("paths#1", 3, None), ("paths#2", 5, 3), ("paths#3", 7, 4)]
    assert [(row["name"], row["n"], row["alpha"]) for row in rows] == expected
    assert [info(row["spec"]) for row in call("list", ".", "--json").rows] == rows
    assert "no graph #4, only #1 to #3" in call("info", "paths.g6.gz#4").err


def test_standard_input_is_recognised_but_takes_no_alpha_from_the_folder(tmp_path, monkeypatch):
    (tmp_path / "alphas.txt").write_text("stdin 3\n- 3\n")
    for text, alpha in ((PATH, None), ("1 2\n2 3\n3 4\n4 5\n5 1\n", 2)):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        row = info("-")
        assert (row["name"], row["alpha"]) == ("stdin", alpha)
