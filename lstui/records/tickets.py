"""Tickets: a small file in a run's folder for each queue, local or in Slurm, that holds the run.

A ticket counts only while its queue lives, so a crash leaves nothing that has to be cleaned up.
"""

import contextlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lstui.records.folder import RunFolder
from lstui.records.locks import is_locked
from lstui.records.slurm_queue import SlurmJob, find_job

LOCAL_PREFIX = ".queued."
SLURM_PREFIX = ".slurm."
# This file is no ticket. It holds the Slurm options of a run that waits for room in Slurm's queue.
FOR_SLURM = ".for-slurm"


@dataclass(frozen=True)
class Tickets:
    """What the tickets of a run say about the queues that hold it.

    Attributes:
        local: Whether a live runner has it in its queue.
        slurm: Its job, while Slurm has that.
        lost_job: The id of its job, once that is over.
    """

    local: bool = False
    slurm: SlurmJob | None = None
    lost_job: str | None = None

    @property
    def alive(self) -> bool:
        """Whether some queue is still going to do the run."""
        return self.local or self.slurm is not None


def read_tickets(folder: RunFolder) -> Tickets:
    """Find out, for each ticket in the folder, whether its queue still lives."""
    local = False
    slurm = None
    lost_job = None
    # Local ones first: a run on its way to Slurm gets the new ticket before it loses the old.
    for ticket in _files_with_prefix(folder, LOCAL_PREFIX):
        with contextlib.suppress(OSError, ValueError):
            local |= is_locked(folder.path / os.fsdecode(ticket.read_bytes()))
    for ticket in _files_with_prefix(folder, SLURM_PREFIX):
        with contextlib.suppress(OSError):
            job = ticket.name.removeprefix(SLURM_PREFIX)
            slurm = slurm or find_job(job, ticket.stat().st_mtime)
            lost_job = None if slurm else job
    return Tickets(local, slurm, lost_job)


def add_local_ticket(folder: RunFolder, queue: Path) -> None:
    """Mark the run as queued here. `queue` is a file that is locked while the queue lives."""
    relative_path = os.path.relpath(queue.resolve(), folder.path.resolve())
    (folder.path / (LOCAL_PREFIX + queue.name)).write_bytes(os.fsencode(relative_path))


def has_local_ticket(folder: RunFolder, queue: Path) -> bool:
    return (folder.path / (LOCAL_PREFIX + queue.name)).exists()


def remove_local_ticket(folder: RunFolder, queue: Path) -> None:
    with contextlib.suppress(OSError):
        (folder.path / (LOCAL_PREFIX + queue.name)).unlink()


def add_slurm_ticket(folder: RunFolder, job: str, submitted_with: Mapping[str, str | None]) -> None:
    """Mark the run as part of a Slurm job, and keep the options that it was submitted with."""
    (folder.path / (SLURM_PREFIX + job)).write_text(json.dumps(submitted_with))


def mark_for_slurm(folder: RunFolder, submitted_with: Mapping[str, str | None]) -> None:
    """Keep the Slurm options of a run that has no job yet, for `last_submission`."""
    (folder.path / FOR_SLURM).write_text(json.dumps(submitted_with))


def last_submission(folder: RunFolder) -> dict[str, str | None] | None:
    """Return the options that the run was submitted with, if Slurm was the last to have it."""
    for ticket in (*_files_with_prefix(folder, SLURM_PREFIX), folder.path / FOR_SLURM):
        with contextlib.suppress(OSError, ValueError, TypeError):
            return dict(json.loads(ticket.read_bytes()))
    return None


def clear_tickets(folder: RunFolder) -> None:
    for prefix in (LOCAL_PREFIX, SLURM_PREFIX, FOR_SLURM):
        for ticket in _files_with_prefix(folder, prefix):
            ticket.unlink(missing_ok=True)


def _files_with_prefix(folder: RunFolder, prefix: str) -> list[Path]:
    """List them, or none if the folder is gone. A redo's worker may remove it at any moment."""
    try:
        names = os.listdir(folder.path)  # noqa: PTH208 (it is asked of thousands of runs)
    except (FileNotFoundError, NotADirectoryError, PermissionError):
        return []
    return [folder.path / name for name in names if name.startswith(prefix)]
