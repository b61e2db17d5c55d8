"""What the panes share: the saved runs, the runs being watched, and the way to start more."""

import contextlib
import math
import shutil
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from lstui.errors import InputError
from lstui.records.folder import RunFolder
from lstui.records.listing import RunListing
from lstui.records.schema import Record, Status
from lstui.records.store import SavedRun, current_attempt
from lstui.records.tickets import last_submission
from lstui.records.watch import RunWatcher
from lstui.reports.labels import instance_text, natural_order
from lstui.reports.series import group_by_problem, relaxation_order
from lstui.runner.planning.request import Request
from lstui.runner.removal import remove_runs
from lstui.runner.scheduling.cores import DEFAULT_MAX_CORES
from lstui.runner.scheduling.queue import QUEUES, Queue, QueueDecision
from lstui.runner.scheduling.service import SupervisorService

if TYPE_CHECKING:
    from lstui.runner.scheduling.campaign import Campaign

# At start-up, the live pane also shows up to so many runs that ended within this time.
RECENT_RUNS = 8
RECENT_SECONDS = 24 * 60 * 60
# The user counts as idle this long after the last key.
USER_IDLE_SECONDS = 0.5


class AppState:
    """The runs that the TUI knows of.

    The methods that touch files may be slow, and are called in threads. So that the panes can read
    the attributes at any time, these methods replace them and never change them in place.

    Attributes:
        request: The options of the command line, which are the defaults for new runs.
        runs: The saved runs, as last listed. It stays the same list object until they change.
        records_by_problem: Their records, by the hash of the problem.
        watchers: The runs of the live pane, by their home folders.
        earlier: The folders of those that had ended before the present work began.
        listed: Whether the runs directory has been listed yet.
        last_key_time: When the user last pressed a key, by the monotonic clock.
    """

    def __init__(self, request: Request) -> None:
        self.request = request
        self.runs: list[SavedRun] = []
        self.records_by_problem: dict[str, list[Record]] = {}
        self.watchers: dict[RunFolder, RunWatcher] = {}
        self.earlier: set[RunFolder] = set()
        self.listed = False
        self.last_key_time = -math.inf
        self._listing = RunListing(request.root)
        self._reported_errors: set[str] = set()
        self._service: SupervisorService | None = None
        self._lock = threading.Lock()

    @property
    def active(self) -> list[RunWatcher]:
        """The watched runs that are queued or running."""
        return [watcher for watcher in self.watchers.values() if watcher.active]

    @property
    def user_is_idle(self) -> bool:
        """Whether the keys are at rest. Even a thread slows them, so optional work awaits this."""
        return time.monotonic() > self.last_key_time + USER_IDLE_SECONDS

    def records_of(self, sha256: str | None) -> list[Record]:
        """Return the saved records of the problem with this hash."""
        return self.records_by_problem.get(sha256 or "", [])

    def best_record(self, sha256: str | None) -> Record | None:
        """Return the saved record with the best bound for the problem with this hash."""
        bounded = [record for record in self.records_of(sha256) if record.bound is not None]
        return min(bounded, key=lambda run: run.instance.sign * (run.bound or 0), default=None)

    def service(self) -> SupervisorService:
        """Return the supervisor, which is started by the first call.

        If that call comes ahead of the first run, a worker imports its libraries meanwhile.
        """
        with self._lock:
            if self._service is None:
                self._service = SupervisorService(jobs=1)
            return self._service

    def close(self) -> None:
        if self._service is not None:
            self._service.close()

    def plan(self, request: Request) -> "Campaign":
        """Plan the runs of a request, leaving cores for those that the user may start next."""
        from lstui.runner.scheduling.campaign import plan_campaign

        return plan_campaign(request, expected_runs=DEFAULT_MAX_CORES)

    def rerun_request(self, folders: Sequence[RunFolder], *, force: bool) -> Request:
        """Make the request that resumes saved runs, or with `force` does them again.

        Each keeps its instance and settings. If the first was sent to Slurm, they go there again.
        """
        homes = [folder.home for folder in folders]
        roots = {home.path.parent.parent for home in homes}
        request = Request(
            roots.pop() if len(roots) == 1 else self.request.root,
            tuple(str(folder.record_path) for folder in folders),
            record_format=homes[0].record_format,
            jobs=self.request.jobs,
            force=force,
        )
        submission = last_submission(homes[0])
        if submission is None or not shutil.which("sbatch"):
            return request
        return replace(
            request,
            slurm=True,
            partition=submission.get("partition"),
            account=submission.get("account"),
        )

    def start(self, campaign: "Campaign") -> list[QueueDecision]:
        """Queue the runs of a campaign and watch them. Return what was decided for each."""
        with contextlib.closing(Queue.within(campaign.request.root)) as queue:
            decisions = campaign.enqueue(queue)
            if queue.folders:
                self.service().hand_over(queue, campaign.at_a_time)
        self.add_watchers(RunWatcher(decision.folder, decision.record) for decision in decisions)
        return decisions

    def add_watchers(self, watchers: Iterable[RunWatcher], *, earlier: bool = False) -> None:
        """Watch more runs. Unless they are `earlier` ones, they are or join the present work."""
        added = {watcher.folder.home: watcher for watcher in watchers}
        with self._lock:
            if earlier:
                self.earlier = self.earlier | (added.keys() - self.watchers.keys())
            elif added:
                before = self.earlier if self.active else self.watchers.keys()
                self.earlier = before - added.keys()
            self.watchers = self.watchers | added

    def remove_ended_watchers(self) -> None:
        with self._lock:
            self.watchers = {home: run for home, run in self.watchers.items() if run.active}

    def remove_runs(self, folders: Sequence[RunFolder]) -> list[str]:
        """Delete saved runs and forget them. Return why any of them had to stay."""
        errors = remove_runs(folders, self.request.root)
        removed = set(folders) - errors.keys()
        with self._lock:
            self.watchers = {
                home: watcher for home, watcher in self.watchers.items() if home not in removed
            }
        self._set_runs([run for run in self.runs if run.folder not in removed])
        return list(errors.values())

    def watcher_of(self, folder: RunFolder) -> RunWatcher:
        """Return the watcher that is being polled for a run, or a new one with its whole record."""
        watcher = self.watchers.get(folder)
        if watcher and watcher.active and watcher.folder == folder:
            return watcher
        return RunWatcher(folder)

    def poll(self) -> list[RunWatcher]:
        """Catch up with the active runs, and return those that changed."""
        changed = []
        for position, watcher in enumerate(self.active):
            if watcher.due(position) and watcher.poll():
                changed.append(watcher)
        return changed

    def directory_times(self) -> list[int]:
        """Return modification times that change when any command queues runs or ends."""
        root = self.request.root
        return [_modified_ns(root), _modified_ns(root / QUEUES)]

    def relist(self) -> list[str]:
        """List the saved runs, and watch the active ones. Return the errors not yet reported."""
        unreadable: list[InputError] = []
        runs = sorted(self._listing.runs(unreadable.append), key=_listing_order)
        if not self.listed:
            recent = self._unwatched_recent(runs)
            self.add_watchers((RunWatcher(run.folder, run.record) for run in recent), earlier=True)
        active = self._unwatched_active(runs)
        self.add_watchers(RunWatcher(run.folder, run.record) for run in active)
        if runs != self.runs or not self.listed:
            self._set_runs(runs)
            self.listed = True
        errors = sorted({str(error) for error in unreadable} - self._reported_errors)
        self._reported_errors.update(errors)
        return errors

    def _set_runs(self, runs: list[SavedRun]) -> None:
        self.records_by_problem = group_by_problem(run.record for run in runs)
        self.runs = runs

    def _unwatched_active(self, runs: list[SavedRun]) -> list[SavedRun]:
        """Return the active runs that need a watcher: the running, then the others as queued."""
        found = []
        for run in runs:
            with contextlib.suppress(InputError):
                if run.folder.has_redo():
                    run = current_attempt(run.folder)
            if run.record.status.active:
                watcher = self.watchers.get(run.folder.home)
                if watcher is None or not watcher.active:
                    found.append(run)
        return sorted(found, key=_queue_order)

    def _unwatched_recent(self, runs: list[SavedRun]) -> list[SavedRun]:
        """Return the latest runs that ended recently, and have no watcher."""
        ended = [run for run in runs if not run.record.status.active]
        ended.sort(key=lambda run: run.started)
        since = time.time() - RECENT_SECONDS
        recent = [run for run in ended[-RECENT_RUNS:] if _end_time(run) > since]
        return [run for run in recent if run.folder not in self.watchers]


def _listing_order(run: SavedRun) -> tuple[object, ...]:
    """Sort runs as the matrix sorts its rows and its columns."""
    record = run.record
    instance = natural_order(instance_text(record))
    return instance, relaxation_order(record.relaxation), natural_order(record.variant or "")


def _queue_order(run: SavedRun) -> tuple[bool, int]:
    return run.record.status is Status.QUEUED, _modified_ns(run.folder.problem)


def _end_time(run: SavedRun) -> float:
    """Estimate when a run ended. By the files' times alone, every copied run would be recent."""
    last_written = _modified_ns(run.folder.events) / 1e9
    try:
        started = datetime.fromisoformat(run.started).timestamp()
    except ValueError:
        return last_written
    return min(last_written, started + run.record.seconds.total)


def _modified_ns(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0
