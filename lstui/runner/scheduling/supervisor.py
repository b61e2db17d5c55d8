"""The supervisor: it gives queued runs to workers, and holds these to their limits from outside."""

import contextlib
import math
import time
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lstui.errors import InputError, describe
from lstui.machine import usable_cores
from lstui.records.folder import RunFolder
from lstui.records.locks import Lock
from lstui.records.schema import Record, Status
from lstui.records.store import open_run
from lstui.records.tickets import remove_local_ticket
from lstui.runner.channel import Channel, wait_for_any
from lstui.runner.ending import record_end, withdraw
from lstui.runner.messages import SOLVING, RunAssignment, RunEnded
from lstui.runner.planning.limits import planned_block_entries, planned_order
from lstui.runner.scheduling.worker_handle import WorkerHandle

# How often the limits and the requests to stop are checked.
CHECK_SECONDS = 0.1
# How often a run that another process has locked is tried again.
RETRY_SECONDS = 0.5
# A low estimate of the vertices and edges for which a worker saves its proof in a second.
SAVED_PER_SECOND = 500_000
# The same for setting up, iterating once, proving and saving the entries of the second level.
BLOCK_ENTRIES_PER_SECOND = 500_000


def grace_seconds(record: Record) -> float:
    """Return how long a worker may take to end its iteration and save, before it is killed."""
    fixed_seconds = 15 if record.settings.solver == "scs" else 5
    iteration_seconds = planned_order(record) ** 3 / 1e9  # an eigendecomposition takes O(n³)
    saving_seconds = (record.instance.n + record.instance.m) // SAVED_PER_SECOND
    block_seconds = planned_block_entries(record) // BLOCK_ENTRIES_PER_SECOND
    return fixed_seconds + iteration_seconds + saving_seconds + block_seconds


@dataclass(frozen=True)
class QueuedRun:
    """A run that waits for a worker.

    Attributes:
        queue: The queue whose ticket it has; None in a Slurm job.
        seconds_at_submission: In a Slurm job, the time that the run had used before it was
            submitted. A requeued job gets only what is left of the time limit.
    """

    folder: RunFolder
    queue: Path | None = None
    seconds_at_submission: float | None = None


@dataclass
class _ActiveRun:
    """A run that a worker is doing.

    Attributes:
        deadline: When the worker is killed for passing the time limit, by the monotonic clock.
        stop_deadline: When it is killed for not answering a request to stop.
    """

    queued: QueuedRun
    record: Record
    assignment: RunAssignment
    lock: Lock
    deadline: float = math.inf
    stop_deadline: float = math.inf


