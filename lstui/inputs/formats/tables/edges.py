"""Edge lists: two columns of ends, perhaps below a header or counts, and beside other columns."""

import numpy as np

from lsengine.arrays import Integers
from lstui.inputs.formats.document import quoted
from lstui.inputs.formats.graph_builder import GraphBuilder, Labels
from lstui.inputs.formats.tables import counts
from lstui.inputs.formats.tables.cells import whole_number
from lstui.inputs.formats.tables.columns import (
    COMPARED_ROWS,
    HEADER,
    NO_HEADER,
    end_columns_of,
    has_header,
)
from lstui.inputs.formats.tables.counts import Counts
from lstui.inputs.formats.tables.table import EMPTY, AmbiguousError, Table
from lstui.inputs.formats.tables.titles import below_titles, names_ends
from lstui.inputs.formats.tables.vertices import (
    by_first_mention,
    distinct_cells,
    padded,
    span,
    vertices,
)
from lstui.inputs.instance import Instance
from lstui.inputs.options import NAMED


def read(table: Table) -> Instance:
    """Read the edges, if every row and every column is accounted for."""
    document = table.document
    table = below_titles(table)
    declared = counts.counts_in_remarks(table)
    table, above = counts.below_counts(table)
    counts.check_no_vertex_rows(table, above)
    is_headed = len(table) > 0 and above is None and has_header(table)
    header = table.row(0) if is_headed else []
    table = table.below(int(is_headed))
    if not len(table):
        raise document.error(0, "no graph here: there is no edge")
    columns = end_columns_of(table, header)
    ends = _ends(table, columns, header)
    if header and len(ends) > 1 and ends[0, 0] == ends[0, 1] < 0 and ends[0, 0] not in ends[1:]:
        raise table.error(0, "this row may belong to the header, as one of units does; remove it")
    is_named = names_ends(table, header) is not None
    if above is None and not is_named:
        is_taken, above = _first_pair(table, ends, is_headed)
        table = table.below(int(is_taken))
        ends = ends[int(is_taken) :]
    if above and above.m is None and above.n != span(ends) and not document.options.vertices:
        error = document.error(above.line, f"{above.n} may be the number of vertices, or not")
        raise AmbiguousError(error, {"skip_rows": above.line, "vertices": above.n})
    n, m, line = above or declared
    if m is not None and len(ends) < m:
        raise document.cut_off(line, m, len(ends))
    builder = GraphBuilder(document, notes=list(table.notes))
    if header and not is_named:
        builder.notes.append(f"took {quoted(header)} for the names of the columns")
    labels, pairs = _vertices(table, ends, document.options.vertices or n, is_exact=bool(above))
    has_zeros = _note_weights(builder, table, max(columns) + 1)
    instance = builder.finish(labels, pairs)
    if above and m not in (None, len(ends), instance.problem.m):
        raise document.cut_off(line, m, len(ends))
    if has_zeros and len(labels) > 3 and instance.density == 1:
        cause = "every pair is listed, some with the value 0; remove the rows that are no edges"
        raise document.error(0, cause)
    return instance


def _ends(table: Table, columns: tuple[int, int], header: list[str]) -> Integers:
    """Return the codes of the two ends of each edge."""
    ends = np.column_stack([table.column(k) for k in columns])
    if ends.min() >= 0:
        return ends
    if (ends == EMPTY).any():
        row, end = np.argwhere(ends == EMPTY)[0]
        raise table.error(row, f"column {columns[end] + 1} is empty, and an edge has two ends")
    # Files that have been joined repeat the header.
    names = [header[k] for k in columns if k < len(header) and whole_number(header[k]) is None]
    if len(names) == 2:
        is_name = np.isin(ends, [~table.words.index(name) for name in names])
        if np.array_equal(is_name[:, 0], is_name[:, 1]) and not is_name.all():
            return _as_numbers(table, ends[~is_name[:, 0]])
    return _as_numbers(table, ends)


