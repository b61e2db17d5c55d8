"""Laying out the columns of a table on screen. A number is shown whole or not at all."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Generic, TypeVar

from rich.cells import cell_len, set_cell_size

from lstui.reports.columns import COLUMN_GAP, Column, drop_by_rank, padded, total_width

Item = TypeVar("Item")

# The space between columns grows with the room, but not so far that the eye loses the row.
MAX_GAP = 6
# Text is not cut shorter than this, as names could then no longer be told apart.
MIN_TEXT_WIDTH = 14


Widths = dict[Column[Item], int]


class ColumnLayout(Generic[Item]):
    """Decides which columns are shown and how wide, and formats the lines of a table.

    A column asks for the width of the widest cell that has been in view, so scrolling only widens.

    Attributes:
        all: All columns, whether shown or not.
        widths: The columns that are shown, in order, with their widths.
        min_gap: The least space between columns.
        hidden_left: How many of the columns that scroll are out of view.
        hidden_right: How many are left out on the right for lack of room.
    """

    def __init__(self, columns: Sequence[Column[Item]], *, header: bool = True) -> None:
        self.all = list(columns)
        self.widths: Widths[Item] = {}
        self.min_gap = COLUMN_GAP
        self.gap = COLUMN_GAP
        self.hidden_left = 0
        self.hidden_right = 0
        self.sort_column: Column[Item] | None = None
        self.descending = False
        self._group_lines = max((len(column.group.splitlines()) for column in columns), default=0)
        title_lines = max((column.title.count("\n") + 1 for column in columns), default=1)
        self.header_lines = self._group_lines + title_lines if header else 0
        self._wanted_widths: dict[Column[Item], int] = {}

    def forget_widths(self) -> None:
        """Let the columns shrink to the rows that are fitted next."""
        self._wanted_widths = {}

    def fit(self, rows: Sequence[Item], room: int) -> None:
        """Fit the columns to `room`, for the rows in view.

        Until they fit, it cuts the first column, leaves out columns by rank, cuts the other text
        columns, and leaves out columns from the right, in this order.
        """
        if not self.all:
            return
        self._measure(rows)
        first = self.all[0]
        hidden = [column for column in self.all if column.scrolls][: self.hidden_left]
        candidates = [column for column in self.all if column not in hidden]
        widths = {column: self._wanted_widths[column] for column in candidates}
        self._widen_for_groups(widths)
        self._cut_text(widths, [first], max(room // 3, MIN_TEXT_WIDTH), room)
        drop_by_rank(widths, room, self.min_gap)
        self._cut_text(widths, list(widths), MIN_TEXT_WIDTH, room)
        self.hidden_right = 0
        while self._spare(widths, room) < 0 and len(widths) > 1:
            widths.popitem()
            self._widen_for_groups(widths)
            self.hidden_right += 1
        for column in widths:  # what was left out may have made room for text that was cut
            if not column.numeric:
                cut = self._wanted_widths[column] - widths[column]
                widths[column] += max(0, min(cut, self._spare(widths, room)))
        self.widths = widths
        spare = max(0, self._spare(widths, room))
        self.gap = min(self.min_gap + spare // len(widths), MAX_GAP)

    def header(self, line: int) -> str:
        """Return a line of the header. The titles are at the bottom, and the groups above them."""
        if line >= self._group_lines:
            from_end = self.header_lines - line
            return "".join(
                self._cell(column, _line_of(self._title(column), from_end))
                for column in self.widths
            )
        text = ""
        for heading, group in groupby(self.widths, lambda column: column.group):
            name = _line_of(heading, self._group_lines - line)
            width = total_width([self.widths[column] for column in group], self.gap)
            text += padded(name, width, left=False) + " " * self.gap
        return text

    def cells(self, row: Item) -> Iterator[tuple[str, str]]:
        """Yield the padded text and the style of each cell of a row."""
        for column in self.widths:
            yield self._cell(column, column.text(row)), column.style(row) or "none"

    def column_at(self, x: int) -> Column[Item] | None:
        right_edge = 0
        for column, width in self.widths.items():
            right_edge += width + self.gap
            if x < right_edge:
                return column
        return None

    def _measure(self, rows: Sequence[Item]) -> None:
        for column in self.all:
            texts = [column.text(row) for row in rows]
            if self.header_lines:
                texts += self._title(column).split("\n")
            so_far = self._wanted_widths.get(column, column.min_width)
            self._wanted_widths[column] = max([so_far, *map(cell_len, texts)])

    def _title(self, column: Column[Item]) -> str:
        if column is not self.sort_column:
            return column.title
        return column.title + ("▼" if self.descending else "▲")

    def _cell(self, column: Column[Item], text: str) -> str:
        width = self.widths[column]
        if cell_len(text) > width:
            text = "#" * width if column.numeric else set_cell_size(text, width - 1) + "…"
        return padded(text, width, left=not column.numeric) + " " * self.gap

    def _cut_text(
        self, widths: Widths[Item], columns: Sequence[Column[Item]], min_width: int, room: int
    ) -> None:
        """Narrow the text columns among `columns`, widest first, as far as `room` requires."""
        for column in sorted(columns, key=lambda column: -widths[column]):
            excess = -self._spare(widths, room)
            if not column.numeric and excess > 0 and widths[column] > min_width:
                widths[column] = max(min_width, widths[column] - excess)

    def _widen_for_groups(self, widths: Widths[Item]) -> None:
        """Widen the first column of each group until the group's heading fits."""
        for name, group in groupby(list(widths), lambda column: column.group):
            members = list(group)
            longest = max(map(cell_len, name.split("\n")))
            excess = longest - total_width([widths[column] for column in members], self.min_gap)
            widths[members[0]] += max(0, excess)

    def _spare(self, widths: Widths[Item], room: int) -> int:
        """Return the room that these columns leave. It is negative if they do not fit."""
        return room - total_width(widths.values(), self.min_gap)


def _line_of(text: str, from_end: int) -> str:
    """Return a line of a text, where 1 is the last. Above the first, lines are empty."""
    lines = text.split("\n")
    return lines[-from_end] if from_end <= len(lines) else ""
