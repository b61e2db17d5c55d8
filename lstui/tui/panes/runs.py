"""The pane that lists the saved runs."""

from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType

from lstui.errors import printable
from lstui.records.schema import Record
from lstui.records.store import SavedRun
from lstui.reports.numbers import GAP_NOTE, gap_is_to_unproven
from lstui.tui.dialogs.export import ExportDialog
from lstui.tui.keys import key
from lstui.tui.list_columns import run_columns
from lstui.tui.panes.pane import NO_SAVED_RUN, PaneHost
from lstui.tui.panes.run_actions import RunActionsPane
from lstui.tui.widgets.filterable_table import FilterableTable
from lstui.tui.widgets.repaint import PlainText
from lstui.tui.widgets.table import Table


class RunsPane(RunActionsPane):
    """Lists the saved runs, with a line about the one under the cursor."""

    TAB = "runs"
    SHOWS_SAVED_RUNS = True
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "open", "Open", "Show this run's figures and history"),
        key("c", "compare", "Compare", "Compare the marked runs, or all of this graph"),
        key("v", "record", "Record", "Show this run in full, and its record"),
        key("V", "verify", "Verify", "Check the proofs of the marked runs, or of this one"),
        key("e", "export", "Export", "Save a table or figure of the marked runs, or of all shown"),
        key("d,delete", "remove", "Delete", "Delete the marked runs, or this one; it asks first"),
        key("r", "rerun(False)", about="Resume the marked runs, or this one"),
        key("R", "screen.relist", about="Read the runs directory again"),
    ]

    def __init__(self, host: PaneHost) -> None:
        super().__init__(host)
        self._list = FilterableTable(run_columns(), identity=_identity, search_text=_search_text)
        self._about = PlainText(classes="about")

    def compose(self) -> ComposeResult:
        yield self._list
        yield self._about

    @property
    def current_run(self) -> SavedRun:
        return self._list.table.rows[self._list.table.cursor]

    @property
    def marked_runs(self) -> list[SavedRun]:
        return self._list.marked

    def runs_changed(self) -> None:
        runs = self.state.runs
        if runs is not self._list.items:
            root = printable(str(self.state.request.root))
            empty_text = NO_SAVED_RUN if self.state.listed else "Reading..."
            self._list.show(runs, f"Runs in {root}", empty_text)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not self._list.typing and self._list.table.current is not None

    @on(Table.CursorMoved)
    def _show_about(self) -> None:
        run = self._list.table.current
        self._about.show(_about_text(run.record) if run else "")

    @on(Table.DoubleClicked)
    async def action_open(self) -> None:
        if run := self._list.table.current:
            await self.host.open_run(run.folder)

    def action_export(self) -> None:

        self.app.push_screen(ExportDialog(self._list.marked or list(self._list.table.rows)))


def _identity(run: SavedRun) -> str:
    """Identify a run by a text, as comparing thousands of paths would slow the keys."""
    return str(run.folder.path)


def _about_text(record: Record) -> str:
    """Give a run's id and main settings, and its error or a note on its gap."""
    settings = record.settings
    text = f"{record.id}: {settings.solver}, {settings.schedule}, tol {settings.tol:g}"
    if record.error:
        text += f"; {record.error}"
    elif gap_is_to_unproven(record):
        text += f"; {GAP_NOTE}"
    return printable(text)


def _search_text(run: SavedRun) -> str:
    record = run.record
    words = (
        record.instance.name,
        record.relaxation,
        record.variant or "",
        record.outcome,
        record.settings.solver,
        record.settings.schedule,
        record.id,
    )
    return " ".join(words)
