"""The ways in which networkx, pandas, numpy, scipy and other programs write a labelled graph."""

import io
import json
import pprint
import random
import string
from collections.abc import Callable
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

LARGEST = 40
SYLLABLES = [a + b for a in "BDFGKLMNPRST" for b in ("an", "ela", "ivo", "una")]
# For each kind of label, enough of them for a small graph. Most have enough for a large one.
LABELS = {
    "from 0": list(range(LARGEST)),
    "from 1": list(range(1, LARGEST + 1)),
    "capitals": list(string.ascii_uppercase),
    "letters": list("cepnvuxabdfijkghlmoqrstwyz"),
    "numbered": [f"v{k}" for k in range(LARGEST)],
    "words": ["Ann", "Bo", "Cy", "Eve", "Max", *SYLLABLES],
    "bits": [f"{k:0{length}b}" for length in range(1, 6) for k in range(2**length)],
    "twins": "Bob bob BOB é e\u0301 Å A\u030a ß ss Ann ann x X 1".split(),  # noqa: SIM905
    "events": [f"{a}{b}|{x}{y}" for x in "012" for y in "0123" for a in "+-" for b in "+-"],
    "tuples": [(row, column) for row in range(6) for column in range(7)],
    "numerals": "1 1.0 01 1e0 2 2.0 +2 0 -0 0.0 10 1e1 1.10 1.1".split(),  # noqa: SIM905
    "blanks": [f"{a} {b}" for a in ("New", "San", "Old", "El") for b in ("York", "Jo", "Rio", "7")],
    "marks": """a,b a;b a|b #h %z a:b it's q"r (a) - a b a; x""".split(),  # noqa: SIM905
    "keywords": "source target weight NA c p e graph max nodes edges True id to".split(),  # noqa: SIM905
}
PLAIN = ("from 0", "from 1", "capitals", "letters", "numbered", "words")


