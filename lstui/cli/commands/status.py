"""`lstui status`: show the runs by status."""

from itertools import groupby, islice
from pathlib import Path

import click

from lstui.cli.options import HELP_NAMES, runs_option
from lstui.cli.output import console, print_note, print_record, print_skipped
from lstui.errors import InputError, printable
from lstui.records.listing import current_attempts
from lstui.records.schema import Status
from lstui.records.slurm_queue import squeue_warning
from lstui.records.store import SavedRun, open_run
from lstui.records.watch import RunWatcher
from lstui.reports.formats.console import plain_table
from lstui.reports.labels import run_title
from lstui.reports.numbers import counted, record_bound, time_text
from lstui.reports.runs.progress import activity_text, tally_text, where_text

# The order of the table: what needs attention comes first.
STATUS_ORDER = (Status.RUNNING, Status.QUEUED, Status.FAILED, Status.STOPPED, Status.TIME_LIMIT)
SHOWN_PER_STATUS = 8


@click.command("status", context_settings=HELP_NAMES)
@click.option(
    "--all", "everything", is_flag=True, help=f"List all, not {SHOWN_PER_STATUS} of each status."
)
@click.option("--json", "as_json", is_flag=True, help="Print every record, one per line.")
@runs_option
def command(everything: bool, as_json: bool, root: Path) -> None:
    """Show what is running, queued and over, on this machine and on Slurm."""

    runs = current_attempts(root, print_skipped)
    if warning := squeue_warning():
        print_note(warning)
    if as_json:
        for run in runs:
            try:
                print_record(open_run(run.folder).record, run.folder)
            except InputError as error:
                print_skipped(error)
        return
    results = console(stderr=False)
    if not runs:
        results.print(printable(f"No runs in {root}. Start some with lstui --batch INSTANCE."))
        return
    runs = _by_status(runs)
    shown = runs if everything else _first_of_each_status(runs)
    headings = ("id", "run", "status", "bound", "time", "where")
    results.print(plain_table(headings, map(_row, shown), ("bound", "time"), ("run", "where")))
    for run in shown:
        if run.record.error:
            results.print(printable(f"{run.record.id}: {run.record.error}"), soft_wrap=True)
    summary = tally_text(run.record.status for run in runs)
    hidden = len(runs) - len(shown)
    more = f"; --all lists the other {hidden}" if hidden else ""
    results.print(f"\n{counted(len(runs), 'run')}: {summary}{more}", soft_wrap=True)


def _by_status(runs: list[SavedRun]) -> list[SavedRun]:
    """Sort runs by status, and within each status with the latest first."""
    order = [*STATUS_ORDER, *Status]
    latest_first = sorted(runs, key=lambda run: run.started, reverse=True)
    return sorted(latest_first, key=lambda run: order.index(run.record.status))


def _first_of_each_status(runs: list[SavedRun]) -> list[SavedRun]:
    """Shorten a list that is sorted by status. All that are running stay in it."""
    shown: list[SavedRun] = []
    for status, group in groupby(runs, key=lambda run: run.record.status):
        most = None if status is Status.RUNNING else SHOWN_PER_STATUS
        shown += islice(group, most)
    return shown


def _row(run: SavedRun) -> tuple[str, ...]:

    record = run.record
    status = record.outcome
    where = record.environment.host if record.environment else ""
    if record.status.active:
        watch = RunWatcher(run.folder, record)
        record = watch.record
        where = where_text(watch)
        status = record.outcome
        if record.status is Status.RUNNING:
            status += f": {activity_text(watch)}"
    title = run_title(record)
    if run.folder.home != run.folder:
        title += " (redo)"
    return record.id, title, status, record_bound(record), time_text(record), where
