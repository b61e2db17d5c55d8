"""A table that the user can filter, sort and mark."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fnmatch import fnmatchcase
from typing import ClassVar, Generic, TypeVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.widgets import Input

from lstui.reports.columns import Column
from lstui.tui.keys import key
from lstui.tui.widgets.fields import TextField
from lstui.tui.widgets.repaint import set_border_titles
from lstui.tui.widgets.table import Table

Item = TypeVar("Item")


class FilterableTable(Vertical, Generic[Item]):
    """A `Table` in a frame, with a filter field and keys to sort and to mark.

    An item passes the filter if each word of the filter is part of its `search_text`, or is a
    pattern that matches a word of it. A marked item always has a row, so that no key acts on
    something unseen: if it is not among those that pass, it comes after them.

    Attributes:
        items: All items, whether they pass the filter or not.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter,down,tab", "leave_filter", "Keep filter"),
        key("space", "mark", "Mark", "Mark or unmark this row"),
        key("slash", "filter", "Filter", "Filter by words, or by patterns like brock*"),
        key("s", "sort", "Sort", "Sort by the next column"),
        key("S", "reverse", about="Reverse the order"),
        key("a", "mark_all", about="Mark all that are shown, or none"),
        key("escape", "clear", "Clear", "Clear the filter, then the marks"),
    ]

    def __init__(
        self,
        columns: Sequence[Column[Item]],
        *,
        identity: Callable[[Item], Hashable],
        search_text: Callable[[Item], str],
        markable: bool = True,
    ) -> None:
        super().__init__(classes="panel")
        self.table = Table(columns, identity, mark_texts=(" ", "x") if markable else ("", ""))
        self.items: Sequence[Item] = ()
        self._search_text = search_text
        self._markable = markable
        self._filter = TextField(placeholder="filter", classes="filter")
        self._applied_filter = ""
        self._title = ""
        self._empty_text = ""
        self._elsewhere: Sequence[Item] = ()
        self._sorted_items: Sequence[Item] = ()
        self._passing_items: Sequence[Item] = ()

    def compose(self) -> ComposeResult:
        yield self.table
        yield self._filter

    @property
    def typing(self) -> bool:
        """Whether the filter field has the focus, so that letters are text and not commands."""
        return self.screen.focused is self._filter

    @property
    def marked(self) -> list[Item]:
        """The items whose rows are marked, in the order of marking."""
        if not self.table.marked:
            return []
        by_identity = {self.table.identity(row): row for row in self.table.rows}
        return [by_identity[identity] for identity in self.table.marked]

    @property
    def chosen(self) -> list[Item]:
        """What a key acts on: the marked items, or else the one under the cursor."""
        current = self.table.current
        return self.marked or ([] if current is None else [current])

    def show(
        self, items: Sequence[Item], title: str, empty_text: str, elsewhere: Sequence[Item] = ()
    ) -> None:
        """Show the items in the present order and filter, or `empty_text` if there are none.

        The items of other lists, `elsewhere`, keep their marks, and are shown while they have them.
        """
        self.items = items
        self._elsewhere = elsewhere
        self._title = title
        self._empty_text = empty_text
        self._sort_and_filter()

    def clear(self) -> None:
        """Drop the filter and the marks, ahead of showing other items."""
        self.set_marks(())
        self._filter.value = ""
        self._filter.display = False

    def set_marks(self, identities: Iterable[Hashable]) -> None:
        self.table.set_marks(identities)
        self._marks_changed()

    def set_title(self, title: str) -> None:
        self._title = title
        self._update_titles_and_keys()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "clear":
            return bool(self.typing or self._filter.value or self.table.marked)
        if action == "leave_filter":
            return self.typing
        if action in ("mark", "mark_all") and not self._markable:
            return False
        return not self.typing

    def action_mark(self) -> None:
        self.table.toggle_mark()
        self.table.action_move(1)
        self._marks_changed()

    def action_mark_all(self) -> None:
        table = self.table
        shown = [table.identity(row) for row in table.rows]
        all_marked = len(table.marked) == len(shown)
        self.set_marks(() if all_marked else [*table.marked, *shown])

    def action_filter(self) -> None:
        self._filter.display = True
        self.screen.set_focus(self._filter)

    async def action_leave_filter(self) -> None:
        await self._filter.value_after_typing()
        self._leave_filter()

    async def action_clear(self) -> None:
        filter_text = await self._filter.value_after_typing()
        if not (self.typing or filter_text):
            self.set_marks(())
        self._filter.value = ""
        self._leave_filter()

    def action_sort(self) -> None:
        """Sort by the next column in view. After the last, go back to the original order."""
        layout = self.table.columns
        shown = list(layout.widths)
        index = shown.index(layout.sort_column) + 1 if layout.sort_column in shown else 0
        self._sort_by(shown[index] if index < len(shown) else None, descending=False)

    def action_reverse(self) -> None:
        layout = self.table.columns
        self._sort_by(layout.sort_column or layout.all[0], descending=not layout.descending)

    def on_table_header_clicked(self, message: Table.HeaderClicked) -> None:
        layout = self.table.columns
        ascending_already = layout.sort_column is message.column and not layout.descending
        self._sort_by(message.column, descending=ascending_already)

    def on_input_changed(self, message: Input.Changed) -> None:
        message.stop()
        self._filter_if_changed()

    def _leave_filter(self) -> None:
        self.screen.set_focus(self.table)
        self._filter.display = bool(self._filter.value)
        self._filter_if_changed()
        self._update_titles_and_keys()

    def _sort_by(self, column: Column[Item] | None, *, descending: bool) -> None:
        self.table.columns.sort_column = column
        self.table.columns.descending = descending
        self.table.reset_cursor()
        self._sort_and_filter()

    def _sort_and_filter(self) -> None:
        layout = self.table.columns
        if layout.sort_column is None:
            self._sorted_items = self.items
        else:
            self._sorted_items = _sorted(self.items, layout.sort_column, layout.descending)
        self._apply_filter()

    def _filter_if_changed(self) -> None:
        if self._filter.value == self._applied_filter:
            return
        self._apply_filter()
        last_passing = len(self._passing_items) - 1
        self.table.action_move(min(0, last_passing - self.table.cursor))

    def _apply_filter(self) -> None:
        self._applied_filter = self._filter.value
        no_match = "Nothing matches. Press esc to clear the filter."
        self.table.empty_text = no_match if self.items else self._empty_text
        self._passing_items = self._matching_items(self._applied_filter.lower().split())
        self._show_rows()

    def _marks_changed(self) -> None:
        if len(self.table.rows) > len(self._passing_items):  # a row may have lost its only reason
            self._show_rows()
        else:
            self._update_titles_and_keys()

    def _show_rows(self) -> None:
        """Show the items that pass, then the other marked ones. Marks of the rest are dropped."""
        table = self.table
        rows = self._passing_items
        if table.marked:
            existing = {table.identity(item): item for item in (*self.items, *self._elsewhere)}
            table.set_marks(one for one in table.marked if one in existing)
            passing = set(map(table.identity, rows))
            rows = [*rows, *(existing[one] for one in table.marked if one not in passing)]
        table.show(rows)
        self._update_titles_and_keys()
        self.post_message(Table.CursorMoved())

    def _matching_items(self, words: list[str]) -> Sequence[Item]:
        items = self._sorted_items
        for word in words:
            items = [item for item in items if _matches(word, self._search_text(item).lower())]
        return items

    def _update_titles_and_keys(self) -> None:
        shown, total = len(self._passing_items), len(self.items)
        subtitle = f"{shown} of {total}" if shown < total else str(total)
        if self.table.marked:
            subtitle = f"{len(self.table.marked)} marked, {subtitle}"
        set_border_titles(self, self._title, subtitle)
        self.refresh_bindings()


def _sorted(items: Sequence[Item], column: Column[Item], descending: bool) -> list[Item]:
    """Sort the items by a column. Those that have no value come last in either direction."""
    keyed = [(column.order(item), item) for item in items]
    with_value = [(value, item) for value, item in keyed if value is not None]
    with_value.sort(key=lambda pair: pair[0], reverse=descending)
    return [item for _, item in with_value] + [item for value, item in keyed if value is None]


def _matches(word: str, text: str) -> bool:
    if word in text:
        return True
    is_pattern = "*" in word or "?" in word
    return is_pattern and any(fnmatchcase(text_word, word) for text_word in text.split())
