"""One run in a process of its own, timed until its proven bound is at a given level."""

import gc
import json
import math
import os
import re
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple


class Timing(NamedTuple):
    """`seconds` leave out imports and reading; `megabytes` are the whole process's peak."""

    seconds: float
    bound: float
    iterations: int
    status: str
    megabytes: float
    eigen_share: float
    derivative_share: float


class _Reached(Exception):
    pass


def with_threads(threads: int) -> dict[str, str]:
    names = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")
    return os.environ | dict.fromkeys(names, str(threads))


def timed(instance: str, relaxation: str, level: float = -math.inf, **settings: object) -> Timing:
    """The status is "reached" if the bound got to the level. `settings` go to `lstui.solve`."""
    command = [sys.executable, __file__, json.dumps([instance, relaxation, level, settings])]
    environment = with_threads(settings["threads"])
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True)
    return Timing(*json.loads(done.stdout.splitlines()[-1]))


def _measure(instance: str, relaxation: str, level: float, settings: dict) -> Timing:
    import igraph  # noqa: F401 (a run on a symmetric graph would import it while the clock runs)

    import lstui
    from lsengine.methods.warmup import warm_up
    from lsengine.relaxations import RELAXATIONS
    from lsengine.solvers.admm.cone import SemidefiniteCone
    from lsengine.solvers.admm.derivative import ProjectionDerivative
    from lstui.runner.worker import reporter

    warm_up(RELAXATIONS[relaxation])
    gc.collect()  # or the first full collection, of what the imports made, falls into some runs
    reporter.SHORTEST_PAUSE = reporter.LONGEST_PAUSE = 0
    spent, history = Counter(), []

    def clocked(kind: type, name: str) -> None:
        method = getattr(kind, name)

        def call(*arguments: object) -> object:
            started = time.perf_counter()
            result = method(*arguments)
            spent[kind] += time.perf_counter() - started
            return result

        setattr(kind, name, call)

    def watch(progress: lstui.Progress) -> None:
        history.append(progress)
        if progress.bound <= level:
            raise _Reached

    clocked(SemidefiniteCone, "project")
    clocked(ProjectionDerivative, "add_change")
    try:
        record = lstui.solve(instance, relaxation, cache=False, on_progress=watch, **settings)
        status = record.status.value
    except _Reached:
        status = "reached"
    # ru_maxrss would start from the parent's size.
    peak = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    last = history[-1]
    shares = (spent[kind] / last.seconds for kind in (SemidefiniteCone, ProjectionDerivative))
    return Timing(last.seconds, last.bound, last.iteration, status, peak, *shares)


if __name__ == "__main__":
    print(json.dumps(_measure(*json.loads(sys.argv[1]))))
