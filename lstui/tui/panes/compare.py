"""The pane that shows runs side by side."""

from dataclasses import replace
from string import ascii_uppercase
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from lstui.errors import printable
from lstui.records.schema import Record
from lstui.records.store import SavedRun
from lstui.records.watch import RunWatcher
from lstui.reports.diffs.side_by_side import compare
from lstui.reports.formats.run_diff import diff_table
from lstui.reports.series import series_labels
from lstui.tui.dialogs.export import ExportDialog
from lstui.tui.keys import key
from lstui.tui.panes.pane import Pane, PaneHost
from lstui.tui.plot_data import bound_plot_data
from lstui.tui.widgets.repaint import LayoutBox, set_border_titles
from lstui.tui.widgets.time_plot import CURVE_COLOURS, TimePlot

# The widths that the table needs for its labels and for each run, and that the plot needs.
LABELS_WIDTH = 24
RUN_WIDTH = 17
MIN_PLOT_WIDTH = 50


class ComparePane(Pane):
    """Shows the table of `lstui diff`, and the runs' bounds in one plot. Each run has a letter."""

    FOCUS = "#diff"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("escape", "screen.back", "Back"),
        key(
            "p",
            "toggle_curves",
            "Curves or table",
            "Give the room to the curves, or back to the table",
        ),
        key("z", "zoom", "Zoom", "Fit the plot to the curves, or to theta+ and alpha too"),
        key("e", "export", "Export", "Save a figure or table of these runs"),
    ]

    def __init__(self, host: PaneHost) -> None:
        super().__init__(host)
        self._runs: list[RunWatcher] = []
        self._zoom = True
        self._last_drawn: tuple[list[Record], bool] | None = None  # the records and the zoom
        self._table = Static()
        self._table_box = VerticalScroll(self._table, id="diff", classes="panel")
        self._plot = TimePlot("overlay", "Proven bound")
        self._legend = Static(id="legend")

    def compose(self) -> ComposeResult:
        with LayoutBox(id="comparing"):
            yield self._table_box
            with LayoutBox(id="curves"):
                yield self._plot
                yield self._legend

    def activate(self) -> None:
        self.remove_class("-curves")
        super().activate()

    def show(self, runs: list[RunWatcher]) -> None:
        self._runs = runs
        self._last_drawn = None
        self._update_title()
        self._place_plot()
        self._table_box.scroll_home(animate=False)
        self._draw()

    def on_resize(self) -> None:
        self._place_plot()

    def runs_changed(self) -> None:
        self._draw()

    def action_toggle_curves(self) -> None:
        self.toggle_class("-curves")
        self._plot.can_focus = self.has_class("-curves")
        self.screen.set_focus(self._plot if self._plot.can_focus else self._table_box)

    def action_zoom(self) -> None:
        self._zoom = not self._zoom
        self._draw()

    def action_export(self) -> None:

        if runs := [SavedRun(watcher.folder, watcher.record) for watcher in self._runs]:
            self.app.push_screen(ExportDialog(runs, "bound"))

    def _place_plot(self) -> None:
        """Put the plot beside the table if that leaves it enough room."""
        table_width = LABELS_WIDTH + RUN_WIDTH * len(self._runs)
        beside = self.screen.size.width - table_width >= MIN_PLOT_WIDTH
        self.set_class(beside, "-beside")
        self._table_box.styles.width = table_width if beside else "100%"
        self.call_after_refresh(self._update_title)

    def _update_title(self) -> None:
        subtitle = "scroll for more" if self._table_box.max_scroll_y > 0 else ""
        set_border_titles(self._table_box, f"Comparing {len(self._runs)} runs", subtitle)

    def _draw(self) -> None:
        records = [watcher.record for watcher in self._runs]
        if self._last_drawn == (records, self._zoom):
            return
        self._last_drawn = (records, self._zoom)
        hashes = dict.fromkeys(record.instance.sha256 for record in records)
        related = [record for sha256 in hashes for record in self.state.records_of(sha256)]
        diff = compare(records, related)
        lettered = zip(ascii_uppercase, diff.ids, strict=False)
        headings = tuple(f"{letter} {run_id}" for letter, run_id in lettered)
        self._table.update(diff_table(replace(diff, ids=headings)))
        self._plot.plot(bound_plot_data(self._runs, related, ascii_uppercase, zoom=self._zoom))
        self._legend.update(_legend(records, with_instances=len(hashes) > 1))


def _legend(records: list[Record], *, with_instances: bool) -> Text:
    """Say which run each letter and colour stands for."""
    legend = Text()
    labels = series_labels(records)
    for letter, record, colour in zip(ascii_uppercase, records, CURVE_COLOURS, strict=False):
        name = labels[id(record)]
        if with_instances:
            name = f"{printable(record.instance.name)} {name}"
        legend.append(letter, f"bold color({colour})")
        legend.append(f"\N{NO-BREAK SPACE}{name}   ")
    return legend
