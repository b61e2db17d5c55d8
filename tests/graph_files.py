"""Graphs written in every format: by networkx and scipy where they can, else by definition."""

import io
import re

import networkx as nx
import numpy as np
import scipy.io

from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import read_instance


def read(folder, content, name="graph", **options):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_instance(folder / name, ReadOptions(**options))


def advised(error):
    """Return each set of options that a message offers."""
    offers = []
    for flags in re.findall(r"(--[^()]*) \(n = ", str(error).rpartition("; give ")[2]):
        options = {}
        for key, value in re.findall(r"--([a-z-]+)(?: ([^-\s]\S*))?", flags):
            if key.endswith("header"):
                options["header"] = key == "header"
            else:
                options[key.replace("-", "_")] = int(value) if value.isdecimal() else value
        offers.append(options)
    return offers


def described(instance):
    """Like '1-2 2-3 4': the edges by label, then the isolated vertices."""
    graph, labels = instance.problem, instance.labels
    edges = [f"{labels[first]}-{labels[second]}" for first, second in graph.edges()]
    alone = [str(labels[vertex]) for vertex in range(graph.n) if not graph.adjacency[vertex].any()]
    return " ".join(edges + alone)


def _lines(*parts):
    return "".join(f"{line}\n" for part in parts for line in part).encode()


def _edges(graph, form):
    return [form.format(first + 1, second + 1) for first, second in graph.edges]


def _counted(header, form):
    return lambda graph: _lines([header.format(len(graph), graph.size())], _edges(graph, form))


def _binary(graph):
    preamble = f"c made by a test\np edge {len(graph)} {graph.size()}\n"
    rows = [bytearray(vertex // 8 + 1) for vertex in graph]
    for low, high in map(sorted, graph.edges):
        rows[high][low // 8] |= 128 >> low % 8
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(rows)


def _metis(code, start, form):
    def write(graph):
        rows = [start + " ".join(form.format(other + 1) for other in graph[one]) for one in graph]
        return _lines([f"% made by a test\n{len(graph)} {graph.size()} {code}"], rows)

    return write


def _buffered(write):
    def to_bytes(graph):
        buffer = io.BytesIO()
        write(graph, buffer)
        return buffer.getvalue()

    return to_bytes


def _market(convert, symmetry):
    return _buffered(lambda graph, out: scipy.io.mmwrite(out, convert(graph), symmetry=symmetry))


def _matrix(**style):
    return _buffered(lambda graph, out: np.savetxt(out, nx.to_numpy_array(graph), **style))


# The format that is to be recognised, and a writer for a graph on 0 to n - 1.
WRITERS = {
    "a.col": ("dimacs", _counted("c made by a test\np edge {} {}", "e {} {}")),
    "a.col.b": ("dimacs-binary", _binary),
    "a.gr": ("pace", _counted("p td {} {}", "{} {}")),
    "a.graph": ("metis", _metis("", "", "{}")),
    "weighted.graph": ("metis", _metis("111", "3 1 ", "{} 7")),
    "a.mtx": ("mtx", _market(nx.to_scipy_sparse_array, "symmetric")),
    "general.mtx": ("mtx", _market(nx.to_scipy_sparse_array, "general")),
    "array.mtx": ("mtx", _market(nx.to_numpy_array, "symmetric")),
    "a.g6": ("graph6", lambda graph: nx.to_graph6_bytes(graph, header=False)),
    "a.s6": ("sparse6", nx.to_sparse6_bytes),
    "counted.edges": ("edgelist", _counted("{} {}", "{} {} 1")),
    "csdp.edges": ("edgelist", _counted("{}\n{}", "{} {}")),
    "snap.edges": ("edgelist", _counted("# Nodes: {} Edges: {}", "{}\t{}")),
    "a.adj": ("matrix", _matrix(fmt="%d", delimiter=",")),
    "reals.adj": ("matrix", _matrix()),
    "a.gml": ("gml", _buffered(nx.write_gml)),
    "a.graphml": ("graphml", _buffered(nx.write_graphml_xml)),
}
