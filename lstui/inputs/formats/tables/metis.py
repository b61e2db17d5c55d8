"""Rows of neighbours that do not name their vertex: METIS and LAD."""

import re

import numpy as np

from lsengine.arrays import Integers
from lstui.errors import InputError
from lstui.inputs.format_names import format_of_extension
from lstui.inputs.formats.document import CUT_OFF
from lstui.inputs.formats.graph_builder import GraphBuilder, sorted_distinct
from lstui.inputs.formats.tables.table import AmbiguousError, Table
from lstui.inputs.formats.tables.titles import below_titles
from lstui.inputs.formats.tables.vertices import span
from lstui.inputs.instance import Instance


def read(table: Table) -> Instance:
    """Read `N M [FORMAT [WEIGHTS]]` or just N, and then a row of neighbours for each vertex.

    FORMAT has a digit each for vertex sizes, vertex weights and edge weights.
    """
    table = below_titles(table, has_columns=False).without_empty_cells()
    try:
        return _read_counted(table)
    except InputError:
        _refuse_uncounted(table)
        raise


def _read_counted(table: Table) -> Instance:
    document = table.document
    line = int(table.lines[0])
    cells = table.row(0)
    code = cells[2] if cells[2:] else "0"
    if len(cells) > 4 or not re.fullmatch("[01]{1,3}", code):
        raise document.expected(line, "'VERTICES EDGES [FORMAT [WEIGHTS]]'", cells)
    n, *counts = (document.count(line, cell) for cell in cells)
    body = table.below(1)
    if len(body) > n:
        raise body.error(n, f"more rows than the {n} vertices of line {line}")
    document.options.check_size(n, document.at(line))
    sizes, weights, edge_weights = map(int, code.zfill(3))
    if weights and cells[3:] and counts[2] > 1:
        weights = counts[2]
        if not document.options.unweighted:
            cause = f"each vertex has {weights} weights; keep one, or give --unweighted"
            raise document.error(line, cause)
    if not counts and np.array_equal(body.column(0), body.widths - 1):
        sizes = 1  # LAD has the degree before the neighbours
    if sizes + weights and len(body) < n:
        raise document.cut_off(line, n, len(body), "vertices")
    first, pairs = _arcs(body, n, sizes + weights, 1 + edge_weights, line)
    builder = GraphBuilder(document, edge_weights=bool(edge_weights), notes=list(table.notes))
    for vertex, weight in enumerate(body.column(sizes).tolist() if weights else []):
        builder.set_weight(int(body.lines[vertex]), vertex, body.text(weight))
    instance = builder.finish(range(first, first + n), pairs, both_ways=True)
    loops = np.count_nonzero(pairs[:, 0] == pairs[:, 1])
    possible = (instance.problem.m, len(pairs), len(pairs) / 2, (len(pairs) + loops) / 2)
    # A file that may be something else must be free of such liberties.
    is_named = "metis" in (document.options.input_format, format_of_extension(document.extension))
    if not (is_named and counts) and not 0 < len(pairs) == 2 * instance.problem.m:
        raise document.error(line, "the rows have loops, repeats or no neighbours at all")
    if counts and counts[0] not in possible:
        raise document.cut_off(line, counts[0], instance.problem.m)
    return instance


def _refuse_uncounted(table: Table) -> None:
    """Say so if the rows are such lists with no count, which could pass for edges with weights."""
    n = span(table.cells)
    if len(table) > n or table.widths.max() < 3 or n > table.document.options.vertex_limit:
        return
    try:
        _, pairs = _arcs(table, n, 0, 1, 0)
    except InputError:
        return
    cause = "the rows may list the neighbours of one vertex after another; if so, put n above them"
    if (pairs[:, 0] != pairs[:, 1]).all():
        raise AmbiguousError(table.error(0, cause))


def _arcs(body: Table, n: int, leading: int, step: int, line: int) -> tuple[int, Integers]:
    """Return the number of the first vertex, and each vertex with each of its neighbours, from 0.

    A row has `leading` cells before its neighbours, and `step` cells for each of them.
    """
    degrees, rest = np.divmod(body.widths - leading, step)
    if (is_odd := (degrees < 0) | (rest > 0)).any():
        raise body.error(int(is_odd.argmax()), f"the row does not have the format of line {line}")
    offsets = np.arange(len(body.cells)) - np.repeat(body.starts, body.widths) - leading
    neighbours = body.cells[(offsets >= 0) & (offsets % step == 0)]
    first = int(neighbours.all())
    if (is_odd := (neighbours < 0) | (neighbours >= first + n)).any():
        cause = f"is not one of the vertices {first} to {first + n - 1}"
        raise body.error_at(neighbours[is_odd.argmax()], cause)
    neighbours = neighbours - first
    # An empty line is an isolated vertex, unless an editor has added or removed it. The vertices
    # that have a row are those that are neighbours, so empty lines need no count.
    owners = np.arange(n) if len(body) == n else sorted_distinct(neighbours)
    if len(owners) != len(body):
        owners = body.lines - line - 1  # the rows are faulty, and this only serves to say how
    pairs = np.column_stack([np.repeat(owners, degrees), neighbours])
    forward = pairs[:, 0] * 2**31 + pairs[:, 1]
    backward = pairs[:, 1] * 2**31 + pairs[:, 0]
    if np.array_equal(sorted_distinct(forward), sorted_distinct(backward)):
        return first, pairs
    one_sided = ~np.isin(backward, forward)
    is_upwards = len(body) > 2 and (neighbours > np.repeat(range(len(body)), degrees)).all()
    if one_sided.all() or is_upwards:
        cause = "each edge is listed at only one of its ends, and METIS lists it at both"
        raise body.document.error(line, cause)
    vertex, neighbour = pairs[one_sided.argmax()] + first
    cause = f"vertex {vertex} lists {neighbour}, but {neighbour} does not list {vertex}"
    doubt = f"; {CUT_OFF}" if neighbour - first > owners[-1] else ""
    raise body.document.error(np.repeat(body.lines, degrees)[one_sided.argmax()], cause + doubt)
