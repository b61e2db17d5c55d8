"""Doing a run in the caller's own process, as `lstui.solve` does, with or without a run folder."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace as replace_fields
from functools import partial
from numbers import Integral
from pathlib import Path

from msgspec.structs import replace

from lsengine.methods.step import Step
from lsengine.methods.warmup import warm_up
from lstui.errors import InputError, describe_os_error, shortened
from lstui.records.schema import Event, Record, Status
from lstui.records.solution import Solution
from lstui.records.solution_arrays import solution_arrays
from lstui.records.stored_solution import StoredSolution
from lstui.records.tickets import remove_local_ticket
from lstui.runner.ending import record_end
from lstui.runner.messages import RunAssignment
from lstui.runner.planning.job import Job
from lstui.runner.planning.relaxation_names import relaxation_named
from lstui.runner.scheduling.queue import Action, Queue
from lstui.runner.worker.attempt import RunAttempt
from lstui.runner.worker.execute import execute

OnEvent = Callable[[Event], None]


def run_here(job: Job, root: Path | None, on_event: OnEvent) -> Record:
    """Do the job, and save it in the runs directory `root` if that is given.

    The record that is returned has the instance's own labels, and its solution in memory.
    """
    instance, settings = job.instance, job.record.settings
    relaxation = relaxation_named(job.record.relaxation)
    if root is None:
        path = None
        warm_up(relaxation, settings=settings, n=instance.problem.n)
        record, state = execute(
            job.record,
            instance.problem,
            instance.labels,
            on_event,
            seconds=settings.time_limit,
            user_code=job.user_code,
        )
    else:
        record, state, path = _run_and_save(job, root.absolute(), on_event)
    place = f"{instance.name} {record.relaxation}"
    arrays = solution_arrays(instance.problem, state, lifted=relaxation.lifted, with_matrix=True)
    if arrays is None:
        return record.with_origin(path, partial(_no_solution, place, record.status))
    return record.with_origin(path, partial(StoredSolution, arrays, instance.labels, place))


def _no_solution(place: str, status: Status) -> Solution:
    if status is Status.INFEASIBLE:
        raise InputError(f"{place}: the relaxation is infeasible, and has no solution")
    raise InputError(f"{place}: the run ended before it had found any point")


def _run_and_save(job: Job, root: Path, on_event: OnEvent) -> tuple[Record, Step, Path]:
    """Do the job anew in its run folder, as `--force` would. Others can watch it and stop it."""
    labels = job.instance.labels
    stored_labels = _storable(labels, job.instance.name)
    stored_job = replace_fields(job, instance=replace_fields(job.instance, labels=stored_labels))
    with _owned_run(stored_job, root) as assignment:
        attempt = RunAttempt(assignment, must_leave=lambda: False, on_event=on_event)
        try:
            code = replace_fields(job.user_code, labels=labels)
            record, state, folder = attempt.solve(lambda: None, code)
        except Exception as error:
            attempt.record_failure(error)
            raise
        except BaseException:
            record_end(assignment.folder, Status.STOPPED)
            raise
    if record.incumbent is not None and state.incumbent is not None:
        chosen = [labels[vertex] for vertex in state.incumbent.vertices]
        record = replace(record, incumbent=replace(record.incumbent, vertices=chosen))
    return record, state, folder.path


@contextmanager
def _owned_run(job: Job, root: Path) -> Iterator[RunAssignment]:
    """Write the job's run folder, and hold its lock."""
    with closing(Queue.within(root)) as queue:
        try:
            decision = queue.add(job, None, force=True)
        except OSError as error:
            raise InputError(f"cannot save runs in {root}: {describe_os_error(error)}") from None
        folder = decision.folder
        lock = None if decision.action is Action.JOIN else folder.lock()
        remove_local_ticket(folder, queue.path)
    if lock is None:
        raise InputError(f"{folder.path}: this run is queued or running already")
    with lock:
        yield RunAssignment(folder, lock.lease, job.record.settings.time_limit, requeue=False)


def _storable(labels: Sequence[Hashable], name: str) -> Sequence[Hashable]:
    """The labels as a run folder holds them: whole numbers as they are, and all others as text."""
    if isinstance(labels, range):
        return labels
    stored: dict[Hashable, None] = {}
    for label in labels:
        is_whole = isinstance(label, Integral) and str(label) == str(int(label))
        plain = int(str(label)) if is_whole else str(label)
        if plain in stored:
            raise InputError(f"{name} cannot be saved: two labels print as {shortened(str(label))}")
        stored[plain] = None
    return list(stored)
