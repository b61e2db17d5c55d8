"""One attempt at a run: a worker starts or resumes it, and saves its results in its folder."""

import contextlib
import math
import os
import platform
import time
from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from lscheck.errors import Refuted
from lsengine.methods.consistency import InvalidRowError
from lsengine.methods.step import Step
from lsengine.model.problem import Problem
from lstui.errors import InputError, UserCodeFailure, describe
from lstui.records.arrays import read_problem
from lstui.records.checkpoints import has_checksum, read_checkpoint, write_checkpoint
from lstui.records.derived import with_bound, without_bound
from lstui.records.events import append_event, end_cut_line
from lstui.records.folder import RunFolder
from lstui.records.proofs import certified_bound, write_certificate
from lstui.records.schema import Compiling, Ended, Event, Record, Started, Status
from lstui.records.solution_arrays import solution_arrays, write_solution
from lstui.records.store import open_run
from lstui.runner.ending import record_end
from lstui.runner.messages import RunAssignment
from lstui.runner.planning.relaxation_names import relaxation_named
from lstui.runner.planning.user_code import UserCode
from lstui.runner.worker.compiling import load_compiled_code
from lstui.runner.worker.execute import execute
from lstui.runner.worker.final_record import write_final_record
from lstui.runner.worker.reporter import user_bound

# Looking for a request to stop reads the file system, so it is done only this often.
STOP_CHECK_SECONDS = 0.05
# A checkpoint is saved whenever the run has doubled in age, but within these pauses in seconds.
FIRST_CHECKPOINT = 2.0
LONGEST_CHECKPOINT_PAUSE = 60.0
# Saving checkpoints may take this share of the run's time.
CHECKPOINT_SHARE = 0.02


