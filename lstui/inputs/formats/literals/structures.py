"""Making a graph of nested lists and dicts: edges, neighbours, a matrix, or nodes and links."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from lstui.errors import shortened
from lstui.inputs.formats.arrays.matrices import array_instance
from lstui.inputs.formats.document import Document
from lstui.inputs.formats.named_nodes import NamedGraphBuilder
from lstui.inputs.formats.tables.cells import end_columns
from lstui.inputs.formats.tables.layouts import read_table
from lstui.inputs.formats.tables.table import table_of
from lstui.inputs.instance import WEIGHT_LIKE, Instance
from lstui.inputs.options import NAMED

Number = int | float | Decimal
ITEMS = (list, tuple)
# The keys under which programs store the parts of a graph, in lower case.
NODE_KEYS = ("nodes", "vertices", "v")
EDGE_KEYS = ("edges", "links", "arcs", "edge_list", "edgelist", "e")
LIST_KEYS = ("adjacency", "adj", "adjacency_list", "adjacency_matrix", "matrix", "neighbours")
COUNT_KEY = re.compile(r"n|order|(?:n|num|number_of)_?(?:nodes|vertices)|nodes|vertices")


def graph_of(document: Document, value: Any) -> Instance:
    """Return the graph that the value describes."""
    if isinstance(value, dict):
        return _of_dict(document, value)
    if not isinstance(value, ITEMS) or not value:
        raise document.error(0, "no graph here: expected a list of edges or a dict of neighbours")
    if not any(isinstance(item, (*ITEMS, dict)) for item in value) and len(value) == 2:
        value = [value]
    if len(value) == 1 and isinstance(value[0], dict) and "nodes" in value[0]:
        return _of_dict(document, value[0])
    return _of_numbers(document, value) or _of_edges(document, value)


def _name(value: Any) -> str:
    """Return what a vertex is called. JSON has made lists of tuples."""
    name = str(tuple(value) if isinstance(value, list) else value)
    return name.encode(errors="backslashreplace").decode()


def _of_rows(document: Document, rows: list[Any], layout: str, **changes: Any) -> Instance:
    """Read rows of values as a table with no header, in this layout."""
    table = table_of(document, ((0, map(_name, row)) for row in rows))
    options = replace(document.options, input_format=layout, header=False, **changes)
    return read_table(replace(table, document=replace(document, options=options)))


def _of_edges(document: Document, items: Any) -> Instance:
    is_named = document.options.columns or any(isinstance(item, dict) for item in items[:1])
    rows = [_edge(document, item)[:2] for item in items]
    return _of_rows(document, rows, "edgelist", columns="1,2" if is_named else None)


def _edge(document: Document, item: Any) -> tuple[Any, Any, Any]:
    """Return the ends and the weight of `(u, v)`, `(u, v, data)` or `{"source": u, ...}`."""
    if isinstance(item, dict):
        item = _attributes(item)
        asked = document.options.ends
        usual = [list(item)[k] for k in end_columns(list(item)) or ()]
        if keys := asked if asked and set(asked) <= item.keys() else usual:
            return item[keys[0]], item[keys[1]], item.get("weight", 1)
    elif isinstance(item, ITEMS) and len(item) in (3, 4) and isinstance(item[-1], dict):
        return item[0], item[1], item[-1].get("weight", 1)
    elif isinstance(item, ITEMS) and len(item) in (2, 3):
        first, second, weight = (*item, 1)[:3]
        if isinstance(weight, Number | None) or type(first) is type(second) is int:
            return first, second, weight
    raise document.error(0, f"expected an edge, found {shortened(repr(item))}")


def _attributes(item: dict[Any, Any]) -> dict[str, Any]:
    """Return the keys of a node or edge in lower case, with those in `data` and the like."""
    nested = [one for key in ("data", "attributes") if isinstance(one := item.get(key), dict)]
    return {str(key).lower(): value for one in (*nested, item) for key, value in one.items()}


def _of_numbers(document: Document, rows: Any) -> Instance | None:
    """Read lists of numbers as the neighbours of one vertex after another, or as an array."""
    if not all(isinstance(row, list) and all(isinstance(x, Number) for x in row) for row in rows):
        return None
    widths = set(map(len, rows))
    for first in (0, 1):
        arcs = {(vertex, x) for vertex, row in enumerate(rows, start=first) for x in row}
        is_mutual = all(x != vertex and (x, vertex) in arcs for vertex, x in arcs)
        if not (is_mutual and len(arcs) == sum(map(len, rows))):
            continue
        if widths == {2} and len(rows) > 3 and document.options.input_format is None:
            cause = "these lists may be edges, or the neighbours of one vertex after another"
            raise document.error(0, f"{cause}; write edges as tuples, and neighbours as a dict")
        return _of_neighbours(document, dict(enumerate(rows, start=first)))
    if len(widths) > 1 or widths == {2} != {len(rows)}:
        return None
    with document.library_errors("matrix"):
        return array_instance(document, np.array(rows, dtype=float), first=1)


def _of_dict(document: Document, value: dict[Any, Any]) -> Instance:
    parts = {key.lower(): item for key, item in value.items() if isinstance(key, str)}
    for wrapper in ("graph", "elements"):  # as in the JSON Graph Format and in Cytoscape
        inner = parts.get(wrapper)
        if isinstance(inner, dict) and "nodes" in inner and "nodes" not in parts:
            return _of_dict(document, inner)
    # Vertices may be called v and e, too. Then each value lists nothing but keys.
    keys = set(map(str, value))
    lists = [one for one in value.values() if isinstance(one, (*ITEMS, dict))]
    if len(lists) == len(value) > 1 and all(keys.issuperset(map(str, one)) for one in lists):
        return _of_neighbours(document, value)
    for key in (*EDGE_KEYS, *LIST_KEYS):
        if isinstance(parts.get(key), (*ITEMS, dict)):
            return _of_parts(document, parts, key)
    if end_columns(list(parts)) and len(lists) == len(value) and len(set(map(len, lists))) == 1:
        columns = [one.values() if isinstance(one, dict) else one for one in lists]  # a data frame
        rows = zip(*columns, strict=True)
        return _of_edges(document, [dict(zip(value, row, strict=True)) for row in rows])
    if value and all(isinstance(key, tuple) and isinstance(value[key], Number) for key in value):
        return _of_edges(document, [(*key, value[key]) for key in value])
    return _of_neighbours(document, value)


def _of_neighbours(document: Document, lists: dict[Any, Any]) -> Instance:
    """Read `{vertex: neighbours}`. Neighbours may have weights, and a weight of 0 is no edge."""
    names = set(map(_name, lists))
    rows = [[key] for key in lists]
    for key, items in lists.items():
        if not isinstance(items, (*ITEMS, dict)):
            raise document.error(0, f"expected the neighbours of {shortened(repr(key))}")
        rows.append([key])
        for item in items:
            weight = items[item] if isinstance(items, dict) else 1
            is_pair = isinstance(item, ITEMS) and len(item) == 2 and not isinstance(key, tuple)
            if is_pair and _name(item) not in names:
                item, weight = item
            if not isinstance(weight, Number | dict):
                raise document.error(0, f"expected a weight, found {shortened(repr(weight))}")
            if weight != 0:
                rows[-1].append(item)
        if len(set(map(_name, rows[-1][1:]))) < len(rows[-1]) - 1:
            raise document.error(0, f"{shortened(repr(key))} lists a neighbour twice")
    neighbours = {_name(item) for row in rows for item in row[1:]}
    if not lists or (neighbours and names.isdisjoint(neighbours)):
        raise document.error(0, "no graph here: no key of the dict is among the neighbours")
    vertices = document.options.vertices or (NAMED if neighbours <= names else None)
    return _of_rows(document, rows, "adjlist", vertices=vertices)


def _of_parts(document: Document, parts: dict[str, Any], edge_key: str) -> Instance:
    """Read a dict that has the edges under one key, and perhaps the nodes under another."""
    listed: Any = next(
        (parts[k] for k in NODE_KEYS if isinstance(parts.get(k), (*ITEMS, dict))), None
    )
    counts = [parts[key] for key in parts if COUNT_KEY.fullmatch(key) and type(parts[key]) is int]
    edges = parts[edge_key]
    for key, item in parts.items():
        if (
            WEIGHT_LIKE.fullmatch(key[:80])
            and isinstance(item, (*ITEMS, dict))
            and not document.options.unweighted
        ):
            raise document.error(
                0, f"'{shortened(key)}' may give the weights; give --weights FILE or --unweighted"
            )
    is_listed = isinstance(listed, ITEMS) and isinstance(edges, ITEMS) and len(edges) == len(listed)
    if edge_key in EDGE_KEYS and listed is not None:
        ends = [_edge(document, item) for item in edges]
    elif is_listed and all(
        isinstance(one, ITEMS) and all(isinstance(x, dict) for x in one) for one in edges
    ):
        owners = [_node(node, None)[0] for node in listed]  # as in networkx's adjacency_data
        ends = [
            (owner, one.get("id"), 1)
            for owner, row in zip(owners, edges, strict=True)
            for one in row
        ]
    else:
        options = replace(document.options, vertices=max([0, *counts]) or document.options.vertices)
        read = _of_edges if edge_key in EDGE_KEYS and isinstance(edges, ITEMS) else graph_of
        others = [
            key for key, item in parts.items() if isinstance(item, (int, *ITEMS, dict)) and item
        ]
        others = [key for key in others if key != edge_key and parts[key] not in (True, len(edges))]
        if others and edge_key in EDGE_KEYS and not options.vertices:
            cause = f"'{shortened(others[0])}' may give the vertices"
            raise document.error(0, f"{cause}; give --vertices N or --vertices named")
        document.options.check_size(max([0, *counts]), document.place)
        instance = read(replace(document, options=options), edges)
        if {*counts, len(listed or instance.labels)} != {instance.problem.n}:
            raise document.error(0, f"'{edge_key}' has not as many vertices as are declared")
        return instance
    nodes = NamedGraphBuilder(document)
    nodes.begin_graph(0)
    nodes.builder.directed = parts.get("directed") is True
    by_index = all(type(end) is int for edge in ends for end in edge[:2])
    for place, item in enumerate(listed.items() if isinstance(listed, dict) else listed):
        name, attributes = _node(item, place if by_index else None)
        label = attributes.get("name") if name == place and "id" not in attributes else None
        nodes.node(0, _name(name), _name(label) if label else None, attributes.items())
    for source, target, weight in ends:
        nodes.edge(0, _name(source), _name(target), weight)
    return nodes.finish(both_ways=edge_key in LIST_KEYS)


def _node(item: Any, index: int | None) -> tuple[Any, dict[str, Any]]:
    """Return the id and the attributes of a node. Without an id, edges may give its index."""
    if isinstance(item, ITEMS) and len(item) == 2 and isinstance(item[1], dict):
        return item[0], _attributes(item[1])
    if not isinstance(item, dict):
        return item, {}
    attributes = _attributes(item)
    fallback = attributes.get("name") if index is None else index
    return attributes.get("id", attributes.get("key", fallback)), attributes
