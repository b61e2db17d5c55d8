"""Following a run from another process, by reading its folder."""

import time

from msgspec.structs import asdict, replace

from lstui.errors import InputError
from lstui.records.derived import with_progress
from lstui.records.events import EventReader
from lstui.records.folder import RunFolder
from lstui.records.schema import (
    Compiling,
    Ended,
    Event,
    Progress,
    Queued,
    Record,
    Round,
    RoundEvent,
    Started,
    Status,
)
from lstui.records.tickets import Tickets, read_tickets

WORKER_LOST = "the worker ended before the run did; it may have been killed or out of memory"
# Polling slows down while nothing happens, so that thousands of runs can be watched. The interval
# is a share of the time since the last change, up to a limit, and longer for runs far back in line.
IDLE_TIME_SHARE = 0.25
LONGEST_POLL_SECONDS = 0.5
POLL_SECONDS_PER_RUN_AHEAD = 0.02


class RunWatcher:
    """Keeps the state and the history of one run up to date, whoever started the run.

    Attributes:
        folder: It changes when a redo takes the place of the old run.
        record: The stored record; while the run is not over, updated from the events.
        history: Every progress event so far.
        rounds: Every round so far.
        tickets: The queues that hold it, while it is not over.
        host: Where its last attempt was started.
    """

    def __init__(self, folder: RunFolder, record: Record | None = None) -> None:
        self.folder = folder
        self.record = record or folder.read()
        self.history: list[Progress] = []
        self.rounds: list[Round] = []
        self.tickets = Tickets()
        self.host: str | None = None
        self._last_event: Event = Queued()
        self._ended_as = Status.STOPPED
        self._reader = EventReader(folder.events)
        self._changed_at = self._polled_at = time.monotonic()
        self._read_events()
        self.poll()

    @property
    def active(self) -> bool:
        return self.record.status.active

    @property
    def latest(self) -> Progress | None:
        return self.history[-1] if self.history else None

    @property
    def activity(self) -> str:
        """The run's status or, while it is running, what the worker is doing."""
        if self.record.status is not Status.RUNNING:
            return self.record.outcome
        if isinstance(self._last_event, Compiling):
            return "compiling"
        if self.latest is None or isinstance(self._last_event, Queued | Started):
            return "starting"
        return self.latest.phase

    def due(self, runs_ahead: int = 0) -> bool:
        """Whether it is time to poll this run, which has `runs_ahead` active ones before it."""
        now = time.monotonic()
        interval = min((now - self._changed_at) * IDLE_TIME_SHARE, LONGEST_POLL_SECONDS)
        if self.record.status is Status.QUEUED:
            interval += runs_ahead * POLL_SECONDS_PER_RUN_AHEAD
        return self.active and now - self._polled_at >= interval

    def poll(self) -> bool:
        """Read what is new in the folder, and return whether anything changed."""
        if not self.active:
            return False
        before = (self.record, self.tickets)
        # In this order: once nobody has the run, the files hold all there will ever be.
        self.tickets = read_tickets(self.folder)
        owned = self.folder.owned()
        stored = self._stored_record(held=owned or self.tickets.alive)
        has_new_events = self._read_events()
        if stored.status.active and not owned:
            stored = self._without_worker(stored)
        if (
            not stored.status.finished
            and self.latest
            and self.latest.seconds > stored.seconds.total
        ):
            stored = replace(with_progress(stored, self.latest), trace=list(self.rounds))
        self.record = stored
        self._polled_at = time.monotonic()
        changed = has_new_events or before != (self.record, self.tickets)
        if changed:
            self._changed_at = self._polled_at
        return changed

    def _stored_record(self, *, held: bool) -> Record:
        """Read the record, allowing for one that is damaged, removed, or moved by a redo's end.

        `held` says whether a worker or a queue still has the run.
        """
        try:
            return self.folder.read()
        except InputError as error:
            if self.folder.record_path.exists():
                return replace(self.record, status=Status.FAILED, error=str(error))
        if self.folder.home != self.folder:
            self.folder = self.folder.home
            self._reader.path = self.folder.events
            return self._stored_record(held=False)
        return self.record if held else replace(self.record, status=Status.STOPPED)

    def _without_worker(self, stored: Record) -> Record:
        """Work out the true status of a run whose record is active though its lock is free."""
        job = self.tickets.slurm
        lost_job = self.tickets.lost_job
        if job is not None and job.state != "PENDING":  # it may be starting or ending
            return stored
        if self.tickets.alive:
            return replace(stored, status=Status.QUEUED)
        if self.folder.stop_requested():
            return replace(stored, status=Status.STOPPED)
        if lost_job is not None and not isinstance(self._last_event, Ended):
            error = f"Slurm job {lost_job} ended before the run did; its log is in .slurm"
            return replace(stored, status=Status.FAILED, error=f"{error} in the runs directory")
        if stored.status is Status.QUEUED:
            return replace(stored, status=self._ended_as)
        return replace(stored, status=Status.FAILED, error=WORKER_LOST)

    def _read_events(self) -> bool:
        """Add the new events to the history, and return whether there were any."""
        restarts = self._reader.restarts
        events = self._reader.new_events()
        if self._reader.restarts > restarts:
            self.history = []
            self.rounds = []
        for event in events:
            if isinstance(event, Progress):
                self.history.append(event)
            elif isinstance(event, RoundEvent):
                self.rounds.append(Round(**asdict(event)))
            elif isinstance(event, Started):
                self.host = event.host
            elif isinstance(event, Ended):
                timed_out = event.status == Status.TIME_LIMIT
                self._ended_as = Status.TIME_LIMIT if timed_out else Status.STOPPED
            self._last_event = event
        return bool(events)