class RunAttempt:
    """A worker's work on one run, until that ends or is interrupted.

    The run's certificate is only ever replaced by a better one, so no attempt can weaken its bound.

    Args:
        must_leave: Says whether the worker has been told to shut down.
        on_event: Called with each event, once that is in the run's folder.
    """

    def __init__(
        self,
        assignment: RunAssignment,
        must_leave: Callable[[], bool],
        on_event: Callable[[Event], None] = lambda event: None,
    ) -> None:
        self._assignment = assignment
        self._folder = assignment.folder
        self._must_leave = must_leave
        self._on_event = on_event
        self._last_stop_check = -math.inf
        self._must_stop = False
        self._checkpoint_due = FIRST_CHECKPOINT
        # The bound of the certificate in the folder, in the engine's terms.
        self._certified = math.inf

    def run(self, on_start: Callable[[], None]) -> str | None:
        """Do the run. Whatever goes wrong is written to its record, and returned as a message."""
        try:
            self.solve(on_start)
        except Exception as error:
            return self.record_failure(error)
        return None

    def record_failure(self, error: Exception) -> str:
        """Write to the run's record that `solve` has raised this error, and return its message."""
        folder = self._folder
        if isinstance(error, InvalidRowError):
            _discard_results(folder, str(error))
            return str(error)
        if not isinstance(error, UserCodeFailure):
            record_end(folder, Status.FAILED, describe(error))
        elif folder.certificate.exists():  # its rows were all checked, and long work is kept
            record_end(folder, Status.FAILED, str(error), error.traceback)
        else:
            _discard_results(folder, str(error), error.traceback)
        return describe(error)

    def solve(
        self, on_start: Callable[[], None], user_code: UserCode | None = None
    ) -> tuple[Record, Step, RunFolder]:
        """Do the run and save it. Return its record, its last state, and the folder it is in.

        Without `user_code`, the copies in the run's folder are used.
        """
        folder, emit = self._folder, self._emit
        problem, labels = read_problem(folder.problem)
        record, checkpoint = self._starting_point(problem)
        self._certified = certified_bound(folder.certificate)
        record = without_bound(record)
        if self._certified < math.inf:
            found = record.incumbent.value if record.incumbent else None
            record = with_bound(record, user_bound(problem, self._certified), found)
        folder.solution.unlink(missing_ok=True)
        folder.write(replace(record, status=Status.RUNNING))
        emit(Started(host=platform.node(), pid=os.getpid()))
        n = record.instance.n
        load_compiled_code(record.relaxation, record.settings, n, lambda: emit(Compiling()))
        on_start()
        result, state = execute(
            record,
            problem,
            labels,
            emit,
            seconds=self._assignment.seconds,
            stop_requested=self._stop_requested,
            checkpoint=checkpoint,
            observe=partial(self._save_when_due, record),
            user_code=user_code or UserCode.of_run(folder, record),
        )
        self._save(result, state, for_resuming=not result.status.conclusive)
        self._save_solution(problem, result, state)
        emit(Ended(status=result.status.value))
        if (
            self._assignment.requeue
            and result.status is Status.STOPPED
            and not folder.stop_requested()
        ):
            folder.write(replace(result, status=Status.QUEUED, notes=record.notes))
        else:
            result, folder = write_final_record(folder, result)
        return result, state, folder

    def _emit(self, event: Event) -> None:
        append_event(self._folder.events, event)
        self._on_event(event)

    def _starting_point(self, problem: Problem) -> tuple[Record, Step | None]:
        """The record so far and its checkpoint or, if there is none, a fresh start."""
        folder = self._folder
        record, notes = open_run(folder).record, []
        revision = relaxation_named(record.relaxation).revision
        if record.revision != revision:  # it was queued by another release
            notes = [f"the run was started anew, as its relaxation now has revision {revision}"]
            folder.certificate.unlink(missing_ok=True)
        elif folder.checkpoint.exists():
            try:
                checkpoint = read_checkpoint(folder.checkpoint, problem.n, record.id)
                if not has_checksum(folder.checkpoint, record.id):
                    from lstui.claims.checkpoints import check_checkpoint_rows  # seldom needed

                    check_checkpoint_rows(folder, record.settings.threads)
            except InputError:
                notes = ["the checkpoint could not be read, so the run was started anew"]
            except Refuted as reason:
                notes = [f"the run was started anew, as its checkpoint is wrong: {reason}"]
                folder.certificate.unlink(missing_ok=True)  # it may rest on the same rows
            else:
                end_cut_line(folder.events)
                return replace(record, resumes=record.resumes + 1), checkpoint
        folder.events.unlink(missing_ok=True)
        notes = [*record.notes, *notes]
        return replace(_unstarted(record), notes=notes, incumbent=record.incumbent), None

    def _stop_requested(self) -> bool:
        if time.monotonic() >= self._last_stop_check + STOP_CHECK_SECONDS:
            self._last_stop_check = time.monotonic()
            self._must_stop |= self._must_leave() or self._folder.stop_requested()
        return self._must_stop

    def _save_when_due(self, record: Record, state: Step) -> None:
        if state.seconds >= self._checkpoint_due and state.stop_reason is None:
            started = time.monotonic()
            with contextlib.suppress(OSError):  # there may be room again by the end
                self._save(record, state, for_resuming=True)
            affordable = (time.monotonic() - started) / CHECKPOINT_SHARE
            pause = max(min(state.seconds, LONGEST_CHECKPOINT_PAUSE), affordable)
            self._checkpoint_due = state.seconds + pause

    def _save(self, record: Record, state: Step, *, for_resuming: bool) -> None:
        folder = self._folder
        if state.bound < self._certified:
            write_certificate(folder.certificate, state.proof)
            self._certified = state.bound
        if for_resuming:
            write_checkpoint(folder.checkpoint, state, record.id)

    def _save_solution(self, problem: Problem, record: Record, state: Step) -> None:
        lifted = relaxation_named(record.relaxation).lifted
        with_matrix = record.settings.keep_solution
        arrays = solution_arrays(problem, state, lifted=lifted, with_matrix=with_matrix)
        if arrays is not None:
            write_solution(self._folder.solution, arrays)


def _unstarted(record: Record) -> Record:
    """Return the record as it was when first queued, but with the present revision."""
    kept = ("id", "relaxation", "source_sha256", "variant", "notes", "instance", "settings")
    return Record(
        status=Status.QUEUED,
        revision=relaxation_named(record.relaxation).revision,
        **{key: getattr(record, key) for key in kept},
    )


def _discard_results(folder: RunFolder, error: str, traceback: str | None = None) -> None:
    """Fail a run whose formulation is wrong. None of the bounds that it has reported remain."""
    for file in folder.results:
        file.unlink(missing_ok=True)
    append_event(folder.events, Ended(status=Status.FAILED.value))
    record = _unstarted(folder.read())
    folder.write(replace(record, status=Status.FAILED, error=error, traceback=traceback))
    folder.clear_stop()
