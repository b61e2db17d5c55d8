"""A dense adjacency matrix, with or without names for its rows and columns."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lstui.inputs.formats.document import CUT_OFF, Document, quoted
from lstui.inputs.formats.graph_builder import GraphBuilder, labels_from_names
from lstui.inputs.formats.tables.cells import MISSING, all_counts, number
from lstui.inputs.formats.tables.table import EMPTY, SAMPLE_ROWS, AmbiguousError, Table, table_of
from lstui.inputs.formats.tables.titles import below_titles
from lstui.inputs.instance import Instance

# What a cell can be. A mark means nothing on the diagonal, and is refused elsewhere.
ZERO, ONE, OTHER_NUMBER, BLANK, MARK, WORD = range(6)
# What people, R and Julia write in place of 0 and 1, and on the diagonal.
SPELLINGS = {"": BLANK} | dict.fromkeys(["inf", "\\", "*", "—", "–"], MARK)
SPELLINGS |= dict.fromkeys(["-", ".", "⋅", "·", "no", "false"], ZERO)
SPELLINGS |= dict.fromkeys(["x", "yes", "true"], ONE)
# A square of up to this many columns is as likely a list of edges.
NARROW = 4
# R prints the names of rows and columns as [1,] and [,1].
R_NAME = re.compile(r"\[,?(\d+),?\]")


def is_like_matrix(table: Table) -> bool:
    """Whether the table is about square and nearly all 0 and 1, so that it is no list of edges."""
    kinds = [_kind(cell) for cells in table.sample for cell in cells[1:SAMPLE_ROWS]]
    bits = sum(kind in (ZERO, ONE, BLANK) for kind in kinds)
    width = max(map(len, table.sample))
    return width > 3 and len(table) < 2 * width + 5 and 5 * bits >= 4 * len(kinds)


def read(table: Table) -> Instance:
    """Read a square matrix, in which every entry off the diagonal that is not 0 is an edge."""
    document = table.document
    table = _below_size(below_titles(table))
    grid, kinds = _grid(table)
    top, left = _borders(table, grid, kinds)
    columns = [R_NAME.sub(r"\1", table.text(code)) for code in grid[0, left:].tolist()]
    rows = [R_NAME.sub(r"\1", table.text(code)) for code in grid[top:, 0].tolist()]
    n = len(columns)
    if top and left and (extra := set(columns) - set(rows)) and len(extra) == n - len(rows) == 1:
        raise table.error(0, f"the column {quoted([*extra])} has no row; is it a vertex?")
    if len(rows) != n:
        doubt = CUT_OFF if len(rows) < n else "a file holds one square matrix"
        cause = f"the matrix has {n} columns and {len(rows)} rows; {doubt}"
        raise table.error(min(top + n, len(table) - 1), cause)
    is_matched = bool(top and left) and sorted(rows) == sorted(columns)
    order = np.argsort(columns)[np.argsort(np.argsort(rows))] if is_matched else np.arange(n)
    grid, kinds = (one[top:, order + left] for one in (grid, kinds))
    _check_entries(table.below(top), grid, kinds, is_named=bool(top or left))
    is_weighted = bool((kinds == OTHER_NUMBER).any())
    is_symmetric = np.array_equal(grid, grid.T)
    is_hollow = not np.isin(kinds.diagonal(), (ONE, OTHER_NUMBER)).any()
    if top and left:
        fits = (is_symmetric and is_hollow) or (is_matched and (n > NARROW or not all_counts(rows)))
    elif n > NARROW:
        fits = is_symmetric or is_hollow or not is_weighted
    else:
        fits = (is_symmetric and is_hollow) or not (is_weighted or top or left)
    if not ((fits and n > 1) or document.options.input_format == "matrix"):
        raise document.error(0, "the table is square, but its rows and columns are not alike")
    if top and not is_matched:
        _check_are_names(table, columns, "row")
    if left and not is_matched:
        _check_are_names(table, rows, "column")
    labels = labels_from_names(rows if left else columns) if top or left else range(1, n + 1)
    name, count = Counter(labels).most_common(1)[0]
    if count > 1 or "" in labels:
        cause = f"two vertices are called {quoted([str(name)])}"
        raise table.error(
            0, cause if count > 1 else f"vertex {list(labels).index('') + 1} has no name"
        )
    if (
        2 * np.count_nonzero(kinds[-1] == OTHER_NUMBER) > n > 3
        and OTHER_NUMBER not in kinds[:-1, :-1]
    ):
        raise table.error(
            -1, "only the last row and column are not 0/1; remove them if they are totals"
        )
    builder = GraphBuilder(document, edge_weights=is_weighted, notes=list(table.notes))
    arcs = (kinds == ONE) | (kinds == OTHER_NUMBER)
    check_has_zero(builder, arcs)
    check_diagonal(document, table.values(grid.diagonal()))
    return builder.finish_matrix(labels, arcs)


def check_has_zero(builder: GraphBuilder, arcs: Booleans) -> None:
    """Refuse a matrix of distances or signs, which would make a complete graph of any graph."""
    n = len(arcs)
    if builder.edge_weights and n > 3 and (arcs | np.eye(n, dtype=np.bool_)).all():
        cause = "the matrix is not 0/1, and has no 0 off its diagonal"
        raise builder.document.error(0, f"{cause}, so it does not say which pairs are edges")


def check_diagonal(document: Document, diagonal: Floats) -> None:
    if (diagonal > 0).all() and diagonal.min() < diagonal.max() and not document.options.unweighted:
        cause = "the diagonal may hold the weights of the vertices; put them in a file of their own"
        raise document.error(0, f"{cause} for --weights, or give --unweighted")


def _kind(cell: str) -> int:
    value = number(cell)
    if value is None:
        return SPELLINGS.get(cell.lower(), MARK if MISSING.fullmatch(cell) else WORD)
    return {0.0: ZERO, 1.0: ONE}.get(value, OTHER_NUMBER)


def _are_words(kinds: Integers) -> bool:
    return 2 * int(np.count_nonzero(kinds == WORD)) >= len(kinds) > 0


def _variety(codes: Integers) -> int:
    return len(set(codes.tolist()))


def _below_size(table: Table) -> Table:
    """Take off a first row with n, or with n and m, and take runs such as 0110 apart."""
    last = table.sample[-1]
    is_run = len(last) == 1 and not last[0].strip("01")
    width = len(last[0]) if is_run else int(table.widths[-1])
    if len(table) > 2 * width + 5:
        raise table.error(width, f"more rows than the {width} columns of a square matrix")
    table.document.options.check_matrix(width - 1, table.document.place)
    first = table.row(0)
    is_size = first[0] in (str(width), str(width - 1)) and all_counts(first)
    table = table.below(int(is_size and len(first) <= 2 < width and len(table) > 1))
    if is_run:
        rows = ((line, "".join(cells)) for line, cells in table.rows())
        return replace(table_of(table.document, rows), notes=table.notes)
    return table


def _grid(table: Table) -> tuple[Integers, Integers]:
    """Return the codes and the kinds of the cells, with a corner, and with any names first."""
    width = int(np.bincount(table.widths[-SAMPLE_ROWS:][len(table) > 1 :]).argmax())
    is_odd = table.widths != width
    is_odd[0] &= table.widths[0] != width - 1
    if is_odd.any():
        place = int(is_odd.argmax())
        raise table.error(place, f"the row has {table.widths[place]} cells, and others {width}")
    grid = (table.cells if table.is_even else np.insert(table.cells, 0, EMPTY)).reshape(-1, width)
    grid = grid.compress((grid != EMPTY).any(axis=0), axis=1)
    kinds = np.minimum(grid, OTHER_NUMBER).astype(np.int8)
    kinds[grid < 0] = np.array([_kind(word) for word in table.words], np.int8)[~grid[grid < 0]]
    is_last = kinds[0, -1] == WORD and set(grid[1:, -1].tolist()) == set(grid[0, :-1].tolist())
    if is_last or (_are_words(kinds[1:, -1]) and not _are_words(kinds[1:, 0])):
        return np.roll(grid, 1, axis=1), np.roll(kinds, 1, axis=1)
    return grid, kinds


def _borders(table: Table, grid: Integers, kinds: Integers) -> tuple[int, int]:
    """Return how many rows and how many columns hold names, which is one or none."""
    rows, columns = grid.shape
    top = _are_words(kinds[0, 1:])
    left = _are_words(kinds[1:, 0])
    if rows == columns > 1 and not (top or left):
        has_corner = kinds[0, 0] in (BLANK, WORD) and kinds[0, 0] != kinds[1, 1]
        is_framed = _variety(grid[0, 1:]) > 2 and (kinds[1:, 1:] != OTHER_NUMBER).all()
        top = left = bool(has_corner or is_framed)
    # A row or a column too many is a border, if it has more than the two values of entries.
    top |= rows == columns - left + 1 and _variety(grid[0]) >= min(3, columns)
    left |= columns == rows - top + 1 and _variety(grid[:, 0]) >= min(3, rows)
    return int(top), int(left)


def _check_are_names(table: Table, cells: list[str], side: str) -> None:
    """Refuse numbers beside a matrix, unless they count its rows or are said to be names."""
    numbers = list(map(number, cells))
    n = len(cells)
    is_counted = numbers == list(range(1, n + 1)) or set(numbers) == set(range(n))
    is_padded = any(re.match(r"0\d", cell) for cell in cells)
    if not (None in numbers or is_counted or is_padded or table.document.options.header):
        cause = (
            f"the numbers in this {side} may be the names of the vertices, or their weights, "
            "which need a file of their own for --weights"
        )
        raise AmbiguousError(table.error(0, cause), {"header": True})


def _check_entries(table: Table, grid: Integers, kinds: Integers, *, is_named: bool) -> None:
    """Refuse a cell that is no entry. An empty one is 0 if all are, or if its mirror image says."""
    is_blank = kinds == BLANK
    has_zeros = np.count_nonzero(kinds == ZERO) > np.count_nonzero(kinds.diagonal() == ZERO)
    is_bad = (kinds >= MARK) | (is_blank & (not is_named or (has_zeros & is_blank.T)))
    np.fill_diagonal(is_bad, kinds.diagonal() == WORD)
    if is_bad.any():
        row, column = divmod(int(is_bad.argmax()), len(grid))
        cell = quoted([table.text(grid[row, column])])
        raise table.error(row, f"expected a number as entry {column + 1} of the row, found {cell}")