def labelled_graph(draw, kind, largest=14):
    """Return a random graph with at least three edges, whose labels are of this kind."""
    n = draw.randint(4, min(largest, len(LABELS[kind])))
    graph = nx.gnm_random_graph(n, draw.randint(3, n * (n - 1) // 3), draw.randrange(10**9))
    labels = LABELS[kind][:n] if kind in PLAIN[:4] else draw.sample(LABELS[kind], n)
    return nx.relabel_nodes(graph, dict(enumerate(labels)))


def without_isolated(graph):
    return graph.subgraph(vertex for vertex in graph if graph.degree[vertex])


def _to(write, *arguments, **keywords):
    buffer = io.BytesIO()
    write(buffer, *arguments, **keywords)
    return buffer.getvalue()


def _nx(write, **keywords):
    return lambda graph: _to(lambda buffer: write(graph, buffer, **keywords))


def _lines(lines):
    return "".join(f"{line}\n" for line in lines)


def _weighted(graph):
    graph = graph.copy()
    for count, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = 1.5 + count % 4
    return graph


def _with_text(graph):
    return nx.relabel_nodes(graph, str)


def _frame(graph, blank=None):
    names = list(map(str, graph))
    frame = pd.DataFrame(nx.to_numpy_array(graph, dtype=int), names, names)
    if blank is None:
        return frame
    return frame.astype(object).mask(np.eye(len(graph), dtype=bool) if blank else frame == 0)


def _edges(graph):
    return nx.to_pandas_edgelist(_with_text(graph))


def _numbers(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def _matrix(graph):
    return nx.to_numpy_array(graph, dtype=int)


def _marked(graph, form, separator):
    return _lines(form.format(one, separator.join(map(str, graph[one]))) for one in graph)


def _lgl(graph, weight):
    lists = (line.split("\0") for line in nx.generate_adjlist(graph, "\0"))
    blocks = ([f"# {one}", *(other + weight for other in others)] for one, *others in lists)
    return _lines(line for block in blocks for line in block)


def _r_matrix(graph):
    rows = [f"[{k},] " + " ".join(map(str, row)) for k, row in enumerate(_matrix(graph), start=1)]
    return _lines(["     " + " ".join(f"[,{k + 1}]" for k in range(len(graph))), *rows])


def _shuffled(graph, form):
    draw = random.Random(str(graph.edges))
    edges = [draw.sample(edge, 2) for edge in graph.edges]
    draw.shuffle(edges)
    return _lines(form.format(*edge, draw.randint(1, 9)) for edge in edges)


def _dot(graph):
    return nx.nx_agraph.to_agraph(_with_text(graph)).string()


class Writer(NamedTuple):
    """A usual extension, a function that writes a graph, and whether isolated vertices stay."""

    extension: str
    write: Callable
    keeps_isolated: bool = True


def _of_edges(extension, write):
    return Writer(extension, write, keeps_isolated=False)


WRITERS = {
    "edgelist": _of_edges(".edgelist", _nx(nx.write_edgelist)),
    "bare edgelist": _of_edges(".txt", _nx(nx.write_edgelist, data=False)),
    "tab edgelist": _of_edges(".tsv", _nx(nx.write_edgelist, data=False, delimiter="\t")),
    "edge data": _of_edges(".txt", lambda g: _nx(nx.write_edgelist)(_weighted(g))),
    "edge weights": _of_edges(".txt", lambda g: _nx(nx.write_weighted_edgelist)(_weighted(g))),
    "shuffled": _of_edges(".edgelist", lambda g: _shuffled(g, "{} {}")),
    "shuffled with tabs": _of_edges(".txt", lambda g: _shuffled(g, "{}\t{}")),
    "shuffled with weights": _of_edges(".txt", lambda g: _shuffled(g, "{} {} {}")),
    "unnamed columns": _of_edges(
        ".csv", lambda g: pd.DataFrame(list(_with_text(g).edges)).to_csv(index=False)
    ),
    "savetxt of edges": _of_edges(".txt", lambda g: _to(np.savetxt, _numbers(g))),
    "mtx": Writer(".mtx", lambda g: _to(scipy.io.mmwrite, nx.adjacency_matrix(g))),
    "arrows": _of_edges(".txt", lambda g: _lines(f"{u} -- {v}" for u, v in g.edges)),
    "sif": _of_edges(".sif", lambda g: _lines(f"{u}\tpp\t{v}" for u, v in g.edges)),
    "edge frame": _of_edges(".csv", lambda g: _edges(g).to_csv(index=False)),
    "indexed edge frame": _of_edges(".csv", lambda g: _edges(_weighted(g)).to_csv(sep=";")),
    "printed edge frame": _of_edges(".txt", lambda g: _edges(g).to_string()),
    "edge records": _of_edges(".json", lambda g: _edges(g).to_json(orient="records")),
    "edge columns": _of_edges(".json", lambda g: _edges(g).to_json()),
    "edge sheet": _of_edges(".xlsx", lambda g: _to(_edges(g).to_excel, index=False)),
    "adjlist": Writer(".adjlist", _nx(nx.write_adjlist)),
    "bare adjlist": Writer(".txt", lambda g: _lines(nx.generate_adjlist(g))),
    "multiline adjlist": Writer(".txt", _nx(nx.write_multiline_adjlist)),
    "neighbours": Writer(".txt", lambda g: _marked(g, "{} {}", " ")),
    "colons": Writer(".txt", lambda g: _marked(g, "{}: {}", " ")),
    "colons and commas": Writer(".txt", lambda g: _marked(g, "{}: [{}]", ", ")),
    "lgl": Writer(".lgl", lambda g: _lgl(g, "")),
    "weighted lgl": Writer(".txt", lambda g: _lgl(g, " 1.5")),
    "frame": Writer(".csv", lambda g: _frame(g).to_csv()),
    "tab frame": Writer(".tsv", lambda g: _frame(_weighted(g)).to_csv(sep="\t", index_label="id")),
    "frame without index": Writer(".csv", lambda g: _frame(g).to_csv(index=False)),
    "frame without header": Writer(".csv", lambda g: _frame(g).to_csv(header=False)),
    "frame as R writes": Writer(
        ".txt", lambda g: _frame(g).to_csv(sep=" ", index_label=False, quoting=2)
    ),
    "printed frame": Writer(".txt", lambda g: _frame(g).to_string()),
    "blank diagonal": Writer(".csv", lambda g: _frame(g, blank=True).to_csv()),
    "bare blank diagonal": Writer(
        ".csv", lambda g: _frame(g, blank=True).to_csv(index=False, header=False)
    ),
    "blank zeros": Writer(".csv", lambda g: _frame(g, blank=False).to_csv(sep=";")),
    "names last": Writer(".csv", lambda g: _frame(g).assign(name=list(g)).to_csv(index=False)),
    "frame as json": Writer(".json", lambda g: _frame(g).to_json()),
    "sheet": Writer(".xlsx", lambda g: _to(_frame(g).to_excel, startrow=1, startcol=2)),
    "savetxt": Writer(".txt", lambda g: _to(np.savetxt, _matrix(g))),
    "printed array": Writer(".txt", lambda g: str(nx.to_numpy_array(g))),
    "array repr": Writer(".txt", lambda g: repr(_matrix(g))),
    "nested lists": Writer(".txt", lambda g: str(_matrix(g).tolist())),
    "mat2str": Writer(".txt", lambda g: f"[{';'.join(' '.join(map(str, r)) for r in _matrix(g))}]"),
    "printed by R": Writer(".txt", _r_matrix),
    "printed edge array": _of_edges(".txt", lambda g: str(_numbers(g))),
    "edge view": _of_edges(".txt", lambda g: repr(g.edges)),
    "list of edges": _of_edges(".txt", lambda g: f"edges = {pprint.pformat(list(g.edges))}"),
    "edges with data": _of_edges(".txt", lambda g: str(_weighted(g).edges(data=True))),
    "tuple on each line": _of_edges(".txt", lambda g: _lines(g.edges)),
    "dict of lists": Writer(".txt", lambda g: pprint.pformat(nx.to_dict_of_lists(g))),
    "dict of dicts": Writer(".txt", lambda g: str(nx.to_dict_of_dicts(_weighted(g)))),
    "json of lists": Writer(".json", lambda g: json.dumps(nx.to_dict_of_lists(g))),
    "node-link": Writer(".json", lambda g: json.dumps(nx.node_link_data(g, edges="links"))),
    "adjacency data": Writer(".json", lambda g: json.dumps(nx.adjacency_data(g), indent=1)),
    "cytoscape": Writer(".json", lambda g: json.dumps(nx.cytoscape_data(_with_text(g)))),
    "gml": Writer(".gml", lambda g: _nx(nx.write_gml)(_with_text(g))),
    "graphml": Writer(".graphml", _nx(nx.write_graphml_xml)),
    "gexf": Writer(".gexf", _nx(nx.write_gexf)),
    "pajek": Writer(".net", lambda g: _nx(nx.write_pajek)(_with_text(g))),
    "dot": Writer(".dot", _dot),
    "npy": Writer(".npy", lambda g: _to(np.save, _matrix(g).astype(bool))),
    "npy of edges": _of_edges(".npy", lambda g: _to(np.save, _numbers(g))),
    "npz": Writer(".npz", lambda g: _to(np.savez_compressed, A=_matrix(g), n=len(g))),
    "sparse npz": Writer(".npz", lambda g: _to(scipy.sparse.save_npz, nx.adjacency_matrix(g))),
    "mat": Writer(".mat", lambda g: _to(scipy.io.savemat, {"A": _matrix(g), "name": "g"})),
    "sparse mat": Writer(
        ".mat",
        lambda g: _to(
            scipy.io.savemat, {"Problem": {"A": 1.0 * nx.adjacency_matrix(g)}}, do_compression=True
        ),
    ),
}
# These start a process for each file.
SLOW = ("dot", "mat", "sparse mat")
BINARY = (".xlsx", ".npy", ".npz", ".mat")


def written(name, graph):
    """Return the graph as the writer stores it, or None if the writer cannot take its labels."""
    try:
        content = WRITERS[name].write(graph)
    except TypeError:
        return None
    return content if isinstance(content, bytes) else content.encode()


def as_networkx(instance):
    return nx.from_numpy_array(instance.problem.adjacency)
