"""`lstui --batch`: queue the runs of a request, follow them to their ends, and sum them up."""

import errno
import os
import signal
import stat
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

from rich.console import Console

from lstui.cli.exit_codes import DONE, FAILED, INTERRUPTED
from lstui.cli.output import console, print_note, print_record
from lstui.cli.progress import BatchProgress
from lstui.errors import InputError, printable
from lstui.records.schema import Status
from lstui.reports.formats.console import plain_table
from lstui.reports.labels import run_title
from lstui.reports.numbers import counted, limit_text
from lstui.reports.runs.summary import summary_table
from lstui.runner.planning.request import Request
from lstui.runner.scheduling.batch import Batch
from lstui.runner.scheduling.campaign import Campaign, plan_campaign
from lstui.runner.scheduling.queue import (
    Action,
    Queue,
    QueueDecision,
    actions_text,
    saved_run_notes,
)
from lstui.runner.scheduling.service import SupervisorService
from lstui.runner.scheduling.supervisor import Supervisor
from lstui.runner.scheduling.worker_handle import WorkerHandle


def run_batch(
    request: Request, workers: list[WorkerHandle], *, as_json: bool, detach: bool, dry_run: bool
) -> int:
    """Do what the request asks without the TUI, and return the exit code.

    The supervisor takes the idle `workers` out of their list, before it starts any of its own.
    """
    if not request.specs:
        raise InputError("--batch needs an INSTANCE or a plan, as in: lstui --batch keller4")
    campaign = plan_campaign(request)
    messages = console(stderr=True)
    if dry_run:
        decisions = campaign.preview()
        _print_dry_run(campaign, decisions, as_json=as_json)
        _print_decisions(campaign, decisions, messages)
        return DONE
    interruptions: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda caught, _: interruptions.append(caught))
    signal.signal(signal.SIGHUP, lambda *_: _discard_terminal_output())

    with closing(Queue.within(request.root)) as queue:
        decisions = campaign.enqueue(queue, lambda: interruptions)
        if detach and not interruptions:
            _detach(campaign, queue, decisions, messages, as_json=as_json)
            return DONE
        with closing(Supervisor(campaign.at_a_time or 1)) as supervisor:
            while workers:
                supervisor.add_idle_worker(workers.pop())
            batch = Batch(decisions, queue, supervisor)
            with _surviving_hangup():
                _print_decisions(campaign, decisions, messages)
            progress = BatchProgress(messages, batch, campaign.notes)
            _follow(batch, interruptions, progress, as_json=as_json)
    with _surviving_hangup():
        _print_summary(batch, campaign, messages, as_json=as_json)
    if interruptions:
        return INTERRUPTED
    failed = any(run.watch.record.status is Status.FAILED for run in batch.ended)
    return FAILED if failed else DONE


def _print_dry_run(campaign: Campaign, decisions: list[QueueDecision], *, as_json: bool) -> None:
    """Print what would become of each job."""
    rows = []
    for job, decision in zip(campaign.jobs, decisions, strict=True):
        record, action = job.record, decision.action.value
        if as_json:
            print_record(decision.record, decision.folder, action=action)
        limits = (limit_text(record.settings.time_limit), str(record.settings.threads))
        rows.append((action, record.id, run_title(record), str(record.instance.n), *limits))
    if not as_json:
        headings = ("action", "id", "run", "n", "time limit", "threads")
        console(stderr=False).print(plain_table(headings, rows, headings[3:], wrapping=["run"]))


def _print_decisions(campaign: Campaign, decisions: list[QueueDecision], messages: Console) -> None:
    """Print the notes, and how many of the runs are to be started, resumed or skipped."""
    for note in (*campaign.notes, *saved_run_notes(decisions)):
        print_note(note)
    if len(decisions) > 1 or any(one.action is Action.RESUME for one in decisions):
        skips = any(one.action is Action.SKIP for one in decisions)
        hint = " (--force redoes them)" if skips else ""
        runs = counted(len(decisions), "run")
        messages.print(f"{runs}: {actions_text(decisions)}{hint}", soft_wrap=True)


def _detach(
    campaign: Campaign,
    queue: Queue,
    decisions: list[QueueDecision],
    messages: Console,
    *,
    as_json: bool,
) -> None:
    """Leave the queue to a supervisor that outlives this command."""
    if queue.folders:
        with closing(SupervisorService(campaign.at_a_time or 1)) as service:
            service.hand_over(queue)
    _print_decisions(campaign, decisions, messages)
    if as_json:
        for decision in decisions:
            print_record(decision.record, decision.folder)
    if any(decision.action is not Action.SKIP for decision in decisions):
        messages.print(f"The work goes on. {_how_to_follow(campaign)}", soft_wrap=True)


def _follow(
    batch: Batch, interruptions: list[int], progress: BatchProgress, *, as_json: bool
) -> None:
    """Drive the batch to its end, and show its progress."""
    with _surviving_hangup(), progress:
        for ended in batch.run(interruptions):
            with _surviving_hangup():
                progress.update(ended, stopping=bool(interruptions))
            if as_json and ended:
                with _surviving_hangup():
                    progress.clear()
                    for run in ended:
                        print_record(run.watch.record, run.watch.folder)


def _print_summary(batch: Batch, campaign: Campaign, messages: Console, *, as_json: bool) -> None:
    """Print the table of results, and what became of the runs that have not ended."""
    in_order = sorted(batch.ended, key=lambda run: run.position)
    records = [run.watch.record for run in in_order]
    if records:
        results = console(stderr=as_json)
        root = campaign.request.root
        messages.print()
        results.print(summary_table(records, results.width))
        messages.print(printable(f"Records are in {root}"), style="dim", soft_wrap=True)
    left = len(campaign.jobs) - len(records)
    if left:
        fate = "were left undone. The same command goes on from here."
        if campaign.cluster is not None and batch.total == len(campaign.jobs):
            fate = f"stay with Slurm. {_how_to_follow(campaign)}"
        messages.print(f"{left} of {counted(len(campaign.jobs), 'run')} {fate}", soft_wrap=True)


def _how_to_follow(campaign: Campaign) -> str:
    option = campaign.request.runs_option()
    return printable(f"Follow it with: lstui status{option}; end it with: lstui stop --all{option}")


@contextmanager
def _surviving_hangup() -> Iterator[None]:
    """Let the work go on if printing fails because the terminal has hung up."""
    try:
        yield
    except OSError as error:
        if error.errno != errno.EIO:
            raise
        _discard_terminal_output()


def _discard_terminal_output() -> None:
    """Redirect to /dev/null what would go to the terminal. Files and pipes stay as they are."""
    for stream in (sys.stdout, sys.stderr):
        if stat.S_ISCHR(os.fstat(stream.fileno()).st_mode):
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), stream.fileno())
