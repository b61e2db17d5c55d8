"""The pane in which the user watches runs."""

from functools import partial
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import VerticalScroll

from lstui.records.folder import RunFolder
from lstui.records.schema import Status
from lstui.records.store import SavedRun
from lstui.records.watch import RunWatcher
from lstui.reports.labels import run_title
from lstui.reports.numbers import counted
from lstui.reports.runs.progress import tally_text
from lstui.runner.ending import ask_to_stop
from lstui.tui.dialogs.question import QuestionDialog
from lstui.tui.keys import key
from lstui.tui.list_columns import NumberedRound, queue_columns, round_columns
from lstui.tui.panes.pane import PaneHost
from lstui.tui.panes.run_actions import RunActionsPane
from lstui.tui.plot_data import bound_plot_data, violation_plot_data
from lstui.tui.widgets.repaint import LayoutBox, set_border_titles
from lstui.tui.widgets.run_statistics import RunStatistics
from lstui.tui.widgets.table import Table
from lstui.tui.widgets.time_plot import TimePlot


class LivePane(RunActionsPane):
    """Shows the queue, and the statistics, plots and rounds of the run under its cursor.

    When that run ends, the cursor follows the work to the next active run. It stays where the user
    has put it, and on a run that the user has stopped, so that no key hits another run than meant.
    """

    TAB = "live"
    FOCUS = "#queue"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("s", "stop", "Stop", "Stop this run, and save its bound"),
        key("r", "rerun(False)", "Resume", "Go on from the checkpoint"),
        key(
            "a", "rerun(True)", "Run again", "Redo this run; the old record stays until it is done"
        ),
        key("c", "compare", "Compare", "Compare with the other runs of this graph"),
        key("V", "verify", "Verify", "Check this run's proof, without the solver"),
        key("t", "toggle_rounds", "Rounds", "Go to the table of rounds, and back"),
        key("z", "zoom", "Zoom", "Fit the plot to the curve, or to theta+ and alpha too"),
        key("n,escape", "screen.tab('instances')", "New run"),
        key("v", "record", "Record", "Show this run in full, and its record"),
        key("d,delete", "remove", about="Delete this run; it asks first"),
        key("g", "next_running", about="Go to the next run that is running, and follow the work"),
        key("S", "stop_all", about="Stop all runs"),
        key("x", "clear", about="Take the runs that are over off this list"),
    ]

    def __init__(self, host: PaneHost) -> None:
        super().__init__(host)
        self._queue = Table(queue_columns(), lambda watcher: watcher.folder.home, id="queue")
        self._rounds = Table(round_columns(), lambda row: row.number, id="rounds")
        self._statistics = RunStatistics()
        self._statistics_box = VerticalScroll(
            self._statistics, id="statistics", classes="panel", can_focus=False
        )
        self._bound_plot = TimePlot("bound", "Proven bound")
        self._violation_plot = TimePlot("violation", "Largest violation")
        self._zoom = False
        self._following = True
        self._cursor_placed_on: RunFolder | None = None
        self._shown_run: RunWatcher | None = None
        self._shown_status: Status | None = None

    def compose(self) -> ComposeResult:
        self._rounds.border_title = "Rounds"
        self._rounds.empty_text = "no round"
        yield self._queue.add_class("panel")
        with LayoutBox(id="watching"):
            yield self._statistics_box
            with LayoutBox():
                yield self._bound_plot
                with LayoutBox(id="lower"):
                    yield self._violation_plot
                    yield self._rounds.add_class("panel")

    @property
    def current_run(self) -> SavedRun:
        watcher = self._queue.rows[self._queue.cursor]
        return SavedRun(watcher.folder, watcher.record)

    def activate(self) -> None:
        self.remove_class("-rounds")
        super().activate()

    def tab_chosen(self) -> None:
        self._set_following(True)

    def select(self, folder: RunFolder, *, follow: bool) -> None:
        """Put the cursor on this run, with the runs that follow it in view."""
        self._queue.show(list(self.state.watchers.values()), cursor_at=folder.home)
        self._set_following(follow)
        self._show_queue()
        self._queue.scroll_cursor_to_top()

    def runs_changed(self) -> None:
        self._show_queue()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        watcher = self._queue.current
        if watcher is None:
            return False
        status = watcher.record.status
        if action == "stop":
            return status.active
        if (action, parameters) == ("rerun", (False,)):
            is_redo = watcher.folder != watcher.folder.home
            return not (status.active or status.finished or is_redo)
        if action in ("rerun", "verify"):
            return not status.active
        return True

    def action_stop(self) -> None:
        self._stop([self.current_run.folder])

    def action_stop_all(self) -> None:
        if folders := [watcher.folder for watcher in self.state.active]:
            answers = {"enter": "stop them, and save their bounds"}
            dialog = QuestionDialog(f"Stop {counted(len(folders), 'run')}?", answers)
            self.app.push_screen(dialog, lambda answer: self._stop(folders) if answer else None)

    def action_toggle_rounds(self) -> None:
        self.toggle_class("-rounds")
        self.screen.set_focus(self._rounds if self.has_class("-rounds") else self._queue)

    def action_zoom(self) -> None:
        self._zoom = not self._zoom
        self._show_run()

    def action_next_running(self) -> None:
        queue = self._queue
        statuses = [watcher.record.status for watcher in queue.rows]
        running = [index for index, status in enumerate(statuses) if status is Status.RUNNING]
        if running:
            target = next((index for index in running if index > queue.cursor), running[0])
            queue.action_move(target - queue.cursor)
        self._set_following(True)

    def action_clear(self) -> None:
        self.state.remove_ended_watchers()
        self._show_queue()

    def _stop(self, folders: list[RunFolder]) -> None:
        self._set_following(False)
        self.host.in_thread(partial(ask_to_stop, folders))

    def _show_queue(self) -> None:
        """List the watched runs. While runs are being queued, none is, so that no key hits one."""
        if self.host.pending_starts:
            watchers = []
            self._queue.empty_text = "Starting..."
        else:
            watchers = list(self.state.watchers.values())
            self._queue.empty_text = (
                "No run is open. Press 1 to start one, or 3 for the saved ones."
            )
        if self._folder_under_cursor != self._cursor_placed_on:  # the user has moved it
            self._following = False
        target = self._run_to_go_to(watchers)
        self._queue.show(watchers, cursor_at=target.folder.home if target else None)
        self._cursor_placed_on = self._folder_under_cursor
        set_border_titles(self._queue, "Queue", self._tally(watchers))
        self.set_class(not watchers, "-empty")
        self._show_run()

    @property
    def _folder_under_cursor(self) -> RunFolder | None:
        watcher = self._queue.current
        return watcher.folder.home if watcher else None

    def _set_following(self, following: bool) -> None:
        self._following = following
        self._cursor_placed_on = self._folder_under_cursor

    def _run_to_go_to(self, watchers: list[RunWatcher]) -> RunWatcher | None:
        """Return the run that the cursor is to move to, or None if it is to stay."""
        current = self._queue.current
        if current is not None and (current.active or not self._following):
            return None
        for status in (Status.RUNNING, Status.QUEUED):
            for watcher in watchers:
                if watcher.record.status is status:
                    return watcher
        return watchers[-1] if watchers and current is None else None

    def _tally(self, watchers: list[RunWatcher]) -> str:
        """Count the runs of the present work by status, and the earlier ones apart from them."""
        earlier = self.state.earlier
        present = [watcher for watcher in watchers if watcher.folder.home not in earlier]
        parts = [tally_text(watcher.record.status for watcher in present)] if present else []
        if len(present) < len(watchers):
            parts.append(f"{len(watchers) - len(present)} earlier")
        return "; ".join(parts)

    @on(Table.CursorMoved)
    def _show_run(self) -> None:
        """Show the run under the cursor of the queue."""
        watcher = self._queue.current
        status = watcher.record.status if watcher else None
        is_another_run = watcher is not self._shown_run
        if is_another_run or status is not self._shown_status:
            self.refresh_bindings()
        self._shown_run = watcher
        self._shown_status = status
        if watcher is None:
            return
        set_border_titles(self._statistics_box, run_title(watcher.record))
        self._statistics.show_run(watcher)
        related = self.state.records_of(watcher.record.instance.sha256)
        self._bound_plot.plot(bound_plot_data([watcher], related, zoom=self._zoom))
        self._violation_plot.plot(violation_plot_data(watcher))
        self._show_rounds(watcher, is_another_run)

    def _show_rounds(self, watcher: RunWatcher, is_another_run: bool) -> None:
        """List the run's rounds. The cursor follows the latest, unless the user has moved it."""
        table = self._rounds
        rounds = watcher.rounds or watcher.record.trace
        if not is_another_run and len(rounds) == len(table.rows):
            return
        follow_latest = is_another_run or table.cursor >= len(table.rows) - 1
        sign = watcher.record.instance.sign
        rows = [NumberedRound(number, entry, sign) for number, entry in enumerate(rounds, start=1)]
        table.show(rows, cursor_at=len(rows) if follow_latest else None)
