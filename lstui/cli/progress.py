"""What a batch shows while it works: a live table on a terminal, plain lines in a log."""

import time
from collections.abc import Iterable
from typing import Self

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from lstui.errors import printable, printable_lines
from lstui.records.schema import Status
from lstui.records.slurm_queue import squeue_warning
from lstui.records.watch import RunWatcher
from lstui.reports.formats.console import plain_table
from lstui.reports.labels import run_title
from lstui.reports.numbers import duration_text, record_bound, time_text
from lstui.reports.runs.convergence import Convergence
from lstui.reports.runs.progress import activity_text, outcome_text, violated_text
from lstui.runner.scheduling.batch import Batch, BatchRun
from lstui.runner.scheduling.queue import Action

# The live table is redrawn this often.
FRAME_SECONDS = 0.1
# In a log, a run's lines are at least this far apart, and farther as it grows old.
LOG_SECONDS = 2.0
# What the live table needs beside the names of the runs, and above and below their rows.
OTHER_COLUMNS_WIDTH = 62
OTHER_LINES = 5
# A run gets a line on its convergence from this age on. That needs this width beside its name.
CONVERGENCE_SECONDS = 1.0
CONVERGENCE_BAR_WIDTH = 8
CONVERGENCE_WIDTH = 65


class BatchProgress:
    """The progress display of a batch. It does not repeat the notes in `notes_given`."""

    def __init__(self, console: Console, batch: Batch, notes_given: Iterable[str]) -> None:
        self._console = console
        self._batch = batch
        self._live = Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False
        )
        self._animated = console.is_terminal and not console.is_dumb_terminal
        self._next_frame = 0.0
        # By a run's position: the phase of its last line in the log, and when the next is due.
        self._logged: dict[int, tuple[str, float]] = {}
        self._printed = {printable(f"note: {note}") for note in notes_given}

    def __enter__(self) -> Self:
        if self._animated:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def clear(self) -> None:
        """Clear the live table, so that stdout can use the same terminal."""
        if self._animated:
            self._live.update(Group(), refresh=True)

    def update(self, ended: list[BatchRun], *, stopping: bool) -> None:
        """Report the runs that have just ended, and show where the running ones are."""
        batch = self._batch
        for count, run in enumerate(ended, start=len(batch.ended) - len(ended) + 1):
            self._report_end(run, count)
        if stopping and batch.active:
            self._print_once(
                "stopping, and saving the bounds so far; Ctrl-C again to leave at once"
            )
        if warning := squeue_warning():
            self._print_once(printable(f"note: {warning}"))
        running = [run for run in batch.active if run.watch.record.status is Status.RUNNING]
        for run in running:
            if run.watch.activity == "compiling":
                self._print_once("compiling the solver's loops; this happens once")
            if not batch.is_ours(run) and run.watch.tickets.slurm is None:
                self._print_once(f"{_title(run.watch)}: another command is doing it; waiting")
            if not self._animated:
                self._log(run)
        if self._animated and time.monotonic() >= self._next_frame:
            self._next_frame = time.monotonic() + FRAME_SECONDS
            self._live.update(self._frame(running), refresh=True)

    def _report_end(self, run: BatchRun, count: int) -> None:
        record = run.watch.record
        line = Text(f"[{count}/{self._batch.total}] ") + outcome_text(record)
        if run.action is Action.SKIP:
            line.append(" (already done; --force redoes it)", "dim")
        self._console.print(line, soft_wrap=True)
        if record.traceback is not None:
            self._print_once(printable_lines(record.traceback))
        for note in record.notes:
            if printable(f"note: {record.instance.name}: {note}") not in self._printed:
                self._print_once(printable(f"note: {_title(run.watch)}: {note}"))

    def _print_once(self, message: str) -> None:
        if message not in self._printed:
            self._printed.add(message)
            self._console.print(message, soft_wrap=True)

    def _log(self, run: BatchRun) -> None:
        """Print a line on a run, if it has entered a new phase or the next line is due."""
        latest = run.watch.latest
        phase, due = self._logged.get(run.position, ("", 0.0))
        if latest is None or not latest.iteration or run.watch.activity != latest.phase:
            return
        if latest.phase == phase and latest.seconds < due:
            return
        pause = max(LOG_SECONDS, latest.seconds / 10)
        self._logged[run.position] = (latest.phase, latest.seconds + pause)
        line = (
            f"{_title(run.watch)}: {duration_text(latest.seconds)} {activity_text(run.watch)}, "
            f"bound {record_bound(run.watch.record)}, iteration {latest.iteration}"
        )
        if latest.round:
            line += f", round {latest.round}, violated {violated_text(latest)}"
        if (convergence := Convergence.of(run.watch)) is not None:
            line += f"; {convergence.text}"
        self._console.print(line, soft_wrap=True)

    def _frame(self, running: list[BatchRun]) -> Group:
        """Return the live table, with a progress bar unless it shows the only run."""
        room = max(1, self._console.height - OTHER_LINES)
        headings = ("run", "phase", "bound", "iter", "violated (max)", "time")
        table = plain_table(headings, (_row(run.watch) for run in running[:room]), headings[2:])
        titles, phases, *_ = table.columns
        titles.max_width = max(12, self._console.width - OTHER_COLUMNS_WIDTH)
        titles.overflow = "ellipsis"
        phases.min_width = 12
        done = len(self._batch.ended)
        total = self._batch.total
        overall = Table.grid(padding=(0, 1))
        overall.add_row(
            ProgressBar(total, done, width=30), f"{done} of {total} done, {len(running)} running"
        )
        convergence = self._convergence_lines(running[: max(0, room - len(running))])
        if total > 1 or not running:
            return Group(table, convergence, overall)
        return Group(table, convergence)

    def _convergence_lines(self, runs: list[BatchRun]) -> Table:
        """Return a line for each of these runs that says how far it is from converging."""
        lines = Table.grid(padding=(0, 1))
        title_width = max(1, self._console.width - CONVERGENCE_WIDTH)
        for run in runs:
            convergence = Convergence.of(run.watch)
            if convergence is None or run.watch.record.seconds.total < CONVERGENCE_SECONDS:
                continue
            title = Text(_title(run.watch))
            title.truncate(title_width, overflow="ellipsis")
            bar = ProgressBar(1, convergence.share, width=CONVERGENCE_BAR_WIDTH)
            lines.add_row(title, bar, Text(convergence.text, "dim", no_wrap=True))
        return lines


def _title(watch: RunWatcher) -> str:
    return run_title(watch.record)


def _row(watch: RunWatcher) -> list[str | Text]:
    record = watch.record
    phase, bound = Text(activity_text(watch), "cyan"), Text(record_bound(record), "bold")
    work = (str(record.iterations), violated_text(watch.latest), time_text(record))
    return [_title(watch), phase, bound, *work]
