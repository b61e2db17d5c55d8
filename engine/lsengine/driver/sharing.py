"""Sharing a run's time and threads between the parts of its graph."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial

from lsengine.budget import Budget
from lsengine.driver.part import PartRun
from lsengine.threads import blas_threads
from lsengine.tuning.driver import PARTS

# Works on a part within a budget, and calls its third argument whenever the part's state changes.
Work = Callable[[PartRun, Budget, Callable[[], None]], None]
Report = Callable[[PartRun], None]


def work_on_parts(
    runs: list[PartRun], budget: Budget, max_part: int, work: Work, report: Report
) -> None:
    """Work on the unfinished parts, which are in rising order of size, until none is left.

    Under a time limit, each part gets a share of the time. Those that need more are taken up again
    with what the others leave. The parts that run at once need no more memory together than one of
    `max_part` vertices would. `report` is only called from this thread.
    """
    waiting = [run for run in runs if not run.is_finished]
    while waiting:
        shares = _TimeShares(waiting, budget)
        large = [run for run in waiting if run.part.graph.n >= PARTS.fewest_vertices_for_threads]
        fitting_at_once = max_part**2 // max(waiting[-1].part.graph.n, 1) ** 2
        workers = min(budget.threads, len(large), fitting_at_once)
        if workers <= 1:
            large = []
        for run in waiting[: len(waiting) - len(large)]:
            # Even without any time, a run takes one step, so that it has something to show.
            if run is waiting[0] or not budget.spent():
                work(run, shares.take(run, 1), partial(report, run))
        if large:
            _work_in_threads(large[::-1], workers, budget, shares, work, report)
        waiting = [run for run in shares.limited if not run.is_finished and not budget.spent()]
        waiting.sort(key=lambda run: run.part.graph.n)


class _TimeShares:
    """Divides the remaining time among the parts that have not begun, in proportion to n².

    Attributes:
        limited: The parts that were given less than all of it.
    """

    def __init__(self, runs: list[PartRun], budget: Budget) -> None:
        self.limited: list[PartRun] = []
        self._budget = budget
        self._remaining_size = sum(run.part.graph.n**2 for run in runs)
        self._lock = threading.Lock()

    def take(self, run: PartRun, workers: int) -> Budget:
        """The budget of a part that begins now, as one of this many that are worked on at once."""
        size = run.part.graph.n**2
        with self._lock:
            share = workers * size / max(self._remaining_size, 1)
            self._remaining_size -= size
        budget = replace(self._budget, threads=self._budget.threads // workers)
        if share >= 1 or budget.deadline == math.inf:
            return budget
        deadline = max(budget.share(share).deadline, time.monotonic() + PARTS.shortest_share)
        if deadline >= budget.deadline:
            return budget
        self.limited.append(run)
        return replace(budget, deadline=deadline)


def _work_in_threads(
    runs: list[PartRun],
    workers: int,
    budget: Budget,
    shares: _TimeShares,
    work: Work,
    report: Report,
) -> None:
    """Work on these parts side by side. If one fails, or `report` raises, all of them stop."""
    abandoned = threading.Event()

    def work_on(run: PartRun) -> None:
        if abandoned.is_set() or budget.spent():
            return
        share = shares.take(run, workers)
        stoppable = replace(
            share, stop_requested=lambda: abandoned.is_set() or share.stop_requested()
        )
        work(run, stoppable, lambda: None)

    with blas_threads(1, 0), ThreadPoolExecutor(workers) as threads:
        pending = {threads.submit(work_on, run): run for run in runs}
        try:
            while pending:
                done, _ = wait(pending, timeout=PARTS.shortest_report_pause)
                report(next(iter(pending.values())))
                for future in done:
                    future.result()
                    del pending[future]
        finally:
            abandoned.set()
