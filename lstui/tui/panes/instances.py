"""The pane in which the user chooses instances."""

import asyncio
import time
from functools import partial
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType

from lstui.reports.numbers import counted
from lstui.runner.planning.options import reading_of
from lstui.tui.instance_groups import (
    OPENED_GROUP,
    InstanceGroup,
    ListedInstance,
    built_in_groups,
    have_different_choices,
    working_directory_group,
)
from lstui.tui.keys import key
from lstui.tui.list_columns import instance_columns
from lstui.tui.panes.pane import Pane, PaneHost
from lstui.tui.widgets.bars import TabBar
from lstui.tui.widgets.filterable_table import FilterableTable
from lstui.tui.widgets.instance_details import InstanceDetails
from lstui.tui.widgets.repaint import LayoutBox
from lstui.tui.widgets.table import Table

# While many small files are read, the list is redrawn no more often than this.
REDRAW_SECONDS = 0.25
MAX_TAB_LENGTH = 24


class InstancesPane(Pane):
    """Lists one group of instances at a time, with details of the one under the cursor.

    Attributes:
        marks_launched: Whether runs were started for the marked instances. Until then, the marks
            are kept when the user goes to another group.
    """

    TAB = "instances"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "launch", "Run", "Set up runs of the marked instances, or of this one"),
        key("f", "fetch", "Fetch", "Fetch this collection"),
        key("right,l,tab", "next_group(1)", "Collection", "Another collection or folder"),
        key("left,h,shift+tab", "next_group(-1)"),
        key("o", "open", "Open", "Open a file, folder, generator or plan"),
    ]

    def __init__(self, host: PaneHost, opened: list[InstanceGroup]) -> None:
        super().__init__(host)
        self.marks_launched = False
        self._read_options = reading_of(self.state.request.options)
        self._groups = [*opened, *built_in_groups(self._read_options)]
        self._group = self._groups[0]
        self._count_to_fetch = self._group.count_to_fetch()
        self._optimum_title = self._group.optimum_title
        self._loading_instances = False
        self._drawn_runs = self.state.runs
        self._tab_bar = TabBar("groups")
        self._list = FilterableTable(
            instance_columns(self.state, self._optimum_title),
            identity=lambda instance: instance,
            search_text=lambda instance: instance.source.name,
        )
        self._details = InstanceDetails()

    def compose(self) -> ComposeResult:
        yield self._tab_bar
        with LayoutBox(id="browsing"):
            yield self._list
            yield self._details

    def on_mount(self) -> None:
        self._show_group()

    def start_background_work(self) -> None:
        """Begin to read instances, and to look for some in the working directory."""
        self._show_details()
        find_group = partial(working_directory_group, self._read_options)
        self.host.in_thread(find_group, self._add_working_directory)

    def runs_changed(self) -> None:
        if self._drawn_runs is not self.state.runs:
            self._drawn_runs = self.state.runs
            self._redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self._list.typing:
            return False
        return action != "fetch" or self._count_to_fetch > 0

    def action_next_group(self, step: int) -> None:
        index = (self._groups.index(self._group) + step) % len(self._groups)
        self._select_group(self._groups[index])

    @on(TabBar.Clicked)
    def _tab_clicked(self, message: TabBar.Clicked) -> None:
        message.stop()
        self._select_group(self._groups[message.index])

    @on(Table.DoubleClicked)
    async def action_launch(self) -> None:
        unordered = set(self._list.chosen)
        chosen = [instance for instance in self._all_instances() if instance in unordered]
        if not all(instance.source.available for instance in chosen):
            self._offer_fetch(chosen)
        elif have_different_choices(chosen):
            self.host.show_error("These files were opened with different choices; run them apart.")
        elif chosen:
            # If none can be read, a setting of the form may yet mend that.
            readable = [instance for instance in chosen if not instance.error] or chosen
            if unreadable := len(chosen) - len(readable):
                self.notify(f"Left out {counted(unreadable, 'instance')} that cannot be read.")
            specs = tuple(spec for group in self._groups for spec in group.specs_of(readable))
            await self.host.open_launch(readable, specs)

    def action_fetch(self) -> None:
        self._offer_fetch(self._group.instances)

    def action_open(self) -> None:
        from lstui.tui.dialogs.open import OpenDialog

        self.app.push_screen(OpenDialog(self._read_options), self._handle_opened)

    def _all_instances(self) -> list[ListedInstance]:
        return [instance for group in self._groups for instance in group.instances]

    def _offer_fetch(self, instances: list[ListedInstance]) -> None:
        """Offer to fetch the collection of the first of these instances that is missing."""
        from lstui.tui.dialogs.fetch import FetchDialog

        missing = next(instance for instance in instances if not instance.source.available)
        dialog = FetchDialog(missing.source.origin)
        self.app.push_screen(dialog, lambda _: self._select_group(self._group))

    def _handle_opened(self, opened: InstanceGroup | str | None) -> None:
        """Take the result of the open dialog: a group, the name of a plan, or nothing."""
        if isinstance(opened, str):
            self.host.offer_plan((opened,))
        elif opened is not None:
            self._add_group(opened)

    def _add_group(self, group: InstanceGroup) -> None:
        """Put a group first, in place of any of the same name. Opened files accumulate."""
        for old in [other for other in self._groups if other.name == group.name]:
            if old.name == OPENED_GROUP:
                # A file that is opened again may have been mended, so its new entry is kept.
                reopened = {instance.source for instance in group.instances}
                group.instances += [kept for kept in old.instances if kept.source not in reopened]
            self._groups.remove(old)
        self._groups.insert(0, group)
        self._list.clear()
        self._select_group(group)

    def _add_working_directory(self, group: InstanceGroup | None) -> None:
        if group is not None and all(other.spec != group.spec for other in self._groups):
            self._groups.append(group)
            self._show_group()

    def _select_group(self, group: InstanceGroup) -> None:
        table = self._list.table
        if group is not self._group:
            if self.marks_launched:
                self._list.set_marks(())
                self.marks_launched = False
            table.reset_cursor()
            table.columns.forget_widths()
        self._group = group
        self._count_to_fetch = group.count_to_fetch()
        self._show_group()

    def _show_group(self) -> None:
        titles = [_tab_title(group.name) for group in self._groups]
        self._tab_bar.show(titles, self._groups.index(self._group))
        if self._group.optimum_title != self._optimum_title:
            self._optimum_title = self._group.optimum_title
            self._list.table.replace_columns(instance_columns(self.state, self._optimum_title))
        title = self._group.name
        if self._count_to_fetch:
            title += f": {self._count_to_fetch} to fetch, press f"
        empty_text = "Press o to open a file."
        self._list.show(self._group.instances, title, empty_text, self._all_instances())

    def _redraw(self) -> None:
        self._list.table.redraw()
        self._show_details()

    @on(Table.CursorMoved)
    def _show_details(self) -> None:
        """Show the instance under the cursor, and have it read if it has not been."""
        instance = self._list.table.current
        records = self.state.records_of(instance.sha256) if instance else []
        self._details.show(instance, records)
        # Once the app is quitting, nothing would cancel a new worker before its widgets are gone.
        may_load = self.host.first_frame_shown and self.app.is_running
        if may_load and not self._loading_instances and self._next_to_load():
            self._loading_instances = True
            self.run_worker(self._load_instances())

    def _next_to_load(self) -> ListedInstance | None:
        """Return the instance under the cursor if it is unread, or else one without a summary.

        Of the latter, those in view come first.
        """
        table = self._list.table
        current = table.current
        if current is not None and not current.loaded and current.source.available:
            return current
        for instance in (*table.rows[table.scroll_offset.y :], *self._group.instances):
            if not instance.loaded and instance.summary is None:
                return instance
        return None

    async def _load_instances(self) -> None:
        next_redraw = 0.0
        while instance := self._next_to_load():
            await asyncio.to_thread(instance.load, self._read_options)
            if time.monotonic() >= next_redraw:
                next_redraw = time.monotonic() + REDRAW_SECONDS
                self._redraw()
        self._loading_instances = False
        self._show_group()


def _tab_title(name: str) -> str:
    """Shorten a long name from the left, since the end of a path says the most."""
    if len(name) <= MAX_TAB_LENGTH:
        return name
    return "…" + name[-(MAX_TAB_LENGTH - 1) :]
