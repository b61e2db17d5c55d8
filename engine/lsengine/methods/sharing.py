"""Sharing a run's time and threads between the parts of its graph."""

import math
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

from lsengine.budget import Budget
from lsengine.methods.step import Step, StopReason
from lsengine.methods.task import Method, Task
from lsengine.presolve.components import Part
from lsengine.threads import blas_threads
from lsengine.tuning.methods import SHARING


@dataclass(eq=False)
class PartWork:
    """A part, its task, and its latest step, which another thread may read at any time."""

    part: Part
    task: Task
    step: Step

    @property
    def size(self) -> int:
        """The entries of its matrix or, if it is too large to get one, of its LP."""
        graph = self.part.graph
        return graph.n**2 if graph.n <= self.task.settings.max_part else graph.n + graph.m

    def advance(self, method: Method, budget: Budget) -> Iterator["PartWork"]:
        """Let the method go on within this budget, and yield after each of its steps."""
        before = self.step
        for step in method(self.task.within(budget), before):
            self.step = step.after(before)
            yield self
        if self.step.stop_reason is StopReason.CONVERGED:  # other parts need the memory
            self.step = replace(self.step, position=None, search=None)


def work_on_parts(
    works: list[PartWork], method: Method, budget: Budget, max_part: int
) -> Iterator[PartWork]:
    """Work on the unfinished parts, which are in rising order of size, and yield the one in hand.

    Under a time limit, each part gets a share of the time. Those that need more are taken up again
    with what the others leave. The parts that run at once need no more memory together than one of
    `max_part` vertices would.
    """
    waiting = [work for work in works if not work.step.is_finished and not work.part.unsplit]
    while waiting:
        shares = _TimeShares(waiting, budget)
        large = [work for work in waiting if work.step.n >= SHARING.fewest_vertices_if_large]
        fitting_at_once = max_part**2 // max(1, *(work.size for work in waiting))
        workers = min(budget.threads, len(large), fitting_at_once)
        if workers <= 1:
            large = []
        for work in waiting[: len(waiting) - len(large)]:
            # Even without any time, a run takes one step, so that it has something to show.
            if work is waiting[0] or not budget.spent():
                yield from work.advance(method, shares.take(work, 1))
        if large:
            yield from _work_in_threads(large[::-1], method, workers, budget, shares)
        waiting = [one for one in shares.limited if not one.step.is_finished and not budget.spent()]
        waiting.sort(key=lambda work: work.step.n)


class _TimeShares:
    """Divides the remaining time among the parts that have not begun, in proportion to their size.

    Attributes:
        limited: The parts that were given less than all of it.
    """

    def __init__(self, works: list[PartWork], budget: Budget) -> None:
        self.limited: list[PartWork] = []
        self._budget = budget
        self._remaining_size = sum(work.size for work in works)
        self._lock = threading.Lock()

    def take(self, work: PartWork, workers: int) -> Budget:
        """The budget of a part that begins now, as one of this many that are worked on at once."""
        size = work.size
        with self._lock:
            share = workers * size / max(self._remaining_size, 1)
            self._remaining_size -= size
        budget = replace(self._budget, threads=self._budget.threads // workers)
        if share >= 1 or budget.deadline == math.inf:
            return budget
        deadline = max(
            budget.share(share).deadline, time.monotonic() + SHARING.seconds_between_steps
        )
        if deadline >= budget.deadline:
            return budget
        self.limited.append(work)
        return replace(budget, deadline=deadline)


def _work_in_threads(
    works: list[PartWork], method: Method, workers: int, budget: Budget, shares: _TimeShares
) -> Iterator[PartWork]:
    """Work on these parts side by side. If one fails, or the caller leaves, all of them stop."""
    abandoned = threading.Event()

    def work_on(work: PartWork) -> None:
        if abandoned.is_set() or budget.spent():
            return
        share = shares.take(work, workers)
        stoppable = replace(
            share, stop_requested=lambda: abandoned.is_set() or share.stop_requested()
        )
        for _ in work.advance(method, stoppable):
            pass

    with blas_threads(1, 0), ThreadPoolExecutor(workers) as threads:
        pending = {threads.submit(work_on, work): work for work in works}
        try:
            while pending:
                done, _ = wait(pending, timeout=SHARING.seconds_between_steps)
                yield next(iter(pending.values()))
                for future in done:
                    future.result()
                    del pending[future]
        finally:
            abandoned.set()
