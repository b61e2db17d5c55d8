"""The DOT language, read by Graphviz itself."""

import re

from lstui.inputs.formats.converters import converted
from lstui.inputs.formats.detection import DOT_START
from lstui.inputs.formats.document import Document
from lstui.inputs.formats.named_nodes import NamedGraphBuilder
from lstui.inputs.instance import Instance

START = re.compile(DOT_START, re.IGNORECASE | re.MULTILINE)
# Graphviz takes this much memory for each character of a list of edges.
BYTES_PER_CHARACTER = 100


def read(document: Document) -> Instance:
    document.require("pygraphviz", "dot", "DOT files")
    text, notes = document.below_title(START)
    if len(START.findall(text)) > 1:  # Graphviz would stop after the first
        raise document.error(0, "a second graph follows the first; keep one to a file")
    memory = BYTES_PER_CHARACTER * len(text)
    document.options.check_memory(memory, document.place, "so many statements")
    with document.library_errors("DOT file"):
        data = text.rstrip("`;, \n").encode()
        directed, defaults, named, edges = converted("dot", data, 2 * memory)
    nodes = NamedGraphBuilder(document)
    nodes.builder.notes += notes
    nodes.builder.directed = directed
    nodes.begin_graph(0)
    for name, attributes in named:
        nodes.node(0, name, name, (defaults | attributes).items())
    for edge in edges:
        nodes.edge(0, *edge)
    return nodes.finish()
