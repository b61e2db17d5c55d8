"""`lstui stop`: stop runs, and wait until their bounds are saved."""

import time
from pathlib import Path

import click

from lstui.cli.exit_codes import DONE, FAILED
from lstui.cli.options import HELP_NAMES, runs_option
from lstui.cli.output import console
from lstui.errors import InputError, printable
from lstui.records.listing import current_attempts
from lstui.records.schema import Status
from lstui.records.store import current_attempt, find_run
from lstui.records.watch import RunWatcher
from lstui.reports.labels import run_title
from lstui.reports.runs.progress import outcome_text
from lstui.runner.ending import ask_to_stop, record_end_if_unlocked
from lstui.runner.scheduling.supervisor import grace_seconds

# How long to wait beyond a worker's grace period, as Slurm takes a while to deliver a signal.
EXTRA_WAIT_SECONDS = 40
POLL_SECONDS = 0.1


@click.command("stop", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="RUN...")
@click.option("--all", "everything", is_flag=True, help="Stop all that are running or queued.")
@runs_option
def command(specs: tuple[str, ...], everything: bool, root: Path) -> int:
    """Stop runs, on this machine or on Slurm, and wait until their bounds are saved.

    RUN is a run id or its unique prefix, a run folder, a record file, or INSTANCE/RELAXATION. The
    command that started them goes on from their checkpoints when it is given again.
    """

    if bool(specs) == everything:
        raise InputError("name the runs to stop, or say --all; lstui status lists them")
    runs = [current_attempt(find_run(spec, root).folder) for spec in specs]
    results = console(stderr=False)
    for run in runs:
        if not run.record.status.active:
            results.print(f"{run_title(run.record)} is over already: {run.record.outcome}")
    runs = runs or current_attempts(root, lambda error: None)
    watches = [RunWatcher(run.folder, run.record) for run in runs if run.record.status.active]
    if everything and not watches:
        results.print(printable(f"Nothing is running or queued in {root}"))
    ask_to_stop(watch.folder for watch in watches)
    grace = max((grace_seconds(watch.record) for watch in watches), default=0)
    deadline = time.monotonic() + grace + EXTRA_WAIT_SECONDS
    while watches and time.monotonic() < deadline:
        for watch in watches:
            watch.poll()
            if not watch.active:
                record_end_if_unlocked(watch.folder, Status.STOPPED)
                results.print(outcome_text(watch.record), soft_wrap=True)
        watches = [watch for watch in watches if watch.active]
        if watches:
            time.sleep(POLL_SECONDS)
    for watch in watches:
        results.print(f"{run_title(watch.record)}: asked to stop, but it has not yet")
    return FAILED if watches else DONE
