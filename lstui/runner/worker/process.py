"""The worker process: it does the runs that its supervisor hands it.

Usage: python -m lstui.runner.worker.process DESCRIPTOR

On a signal, or when the supervisor is gone, it saves its run and exits.
"""

import contextlib
import gc
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from functools import partial

from lstui.records.locks import Lock
from lstui.runner.channel import Channel
from lstui.runner.messages import READY, SOLVING, RunAssignment, RunEnded

# Without a supervisor, nobody else would end a worker that is stuck. It gets this long to save.
ORPHAN_SECONDS = 60
PARENT_CHECK_SECONDS = 0.25
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR2)


class ShutdownFlag:
    """A flag that is set when the worker should exit: on a signal, or if its supervisor is gone."""

    def __init__(self) -> None:
        self._set = False
        self._parent = os.getppid()
        threading.Thread(target=self._watch_parent, daemon=True).start()

    def is_set(self) -> bool:
        return self._set

    def set(self) -> None:
        self._set = True

    @contextlib.contextmanager
    def catching_signals(self) -> Iterator[None]:
        """Let signals set the flag, so that a run can be saved. Otherwise they end the process."""
        for number in STOP_SIGNALS:
            signal.signal(number, lambda *_: self.set())
        yield
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL)

    def _watch_parent(self) -> None:
        while os.getppid() == self._parent:
            time.sleep(PARENT_CHECK_SECONDS)
        self.set()
        time.sleep(ORPHAN_SECONDS)
        os._exit(1)


def serve(channel: Channel) -> None:
    """Do the runs that arrive on the channel, one after another, until told to exit."""
    shutdown = ShutdownFlag()
    gc.disable()  # importing makes many objects that last, and next to no garbage
    # This loads the numerical libraries, which a supervisor that imports this module must not.
    from lsengine.formulations.user.calls import is_still_running
    from lstui.runner.worker.attempt import RunAttempt

    gc.freeze()
    gc.enable()

    def send(message: object) -> None:
        try:
            channel.send(message)
        except OSError:
            shutdown.set()

    send(READY)
    while not shutdown.is_set():
        assignment, (descriptor,) = channel.receive()
        with (
            shutdown.catching_signals(),
            Lock(descriptor, assignment.lease, on_loss=partial(_exit_if_taken, assignment)),
        ):
            error = RunAttempt(assignment, shutdown.is_set).run(on_start=lambda: send(SOLVING))
        if is_still_running():  # the user's code would slow down the next run
            shutdown.set()
        send(RunEnded(error, exiting=shutdown.is_set()))


def _exit_if_taken(assignment: RunAssignment) -> None:
    """Exit, as the run's lease is gone, and nothing may be saved over another node's files.

    At the end of a redo, it is this worker that removes the folder: the record, and then the lease.
    """
    if assignment.folder.record_path.exists():
        os._exit(1)


if __name__ == "__main__":
    with contextlib.suppress(EOFError, ConnectionError):
        serve(Channel(socket.socket(fileno=int(sys.argv[1]))))
