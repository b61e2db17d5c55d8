"""Finding the header of a list of edges, and the two columns that hold their ends."""

from itertools import combinations

import numpy as np

from lstui.inputs.formats.document import quoted
from lstui.inputs.formats.tables.cells import MISSING, VALUE_NAME, number
from lstui.inputs.formats.tables.table import EMPTY, AmbiguousError, Table
from lstui.inputs.formats.tables.titles import names_ends

HEADER = {"header": True}
NO_HEADER = {"header": False}
# Rows of more numbers than two ends, a weight and a time are seldom edges.
MAX_PLAIN_WIDTH = 4
# Columns are compared by this many rows, and only this many of them.
COMPARED_ROWS = 2000
COMPARED_COLUMNS = 12


def has_header(table: Table) -> bool:
    """Whether the first row names the columns in words. A row of numbers is judged later."""
    cells = table.row(0)
    options = table.document.options
    words = [k for k, cell in enumerate(cells) if number(cell) is None]
    if options.header is False:
        return False
    if not words:  # pandas calls columns without a name 0 and 1
        is_above_names = np.isnan(table.values(table.column(0)[1:COMPARED_ROWS])).all()
        return cells == ["0", "1"] and len(table) > 1 and bool(is_above_names)
    named = names_ends(table, cells)
    if options.header or (named and options.columns):
        return True
    rest = table.below(1)
    above_numbers = [
        k
        for k in words[:COMPARED_COLUMNS]
        if len(rest) and not MISSING.fullmatch(cells[k]) and _is_numeric(rest, k, COMPARED_ROWS)
    ]
    is_from_pandas = not cells[0] or cells[:2] == ["0", "1"]
    if above_numbers and (named or is_from_pandas or len(words) == len(cells)):
        return True
    left, right = (table.column(k) for k in named or _first_two(cells))
    is_other = (left != left[0]) | (right != right[0])
    ends = [left[0], right[0]]
    recurs = (is_other & (np.isin(left, ends) | np.isin(right, ends))).any()
    if named and not recurs:
        return True
    has_value = any(number(cell) is not None for cell in cells[2:])
    is_edge = recurs or has_value or not len(rest)
    if named or not is_edge or set(above_numbers) & {0, 1}:
        raise table.doubt(0, "may be a header or an edge", HEADER, NO_HEADER)
    return False


def end_columns_of(table: Table, header: list[str]) -> tuple[int, int]:
    """Return the columns that the user or the header names, or else the only two that can be."""
    asked = table.document.options.ends
    named = names_ends(table, header)
    numbers = [str(k + 1) for k in range(table.widths.max())] if asked else []
    if asked and set(asked) <= set(numbers):
        return int(asked[0]) - 1, int(asked[1]) - 1
    if asked and not (named and {header[k].lower() for k in named} == set(asked)):
        raise table.document.error(0, f"there are no columns {quoted([','.join(asked)])}")
    if named is None:
        return _unnamed_columns(table, header)
    first = table.column(0)
    if len(table.sample[-1]) != len(header) + 1 or (np.diff(first) <= 0).any() or first[0] < 0:
        return named
    # R and pandas write no name above their row numbers. They quote or indent the other names.
    above = table.document.text.split("\n", int(table.lines[0]) - 1)[:-1]
    if next(filter(str.strip, reversed(above)), "").startswith((" ", '"')):
        return named[0] + 1, named[1] + 1
    choices = [_choice(named[0] + shift, named[1] + shift) for shift in (0, 1)]
    cause = "has one cell more than the header, so it may start with its number"
    raise table.doubt(0, cause, *choices)


def _unnamed_columns(table: Table, header: list[str]) -> tuple[int, int]:
    """Return the first two columns, if the others hold numbers and cannot be taken for ends."""
    if not header:
        _check_even(table)
    width = min(int(table.widths.max()), COMPARED_COLUMNS)
    names = [*(name.lower() for name in header), *[""] * width]
    filled = [k for k in range(width) if (table.column(k) != EMPTY).any()]
    if header and len(filled) > 2 and not names[filled[0]]:  # the row numbers of pandas
        del filled[0]
    if len(filled) < 2:
        raise table.error(0, f"expected two vertices, found {quoted(table.row(0))}")
    cells = {k: set(table.column(k)[:COMPARED_ROWS].tolist()) for k in filled}
    kinds = {k: _kind(table, cells[k]) for k in filled}
    left, right, *others = filled
    # Ids and years differ from vertices, and row numbers have no repeats.
    is_keyed = len(cells[left]) == min(len(table), COMPARED_ROWS) > 3
    is_odd = is_keyed or cells[left].isdisjoint(cells[right])

    def is_left_over(k: int) -> bool:
        """Whether a further column has words, or could be an end as well."""
        is_alike = kinds[k] == kinds[right] and len(cells[k]) > 1
        is_rival = bool(header) or (is_odd and not cells[k].isdisjoint(cells[left] | cells[right]))
        is_value = VALUE_NAME.fullmatch(names[k])
        return not is_value and ((is_alike and is_rival) or not _is_numeric(table, k, len(table)))

    has_value = any(VALUE_NAME.fullmatch(names[k]) for k in (left, right))
    are_alike = kinds[left] == kinds[right] and not has_value
    if are_alike and len(filled) <= MAX_PLAIN_WIDTH and not any(map(is_left_over, others)):
        return left, right
    pairs = []
    for one, other in combinations(filled[:MAX_PLAIN_WIDTH], 2):
        is_usual = are_alike and not header and (one, other) == (left, right)
        is_copy = np.array_equal(table.column(one), table.column(other))
        if (is_usual or cells[one] & cells[other]) and not is_copy:
            pairs.append(_choice(one, other))
    cause = "does not show which two columns are the ends of an edge (--columns A,B names them)"
    raise table.doubt(0, cause, *pairs[:3])


def _check_even(table: Table) -> None:
    """Refuse rows of several lengths, which may have titles above them or be adjacency lists."""
    widths = table.without_empty_cells().widths
    usual = int(np.bincount(widths).argmax())
    odd = np.flatnonzero(widths != usual)
    if not len(odd):
        return
    choices = list[dict[str, object]]()
    if odd[-1] < min(2 * len(odd) + 2, len(table) - 2):
        choices.append({"skip_rows": int(table.lines[odd[-1]])})
    is_keyed = len(set(table.column(0)[:COMPARED_ROWS].tolist())) == min(len(table), COMPARED_ROWS)
    choices.append({"input_format": "adjlist"} if is_keyed or widths.min() < 2 else _choice(0, 1))
    cause = f"the row has a length of {widths[odd[0]]}, and most have {usual}"
    raise AmbiguousError(table.error(int(odd[0]), cause), *choices)


def _first_two(cells: list[str]) -> list[int]:
    return [*(k for k, cell in enumerate(cells) if cell), len(cells)][:2]


def _choice(left: int, right: int) -> dict[str, object]:
    return {"columns": f"{left + 1},{right + 1}"}


def _is_numeric(table: Table, column: int, rows: int) -> bool:
    return not np.isnan(table.values(table.column(column)[:rows])).any()


def _kind(table: Table, codes: set[int]) -> str:
    """Say what most of these cells are."""
    texts = list(map(table.text, codes))
    numbers = [value for value in map(number, texts) if value is not None]
    if 2 * len(numbers) >= len(texts):
        wholes = sum(value.is_integer() for value in numbers)
        return "whole" if 2 * wholes > len(numbers) else "real"
    return "tuple" if all(text.startswith("(") and "," in text for text in texts) else "word"
