"""Limits, pipes, and which files of a folder are instances."""

import gzip
import io
import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from graph_files import described, read
from lstui import InputError
from lstui.inputs import reading
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import graph_count, instance_name, is_instance_file, read_instance

BILLIONS = 9_000_000_000
OPTIONS = ReadOptions()


@pytest.mark.parametrize(
    "content",
    [
        f"p edge {BILLIONS} 1\n",
        f"e 1 {BILLIONS}\n",
        f"20\np edge {BILLIONS} 1\n\0",
        f"{BILLIONS} 5\n2 3 4\n1\n",
        f"{BILLIONS} 1\n1 2 1\n",
        f"{BILLIONS}\n1\n1 2\n",
        f"# Nodes: {BILLIONS} Edges: 1\n1 2\n",
        f"%%MatrixMarket matrix array real general\n{BILLIONS} {BILLIONS}\n",
        f"%%MatrixMarket matrix coordinate pattern general\n{BILLIONS} {BILLIONS} 0\n",
        ":~~~~~~~~\n",
        "~~~~~~~~\n",
        "0 " * 6000,
        "".join(f"a{vertex} a{vertex + 1}\n" for vertex in range(5000)),
        "graph [" + "".join(f"node [ id {vertex} ]" for vertex in range(5001)),
    ],
    ids=lambda content: content[:20],
)
def test_too_many_vertices_are_refused_before_allocating(tmp_path, content):
    read(tmp_path, "1 2\n")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"more than the limit of 5000 \(raise it with --max"):
            read(tmp_path, content, max_vertices=5000)
        assert tracemalloc.get_traced_memory()[1] < 15e6
    finally:
        tracemalloc.stop()


def test_the_limit_can_be_moved_and_memory_counts(tmp_path):
    with pytest.raises(InputError, match="more than the limit of 2000000"):
        read(tmp_path, "p edge 2000001 0")
    assert read(tmp_path, "p edge 2000001 0", max_vertices=2000001).problem.n == 2000001
    assert read(tmp_path, "p edge 20000 0", memory=300_000_000).problem.n == 20000
    with pytest.raises(InputError, match=r"1000000 vertices need about 0.55 GB .* only 0.3 GB"):
        read(tmp_path, "p edge 1000000 0", memory=300_000_000)
    with pytest.raises(InputError, match="GB of memory"):
        read(tmp_path, f"p edge {BILLIONS} 0", max_vertices=BILLIONS)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("p edge 1000000 0", {"complement": True}, "complement of graph: .* 499999500000 edges"),
        ("p edge 10001 0", {"complement": True, "memory": 10**12}, "limit of 50000000 edges"),
        ("%%MatrixMarket matrix array real general\n1000000 1000000\n", {}, "a dense format"),
        ("17\np edge 1000000 1\n\0", {}, "a dense format"),
        ("~~??BsH?\n", {}, "a dense format"),
        ("1 " * 600_000, {"max_vertices": 5000}, "the line is longer than 1000000"),
        ("maximize\n" + " + ".join(f"x{k}" for k in range(10_010)), {}, "limit of 5000 "),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_dense_is_refused_with_its_size(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, **options)


@pytest.mark.parametrize(
    ("start", "filling", "message"),
    [
        (b"", b"\0", "a binary file"),
        (b"", b"1 ", "vertices in a dense format need about"),
        (b"p edge 9000000000 1\n", b"e 1 2\n", "more than the limit"),
        (b"p edge 2 1\n", b"c" * 99 + b"\n", "this small archive unpacks to more than 52 MB"),
        (b"graph [", b" a [", "nested more than 100 deep"),
        (b"<graphml>", b"<a>", "nested more than 100 deep"),
    ],
)
def test_a_small_archive_of_gigabytes_is_refused(tmp_path, start, filling, message):
    megabyte = gzip.compress(filling * (10**6 // len(filling)))
    with pytest.raises(InputError, match=message):
        read(tmp_path, gzip.compress(start) + megabyte * 3000)


def test_entities_and_endless_tags_are_refused(tmp_path):
    with pytest.raises(InputError, match="entities can expand"):
        read(tmp_path, '<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>')
    with pytest.raises(InputError, match="unclosed token"):
        read(tmp_path, '<graphml><graph id="' + "a" * 7_000_000)


def test_a_long_file_is_not_judged_by_its_first_part(tmp_path):
    assert described(read(tmp_path, "p edge 2 1\n" + f"c {'x' * 999}\n" * 5000 + "e 1 2")) == "1-2"


def test_stdin_can_be_read_again(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"A_\nA?\n"))))
    assert graph_count(Path("-"), OPTIONS) == 2
    instances = [read_instance(Path("-"), OPTIONS, index) for index in (0, 1, 0)]
    assert list(map(described, instances)) == ["0-1", "0 1", "0-1"]
    assert instances[0].name == "stdin"


