"""Pajek's networks, also within a project file.

igraph has a reader, but it fails on many ordinary files, and then aborts if it runs in a thread.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lstui.inputs.formats.document import CUT_OFF, Document, quoted
from lstui.inputs.formats.named_nodes import NamedGraphBuilder
from lstui.inputs.formats.tables.cells import number
from lstui.inputs.instance import Instance

START = re.compile(r'^[ \t"]*+\*[a-z]', re.IGNORECASE | re.MULTILINE)
EDGE_SECTIONS = ("*edges", "*arcs", "*links", "*edgeslist", "*arcslist", "*matrix")
# These give a value to each vertex, and may have a *Vertices line of their own.
VALUE_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

Row = tuple[int, list[str]]


def read(document: Document) -> Instance:
    """Read the file's one network, with the edges of all its relations."""
    nodes = NamedGraphBuilder(document)
    sections = list(_network_sections(nodes))
    if len(sections) < 2 or sections[0][0] != "*vertices":
        raise document.error(0, f"expected *Vertices, and then *Edges or *Arcs; {CUT_OFF}")
    (line, heading), *rows = sections[0][1]
    n = document.vertex_count(line, "".join(heading[1:2]))
    first = 0 if any(words[0] == "0" for _, words in rows) else 1
    described = dict[int, Row]()
    for row in rows:
        vertex = document.count(row[0], row[1][0])
        if described.setdefault(vertex, row) != row or not first <= vertex < first + n:
            raise document.error(row[0], f"vertex {vertex} stands twice, or is not one of the {n}")
    ids = {}
    for vertex in range(first, first + n):
        line, words = described.get(vertex, (0, []))
        label = "".join(words[1:2])
        ids[label] = str(vertex)
        keys = pairwise(words[2:])
        nodes.node(line, str(vertex), label, keys)
    for keyword, (top, *rows) in sections[1:]:
        nodes.builder.directed |= keyword.startswith("*arcs") and bool(rows)
        if keyword == "*matrix":
            for source, target in _matrix_pairs(document, top[0], rows, heading) + first:
                nodes.edge(top[0], str(source), str(target))
            continue
        for line, words in rows:
            words = words[words[0].endswith(":") :]  # without the number of its relation
            ends = words if keyword.endswith("list") else words[:2]
            if len(ends) < (1 if keyword.endswith("list") else 2):
                raise document.expected(line, "two vertices", words)
            # An end is a number, which in a list may have a sign, or else a label.
            source, *targets = (_id_of(end, ids) for end in ends)
            for target in targets:
                nodes.edge(line, source, target, *words[len(ends) :][:1])
    return nodes.finish(both_ways=sections[1][0] == "*matrix")


def _id_of(end: str, ids: dict[str, str]) -> str:
    digits = end.removeprefix("-")
    return (digits.lstrip("0") or "0") if digits.isdecimal() else ids.get(end, end)


def _network_sections(nodes: NamedGraphBuilder) -> Iterator[tuple[str, list[Row]]]:
    """Yield the keyword of each section of the network, and a list that is filled with its rows."""
    document = nodes.builder.document
    text, notes = document.below_title(START)
    nodes.builder.notes += notes
    separators = ",;" if re.search(r'\*vertices"?[,;]', text, re.IGNORECASE) else ""
    word = re.compile(rf'"([^"]*)"|([^\s{separators}]+)')
    rows = list[Row]()
    keyword = ""
    for line, content in enumerate(text.split("\n"), start=1):
        if not content.strip(" \t,;") or content.lstrip().startswith(("%", "#", "/*")):
            continue
        words = [within or bare for within, bare in word.findall(content)]
        if words[0].startswith("*"):
            previous = keyword
            keyword = words[0].lower().partition(":")[0]
            rows = []
            if keyword in VALUE_SECTIONS:
                nodes.builder.notes.append(f"ignored {quoted(words)} on line {line}")
            elif keyword == "*vertices" and previous not in VALUE_SECTIONS:
                nodes.begin_graph(line)
                yield keyword, rows
            elif keyword in EDGE_SECTIONS:
                yield keyword, rows
            elif keyword not in ("*network", "*description", "*vertices"):
                raise document.expected(line, "*Vertices, *Edges, *Arcs or *Matrix", words)
        elif keyword == "*network":
            raise document.expected(line, "*Vertices", words)
        rows.append((line, words))


def _matrix_pairs(document: Document, line: int, rows: list[Row], heading: list[str]) -> np.ndarray:
    """Return the edges of a matrix. In a two-mode network, it has a row for the first mode only."""
    entries = list[bool]()
    for row_line, words in rows:
        values = list(map(number, words))
        if None in values:
            raise document.expected(row_line, "a row of numbers", words)
        entries += map(bool, values)
    n = int(heading[1])
    if len(entries) == n * n:
        return np.argwhere(np.reshape(entries, (n, n)))
    first_mode = document.count(line, heading[2]) if heading[2:] else 0
    if not 0 < len(entries) == first_mode * (n - first_mode):
        raise document.error(line, f"the *Matrix of {n} vertices has {len(entries)} entries")
    return np.argwhere(np.pad(np.reshape(entries, (first_mode, -1)), ((0, 0), (first_mode, 0))))
