"""The messages between a supervisor and its workers. Results go through the run folder."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pathlib import Path

    from lstui.records.folder import RunFolder

# The worker has imported its libraries.
READY = "ready"
# The clock of its run has started.
SOLVING = "solving"


class RunAssignment(NamedTuple):
    """Tells a worker to do the run in a folder. The descriptor of the folder's lock comes along.

    Attributes:
        lease: The lease of the folder's lock.
        seconds: The time that is left for it; None for no limit.
        requeue: Whether a signal puts the run back in the queue, and does not end it.
    """

    folder: "RunFolder"
    lease: "Path"
    seconds: float | None
    requeue: bool


class RunEnded(NamedTuple):
    """Tells the supervisor that the worker's run is over.

    Attributes:
        error: Why it failed; a full disk would keep that out of the record.
        exiting: Whether the worker is about to exit, and takes no more runs.
    """

    error: str | None
    exiting: bool