def test_a_pipe_can_be_read_again():
    out, into = os.pipe()
    os.write(into, b"max x\nst\nx <= 1\nbin x\nend\n")
    os.close(into)
    path = Path(f"/dev/fd/{out}")
    assert graph_count(path, OPTIONS) == 1
    assert [read_instance(path, OPTIONS).labels for _ in range(2)] == [["x"], ["x"]]
    os.close(out)


def test_a_file_of_many_graphs_is_read_once(tmp_path, monkeypatch):
    path, reads, unpacked = tmp_path / "many.g6", [], reading._unpacked
    path.write_text("A_\n" * 50 + "A\n")
    monkeypatch.setattr(reading.time, "time", lambda: path.stat().st_ctime + 60)
    monkeypatch.setattr(reading, "_unpacked", lambda *given: reads.append(1) or unpacked(*given))
    assert graph_count(path, OPTIONS) == 51
    assert sum(read_instance(path, OPTIONS, index).problem.m for index in range(50)) == 50
    assert len(reads) == 1
    with pytest.raises(InputError, match="line 51: 2 vertices take 1 characters, not 0"):
        read_instance(path, OPTIONS, 50)


@pytest.mark.parametrize(
    ("name", "content", "taken"),
    [
        ("a.clq", "damaged", True),
        ("a.txt", "p edge 5 9\ne 1 x\n", True),
        ("a.txt", "My graph\n1 2\n2 3\n3 ?\n", True),
        ("a.txt.gz", b"\x1f\x8b\x08\x00", True),
        ("g50", "3\n1\n1 2\n", True),
        ("C125.9", "e 1 2\n", True),
        ("a.csv", "Source,Target\nAl,Bo\n", True),
        ("a.csv", "Al,Bo\nBo,Cy\n", True),
        ("a.dat", "0110\n1000\n1000\n0000\n", True),
        ("README.txt", "p edge 5 9\n", False),
        ("a.md", "p edge 5 9\n", False),
        (".a.clq", "p edge 5 9\n", False),
        ("notes.txt", "These graphs go from easy to hard.\nSee the paper.\n", False),
        ("alphas.txt", "keller4 11\nbrock200_1 21\nbrock200_2 11\n", False),
        ("results.csv", "name,n,m\nkeller4,171,5100\n", False),
        ("solution.txt", "1\n5\n9\n", False),
        ("empty.txt", "", False),
        ("program", b"\x7fELF\0\0", False),
    ],
)
def test_which_files_of_a_folder_are_instances(tmp_path, name, content, taken):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    assert is_instance_file(tmp_path / name, OPTIONS) == taken


def test_names():
    names = ["keller4.clq.b.gz", "1dc.64.txt", "C125.9", "a.LP.xz", ".gz"]
    assert [instance_name(Path(name)) for name in names] == [
        "keller4",
        "1dc.64",
        "C125.9",
        "a",
        ".gz",
    ]


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="did you mean 'metis'"):
        ReadOptions(input_format="metiss")


def test_looking_at_files_needs_no_numpy(tmp_path):
    (tmp_path / "a.txt").write_text("A_\nA?\n")
    code = (
        "import sys; from lstui.inputs.reading import *; given = Path('a.txt'), ReadOptions()\n"
        "print(is_instance_file(*given), graph_count(*given), 'numpy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path) == b"True 2 False\n"
