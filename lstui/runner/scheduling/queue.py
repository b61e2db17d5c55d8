"""Queueing runs: each run's folder gets all that a worker needs, and a ticket of the queue."""

import contextlib
import math
import os
import secrets
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from lsengine.settings import Settings
from lstui.errors import InputError
from lstui.records.events import append_event, end_cut_line
from lstui.records.files import NewerFormatError
from lstui.records.folder import RunFolder
from lstui.records.locks import Lock, is_locked, take_lock
from lstui.records.schema import FORMAT, Queued, Record, RecordFormat, Status
from lstui.records.store import current_attempt
from lstui.records.tickets import add_local_ticket, clear_tickets, read_tickets
from lstui.runner.planning.limits import largest_part_that_fits

if TYPE_CHECKING:
    from lstui.runner.planning.job import Job

QUEUES = ".queues"
# Whoever holds the lock of a run that is not active is about to queue it, or to release it.
LOCK_WAIT_SECONDS = 10.0
# The file of a queue is removed if it is this old and no process holds its lock.
STALE_QUEUE_SECONDS = 86400
SET_ASIDE_NOTE = "the earlier run, whose record cannot be read, is kept in a subfolder damaged-N"


class Action(StrEnum):
    """What is done about a job, given what its run folder holds already."""

    RUN = "run"
    RESUME = "resume"
    REDO = "redo"
    SKIP = "skip"
    JOIN = "join"


ACTION_WORDS = {
    Action.RUN: "to run",
    Action.RESUME: "to go on from a checkpoint",
    Action.REDO: "to redo",
    Action.JOIN: "queued or running already",
    Action.SKIP: "already done",
}


@dataclass(frozen=True)
class QueueDecision:
    """The action for a job, with the folder and the record that it applies to.

    Attributes:
        revisions: The relaxation's revision in the saved run and at present, if they differ and
            the run is not forced.
        damage: Why the saved run's record cannot be read, if it cannot.
    """

    action: Action
    folder: RunFolder
    record: Record
    revisions: tuple[int, int] | None = None
    damage: str | None = None

    @property
    def words(self) -> str:
        """The action as a summary says it, after a number of runs."""
        if self.action is Action.SKIP and self.revisions:
            return "kept from another revision"
        return ACTION_WORDS[self.action]


def actions_text(decisions: Iterable[QueueDecision]) -> str:
    """Count the decisions by action, as in "2 to run, 1 already done"."""
    order = list(ACTION_WORDS)
    ordered = sorted(decisions, key=lambda decision: order.index(decision.action))
    counts = Counter(decision.words for decision in ordered)
    return ", ".join(f"{count} {words}" for words, count in counts.items())


def saved_run_notes(decisions: Sequence[QueueDecision]) -> list[str]:
    """Say what becomes of the saved runs that are damaged, or whose relaxation has changed."""
    counts = Counter(
        (one.record.relaxation, one.revisions, one.action is Action.SKIP)
        for one in decisions
        if one.revisions
    )
    notes = [f"{one.damage}; {SET_ASIDE_NOTE}" for one in decisions if one.damage]
    for (relaxation, (saved, present), kept), count in counts.items():
        runs = "run" if count == 1 else "runs"
        if kept:
            fate = f"keeping {count} finished {runs} of revision {saved}; --force computes anew"
        else:
            fate = f"starting {count} unfinished {runs} of revision {saved} anew"
        notes.append(f"{relaxation} is at revision {present} now: {fate}")
    return notes


def decide_action(job: "Job", root: Path, *, force: bool) -> QueueDecision:
    """Decide whether the job is to be run, resumed, redone, skipped or joined. Write nothing."""
    folder = RunFolder.of(root, job.record)
    try:
        saved = current_attempt(folder)
    except NewerFormatError as error:
        raise InputError(f"{error}; to run it with this one, choose other --runs") from None
    except InputError as error:
        if not os.path.lexists(folder.record_path):
            return QueueDecision(Action.RUN, folder, job.record)
        noted = replace(job.record, notes=[*job.record.notes, SET_ASIDE_NOTE])
        return QueueDecision(Action.RUN, folder, noted, damage=str(error))
    record = saved.record
    if record.status.active and (force or saved.folder == folder):
        return QueueDecision(Action.JOIN, saved.folder, record)
    if force and (record.bound is not None or record.status.finished):
        return QueueDecision(Action.REDO, folder.redo, job.record)
    if saved.folder != folder:  # a redo is under way
        record = folder.read()
        if not record.status.finished:
            return QueueDecision(Action.JOIN, saved.folder, saved.record)
    asked = job.record
    revisions = None if record.revision == asked.revision else (record.revision, asked.revision)
    if record.status.finished and (revisions or not _has_more_room(asked.settings, record)):
        if asked.settings.keep_solution and not record.settings.keep_solution and not revisions:
            return QueueDecision(Action.REDO, folder.redo, asked)
        return QueueDecision(Action.SKIP, folder, record, revisions)
    if revisions and record.bound is not None:  # its checkpoint holds the other revision's rows
        return QueueDecision(Action.REDO, folder.redo, asked, revisions)
    if revisions or not (folder.checkpoint.exists() or folder.certificate.exists()):
        return QueueDecision(Action.RUN, folder, asked, revisions)
    queued = replace(record, format=FORMAT, status=Status.QUEUED, error=None, traceback=None)
    queued = replace(queued, notes=asked.notes, settings=asked.settings)
    queued = replace(queued, instance=replace(record.instance, decimals=asked.instance.decimals))
    # Only the code that was asked for may be run, whatever the saved record names.
    queued = replace(queued, relaxation=asked.relaxation, source_sha256=asked.source_sha256)
    return QueueDecision(Action.RESUME, folder, queued)


