"""Telling what a cell holds: a number, a word of a title, or the name of a column of ends."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
# What programs and spreadsheets write where they have no value.
MISSING = re.compile(r"NA|N/A|n/a|NaN|nan|NULL|null|None|<NA>|#N/A|#[A-Z/0]{3,6}[!?]")
# The usual names for the two ends of an edge, without the nouns that may go with them.
END_NAMES = re.compile(
    r"(source|src|origin) (target|destination|dest|dst|sink|tgt|trg)|from to|start end|tail head"
    r"|parent child|first second|row col(umn)?|u v|i j|(?P<stem>[a-z]{3,}|v|)"
    r"(1 (?P=stem)2|a (?P=stem)b)|level0 level1"
)
NOUNS = re.compile(r"node|vertex|id\b|name|label|[\W_]")
# The names of columns that say something about an edge or a vertex, and so are not its ends.
VALUE_NAME = re.compile(
    r".*weight.*|wt?|values?|costs?|counts?|times|length|distance|capacity|degree|colou?r"
)
# Only so many columns of a header are searched for those names.
MAX_SEARCHED_COLUMNS = 40


def number(cell: str) -> float | None:
    """Parse a cell with a decimal point or comma. Return None if it is no finite number."""
    value = float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else None
    return value if value is not None and math.isfinite(value) else None


def whole_number(cell: str) -> int | None:
    """Return the value of a cell such as 7, 007 or 7.0e+00, or None for any other cell."""
    if not re.fullmatch(r"\+?\d{1,18}(?:\.\d{0,30})?(?:[eE][+-]?\d\d?)?", cell):
        return None
    value = Decimal(cell)
    return int(value) if value == value.to_integral() and value < 10**18 else None


def all_counts(cells: list[str]) -> bool:
    """Whether all cells are whole numbers of 0 or more, written in digits alone."""
    return all(cell.isdecimal() for cell in cells)


def is_title(cells: list[str]) -> bool:
    """Whether the cells are words, and not a damaged line of numbers."""
    text = " ".join(cells)
    if len(cells) > 1 and None not in map(number, cells[:2]):
        return False
    return bool(re.search(r"[^\W\d_]{2}|^[^\W\d_] ?=", text)) or not re.search(r"\d", text)


def end_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Return where a header has the two ends of an edge, if it calls them by usual names.

    >>> end_columns(["Id", "Weight", "FromNodeId", "ToNodeId"]), end_columns(["node_1", "node_2"])
    ((2, 3), (0, 1))
    """
    return _end_columns(tuple(cells[:MAX_SEARCHED_COLUMNS]))


@lru_cache(maxsize=100)  # JSON repeats the names for each edge
def _end_columns(cells: tuple[str, ...]) -> tuple[int, int] | None:
    names = {
        place: NOUNS.sub("", cell[:40].lower())
        for place, cell in enumerate(cells)
        if cell.lower() not in ("a", "b") and re.search("[a-z]", cell.lower())
    }
    pairs = [
        (left, right)
        for left in names
        for right in names
        if END_NAMES.fullmatch(f"{names[left]} {names[right]}")
    ]
    # Beside source and target, there may be start and end, or source_id and target_id.
    exact = [pair for pair in pairs if [cells[k].lower() for k in pair] == ["source", "target"]]
    return (exact or pairs)[0] if exact or len(pairs) == 1 else None
