"""Taking the titles off a table."""

import re
from dataclasses import replace

import numpy as np

from lstui.inputs.formats.document import skipped_note
from lstui.inputs.formats.tables.cells import end_columns, is_title, number
from lstui.inputs.formats.tables.table import EMPTY, Table

MAX_TITLE_ROWS = 12
# A row with more numbers may give something to each vertex.
MAX_TITLE_NUMBERS = 3


def below_titles(table: Table, *, has_columns: bool = True) -> Table:
    """Return the table without the rows of words at its top that cannot be part of it.

    If it `has_columns`, the last such row stays if it is long enough to name them.
    """
    rows = [table.row(place) for place in range(min(len(table), MAX_TITLE_ROWS))]
    length = max(map(len, table.sample))
    is_numeric = None not in (number(cell) for row in table.sample for cell in row[:9] if cell)
    count = 0
    while count < len(rows) - 1 and _is_apart(table, count):
        cells, following = rows[count : count + 2]
        numbers = sum(number(cell) is not None for cell in cells)
        has_data = numbers > MAX_TITLE_NUMBERS or (count > 0 and cells[0].isdecimal())
        if has_data or (has_columns and names_ends(table, cells)):
            break
        is_full = len(cells) == length and sum(map(bool, cells)) > 1
        is_last = len(following) >= length and not (is_numeric and is_title(following))
        is_worded = is_title(cells) if is_numeric else _is_phrase(table, cells)
        may_belong = (has_columns and is_full and is_last) or not is_worded
        is_above_header = any(
            names_ends(table, rows[k]) and _is_apart(table, k)
            for k in range(len(rows))[count + 1 : count + 5]
        )
        if may_belong and not is_above_header:
            break
        count += 1
    titles = list(zip(table.lines[:count].tolist(), rows, strict=False))
    remarks = [*table.remarks, *((line, " ".join(cells)) for line, cells in titles)]
    notes = [*table.notes, *(skipped_note(*title) for title in titles[:3])]
    return replace(table.below(count), remarks=remarks, notes=notes)


def names_ends(table: Table, cells: list[str]) -> tuple[int, int] | None:
    """Return where a row has the names that `--columns` gives, or else usual names for the ends."""
    names = [cell.lower() for cell in cells]
    asked = table.document.options.ends
    if asked and not any(name.isdecimal() for name in asked) and set(asked) <= set(names):
        return names.index(asked[0]), names.index(asked[1])
    named = end_columns(cells)
    if named is None:
        return None
    # Names such as v1 or u are those of vertices, where the others have the same form.
    alike = [*(cells[k] for k in named), *table.sample[-1][:2]]
    forms = {re.sub(r"^[^\W\d]$", "x", re.sub(r"\d+", "0", name)) for name in alike}
    return named if len(forms) > 1 else None


def _is_apart(table: Table, place: int) -> bool:
    """Whether the row has words, and most of them stand nowhere below."""
    codes = table.codes(place)
    words = codes[codes < EMPTY][:20]
    below = table.below(place + 1).cells
    recurring = sum(bool((below == word).any()) for word in words)
    return 2 * recurring < len(words) and bool(np.isnan(table.values(words)).any())


def _is_phrase(table: Table, cells: list[str]) -> bool:
    """Whether the cells have more words than a name has, and one of them is long."""
    text = " ".join(cells).strip()
    name = max(cell.count(" ") for row in table.sample for cell in row)
    return text.count(" ") > name and bool(re.search(r"[^\W\d_]{4}|=", text))
