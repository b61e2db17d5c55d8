"""The pane that shows the tables of `lstui table`: instances against relaxations."""

import time
from collections.abc import Sequence
from functools import partial
from typing import ClassVar, NamedTuple

from msgspec.structs import replace
from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widgets import Static

from lstui.errors import InputError
from lstui.records.store import SavedRun
from lstui.reports.formats.text import BEST, BEST_MEANING
from lstui.reports.labels import instance_key, instance_labels
from lstui.reports.marks import legend_text
from lstui.reports.tables.build import build_table
from lstui.reports.tables.measures import BOUND, GAP
from lstui.reports.tables.table import ResultTable
from lstui.tui.dialogs.export import ExportDialog
from lstui.tui.keys import key
from lstui.tui.matrix_columns import MIN_GAP, Cells, matrix_columns
from lstui.tui.panes.pane import NO_SAVED_RUN, Pane, PaneHost
from lstui.tui.widgets.filterable_table import FilterableTable
from lstui.tui.widgets.table import Table

# Rebuilding the table for newer runs may take this share of the time.
BUILD_TIME_SHARE = 0.1
# A rebuild that had to wait is tried again after this time.
RETRY_SECONDS = 0.3


class TableView(NamedTuple):
    """One of the tables that the pane offers. If `measure` is set, no other measure is shown."""

    title: str
    kind: str
    measure: str | None = None


BOUNDS_VIEW = TableView("Bounds", "bounds", BOUND)
GAPS_VIEW = TableView("Gaps to alpha in %", "bounds", GAP)
VIEWS = (
    BOUNDS_VIEW,
    GAPS_VIEW,
    TableView("Times and rounds", "times"),
    TableView("Cuts by class", "cuts"),
    TableView("Milliseconds for a coefficient", "coefficients"),
)


class TableOptions(NamedTuple):
    """The user's choice of a table, and of whether it has the paper's values and means by group."""

    view: TableView = BOUNDS_VIEW
    published: bool = False
    by_group: bool = False

    @property
    def title(self) -> str:
        if not self.by_group:
            return self.view.title
        view = GAPS_VIEW if self.view is BOUNDS_VIEW else self.view  # bounds have no means
        return f"{view.title}, means"


