"""The Graph Modelling Language: keys with values, and lists of them in brackets.

networkx has a reader, but it refuses repeated edges, and rounds weights before they are checked.
"""

import html
import re
from collections.abc import Iterator

from lstui.inputs.formats.document import Document
from lstui.inputs.formats.named_nodes import NamedGraphBuilder
from lstui.inputs.instance import Instance

# A backslash is no escape in GML, but some writers put one before a quotation mark within a text.
TOKEN = re.compile(r'#.*|"(?:[^"\\]++|\\"(?![ \t]*+(?:\n|\]))|\\)*+"|[\[\]"]|[^\s\[\]"]++')
GRAPH = re.compile(r"^[ \t]{0,40}graph\s{0,99}\[", re.IGNORECASE | re.MULTILINE)
KEY = re.compile(r"[^\W\d][\w.:-]*")
PLAIN_NUMBER = re.compile(r"\+?0*(\d{1,18})(?:\.0*)?")


def read(document: Document) -> Instance:
    """Read the file's one graph. `path` holds the keys of the lists that are open."""
    nodes = NamedGraphBuilder(document)
    path: list[str] = []
    values = list[tuple[str, str]]()
    line = start = 1
    for line, key, value in _entries(document):
        if value == "[":
            path.append(key)
            document.check_nesting(line, len(path))
            if key == "graph":
                nodes.begin_graph(line)
            elif len(path) == 2:
                values = []
                start = line
            if key in ("node", "edge") and path[:-1] in ([], ["graph", "node"], ["graph", "edge"]):
                raise document.error(line, f"this {key} is not directly in the graph; check the ]")
        elif value == "]":
            if not path:
                raise document.error(line, "this ] closes nothing")
            if path in (["graph", "node"], ["graph", "edge"]):
                _add(nodes, path[1], start, values)
            path.pop()
        elif path == ["graph"] and key == "directed":
            nodes.builder.directed = _value_text(value) != "0"
        elif len(path) == 2:
            values.append((key, _value_text(value)))
    if path:
        raise document.error(line, "a [ is never closed; is the file cut off?")
    return nodes.finish()


def _add(nodes: NamedGraphBuilder, kind: str, line: int, values: list[tuple[str, str]]) -> None:
    """Add the node or the edge whose list has just ended."""
    given = dict(values)
    keys = [key for key, _ in values if key in ("id", "source", "target")]
    if len(set(keys)) < len(keys):
        raise nodes.builder.document.error(line, f"this {kind} has an id or an end twice")
    if kind == "node":
        nodes.node(line, given.get("id"), given.get("label"), values)
    else:
        weight = given.get("weight") or given.get("value", "1")
        nodes.edge(line, given.get("source"), given.get("target"), weight)


def _entries(document: Document) -> Iterator[tuple[int, str, str]]:
    """Yield each key in lower case, with its line and its value or `[`. A `]` has no key."""
    text = document.text
    line = 1
    position = 0
    key = ""
    # Whatever stands above the graph is a title, or says who made the file.
    graph = GRAPH.search(text)
    start = graph.start() if graph and "[" not in text[: graph.start()] else 0
    for match in TOKEN.finditer(text, start):
        line += text.count("\n", position, match.start())
        token = match[0]
        position = match.start()
        if token == '"':
            raise document.error(line, "a quotation mark is never closed; is the file cut off?")
        if token[0] == "#":
            continue
        is_value = bool(key) and token != "]"
        ends_list = not key and token == "]"
        if is_value or ends_list:
            yield line, key, token
            key = ""
        elif not key and KEY.fullmatch(token):
            key = token.lower()
        else:
            raise document.expected(line, f"a value for {key[:40]}" if key else "a key", [token])


def _value_text(value: str) -> str:
    """Unquote a string, or spell a whole number plainly, so that 7, +07 and 7.0 are one id."""
    if value[0] == '"':
        try:
            return html.unescape(value[1:-1])
        except ValueError:  # a character number with thousands of digits
            return value[1:-1]
    plain = PLAIN_NUMBER.fullmatch(value)
    return plain[1] if plain else value
