"""Loading a run's compiled code and, where there is none yet, compiling it on two cores.

numba compiles one function at a time. So a second process takes the warm-up's examples from the
other end, and each finds on disk what the other has finished. A run that has one thread, or a
limit on its memory, gets no second process.

Usage: python -m lstui.runner.worker.compiling RELAXATION SETTINGS_AS_JSON VERTICES
"""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress

import msgspec

from lsengine.methods.warmup import examples, warm_up
from lsengine.settings import Settings
from lstui.runner.planning.relaxation_names import relaxation_named


def load_compiled_code(
    relaxation: str, settings: Settings, n: int, on_compile: Callable[[], None]
) -> None:
    """Warm up for a run on n vertices. `on_compile` is called once if anything is compiled."""
    with ExitStack() as cleanup:

        def begin_compiling() -> None:
            on_compile()
            gc.disable()  # compiling makes many objects, and searching them again and again is slow
            cleanup.callback(gc.enable)
            cleanup.callback(gc.freeze)
            if settings.threads > 1 and settings.memory_limit_mb is None:
                with suppress(OSError):  # this process can do it all
                    second = cleanup.enter_context(_start_second_process(relaxation, settings, n))
                    cleanup.callback(second.kill)

        warm_up(relaxation_named(relaxation), begin_compiling, settings, n)


def _start_second_process(relaxation: str, settings: Settings, n: int) -> "subprocess.Popen[bytes]":
    as_json = msgspec.json.encode(settings).decode()
    command = [sys.executable, "-P", "-m", __name__, relaxation, as_json, str(n)]
    nowhere = subprocess.DEVNULL
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=nowhere, stderr=nowhere)


def _compile_from_the_end(relaxation: str, settings: Settings, n: int) -> None:
    for example in reversed(examples(relaxation_named(relaxation), settings, n)):
        example()


def _exit_with_the_worker() -> None:
    os.read(sys.stdin.fileno(), 1)  # nothing is written, so this returns when the worker is gone
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_exit_with_the_worker, daemon=True).start()
    gc.disable()  # this process is short-lived
    name, settings_as_json, vertices = sys.argv[1:]
    _compile_from_the_end(name, msgspec.json.decode(settings_as_json, type=Settings), int(vertices))
