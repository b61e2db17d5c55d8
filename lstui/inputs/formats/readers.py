"""The reader of each file format. Importing this module imports them all, and numpy."""

from collections.abc import Callable
from dataclasses import replace

from lstui.errors import InputError
from lstui.inputs.formats.arrays import files, workbook
from lstui.inputs.formats.detection import detect_format, is_binary_dimacs
from lstui.inputs.formats.document import Document
from lstui.inputs.formats.graphs import (
    dimacs,
    dimacs_binary,
    dot,
    gml,
    graph6,
    matrix_market,
    pajek,
    xml_graphs,
)
from lstui.inputs.formats.literals import text as literals
from lstui.inputs.formats.programs import lp, mps
from lstui.inputs.formats.tables.layouts import LAYOUTS, read_text
from lstui.inputs.instance import Instance

# It has the same keys as `FORMATS`.
READERS: dict[str, Callable[[Document], Instance]] = dict.fromkeys(LAYOUTS, read_text) | {
    "dimacs": dimacs.read,
    "dimacs-binary": dimacs_binary.read,
    "pace": dimacs.read,
    "mtx": matrix_market.read,
    "graph6": graph6.read,
    "sparse6": graph6.read,
    "gml": gml.read,
    "graphml": xml_graphs.read,
    "gexf": xml_graphs.read,
    "pajek": pajek.read,
    "dot": dot.read,
    "json": literals.read,
    "python": literals.read,
    "npy": files.read_npy,
    "npz": files.read_npz,
    "mat": files.read_mat,
    "xlsx": lambda document: workbook.read(document, read_document),
    "lp": lp.read,
    "mps": mps.read,
}


def read_document(document: Document, index: int = 0) -> Instance:
    """Read the document's instance. `index`, from 0, chooses among the graphs of a graph6 file."""
    if index and not (document.many_graphs and 0 < index < len(document.graph_lines)):
        raise InputError(f"{document.place}: there is no graph number {index + 1}")
    if document.many_graphs:
        return graph6.read(document, index)
    name = detect_format(document)
    if name is None:
        return read_text(document)
    if name == "dimacs" and is_binary_dimacs(document):
        name = "dimacs-binary"
    instance = READERS[name](document)
    knows_better = name in ("graph6", "sparse6", "json", "python")
    return instance if knows_better else replace(instance, file_format=name)
