"""Waiting for an event with a timeout, and for work that may be abandoned."""

import asyncio
import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


async def wait_at_most(event: asyncio.Event, seconds: float) -> None:
    """Return when the event is set or the time is up, whichever comes first."""
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(event.wait(), seconds)


async def in_daemon_thread(work: Callable[[], Result]) -> Result:
    """Like `asyncio.to_thread`, but quitting does not wait for the work to end."""
    future: Future[Result] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(future)