def _has_more_room(settings: Settings, saved: Record) -> bool:
    """Whether a partial run may get further with these limits, or on this machine."""
    if not saved.partial:
        return False
    limits = [
        (settings.max_part, saved.settings.max_part),
        (settings.memory_limit_mb or math.inf, saved.settings.memory_limit_mb or math.inf),
        (largest_part_that_fits(settings), saved.part_limit or math.inf),
    ]
    return any(new > old for new, old in limits)


class Queue:
    """The runs of one request. They count as queued while some process holds `lock`.

    Attributes:
        folders: Those that have this queue's ticket, in order.
    """

    def __init__(self, path: Path, lock: Lock | None = None) -> None:
        self.path = path
        self.lock = lock
        self.folders: list[RunFolder] = []

    @classmethod
    def within(cls, root: Path) -> Self:
        """Return a new queue in a runs directory. Its file is made when it gets its first run."""
        return cls(root / QUEUES / secrets.token_hex(6))

    @property
    def root(self) -> Path:
        """The runs directory."""
        return self.path.parent.parent

    def add(self, job: "Job", record_format: RecordFormat | None, *, force: bool) -> QueueDecision:
        """Queue the job, unless it is finished or Slurm has it. Another queue may have it too."""
        deadline = time.monotonic() + LOCK_WAIT_SECONDS
        while True:
            decision = decide_action(job, self.root, force=force)
            if decision.action is Action.SKIP:
                return decision
            folder = decision.folder
            if decision.action is Action.JOIN:
                if read_tickets(folder).slurm is None:
                    with contextlib.suppress(OSError):  # without a ticket, it can still be watched
                        self._give_ticket(folder)
                return decision
            folder.path.mkdir(parents=True, exist_ok=True)
            lock = folder.lock()
            if lock is not None:
                with lock:
                    if self._write_folder(job, decision, record_format):
                        return decision
            if time.monotonic() > deadline:
                raise InputError(f"{folder.path}: another process keeps this run locked")

    def close(self) -> None:
        """End the queue. The tickets of the runs that are still in it stop counting."""
        if self.lock is not None:
            with contextlib.suppress(OSError):
                self.path.unlink()
            self.lock.release()
            self.lock = None
            with contextlib.suppress(OSError):
                self.path.parent.rmdir()

    def hand_over(self) -> None:
        """Leave the queue to the process that has a copy of its lock."""
        if self.lock is not None:
            self.lock.close()
            self.lock = None

    def _write_folder(
        self, job: "Job", decision: QueueDecision, record_format: RecordFormat | None
    ) -> bool:
        """Write the instance, the record and the ticket into the run's folder, which is locked.

        Returns False if another command has queued or finished the run since the decision.
        """
        from lstui.records.arrays import write_problem

        folder = decision.folder
        try:
            saved = folder.read()
        except InputError:
            if folder.record_path.exists() or folder.certificate.exists():
                folder.set_aside()
        else:
            is_done = saved.status.finished and not _has_more_room(job.record.settings, saved)
            if is_done and decision.action is not Action.REDO:
                return False
            if saved.status.active and read_tickets(folder).alive:
                return False
        fresh = not any(folder.path.glob("[!.]*"))
        try:
            clear_tickets(folder)
            folder.clear_stop()
            for partial in folder.path.glob(".*.partial"):
                partial.unlink()
            write_problem(folder.problem, job.instance.problem, job.instance.labels)
            job.user_code.write(folder)
            self._give_ticket(folder)
            if decision.action is Action.RESUME:
                end_cut_line(folder.events)
                append_event(folder.events, Queued())
            folder.write(decision.record, record_format)
            if decision.action is not Action.RESUME:
                for stale in folder.results:
                    stale.unlink(missing_ok=True)
        except OSError:
            if fresh:
                folder.remove()
            raise
        return True

    def _give_ticket(self, folder: RunFolder) -> None:
        """Put a run into this queue. The first one makes and locks the queue's file."""
        while self.lock is None:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with contextlib.suppress(FileNotFoundError):  # the last queue took the folder along
                self.lock = take_lock(self.path)
                _remove_stale_queues(self.path.parent)
        add_local_ticket(folder, self.path)
        self.folders.append(folder)


def _remove_stale_queues(queues: Path) -> None:
    """Remove the queue files that killed processes have left behind."""
    for path in queues.iterdir():
        with contextlib.suppress(OSError):
            if path.stat().st_mtime < time.time() - STALE_QUEUE_SECONDS and not is_locked(path):
                path.unlink()
