"""Adjacency lists: a row for each vertex, with the vertex and then its neighbours.

networkx has readers, but they take any text for a graph, and so cannot tell whether a file is one.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from lsengine.arrays import Integers
from lstui.errors import InputError
from lstui.inputs.formats.graph_builder import GraphBuilder, sorted_distinct
from lstui.inputs.formats.tables.cells import end_columns, is_title, number
from lstui.inputs.formats.tables.columns import COMPARED_ROWS, HEADER, NO_HEADER, has_header
from lstui.inputs.formats.tables.splitting import COLON, WHOLE
from lstui.inputs.formats.tables.table import SAMPLE_ROWS, AmbiguousError, Table, table_of
from lstui.inputs.formats.tables.titles import below_titles
from lstui.inputs.formats.tables.vertices import distinct_cells, vertices
from lstui.inputs.instance import Instance
from lstui.inputs.options import NAMED

AS_THEY_STAND = {"input_format": "adjlist"}
# networkx puts the time into a comment above its adjacency lists, and above nothing else.
NETWORKX_COMMENT = re.compile(r"#[\s,;]GMT[\s,;]\w{3}\b", re.IGNORECASE)
LGL_HEADING = re.compile(r'"?#[\s,;]+(.*?)[\s",;]*')
WORD = re.compile(r"[^\s,;|\[\]{}']+")


def are_declared(table: Table) -> bool:
    """Whether colons or a comment of networkx show the rows to be adjacency lists."""
    return table.separator == COLON or _networkx_line(table) > 0


def read(table: Table) -> Instance:
    """Read the lists in the first of their forms that accounts for all rows."""
    options = table.document.options
    if line := _networkx_line(table):
        remarks = [remark for remark in table.remarks if remark[0] >= line]
        table = replace(table.below(int((table.lines < line).sum())), remarks=remarks)
    elif options.header is not False:
        table = below_titles(table, has_columns=False)
        table = table.below(int(bool(options.header) and not table.notes))
    if not len(table):
        raise table.document.error(0, "no graph here: there is no row below the title")
    table = _below_count(table.without_empty_cells())
    for other in _other_forms(table):
        with suppress(InputError):
            return _checked(other)
    return as_they_stand(table) if options.input_format == "adjlist" else _checked(table)


def as_they_stand(table: Table) -> Instance:
    """Join the first cell of each row to the others."""
    labels, places = vertices(table, table.cells, table.document.options.vertices)
    pairs = _pairs(table, places)
    both_ways = len(sorted_distinct(np.sort(pairs) @ (len(labels), 1))) < len(pairs)
    builder = GraphBuilder(table.document, notes=list(table.notes))
    return builder.finish(labels, pairs, both_ways=both_ways)


def read_sif(table: Table) -> Instance:
    """Read Cytoscape's SIF, whose rows have the kind of the edges after their first vertex."""
    table = below_titles(table)
    if end_columns(table.row(0)) and has_header(table):
        table = table.below(1)
    table = table.without_empty_cells()
    if (table.widths == 2).any():
        raise table.error(int(np.argmax(table.widths == 2)), "expected 'VERTEX KIND NEIGHBOUR...'")
    return as_they_stand(_without_second_cells(table))


def is_lgl(table: Table) -> bool:
    """Whether several comments are `# VERTEX`, for a number or for what starts a row."""
    headings = list(_lgl_headings(table).values())[:SAMPLE_ROWS]
    if not headings or len(table.sample[-1]) > 3:
        return False
    rows = [cells for _, cells in islice(table.rows(), SAMPLE_ROWS)]
    firsts = {table.separator.join(cells[:count]) for cells in rows for count in (1, 2)}
    count = sum(name.isdecimal() or name in firsts for name in headings)
    return count > 0 and (len(headings) > 1 or len(table.sample[-1]) == 1)


def _lgl_headings(table: Table) -> dict[int, str]:
    matches = ((line, LGL_HEADING.fullmatch(text)) for line, text in table.remarks)
    return {line: match[1] for line, match in matches if match and match[1]}


def read_lgl(table: Table) -> Instance:
    """Read a line `# VERTEX`, and below it a line for each neighbour, perhaps with a weight."""
    headings = _lgl_headings(table)
    # Names may have the separator in them, if all have it equally often.
    counts = {re.sub(WHOLE, "", name).count(table.separator) for name in headings.values()}
    if len(counts) != 1:
        raise table.document.error(0, "expected lines '# VERTEX', and no other comments")
    parts = 1 + counts.pop()
    rows = list[tuple[int, list[str]]]()
    for line, cells in sorted([*table.rows(), *((line, []) for line in headings)]):
        cells[:parts] = [table.separator.join(cells[:parts])] if cells else []
        is_neighbour = len(cells) <= 2 and None not in map(number, cells[1:])
        if not cells:
            rows.append((line, [headings[line]]))
        elif not rows and is_title(cells):
            continue
        elif rows and is_neighbour and cells[0] != rows[-1][1][0]:
            rows[-1][1].append(cells[0])
        else:
            raise table.document.expected(line, "'# VERTEX' or 'NEIGHBOUR [WEIGHT]'", cells)
    return as_they_stand(table_of(table.document, rows))


