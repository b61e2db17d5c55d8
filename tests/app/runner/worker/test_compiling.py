import subprocess
import sys

import pytest
from numba.core import event

from lsengine.methods import warmup
from lsengine.settings import Settings
from lstui.runner.worker import compiling

SLEEP = [sys.executable, "-c", "import time; time.sleep(60)"]


def compile_something():
    with event.trigger_event("numba:compile"):
        pass


@pytest.mark.parametrize(
    ("threads", "examples", "announcements", "processes"),
    [(2, [], 0, 0), (1, [compile_something] * 2, 1, 0), (2, [compile_something] * 2, 1, 1)],
)
def test_a_second_process_takes_only_a_core_of_the_run_and_only_while_it_compiles(
    threads, examples, announcements, processes, monkeypatch
):
    said, started = [], []

    def start(*_):
        started.append(subprocess.Popen(SLEEP))
        return started[-1]

    monkeypatch.setattr(warmup, "examples", lambda *_: examples)
    monkeypatch.setattr(compiling, "_start_second_process", start)
    compiling.load_compiled_code("cover", Settings(threads=threads), 9, lambda: said.append(True))
    assert (len(said), len(started)) == (announcements, processes)
    assert all(process.returncode < 0 for process in started)


def test_the_second_process_gets_through_the_examples():
    with compiling._start_second_process("cover", Settings(threads=2), 1000) as process:
        assert process.wait() == 0