class MatrixPane(Pane):
    """Shows a table of all saved runs, which it builds in a thread."""

    TAB = "matrix"
    SHOWS_SAVED_RUNS = True
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter,c", "compare", "Compare", "Compare the runs of this instance"),
        key("t", "next_view", "Table", "Show bounds, gaps, times, cuts or coefficient times"),
        key("p", "toggle_published", "Paper", "Add the published figures, or take them away"),
        key("g", "toggle_groups", "Means", "Show means by n and p, or the instances"),
        key("e", "export", "Export", "Save a table or figure of the instances shown"),
        key("right,l", "scroll_columns(1)", "Columns", "Scroll through the columns"),
        key("left,h", "scroll_columns(-1)"),
    ]

    def __init__(self, host: PaneHost) -> None:
        super().__init__(host)
        self._list: FilterableTable[Cells] = FilterableTable(
            [], identity=_row_name, search_text=_row_name, markable=False
        )
        self._about = Static(classes="about", markup=False)
        self._options = TableOptions()
        self._built_options: TableOptions | None = None
        self._built_runs: list[SavedRun] = []
        self._building = False
        self._next_build_time = 0.0
        self._shown: tuple[ResultTable, TableOptions] | None = None
        self._shown_width = 0

    def compose(self) -> ComposeResult:
        yield self._list
        yield self._about

    def on_mount(self) -> None:
        self._retry_timer = self.set_interval(RETRY_SECONDS, self._retry, pause=True)

    def on_resize(self) -> None:
        if self._shown is not None and self._shown_width != self.app.size.width:
            self._show_table(*self._shown)
        self.call_after_refresh(self._update_title)

    def runs_changed(self) -> None:
        # The pane is painted first, as the thread that builds the table would slow that down.
        self.call_after_refresh(self._rebuild_if_stale)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not self._list.typing and bool(self.state.runs)

    def action_next_view(self) -> None:
        index = (VIEWS.index(self._options.view) + 1) % len(VIEWS)
        self._set_options(self._options._replace(view=VIEWS[index]))

    def action_toggle_published(self) -> None:
        self._set_options(self._options._replace(published=not self._options.published))

    def action_toggle_groups(self) -> None:
        self._set_options(self._options._replace(by_group=not self._options.by_group))

    def action_scroll_columns(self, step: int) -> None:
        layout = self._list.table.columns
        layout.hidden_left = max(0, layout.hidden_left + min(step, layout.hidden_right))
        self._list.table.redraw()
        self._update_title()

    @on(Table.DoubleClicked)
    async def action_compare(self) -> None:
        row = self._list.table.current
        if row is None or self._options.by_group:
            return
        if runs := self._runs_of([row]):
            await self.host.compare(runs)

    def action_export(self) -> None:

        view, published, by_group = self._options
        runs = self.state.runs if by_group else self._runs_of(self._list.table.rows)
        self.app.push_screen(ExportDialog(runs, view.kind, published=published, by_group=by_group))

    def _runs_of(self, rows: Sequence[Cells]) -> list[SavedRun]:
        """Return the saved runs of the instances in these rows."""
        runs = self.state.runs
        wanted = {row[0].text for row in rows}
        labels = instance_labels([run.record for run in runs])
        return [run for run in runs if labels[instance_key(run.record)] in wanted]

    def _set_options(self, options: TableOptions) -> None:
        self._options = options
        self._rebuild_if_stale()

    def _retry(self) -> None:
        self._retry_timer.pause()
        if self.display:
            self._rebuild_if_stale()

    def _rebuild_if_stale(self) -> None:
        """Build the table at once for other options, and for newer runs when there is time."""
        if self._building:
            return
        runs = self.state.runs
        if self._options == self._built_options:
            if runs is self._built_runs:
                return
            are_first_runs = runs and not self._built_runs
            has_time = self.state.user_is_idle and time.monotonic() > self._next_build_time
            if not (are_first_runs or has_time):
                self._retry_timer.resume()
                return
        self._building = True
        self._built_runs = runs
        self._built_options = self._options
        finish = partial(self._finish_build, self._options, time.monotonic())
        self.host.in_thread(partial(_build, runs, self._options), finish)

    def _finish_build(
        self, options: TableOptions, start_time: float, table: ResultTable | str
    ) -> None:
        if isinstance(table, str):
            self._shown = None
            self._list.show([], options.title, table)
            self._about.update("")
        else:
            self._show_table(table, options)
        self._building = False
        self._next_build_time = start_time + (time.monotonic() - start_time) / BUILD_TIME_SHARE
        self._rebuild_if_stale()
        self.call_after_refresh(self._update_title)

    def _show_table(self, table: ResultTable, options: TableOptions) -> None:
        self._shown = (table, options)
        self._shown_width = self.app.size.width
        measure = options.view.measure
        self._list.table.replace_columns(matrix_columns(table, measure, self._shown_width))
        self._list.table.columns.min_gap = MIN_GAP
        rows = [row.cells() for row in table.rows]
        notes = table.notes
        if measure == BOUND and any(column.key == BOUND for column in table.groups[0].columns):
            notes = [note for note in notes if "mean" not in note]  # bounds have no means
        else:  # without values, the means stay last in any order
            rows += [[replace(cell, value=None) for cell in row.cells()] for row in table.footer]
        self._list.show(rows, options.title, "")
        legend = legend_text([(BEST, BEST_MEANING), *table.legend()])
        self._about.update(" ".join([f"{legend}.", *notes]))

    def _update_title(self) -> None:
        title = self._options.title
        layout = self._list.table.columns
        sides = {"left": layout.hidden_left, "right": layout.hidden_right}
        if hidden := [f"{count} more to the {side}" for side, count in sides.items() if count]:
            title += f" ({', '.join(hidden)})"
        self._list.set_title(title)


def _row_name(row: Cells) -> str:
    """Identify a row by its instance and n, or by its n and p."""
    return f"{row[0].text} {row[1].text}"


def _build(runs: list[SavedRun], options: TableOptions) -> ResultTable | str:
    """Build the table, or say why there is none."""
    if not runs:
        return NO_SAVED_RUN
    records = [run.record for run in runs]
    try:
        return build_table(
            records, options.view.kind, by_group=options.by_group, published=options.published
        )
    except InputError as error:
        return f"{str(error).capitalize()}. Press t for another table."