def _networkx_line(table: Table) -> int:
    return next((line for line, text in table.remarks[:9] if NETWORKX_COMMENT.search(text)), 0)


def _below_count(table: Table) -> Table:
    """Take off a first row with n, and perhaps m, above rows that are numbered from 0 or 1."""
    first = table.codes(0)
    owners = table.column(0)[1:]
    is_count = len(first) <= 2 and first[0] == len(owners) > 1 and owners[0] in (0, 1)
    ends = int(table.widths[1:].sum()) - len(owners)
    is_count = is_count and (np.diff(owners) == 1).all() and set(first[1:]) <= {ends, ends / 2}
    return table.below(1) if is_count else table


def _other_forms(table: Table) -> Iterator[Table]:
    """Yield the plain lists that the table holds if it has degrees, or all neighbours in a cell."""
    if table.widths.min() > 1 and np.array_equal(table.column(1), table.widths - 2):
        yield _without_second_cells(table)
    if _networkx_line(table) and table.widths.max() == 2:
        yield from _from_lines(table)
    if table.widths.max() > 2 or _first_repeat(table):
        return
    rowless = np.setdiff1d(table.cells, table.column(0))[:SAMPLE_ROWS].tolist()
    if any(len(WORD.findall(table.text(code))) > 1 for code in rowless):
        rows = [
            (line, [cells[0], *WORD.findall("".join(cells[1:]))]) for line, cells in table.rows()
        ]
        yield replace(table_of(table.document, rows), remarks=table.remarks, notes=table.notes)


def _from_lines(table: Table) -> Iterator[Table]:
    """Yield the lists of networkx's `VERTEX DEGREE` with a line for each neighbour, if they are."""
    heads = np.flatnonzero(table.widths == 2)
    widths = np.diff(heads, append=len(table))
    if heads[0] == 0 and np.array_equal(table.column(1)[heads], widths - 1):
        yield replace(table, cells=table.column(0), widths=widths, lines=table.lines[heads])


def _without_second_cells(table: Table) -> Table:
    has_second = table.widths > 1
    cells = np.delete(table.cells, table.starts[has_second] + 1)
    return replace(table, cells=cells, widths=table.widths - has_second)


def _first_repeat(table: Table) -> int:
    """Return the place of the first row whose vertex has had one, or 0 if there is none."""
    for owners in (table.column(0)[:COMPARED_ROWS], table.column(0)):
        order = np.argsort(owners, kind="stable")
        if len(repeats := order[1:][np.diff(owners[order]) == 0]):
            return int(repeats.min())
    return 0


def _pairs(table: Table, cells: Integers) -> Integers:
    owners = np.repeat(cells[table.starts], table.widths - 1)
    return np.column_stack([owners, np.delete(cells, table.starts)])


def _checked(table: Table) -> Instance:
    """Read the lists if each vertex has one row, and all edges are listed once or all twice."""
    is_declared = are_declared(table) or table.document.extension == ".adjlist"
    if place := _first_repeat(table):
        raise _misfit(table.error(place, "a second row for its vertex"), is_declared)
    distinct, places = distinct_cells(table.cells)
    pairs = _pairs(table, places)
    arcs = len(sorted_distinct(pairs @ (len(distinct), 1)))
    edges = len(sorted_distinct(np.sort(pairs) @ (len(distinct), 1)))
    is_simple = arcs == len(pairs) and bool((pairs[:, 0] != pairs[:, 1]).all())
    # Rows of one length with each edge once are as well those of a cycle with weights.
    once = is_simple and edges == arcs and (is_declared or not table.is_even)
    twice = is_simple and 2 * edges == arcs > 0
    rowless = np.flatnonzero(~np.isin(table.cells, table.column(0)))
    may_lack_rows = once and is_declared and distinct[0] >= 0 and not _networkx_line(table)
    if len(rowless) and not may_lack_rows:
        error = table.error_at(table.cells[rowless[0]], "has no row of its own")
        raise _misfit(error, is_declared)
    if not (once or twice or is_declared):
        raise table.document.error(0, "the rows list neither each edge once, nor each twice")
    is_lone_word = table.widths[0] == 1 and table.cells[0] < 0 and places[0] not in pairs
    if is_lone_word and not is_declared and table.document.options.header is None:
        raise table.doubt(0, "may be a title or an isolated vertex", HEADER, NO_HEADER)
    if len(rowless):
        return as_they_stand(table)
    return as_they_stand(table.with_options(vertices=table.document.options.vertices or NAMED))


def _misfit(error: InputError, is_declared: bool) -> InputError:
    """Offer to take the rows as they stand, if they are meant as lists."""
    return AmbiguousError(error, AS_THEY_STAND) if is_declared else error
