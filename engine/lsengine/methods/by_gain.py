"""Running methods side by side on one thread, with most time for those that gain."""

import time
from bisect import bisect_right
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial, reduce

from lsengine.methods.in_turn import concluded
from lsengine.methods.step import Effort, Step
from lsengine.methods.task import Method, Steps, Task
from lsengine.model.problem import Solution
from lsengine.tuning.methods import SHARING


def by_gain(*methods: Method) -> Method:
    """The method in which these take turns, and share their incumbents.

    Those that have the lowest bound, or are on course to reach it, get equal time. The others get a
    smaller share, as their course may change. It ends when all have ended, or when the bound and
    the incumbent leave nothing to compute. The first method has the first turn.
    """
    return partial(_by_gain, methods)


@dataclass
class _Contender:
    """A method at work.

    Attributes:
        times, bounds: After each of its steps, the seconds that it has had and its bound.
        charge: The sum over its steps of their seconds, each divided by its share at the time.
    """

    steps: Steps
    latest: Step | None = None
    times: list[float] = field(default_factory=list)
    bounds: list[float] = field(default_factory=list)
    charge: float = 0.0

    @property
    def has_ended(self) -> bool:
        return self.latest is not None and self.latest.stop_reason is not None

    def advance(self, best_bound: float, incumbent: Solution | None) -> None:
        share = 1 if self._is_on_course_for(best_bound) else SHARING.share_if_behind
        started = time.perf_counter()
        self.latest = self.steps.send(None if self.latest is None else incumbent)
        seconds = time.perf_counter() - started
        self.charge += seconds / share
        self.times.append(seconds + (self.times[-1] if self.times else 0))
        self.bounds.append(self.latest.bound)

    def _is_on_course_for(self, target: float) -> bool:
        """Whether the bound would reach the target in 16 times the time that it has had so far.

        It is taken to fall by the same amount whenever that time grows fourfold.
        """
        if not self.times:
            return True
        earlier = bisect_right(self.times, self.times[-1] / 4) - 1
        gain = self.bounds[earlier] - self.bounds[-1]
        return earlier < 0 or self.bounds[-1] - 2 * gain <= target


def _by_gain(methods: tuple[Method, ...], task: Task, start: Step) -> Steps:
    best = start = replace(start, stop_reason=None, effort=Effort(), rounds=())
    with ExitStack() as stack:
        contenders = [_Contender(stack.enter_context(closing(one(task, start)))) for one in methods]
        while active := [one for one in contenders if not one.has_ended]:
            min(active, key=lambda one: one.charge).advance(best.bound, best.incumbent)
            latest = [one.latest for one in contenders if one.latest is not None]
            # The step that is shown comes last: that of the last method that is still at work.
            latest.sort(key=lambda step: step.stop_reason is None)
            best = reduce(lambda earlier, step: step.after(earlier), latest, start)
            if task.conclusion(best.bound, best.incumbent) is not None:
                break
            if any(not one.has_ended for one in contenders):
                yield replace(best, stop_reason=None)
    if not all(step.is_finished for step in latest):
        best = replace(best, stop_reason=task.interruption())
    yield concluded(task, best)
