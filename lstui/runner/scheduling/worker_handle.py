"""The supervisor's handle on a worker process."""

import contextlib
import signal
import subprocess
import tempfile
import threading

from lstui.errors import printable
from lstui.runner.messages import READY, RunAssignment
from lstui.runner.scheduling.spawn import spawn

# This is only named, since importing it would hold up the start of the first worker.
WORKER_MODULE = "lstui.runner.worker.process"
# A worker that has closed its channel gets this long to print its error and exit.
EXIT_WAIT_SECONDS = 3


class WorkerHandle:
    """Starts and controls a worker process, which is reused so that start-up is paid once."""

    def __init__(self) -> None:
        self._output = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the worker)
        self._process, self.channel = spawn(WORKER_MODULE, self._output)
        self._ready = False

    def assign(self, assignment: RunAssignment, lock: int) -> None:
        """Send the worker a run, with the descriptor of the run's lock."""
        with contextlib.suppress(OSError):  # if it has died, `next_message` will say so
            self.channel.send(assignment, lock)

    def next_message(self) -> object:
        """Return the worker's next message, or None if none waits. Raise EOFError if it is gone."""
        if not self.channel.readable():
            return None
        try:
            message, _ = self.channel.receive()
        except (EOFError, OSError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(EXIT_WAIT_SECONDS)
            raise EOFError from None
        if message == READY:
            self._ready = True
        return message

    def memory_bytes(self) -> int:
        """Return the worker's resident memory, or 0 if it is gone."""
        import psutil

        try:
            return psutil.Process(self._process.pid).memory_info().rss
        except psutil.Error:
            return 0

    def terminate(self) -> None:
        """Ask the worker to save its run and exit."""
        self._process.terminate()

    def dismiss(self) -> None:
        """Kill an idle worker. It holds no lock, so nothing waits while its memory is freed."""
        self._process.kill()
        self.channel.close()
        self._output.close()
        threading.Thread(target=self._process.wait, daemon=True).start()

    def kill(self) -> str:
        """Kill the worker if it still lives, clean up, and return the likely cause of its death."""
        self._process.kill()
        code = self._process.wait()
        self.channel.close()
        with self._output:
            self._output.seek(0)
            lines = self._output.read().decode(errors="replace").splitlines()
        if code == -signal.SIGKILL:
            return "the worker was killed, perhaps by the system for lack of memory"
        if lines:
            cause = lines[-1]
        elif code < 0:
            cause = f"signal {-code}"
        else:
            cause = f"exit code {code}"
        event = "died" if self._ready else "could not start"
        return printable(f"the worker {event}: {cause}")
