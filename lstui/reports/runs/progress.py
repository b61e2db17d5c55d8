"""Text about runs in progress, which the commands and the TUI share."""

from collections import Counter
from collections.abc import Iterable

from rich.text import Text

from lstui.errors import printable
from lstui.records.schema import Progress, Record, Status
from lstui.records.watch import RunWatcher
from lstui.reports.formats.console import status_style
from lstui.reports.labels import run_title
from lstui.reports.numbers import (
    UNKNOWN,
    proved_text,
    record_bound,
    time_text,
    violation_text,
)


def activity_text(watch: RunWatcher) -> str:
    """Say what a run is doing, or how far it has got if it is building rows."""
    latest = watch.latest
    if watch.record.status is Status.RUNNING and latest is not None and latest.steps is not None:
        done, total = latest.steps
        return f"rows {done}/{total}"
    return printable(watch.activity)


def violated_text(progress: Progress | None) -> str:
    """Give the number of violated rows, and the largest violation."""
    if progress is None or progress.violated is None:
        return UNKNOWN
    return f"{progress.violated} ({violation_text(progress.max_violation)})"


def where_text(watch: RunWatcher) -> str:
    """Name the host of a run, or its Slurm job and why that waits."""
    job = watch.tickets.slurm if watch.active else None
    if job is None:
        return "" if watch.record.status is Status.QUEUED else printable(watch.host or "")
    if job.reason in ("", "None"):
        return printable(f"Slurm {job.id}")
    return printable(f"Slurm {job.id} ({job.reason})")


def outcome_text(record: Record) -> Text:
    """Say in one line how a run ended."""
    line = Text(f"{run_title(record)}: ")
    line.append(record.outcome, status_style(record))
    if record.bound is not None:
        name = "lower bound" if record.instance.sign < 0 else "bound"
        line.append(f", {name} {record_bound(record)}")
    if record.seconds.total:
        line.append(f" in {time_text(record)}")
    if record.proved:
        line.append(f", so {proved_text(record)}")
    if record.error:
        line.append(printable(f": {record.error}"))
    return line


def tally_text(statuses: Iterable[Status]) -> str:
    """Say how many runs have each status, in the order in which the statuses first occur."""
    return ", ".join(f"{count} {status.value}" for status, count in Counter(statuses).items())
