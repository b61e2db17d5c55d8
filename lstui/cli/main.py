"""The entry point. It imports little, so that a batch's first worker is started at once."""

import gc
import sys
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from lstui.runner.scheduling.worker_handle import WorkerHandle

OPTIONS_WITHOUT_WORKER = frozenset({"--detach", "--dry-run", "--help", "-h", "--slurm"})
# Most objects of a command come from its imports and last, so garbage is looked for rarely.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command and exit with its code. By default, it is the one that started this process."""
    if arguments is not None:
        _run_command(arguments, [])
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    workers = _early_workers(sys.argv[1:])
    try:
        _run_command(sys.argv[1:], workers)
    finally:
        for worker in workers:
            worker.kill()
        gc.freeze()  # else Python would search all objects for garbage as it exits


def _run_command(arguments: list[str], workers: "list[WorkerHandle]") -> NoReturn:
    from lstui.cli.dispatch import run_command

    run_command(arguments, workers)


def _early_workers(arguments: list[str]) -> "list[WorkerHandle]":
    """Start a worker if a batch is likely to need one, so that both import at the same time."""
    if "--batch" not in arguments or not OPTIONS_WITHOUT_WORKER.isdisjoint(arguments):
        return []
    from lstui.runner.scheduling.worker_handle import WorkerHandle

    try:
        return [WorkerHandle()]
    except OSError:  # the supervisor tries again, and reports it
        return []
