"""Vertex weights that are given apart from the graph: in a file of their own, or in Python."""

import re
import unicodedata
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lsengine.model.graph import Graph
from lstui.errors import InputError, printable, shortened
from lstui.inputs.formats.arrays.files import load_npy
from lstui.inputs.formats.arrays.workbook import sheet_documents
from lstui.inputs.formats.detection import binary_format
from lstui.inputs.formats.document import Document, quoted
from lstui.inputs.formats.literals.text import parse_literal
from lstui.inputs.formats.tables.cells import MAX_SEARCHED_COLUMNS, is_title, number, whole_number
from lstui.inputs.formats.tables.splitting import split
from lstui.inputs.formats.tables.table import Table
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions, checked_weight
from lstui.inputs.unpacking import place_of, unpacked_blocks

# In these formats, the order of named vertices is only that of their first mention.
UNORDERED_FORMATS = ("edgelist", "adjlist", "lgl", "sif", "python", "json", "dot", "xlsx")
VERTEX_NAME = re.compile(r"(?:vertex|node)[ _]?(?:id|name|label)?|id|name|label|v")
WEIGHT_NAME = re.compile(r"(?:vertex|node)?[ _]?weights?|wt?")
ORDER_NAME = re.compile(r"rank(?:ing)?|place|position|order")
# The vertex of a weight that is given by its place in a list.
BY_ORDER = object()


class GivenWeight(NamedTuple):
    """A weight as it is given, its vertex, and its place for messages."""

    vertex: Any
    weight: Any
    place: str


def with_weights_file(instance: Instance, options: ReadOptions) -> Instance:
    """Give the vertices the weights in the file that the options name."""
    path = Path(options.weights or "")
    # The options for tables describe the file with the graph, and not this one.
    own = ReadOptions(max_vertices=options.max_vertices, memory=options.memory)
    document = Document(b"".join(unpacked_blocks(path, own)), place_of(path), "", own)
    weighted = _weighted(instance, _read(document, instance.labels), document.place)
    return weighted.with_note(f"took the weights from {printable(path.name)}")


def with_weights(instance: Instance, weights: object) -> Instance:
    """Give the vertices the weights in a mapping from their labels, or in a sequence."""
    return _weighted(instance, _of_value(weights, "weights"), "weights")


def _read(document: Document, labels: Sequence[Hashable]) -> list[GivenWeight]:
    kind = binary_format(document)
    if kind == "npy":
        return _of_value(load_npy(document), document.place)
    if kind == "xlsx":
        sheets = list(sheet_documents(document).values())
        if len(sheets) != 1:
            raise document.error(0, f"expected one sheet of weights, found {len(sheets)}")
        document = sheets[0]
    if document.text.lstrip().startswith(("[", "{")):
        return _of_value(parse_literal(document, document.text)[0], document.place)
    return _of_table(split(document), {_composed(label) for label in labels})


def _of_value(value: Any, place: str) -> list[GivenWeight]:
    if isinstance(value, Mapping) or hasattr(value, "items"):
        return [GivenWeight(vertex, weight, place) for vertex, weight in value.items()]
    if isinstance(value, np.ndarray):
        value = np.atleast_1d(np.squeeze(np.asarray(value)))
    if not isinstance(value, Iterable) or isinstance(value, set | bytes):
        raise InputError(f"{place}: expected a file, a dict or a list, not {type(value).__name__}")
    return [GivenWeight(BY_ORDER, weight, place) for weight in value]


def _of_table(table: Table, names: set[str]) -> list[GivenWeight]:
    """Read rows of a vertex and its weight, or bare weights, below any titles and a header."""
    document = table.document
    header = list[str]()
    while len(table) and _is_heading(table.row(0), names):
        header = [table.text(code).lower() for code in table.codes(0).tolist()]
        table = table.below(1)
    if not len(table):
        raise document.error(0, "there are no weights here")
    if len(table) == 1 and len(names) > 1 and not any(header[1:]):
        return [_given(document, table.lines[0], BY_ORDER, cell) for cell in table.row(0)]
    # R and pandas write no name above their row names. In CSV, a decimal comma may add the cell.
    if len(header) == table.widths[0] - 1 and table.is_even and table.separator != ",":
        header.insert(0, "")
    width = len(header) if header[1:] else int(table.widths[0])
    if (table.without_empty_cells().widths > width).any() or not (header[1:] or table.is_even):
        place = int(np.argmax(table.widths != width))
        raise table.error(place, f"the row has {table.widths[place]} cells, and not {width}")
    columns = {}
    for k in range(min(width, MAX_SEARCHED_COLUMNS)):
        cells = list(map(table.text, table.column(k).tolist()))
        is_letter = k == 0 and width == 3 and set(cells) <= set("nvNV")  # as in DIMACS
        if (any(cells) or WEIGHT_NAME.fullmatch("".join(header[k : k + 1]))) and not is_letter:
            columns[k] = cells
    titles = {k: header[k] if k < len(header) else "" for k in columns}
    vertex_column, weight_column = _weight_columns(table, columns, titles, names)
    vertices = [BY_ORDER] * len(table) if vertex_column is None else columns[vertex_column]
    rows = zip(table.lines.tolist(), vertices, columns[weight_column], strict=True)
    return [_given(document, *row) for row in rows]