class Supervisor:
    """Keeps up to `jobs` runs going at a time, whose threads together fit the cores.

    A run is locked only when a worker is free for it. So two supervisors with the same runs share
    the work, and each takes over what the other leaves.

    Attributes:
        waiting: The runs that it has not tried to take yet.
        errors: Why runs have failed.
    """

    def __init__(self, jobs: int) -> None:
        self.waiting: deque[QueuedRun] = deque()
        self.errors: dict[RunFolder, str] = {}
        self.jobs = jobs
        self._cores = usable_cores()
        self._locked_elsewhere: list[QueuedRun] = []
        self._idle: list[WorkerHandle] = []
        self._busy: dict[WorkerHandle, _ActiveRun] = {}
        self._next_check = 0.0
        self._next_retry = 0.0
        self._shutting_down = False

    @property
    def running(self) -> set[RunFolder]:
        """The folders of the runs that its workers are doing."""
        return {run.queued.folder for run in self._busy.values()}

    @property
    def working(self) -> bool:
        """Whether any run is left, at work or waiting."""
        return bool(self._busy or self.waiting or self._locked_elsewhere)

    def add_idle_worker(self, worker: WorkerHandle) -> None:
        """Take over a worker that was started early, to import its libraries ahead of a run."""
        self._idle.append(worker)

    def step(self, timeout: float | None, others: Iterable[Channel] = ()) -> list[RunFolder]:
        """Wait for a message from a worker or from `others`, and do what is due.

        Returns the folders of the runs that were started, ended, dropped or put aside.
        """
        changed = self._start_waiting_runs()
        channels = [worker.channel for worker in (*self._busy, *self._idle)]
        wait_for_any([*channels, *others], 0 if changed else timeout)
        for worker in list(self._idle):
            try:
                worker.next_message()
            except EOFError:
                self._idle.remove(worker)
                worker.kill()
        check_due = time.monotonic() >= self._next_check
        if check_due:
            self._next_check = time.monotonic() + CHECK_SECONDS
        for worker, run in list(self._busy.items()):
            ended = self._handle_message(worker, run)
            if not ended and check_due:
                ended = self._enforce_limits(worker, run)
            if ended:
                del self._busy[worker]
                self._remove_ticket(run.queued)
                run.lock.release()
                changed.append(run.queued.folder)
        return changed + self._start_waiting_runs()

    def begin_shutdown(self) -> None:
        """Withdraw the waiting runs, and ask the running ones to save and stop."""
        if self._shutting_down:
            return
        self._shutting_down = True
        for worker, run in self._busy.items():
            run.stop_deadline = min(run.stop_deadline, time.monotonic() + grace_seconds(run.record))
            worker.terminate()
        for queued in (*self.waiting, *self._locked_elsewhere):
            self._remove_ticket(queued)
            if queued.queue is not None:
                withdraw(queued.folder)
        self.waiting.clear()
        self._locked_elsewhere.clear()

    def close(self) -> None:
        """Kill all workers, and record their runs as stopped."""
        self.begin_shutdown()
        for worker in self._idle:
            worker.dismiss()
        for worker, run in self._busy.items():
            worker.kill()
            self._record_stop(run)
            self._remove_ticket(run.queued)
            run.lock.release()
        self._idle = []
        self._busy = {}

    def _start_waiting_runs(self) -> list[RunFolder]:
        """Start runs in order while there is room, and return the folders that left the line."""
        if not self.waiting and time.monotonic() >= self._next_retry:
            self._next_retry = time.monotonic() + RETRY_SECONDS
            self.waiting = deque(self._locked_elsewhere)
            self._locked_elsewhere = []
        changed = []
        while self.waiting and len(self._busy) < self.jobs:
            queued = self.waiting[0]
            try:
                if not self._try_to_start(queued):
                    break
            except (OSError, InputError) as error:
                if queued.folder.path.exists():
                    self.errors[queued.folder] = describe(error)
                self._remove_ticket(queued)
            changed.append(self.waiting.popleft().folder)
        return changed

    def _try_to_start(self, queued: QueuedRun) -> bool:
        """Start the run, drop it if it is over, or put it aside if another process has it.

        Returns False if it has to keep waiting, for lack of cores.
        """
        folder = queued.folder
        threads = sum(run.record.settings.threads for run in self._busy.values())
        if threads and threads + folder.read().settings.threads > self._cores:
            return False
        lock = folder.lock()
        if lock is None:
            self._locked_elsewhere.append(queued)
            return True
        with contextlib.ExitStack() as unless_started:
            unless_started.callback(lock.release)
            if folder.stop_requested():
                record_end(folder, Status.STOPPED)
            record = folder.read()
            if not record.status.active:
                self._remove_ticket(queued)
                return True
            seconds = record.settings.time_limit
            if seconds is not None and queued.seconds_at_submission is not None:
                seconds_so_far = open_run(folder).record.seconds.total
                seconds -= seconds_so_far - queued.seconds_at_submission
            worker = self._idle.pop() if self._idle else WorkerHandle()
            assignment = RunAssignment(folder, lock.lease, seconds, requeue=queued.queue is None)
            self._busy[worker] = _ActiveRun(queued, record, assignment, lock)
            worker.assign(assignment, lock.descriptor)
            unless_started.pop_all()
        return True

    def _handle_message(self, worker: WorkerHandle, run: _ActiveRun) -> bool:
        """Act on the worker's next message or on its death, and return whether the run is over."""
        try:
            message = worker.next_message()
        except EOFError:
            cause = worker.kill()
            if self._shutting_down:
                self._record_stop(run)
            else:
                self._record_end(run, Status.FAILED, cause)
            return True
        if message == SOLVING and run.assignment.seconds is not None:
            run.deadline = time.monotonic() + run.assignment.seconds + grace_seconds(run.record)
        if isinstance(message, RunEnded):
            if message.error is not None:
                self.errors[run.queued.folder] = message.error
            if message.exiting or self._shutting_down:
                worker.kill()
            else:
                self._idle.append(worker)
        return isinstance(message, RunEnded)

    def _enforce_limits(self, worker: WorkerHandle, run: _ActiveRun) -> bool:
        """Kill a worker that is past a limit or ignores a stop, and return whether it was."""
        now = time.monotonic()
        folder = run.queued.folder
        if run.stop_deadline == math.inf and folder.stop_requested():
            run.stop_deadline = now + grace_seconds(run.record)
        limit = run.record.settings.memory_limit_mb
        too_large = limit is not None and worker.memory_bytes() > limit * 2**20
        if not too_large and now < min(run.deadline, run.stop_deadline):
            return False
        worker.kill()
        if too_large:
            error = f"the worker went past the memory limit of {limit} MB"
            self._record_end(run, Status.FAILED, error)
        elif now >= run.deadline and run.record.source_sha256 is not None:
            cause = f"a call in {run.record.relaxation} that does not return"
            error = f"the worker was killed past the time limit; the likely cause is {cause}"
            self._record_end(run, Status.FAILED, error)
        elif now >= run.deadline:
            self._record_end(run, Status.TIME_LIMIT)
        else:
            self._record_stop(run)
        return True

    def _record_stop(self, run: _ActiveRun) -> None:
        """Record a run as stopped or, if Slurm may bring its job back, as queued again."""
        folder = run.queued.folder
        requeued = run.assignment.requeue and not folder.stop_requested()
        self._record_end(run, Status.QUEUED if requeued else Status.STOPPED)

    def _record_end(self, run: _ActiveRun, status: Status, error: str | None = None) -> None:
        """Write the end of a run whose worker is gone, unless another node has taken the run."""
        if run.lock.lost:
            return
        if error is not None:
            self.errors[run.queued.folder] = error
        record_end(run.queued.folder, status, error)

    def _remove_ticket(self, queued: QueuedRun) -> None:
        if queued.queue is not None:
            remove_local_ticket(queued.folder, queued.queue)
