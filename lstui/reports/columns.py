"""The columns of a list of anything, for the commands and the TUI, and fitting them to a width."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from rich.cells import cell_len

from lstui.reports.labels import natural_order

Item = TypeVar("Item")

# The spaces between two columns.
COLUMN_GAP = 2


@dataclass(frozen=True, eq=False)
class Column(Generic[Item]):
    """A column of a table, with the functions that give an item's text and style in it.

    Attributes:
        title: It may have several lines, and so may `group`.
        numeric: Whether it is aligned right, and is never cut.
        drop_rank: Where room is short, the highest ranks are left out first. Rank 0 stays.
        sort_key: Gives what to sort by, or None for a missing value. By default it is the text,
            in its natural order.
        group: A heading above this column and its neighbours of the same group.
        min_width: Room that is kept for it, so that changing values do not move the other columns.
        scrolls: Whether it can be scrolled out of view to the left.
    """

    title: str
    text: Callable[[Item], str]
    numeric: bool = True
    drop_rank: int = 0
    sort_key: Callable[[Item], Any] | None = None
    style: Callable[[Item], str] = lambda item: ""
    group: str = ""
    min_width: int = 0
    scrolls: bool = False

    def order(self, item: Item) -> Any:
        """Return what the item is sorted by in this column."""
        return self.sort_key(item) if self.sort_key else natural_order(self.text(item))


def text_width(text: str) -> int:
    """Return the number of terminal cells that the text takes."""
    return len(text) if text.isascii() else cell_len(text)


def padded(text: str, width: int, *, left: bool) -> str:
    """Align the text left or right in `width` terminal cells."""
    space = " " * (width - text_width(text))
    return text + space if left else space + text


def total_width(widths: Collection[int], gap: int = COLUMN_GAP) -> int:
    return sum(widths) + gap * (len(widths) - 1)


def drop_by_rank(widths: dict[Column[Item], int], room: float, gap: int = COLUMN_GAP) -> None:
    """Remove columns until the others fit `room`, or only those of rank 0 are left."""
    for column in sorted(widths, key=lambda column: -column.drop_rank):
        if column.drop_rank and total_width(widths.values(), gap) > room:
            del widths[column]


def fitting_widths(
    columns: Sequence[Column[Item]], rows: Sequence[Item], room: float
) -> dict[Column[Item], int]:
    """Return the columns that there is room for, with the widths of their longest texts."""
    widths = {
        column: max(map(text_width, [column.title, *map(column.text, rows)])) for column in columns
    }
    drop_by_rank(widths, room)
    return widths


def folded(
    heading: str, width: int, pieces: re.Pattern[str], length: Callable[[str], int] = text_width
) -> str:
    r"""Break a heading into lines, which have at most this width where that is possible.

    A word is broken into its `pieces` only if it is too wide for a line of its own.

    >>> folded("cover+mine.py:triangles tol=1e-05", 14, re.compile(r"\w+\W?")).splitlines()
    ['cover+mine.py:', 'triangles', 'tol=1e-05']
    """
    lines: list[str] = []
    for word in heading.split():
        if lines and length(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for piece in pieces.findall(word):
            if lines[-1] and length(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] += piece
    return "\n".join(lines)
