"""Running methods one after another, from cheap to strong."""

from contextlib import closing
from dataclasses import replace
from functools import partial

from lsengine.methods.step import Effort, Step, StopReason
from lsengine.methods.task import Method, Steps, Task


def in_turn(*methods: Method) -> Method:
    """The method that hands each of these what the last has found, and keeps the lowest bound.

    So a run that is cut short is never weaker than its cheaper stages. It ends as the last method
    does, or as soon as the bound and the incumbent leave nothing to compute. Even around a single
    method, it thus adds the start's results and the cutoff.
    """
    return partial(_in_turn, methods)


def _in_turn(methods: tuple[Method, ...], task: Task, start: Step) -> Steps:
    best = replace(start, stop_reason=None, effort=Effort(), rounds=())
    for method in methods:
        if task.conclusion(best.bound, best.incumbent) or best.stop_reason is StopReason.INFEASIBLE:
            break
        before = best
        with closing(method(task, before)) as steps:
            best = next(steps).after(before)
            while not (best.stop_reason or task.conclusion(best.bound, best.incumbent)):
                best = steps.send((yield best)).after(before)
    yield concluded(task, best)


def concluded(task: Task, last: Step) -> Step:
    """The last step, which has converged after all if its bound and its incumbent say so."""
    reason = task.conclusion(last.bound, last.incumbent)
    if reason is None:
        return last
    estimate = last.estimate
    if last.incumbent is not None and task.meets(last.bound, last.incumbent):
        estimate = max(estimate or last.incumbent.value, last.incumbent.value)
    return replace(last, stop_reason=reason, is_partial=False, estimate=estimate)


def as_aid(method: Method) -> Method:
    """The method with only its results shown, as its counts and notes are not the relaxation's."""

    def aid(task: Task, start: Step) -> Steps:
        with closing(method(task, start)) as steps:
            found = None
            while True:
                step = steps.send(found)
                found = yield Step(
                    step.n,
                    step.proof,
                    step.incumbent,
                    step.stop_reason,
                    search=step.search,
                    phase=step.phase,
                    effort=step.effort._replace(iterations=0),
                )
                if step.stop_reason is not None:
                    return

    return aid


def as_partial(task: Task, step: Step, *notes: str) -> Step:
    """This step of work on less than the relaxation, unless its bound is the value anyway."""
    if task.conclusion(step.bound, step.incumbent) is not None:
        return step
    reason = StopReason.STALLED if step.is_finished else step.stop_reason
    return replace(step, stop_reason=reason, is_partial=True, notes=(*step.notes, *notes))