def _as_numbers(table: Table, ends: Integers) -> Integers:
    """Turn 007 and 7.0 into 7, if all ends are such numbers and no two names become one."""
    if whole_number(table.text(ends[0, 0])) is None:
        return ends
    distinct, places = distinct_cells(ends)
    texts = list(map(table.text, distinct.tolist()))
    numbers = list(map(whole_number, texts))
    if None in numbers:
        return ends
    # A program may have written one column as floats.
    has_point = np.array(["." in text for text in texts])
    left, right = has_point[places].T
    is_by_column = (left != right).all() and (left.all() or right.all())
    spellings = set(zip(numbers, has_point, strict=True)) if is_by_column else set(numbers)
    return np.array(numbers)[places] if len(spellings) == len(texts) else ends


def _first_pair(table: Table, ends: Integers, is_headed: bool) -> tuple[bool, Counts | None]:
    """Return whether a first row of numbers is no edge, and the counts if that is what it has."""
    document = table.document
    asked = document.options.header
    if asked is False or (asked and is_headed) or ends[0].min() < 0:
        return False, None
    cells = table.row(0)
    found = Counts(int(ends[0, 0]), int(ends[0, 1]), int(table.lines[0]))
    may_be_counts = counts.may_be_counts(ends)
    is_csv = table.separator in (",", ";") or document.extension in (".csv", ".tsv")
    is_csv |= table.separator == "\t" and bool(ends[1:].all())
    may_be_names = is_csv and not is_headed and cells == list(map(str, range(len(cells))))
    if asked:  # a title may be the header that is meant
        is_taken = may_be_counts or may_be_names or not table.notes
        return is_taken, found if may_be_counts and not may_be_names else None
    if may_be_counts and counts.are_counts(ends):
        return True, found
    if not (may_be_counts or may_be_names):
        return False, None
    meaning = "the names that pandas gives to columns"
    if not may_be_names:
        meaning = "the numbers of vertices and edges"
        if found.m != len(ends) - 1:
            meaning += f" of a file that is cut off or holds more, as {len(ends) - 1} rows follow"
    skipping = {"skip_rows": found.line - 1} if is_headed else {}
    raise table.doubt(0, f"may be an edge, or {meaning}", skipping | NO_HEADER, skipping | HEADER)


def _vertices(
    table: Table, ends: Integers, n: int | str | None, *, is_exact: bool
) -> tuple[Labels, Integers]:
    """Return the labels, and the edges as places among them. `is_exact` says that a row gave n."""
    if counts.is_two_sided(table) and ends.min(initial=0) >= 0:
        distinct, places = distinct_cells(2 * ends + np.arange(2))
        order, places = by_first_mention(places, len(distinct))
        names = [f"{('left', 'right')[code % 2]} {code // 2}" for code in distinct[order].tolist()]
        return padded(table, names, n), places
    if len(ends) > 1 and not ends[-1].any() and ends[:-1].all():
        raise table.error(-1, "'0 0' may only mark the end; remove it")
    if len(ends) > 2 and 0 <= ends.min() <= ends.max() <= 1:
        raise table.error(0, "the rows have only 0 and 1, but are not those of a square matrix")
    if isinstance(n, int) and not (is_exact or table.document.options.vertices) and span(ends) > n:
        labels, pairs = vertices(table, ends, NAMED)  # SNAP counts vertices whose ids have gaps
        return padded(table, labels, n), pairs
    return vertices(table, ends, n)


def _note_weights(builder: GraphBuilder, table: Table, column: int) -> bool:
    """Record whether the edges have weights, and return whether one of these is 0."""
    builder.edge_weights = bool(table.separator) and "'weight':" in table.document.head
    if column >= table.widths.max(initial=0):
        return False
    weights = table.values(table.column(column)[:COMPARED_ROWS])
    builder.edge_weights |= bool((~np.isnan(weights) & (weights != 1)).any())
    if (weights == 0).any():
        builder.notes.append("kept the edges of weight 0")
    return bool((weights == 0).any())