def _weight_columns(
    table: Table, columns: dict[int, list[str]], titles: dict[int, str], names: set[str]
) -> tuple[int | None, int]:
    """Return the column of the vertices, if there is one, and that of the weights."""
    weights = [k for k in columns if WEIGHT_NAME.fullmatch(titles[k])]
    others = [k for k in columns if k not in weights]
    if len(columns) == 1:
        return None, min(columns)
    others = [k for k in others if not ORDER_NAME.fullmatch(titles[k])]
    fitting = [k for k in others if {_vertex_name(cell, names) for cell in columns[k]} == names]
    if titles.get(0) == "" and any(titles.values()):
        fitting = [k for k in fitting if k] or fitting  # the row numbers of pandas
    named = [k for k in fitting or others if VERTEX_NAME.fullmatch(titles[k])]
    vertices = fitting or named or others[:1]
    # Of two columns without names, the first has the vertices wherever it can.
    if len(columns) == 2 or len({tuple(columns[k]) for k in vertices}) == 1:
        vertices = (named or vertices)[:1]
    weights = weights or [k for k in columns if k not in vertices]
    if len(vertices) != 1 or len(weights) != 1:
        cause = "does not show which column has the vertices, and which the weights"
        advice = "keep just these two, or call them 'vertex' and 'weight'"
        raise table.error(0, f"{quoted(table.row(0))} {cause}; {advice}")
    return vertices[0], weights[0]


def _given(document: Document, line: int, vertex: object, weight: str) -> GivenWeight:
    """Take a cell for a weight. It may have a decimal comma."""
    if "," in weight and number(weight) is not None:
        if len(weight.partition(",")[2]) == 3 and not weight.startswith("0"):
            raise document.error(line, f"'{weight}' is ambiguous; write it without the comma")
        weight = weight.replace(",", ".")
    return GivenWeight(vertex, weight, document.at(line))


def _is_heading(cells: list[str], names: set[str]) -> bool:
    """Whether the row is a title or the names of the columns, which pandas may number."""
    if len(cells) > 1 and any(WEIGHT_NAME.fullmatch(cell.lower()) for cell in set(cells) - names):
        return True
    has_value = len(cells) < 4 and any(number(cell) is not None for cell in cells)
    is_named = not names.isdisjoint(cells[:1] if len(cells) > 3 else cells)
    return cells == ["", "0"] or (is_title(cells) and not has_value and not is_named)


def _composed(label: object) -> str:
    return unicodedata.normalize("NFC", str(label))


def _vertex_name(cell: object, names: Container[Hashable]) -> str | None:
    """Return which of these names a cell stands for. It may spell 7 as 7.0."""
    spellings = (str(cell), _composed(cell), str(whole_number(str(cell))))
    return next((name for name in spellings if name in names), None)


def _weighted(instance: Instance, given: list[GivenWeight], place: str) -> Instance:
    """Return the instance with these weights. Each vertex must get exactly one."""
    graph = instance.problem
    if not isinstance(graph, Graph):
        raise InputError(f"{instance.name} is a 0-1 program, and has no vertex weights")
    labels = instance.labels
    by_order = any(one.vertex is BY_ORDER for one in given)
    if by_order:
        _check_order(instance, len(given), place)
    places: dict[Hashable, int] = {}
    for spell in (_composed, str, lambda label: label):
        places |= {spell(label): k for k, label in enumerate(labels)}
    weights = np.full(graph.n, np.nan)
    for index, (vertex, value, where) in enumerate(given):
        if not by_order:
            name = shortened(str(vertex))
            known = vertex if vertex in places else _vertex_name(vertex, places)
            if known not in places:
                raise InputError(f"{where}: {instance.name} has no vertex '{name}'")
            index = places[known]
        weight = checked_weight(value, where)
        if not np.isnan(weights[index]) and weights[index] != weight:
            raise InputError(f"{where}: vertex {name} already has another weight")
        weights[index] = weight
    missing = np.flatnonzero(np.isnan(weights))
    if len(missing):
        others = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
        vertex = shortened(str(labels[missing[0]]))
        raise InputError(f"{place}: no weight for vertex '{vertex}'{others} of {instance.name}")
    return replace(instance, problem=graph.with_weights(weights), alpha=None)


def _check_order(instance: Instance, count: int, place: str) -> None:
    """Refuse bare weights unless there is one for each vertex, and the vertices have one order."""
    labels = instance.labels
    if count != len(labels):
        raise InputError(
            f"{place}: {count} weights, but {instance.name} has {len(labels)} vertices"
        )
    numbers = [label for label in labels if isinstance(label, int | np.integer)]
    if len(numbers) == len(labels):
        is_clear = all(first < second for first, second in pairwise(numbers))
    else:
        is_clear = not (instance.file_format or "").startswith(UNORDERED_FORMATS)
    if not is_clear:
        cause = f"the vertices of {instance.name} have no clear order"
        raise InputError(f"{place}: {cause}, so give each weight with its vertex")
