"""What networkx, pandas, numpy and scipy write comes back as the same graph, or is refused.

Set LSTUI_WRITTEN_FILES to try more files than the suite does. With -s, it counts the refusals.
"""

import csv
import io
import os
import random
import re
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

from graph_files import advised, read
from graph_writers import (
    BINARY,
    LABELS,
    LARGEST,
    PLAIN,
    SLOW,
    WRITERS,
    as_networkx,
    labelled_graph,
    without_isolated,
    written,
)
from lstui import InputError
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import read_instance

FIXTURES = Path(__file__).parents[3] / "fixtures"
CASES = [
    row | {"folder": FIXTURES / folder}
    for folder in ("graphs", "tables")
    for row in csv.DictReader(
        io.StringIO((FIXTURES / folder / "INDEX.tsv").read_text()), delimiter="\t"
    )
]
COUNT = int(os.environ.get("LSTUI_WRITTEN_FILES", "600"))
# The files that are refused: the cause, and the options in the message that give the graph, if any.
CAUSES = {
    "two-matrices.txt": ("a file holds one square matrix", None),
    "scipy-print.txt": ("a sparse matrix as it is printed", None),
    "graph6-column.csv": ("a column holds graphs in graph6", None),
    "counts-then-weights.txt": ("9 rows, one for each vertex, may be no edges", None),
    "degrees-then-edges.nde": ("9 rows, one for each vertex", {"skip_rows": 10, "vertices": 9}),
    "one-sided.graph": ("each edge is listed at only one of its ends", None),
    "weights-above-matrix.txt": ("line 2: the numbers in this row may be .* their weights", None),
    "empty-weight.csv": ("line 2: the weight '' is not a number", None),
    "cytoscape-edges.csv": ("does not show which two columns", None),
    "isolated.gdf": ("a GDF file", None),
    "weights-then-edges.txt": ("line 3: the next 9 rows, one for each vertex", None),
    "gephi-lists.csv": ("line 1: the row has a length of 4", {"input_format": "adjlist"}),
    "invariants.txt": ("line 11: 'No' has no row", None),
    "remarks-column.csv": ("the column 'Remarks' has no row", None),
    "blank-name.csv": ("vertex 1 has no name", None),
    "pandas-default-header.csv": ("the names that pandas gives", {"header": True}),
    "gaps.edgelist": ("may be isolated vertices", {"vertices": 12}),
    "first-edge.edgelist": ("'5 2' may be an edge", {"header": False, "vertices": "named"}),
    "two-sheets.xlsx": ("Edges, line 16: 'total'", None),
    "two-edges.npy": ("in more than one way", {"columns": "1,2"}),
    "edges-and-more.npz": ("'edges', 'cov' may each be the graph", None),
    "edges-and-n.npz": ("'n' may give the vertices", {"vertices": 11}),
    "matrix-and-weights.mat": ("'w' may give the weights", None),
}
TEXT = [name for name in WRITERS if WRITERS[name].extension not in BINARY and name not in SLOW]
SAVED = {
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "title": lambda text: "Réseau of the small house\n" + text,
    "no last line end": str.rstrip,
}


def is_same(instance, graph):
    return nx.vf2pp_is_isomorphic(as_networkx(instance), graph)


def stored(name, graph):
    return graph if WRITERS[name].keeps_isolated else without_isolated(graph)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_files_as_people_write_them(case):
    path = case["folder"] / case["file"]
    options = {"weights": str(case["folder"] / case["weights"])} if case.get("weights") else {}
    if refusal := CAUSES.get(case.get("weights") or path.name):
        with pytest.raises(InputError, match=refusal[0]) as raised:
            read_instance(path, ReadOptions(**options))
        assert case["expect"] == "read-or-refuse"
        if refusal[1] is None:
            return
        options = refusal[1]
        assert all(key.replace("_", "-") in str(raised.value) for key in options)
    instance = read_instance(path, ReadOptions(**options))
    graph = instance.problem
    assert (graph.n, graph.m) == (int(case["n"]), int(case["m"]))
    complement = nx.complement(as_networkx(instance))
    nx.set_node_attributes(complement, dict(enumerate(map(int, 2 * graph.weights))), "weight")
    if case["expect"] == "read-or-note":
        assert "ignored 'weights'" in instance.notes[0]
    else:
        assert nx.max_weight_clique(complement)[1] == 2 * int(case["alpha"])


def written_files(count):
    """Yield a writer's name, a kind of label, a graph, and the name and content of its file."""
    names = list(WRITERS)
    for seed in range(count):
        draw = random.Random(seed)
        name = names[seed % len(names)]
        kind = draw.choice(list(LABELS))
        graph = labelled_graph(draw, kind, draw.choice([6, 14, LARGEST, LARGEST]))
        # Each of these starts a process. Nor can lists with colons or LGL quote a separator.
        is_left_out = name in SLOW and seed // len(names) % 10
        if is_left_out or (kind == "marks" and re.search("colons|lgl", name)):
            continue
        content = written(name, graph)
        if content and not re.search(
            rb"\.\.\.[ ,]", content
        ):  # numpy prints only part of a large array
            has_extension = name == "sif" or draw.random() < 0.5
            yield name, kind, graph, "graph" + WRITERS[name].extension * has_extension, content


def test_no_graph_is_misread_and_advice_is_true(tmp_path):
    faults = []
    tried = Counter()
    refused = Counter()
    for name, kind, graph, file, content in written_files(COUNT):
        is_large = len(stored(name, graph)) >= 20
        tried[is_large] += 1
        try:
            readings = [read(tmp_path, content, file)]
        except InputError as error:
            cause = re.split(r";|[.?] The first", str(error).partition(": ")[2])[0]
            refused[is_large, re.sub(r"^'.*?' |'.*'$|\d+", "", cause).strip()] += 1
            readings = [
                read(tmp_path, content, file, **one) for one in advised(error) if kind in PLAIN
            ]
            if not readings and (kind not in PLAIN or len(graph) < 7):
                continue
        if not any(is_same(one, stored(name, graph)) for one in readings):
            faults.append((name, kind, len(readings), file, content[:150]))
    print(f"\nsmall: {tried[False]}, large: {tried[True]}", *sorted(refused.items()), sep="\n")
    assert not faults, "\n".join(map(str, faults))
    large = sum(count for (is_large, _), count in refused.items() if is_large)
    assert large < 0.03 * tried[True] + 3  # the margin is for the suite's small sample


@pytest.mark.parametrize("name", TEXT)
def test_files_as_windows_and_spreadsheets_save_them(tmp_path, name):
    graph = nx.relabel_nodes(nx.house_graph(), dict(enumerate(["a", "b", "é", "d", "e"])))
    text = written(name, graph).decode()
    file = "graph" + WRITERS[name].extension
    ways = dict(SAVED)
    if WRITERS[name].extension in (".txt", ".csv", ".tsv", ".net", ".lgl", ".adjlist", ".sif"):
        ways["capitals"] = str.upper
    if not re.search("[(\\[{<]|  ", text):
        separator = next(mark for mark in "\t;, " if mark in text.split("\n")[-2] + " ")
        ways |= {new: lambda text, new=new: text.replace(separator, new) for new in ";,\t"}
    for way, save in ways.items():
        if name == "graphml" and way == "windows-1252":
            continue  # the file declares its encoding
        assert is_same(read(tmp_path, save(text), file), graph), way
