"""A table that formats only the rows in view.

Textual's DataTable takes seconds for thousands of rows. With 5,000, textual-fastdatatable takes ten
times as long as this to turn a page or to show other rows, and 100 MB more memory.
"""

from collections.abc import Callable, Hashable, Iterable, KeysView, Sequence
from itertools import groupby
from typing import Any, ClassVar, Generic, TypeVar

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from lstui.reports.columns import Column
from lstui.tui.keys import key
from lstui.tui.widgets.columns import ColumnLayout
from lstui.tui.widgets.repaint import LastSizeMixin

Item = TypeVar("Item")


class Table(ScrollView, LastSizeMixin, Generic[Item], can_focus=True):
    """A table of items with a cursor and marks. Both show as characters, and so need no colour.

    Attributes:
        rows: The items in the order shown.
        identity: Gives a key by which an item is recognised when the rows are replaced.
        empty_text: What is shown while there are no rows.
    """

    COMPONENT_CLASSES: ClassVar[set[str]] = {"table--cursor", "table--header"}
    BINDINGS: ClassVar[list[BindingType]] = [
        key("up,k", "move(-1)"),
        key("down,j", "move(1)"),
        key("pageup", "page(-1)"),
        key("pagedown", "page(1)"),
        key("home", "first_row"),
        key("end", "last_row"),
    ]

    class CursorMoved(Message):
        """Another item may be under the cursor."""

    class DoubleClicked(Message):
        """The user has clicked twice on the row under the cursor."""

    class HeaderClicked(Message):
        """The user has clicked the title of a column."""

        def __init__(self, column: Column[Any]) -> None:
            super().__init__()
            self.column = column

    def __init__(
        self,
        columns: Sequence[Column[Item]],
        identity: Callable[[Item], Hashable],
        *,
        id: str | None = None,
        mark_texts: tuple[str, str] = ("", ""),
        header: bool = True,
    ) -> None:
        """`mark_texts` are put before a row that is not marked, and before one that is."""
        super().__init__(id=id)
        self.rows: Sequence[Item] = ()
        self.cursor = 0
        self.identity = identity
        self.empty_text = ""
        self.columns = ColumnLayout(columns, header=header)
        self._marks: dict[Hashable, None] = {}
        self._unmarked_text, self._marked_text = mark_texts
        self._base_style = Style()
        self._fitted_size = Size()

    @property
    def current(self) -> Item | None:
        """The item under the cursor."""
        return self.rows[self.cursor] if self.rows else None

    @property
    def marked(self) -> KeysView[Hashable]:
        """The identities of the marked items, in the order of marking."""
        return self._marks.keys()

    def show(self, rows: Sequence[Item], *, cursor_at: Hashable = None) -> None:
        """Replace the rows. The cursor goes to the identity `cursor_at`, or stays on its item."""
        if cursor_at is None and self.current is not None:
            cursor_at = self.identity(self.current)
        old_cursor = self.cursor
        self.rows = rows
        self.cursor = self._index_of(cursor_at)
        size = Size(0, len(rows) + self.columns.header_lines)
        if size != self.virtual_size:
            self.virtual_size = size
        if self.cursor != old_cursor:
            self._scroll_to_cursor()
            self.call_after_refresh(self._scroll_to_cursor)
        self.redraw()

    def replace_columns(self, columns: Sequence[Column[Item]]) -> None:
        """Replace the columns and drop the rows. With the same titles, order and scrolling stay."""
        old, new = self.columns, ColumnLayout(columns)
        if _titles(old) == _titles(new):
            new.hidden_left = old.hidden_left
            if old.sort_column is not None:
                new.sort_column = new.all[old.all.index(old.sort_column)]
                new.descending = old.descending
        self.columns = new
        self.rows = ()

    def reset_cursor(self) -> None:
        """Make the cursor start at the top of the next rows shown, and not follow its item."""
        self.action_first_row()
        self.rows = ()

    def scroll_cursor_to_top(self) -> None:
        """Scroll so that as many as possible of the rows after the cursor are in view."""
        self.call_after_refresh(
            lambda: self.scroll_to(y=self.cursor, animate=False, immediate=True)
        )

    def redraw(self) -> None:
        """Show changes that were made to the items themselves."""
        self._fit_columns()
        self.refresh()

    def set_marks(self, identities: Iterable[Hashable]) -> None:
        """Mark just these items. Marks change nowhere else, so the screen always shows them."""
        old_marks = self.marked
        self._marks = dict.fromkeys(identities)
        changed = old_marks ^ self.marked
        top = self.scroll_offset.y
        for index, row in enumerate(self.rows[top : top + self._page_size], start=top):
            if self.identity(row) in changed:
                self._refresh_row(index)

    def toggle_mark(self) -> None:
        if self.current is None:
            return
        identity = self.identity(self.current)
        others = [other for other in self.marked if other != identity]
        self.set_marks(others if identity in self.marked else [*others, identity])

    def action_move(self, step: int) -> None:
        old_cursor = self.cursor
        self.cursor = self._clamped(old_cursor + step)
        if self.cursor != old_cursor:
            self._refresh_row(old_cursor)
            self._refresh_row(self.cursor)
            self._scroll_to_cursor()
            self.post_message(self.CursorMoved())

    def action_page(self, direction: int) -> None:
        self.action_move(direction * self._page_size)

    def action_first_row(self) -> None:
        self.action_move(-self.cursor)

    def action_last_row(self) -> None:
        self.action_move(len(self.rows))

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is None:
            return
        if offset.y >= self.columns.header_lines:
            self.action_move(self._index_at(offset.y) - self.cursor)
            if event.chain > 1:
                self.post_message(self.DoubleClicked())
        elif column := self.columns.column_at(offset.x - self._margin_width):
            self.post_message(self.HeaderClicked(column))

    def on_resize(self) -> None:
        self._scroll_to_cursor()
        if self._fit_columns():
            self.refresh()

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        self._fit_columns()

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base_style = self.rich_style  # it walks through the ancestors, so once for all lines
        if self._fitted_size != self.last_size:  # it is painted before it hears of a new size
            self._fit_columns()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        style = self._base_style
        index = self._index_at(y)
        segments = []
        if not self.rows:
            text = self.empty_text if y == self.size.height // 2 else ""
            segments = [Segment(text.center(self.size.width), style + self._muted_style)]
        elif y < self.columns.header_lines:
            style += self._muted_style + Style(bold=True)
            segments = [Segment(" " * self._margin_width + self.columns.header(y), style)]
        elif index < len(self.rows):
            has_cursor = self.can_focus and index == self.cursor
            if has_cursor:
                style += self.get_component_rich_style("table--cursor")
            segments = self._row_segments(self.rows[index], has_cursor, style)
        return Strip(segments).adjust_cell_length(self.size.width, style)

    def _row_segments(self, row: Item, has_cursor: bool, style: Style) -> list[Segment]:
        """Format a row. Neighbouring cells of one style share a segment, which paints faster."""
        margin = ">" if has_cursor else " "
        margin += self._marked_text if self.identity(row) in self.marked else self._unmarked_text
        segments = [Segment(margin.ljust(self._margin_width), style + Style(bold=True))]
        for cell_style, cells in groupby(self.columns.cells(row), lambda cell: cell[1]):
            text = "".join(cell_text for cell_text, _ in cells)
            segments.append(Segment(text, style + Style.parse(cell_style)))
        return segments

    @property
    def _muted_style(self) -> Style:
        return self.get_component_rich_style("table--header") + Style(bold=False)

    @property
    def _margin_width(self) -> int:
        """The width of the cursor, the mark and a space, which come before the first column."""
        return len(self._marked_text) + 2

    @property
    def _page_size(self) -> int:
        """How many rows are in view."""
        return max(1, self.last_size.height - self.columns.header_lines)

    def _clamped(self, index: int) -> int:
        return max(0, min(index, len(self.rows) - 1))

    def _index_at(self, y: int) -> int:
        return y - self.columns.header_lines + self.scroll_offset.y

    def _index_of(self, identity: Hashable) -> int:
        """Find the row with this identity. If there is none, stay as near the cursor as can be."""
        if self.cursor < len(self.rows) and self.identity(self.rows[self.cursor]) == identity:
            return self.cursor
        matches = (index for index, row in enumerate(self.rows) if self.identity(row) == identity)
        return next(matches, self._clamped(self.cursor))

    def _refresh_row(self, index: int) -> None:
        self.refresh_line(index + self.columns.header_lines)

    def _scroll_to_cursor(self) -> None:
        top = min(max(self.scroll_offset.y, self.cursor - self._page_size + 1), self.cursor)
        if top != self.scroll_offset.y and self.size.height:
            self.scroll_to(y=top, animate=False, immediate=True, force=True)
        if self.show_vertical_scrollbar:  # it misses any scrolling from before it appeared
            self.vertical_scrollbar.position = self.scroll_y

    def _fit_columns(self) -> bool:
        """Fit the columns to the rows in view, and tell whether any has moved."""
        self._fitted_size = self.last_size
        layout = self.columns
        before = (layout.widths, layout.gap)
        top = self.scroll_offset.y
        room = self.last_size.width - self._margin_width - 1
        layout.fit(self.rows[top : top + self._page_size], room)
        return before != (layout.widths, layout.gap)


def _titles(layout: ColumnLayout[Any]) -> list[str]:
    """Return the titles of the columns, regardless of where their lines are broken."""
    return ["".join(column.title.split()) for column in layout.all]
