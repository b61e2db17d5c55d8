"""Every format gives back the graph that was written, and damage gives a clean error."""

import bz2
import csv
import gzip
import lzma
import re
import shutil
import subprocess

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lstui
from graph_files import WRITERS, described, read
from lstui import InputError
from lstui.inputs.format_names import FORMATS
from lstui.inputs.formats.readers import READERS
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import graph_count, is_instance_file, read_instance

GRAPHS = st.builds(
    nx.gnp_random_graph, st.integers(4, 20), st.sampled_from([0.1, 0.5, 0.9]), st.integers(0, 999)
).filter(nx.number_of_edges)
SAMPLE = nx.disjoint_union(nx.house_graph(), nx.empty_graph(1))
SAMPLE.add_edge(6, 0)
FILES = {name: write(SAMPLE) for name, (_, write) in WRITERS.items()}
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "no last line end": str.rstrip,
    "tabs": lambda text: text.replace(" ", "\t"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


def same(instance, graph):
    return np.array_equal(instance.problem.adjacency, nx.to_numpy_array(graph, sorted(graph)))


def test_every_format_has_a_reader():
    assert READERS.keys() == FORMATS.keys()


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=10)
@given(GRAPHS)
def test_round_trip(tmp_path, name, graph):
    file_format, write = WRITERS[name]
    for instance in (
        read(tmp_path, write(graph), name),
        read(tmp_path, write(graph)),
        read(tmp_path, write(graph), "misnamed.lp", input_format=file_format),
    ):
        assert same(instance, graph)
        assert instance.file_format == file_format
        assert {type(label) for label in instance.labels} == {int}


@pytest.mark.parametrize(
    "form",
    ["{} {}", "{}\t{}\t0.5", "{},{}", "{};{};1,5", "v{} v{}", '"é {}","é {}",2', "{} {} {{}}"],
)
@settings(max_examples=15)
@given(GRAPHS, st.integers(0, 1), st.randoms(use_true_random=False))
def test_a_bare_edge_list_is_read_rightly_or_questioned(tmp_path, form, graph, first, random):
    edges = [random.sample([one + first, other + first], 2) for one, other in graph.edges]
    random.shuffle(edges)
    text = "".join(form.format(*edge) + "\n" for edge in edges)
    try:
        instance = read(tmp_path, text)
    except InputError as error:
        doubt = str(error)
        instance = read(tmp_path, text, header=False, vertices="named", columns="1,2")
    else:
        doubt = ""
    assert not doubt or re.search("--no-header|--vertices named|--columns 1,2", doubt)
    numbers = [int(str(label).lstrip("vé ")) for label in instance.labels]
    found = {frozenset(numbers[end] for end in edge) for edge in instance.problem.edges()}
    assert (found, set(numbers)) == (set(map(frozenset, edges)), set(np.ravel(edges)))


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(tmp_path, way):
    for name, content in FILES.items():
        if name != "a.col.b":
            assert same(read(tmp_path, SAVED[way](content.decode())), SAMPLE), name


@pytest.mark.parametrize(
    "name", ["a.col", "a.gr", "a.graph", "a.mtx", "counted.edges", "reals.adj"]
)
def test_titles_capitals_semicolons_and_latin_1(tmp_path, name):
    text = FILES[name].decode()
    titled = read(tmp_path, f"Maison à sept sommets\n{text}".encode("latin-1"))
    assert same(titled, SAMPLE)
    assert "took line 1, 'Maison à sept sommets', for a title" in titled.notes
    for changed in (text.upper(), text.replace(" ", ";"), text.replace(" ", ",")):
        assert same(read(tmp_path, changed), SAMPLE)


@pytest.mark.parametrize("name", FILES)
def test_a_file_cut_at_any_place_is_not_taken_for_another_graph(tmp_path, name):
    content = FILES[name]
    # sparse6 has no length to check, and the first bytes of the others may be a file of their own.
    start = len(content) if name == "a.s6" else len(content) // 4 + 5
    for end in range(start, len(content), 1 + len(content) // 150):
        try:
            outcome = same(read(tmp_path, content[:end], name), SAMPLE)
        except InputError as error:
            outcome = name in str(error)
        assert outcome, content[:end]


@settings(max_examples=500)
@given(
    st.sampled_from([*FILES.items(), ("a.gz", gzip.compress(FILES["a.col"], mtime=0))]),
    st.booleans(),
    st.floats(0, 1),
    st.sampled_from([0, 1, 3, 20]),
    st.binary(max_size=3) | st.sampled_from([*'\n ,"[]-0~٣²', "9" * 5000, "1e999"]).map(str.encode),
)
def test_damaged_files_give_a_graph_or_one_clean_line(tmp_path, file, named, where, removed, added):
    name, content = file
    name, place = name if named else "graph", int(where * len(content))
    try:
        instance = read(tmp_path, content[:place] + added + content[place + removed :], name)
        outcome = len(set(instance.labels)) == instance.problem.n
    except InputError as error:
        outcome = name in str(error) and str(error).isprintable() and len(str(error)) < 600
    assert outcome


@pytest.mark.skipif(not shutil.which("nauty-genrang"), reason="nauty is not installed")
@pytest.mark.parametrize("kind", ["-g", "-s", "-z"])
def test_files_of_many_graphs_agree_with_nauty(tmp_path, kind):
    def nauty(tool, *arguments):
        return subprocess.check_output([f"nauty-{tool}", "-q", *map(str, arguments)], text=True)

    path, options = tmp_path / "many", ReadOptions()
    path.write_text("".join(nauty("genrang", kind, "-S1", "-P4", n, 9) for n in (2, 4, 8, 16, 70)))
    listed = iter(nauty("listg", "-a", path).split())
    assert graph_count(path, options) == 45
    for index in range(45):
        n = int(next(listed))
        arcs = np.array([list(next(listed)) for _ in range(n)]) == "1"
        np.fill_diagonal(arcs, False)
        assert np.array_equal(read_instance(path, options, index).problem.adjacency, arcs | arcs.T)


def test_a_file_of_many_graphs_that_is_written_again_is_read_again(tmp_path):
    for text, expected in [("A_\nA?\n", "0-1"), ("A?\nA_\n", "0 1")] * 3:
        assert described(read(tmp_path, text, "a.g6")) == expected


def test_real_files(reference_data):
    folder, options = reference_data / "files", ReadOptions(complement=False)
    with (folder / "INDEX.tsv").open() as index:
        for row in csv.DictReader(index, delimiter="\t"):
            model = read_instance(folder / row["file"], options).problem
            assert (model.n, model.m) == (int(row["n"]), int(row["m"])), row["file"]
            assert is_instance_file(folder / row["file"], options)
    assert not is_instance_file(folder / "INDEX.tsv", options)


def test_keller4_is_one_graph_in_three_files(reference_data):
    names = ("files/keller4.clq", "files/keller4.clq.b", "dimacs/keller4.stb")
    assert len({read_instance(reference_data / name, ReadOptions()).sha256 for name in names}) == 1


def test_results_use_the_labels_of_the_file(tmp_path):
    (tmp_path / "a.csv").write_text("Ann,Bo\nBo,[b]Cy\n")
    record = lstui.solve(tmp_path / "a.csv", "theta", header=False)
    assert record.incumbent.vertices == ["Ann", "[b]Cy"]
