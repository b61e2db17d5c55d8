"""Running tasks on several threads, and setting the number of threads that the BLAS uses."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401 (only libraries that are loaded can be found)
from threadpoolctl import ThreadpoolController

from lsengine.budget import Budget
from lsengine.tuning.methods import THREADS

Task = TypeVar("Task")
Result = TypeVar("Result")


@cache
def _blas_libraries() -> Any:
    return ThreadpoolController().select(user_api="blas")


def parallel_map(
    function: Callable[[Task], Result], tasks: Sequence[Task], budget: Budget
) -> list[Result]:
    """Apply the function to each task on the budget's threads, and return the results in order.

    A task that is not begun before the budget is spent is skipped, and has no result.
    """

    def result_if_in_time(task: Task) -> list[Result]:
        return [] if budget.spent() else [function(task)]

    if budget.threads == 1:
        return [result for task in tasks for result in result_if_in_time(task)]
    with ThreadPoolExecutor(budget.threads) as executor:
        outcomes = executor.map(result_if_in_time, tasks)
        return [result for outcome in outcomes for result in outcome]


def map_in_batches(
    function: Callable[[Task], Result], tasks: Sequence[Task], threads: int
) -> list[Result]:
    """Apply the function to many short tasks, which the threads take a few at a time."""
    length = max(1, len(tasks) // (THREADS.batches_per_thread * threads))
    batches = [tasks[start : start + length] for start in range(0, len(tasks), length)]
    budget = Budget(threads=max(1, min(threads, len(batches))))
    outcomes = parallel_map(lambda batch: list(map(function, batch)), batches, budget)
    return [result for outcome in outcomes for result in outcome]


def blas_description() -> str:
    """The names and versions of the BLAS libraries that are loaded."""
    return ", ".join(
        f"{library['internal_api']} {library['version']}" for library in _blas_libraries().info()
    )


@contextmanager
def blas_threads(threads: int, n: int) -> Iterator[None]:
    """Give the threads to the BLAS that does the eigendecomposition, if n is large enough.

    The wheels of numpy and scipy each bring their own OpenBLAS. With threads in both, one's idle
    threads spin on the cores that the other needs, and a run takes up to six times as long.
    """
    paths = [library["filepath"] for library in _blas_libraries().info()]
    if n < THREADS.least_order_for_blas_threads:
        threads = 1
    with ExitStack() as limits:
        for path in paths:
            serves_only_numpy = len(paths) > 1 and "numpy" in path
            count = 1 if serves_only_numpy else threads
            limits.enter_context(_blas_libraries().select(filepath=path).limit(limits=count))
        yield
