"""Keeping the TUI's state up to date with the runs directory, with as few reads as will do."""

import asyncio
import time
from collections.abc import Awaitable, Callable

from lstui.errors import describe
from lstui.records.schema import Status
from lstui.reports.labels import run_title
from lstui.tui.state import AppState
from lstui.tui.waiting import wait_at_most

# Active runs are polled often enough to look live; the directory is checked for news less often.
POLL_SECONDS = 0.15
CHECK_SECONDS = 1.0
# Listing the saved runs may take this share of the time, but never pauses for longer than this.
LISTING_TIME_SHARE = 0.1
MAX_PAUSE_SECONDS = 10.0
# More error messages than this at once would cover the screen, so they are summed up in one.
MAX_ERROR_MESSAGES = 3


class RunPoller:
    """Polls the active runs, and lists the saved runs again when they may have changed.

    While a pane with the saved runs is shown, the listing also keeps up with the active ones.
    """

    def __init__(
        self, state: AppState, on_change: Callable[[], None], show_error: Callable[[str], None]
    ) -> None:
        self._state = state
        self._on_change = on_change
        self._show_error = show_error
        self._listings_due = 1
        self._listing_requested = asyncio.Event()
        self._pane_changed = asyncio.Event()
        self._directory_times: list[int] = []
        self._saved_runs_shown = False
        self._saved_runs_just_shown = False

    def relist_soon(self) -> None:
        self._listings_due = max(1, self._listings_due)
        self._listing_requested.set()

    def pane_changed(self, *, shows_saved_runs: bool) -> None:
        """Cut short the pause between listings, as the user may be looking for a new run."""
        self._saved_runs_shown = shows_saved_runs
        self._saved_runs_just_shown = shows_saved_runs
        self._pane_changed.set()

    async def run(self) -> None:
        """Poll and list until cancelled, in two loops so that a long listing delays no poll."""
        await asyncio.gather(self._repeat(self._poll_active), self._repeat(self._relist))

    async def _repeat(self, step: Callable[[], Awaitable[None]]) -> None:
        """Repeat a step for ever. An error that keeps coming back is shown once."""
        last_message = None
        while True:
            try:
                await step()
            except Exception as error:
                message = describe(error)
                if message != last_message:
                    self._show_error(message)
                    last_message = message
                await asyncio.sleep(CHECK_SECONDS)

    async def _poll_active(self) -> None:
        await asyncio.sleep(POLL_SECONDS)
        if not self._state.active:
            return
        changed = await asyncio.to_thread(self._state.poll)
        if not changed:
            return
        records = [watcher.record for watcher in changed]
        failed = [record for record in records if record.status is Status.FAILED]
        self.show_errors([f"{run_title(record)}: {record.error}" for record in failed])
        if not all(record.status.active for record in records):
            self.relist_soon()
        self._on_change()

    async def _relist(self) -> None:
        """Wait until a listing is due, make it, and then pause in proportion to what it cost."""
        await self._wait_until_listing_is_due()
        self._saved_runs_just_shown = False
        self._listings_due -= 1
        self._pane_changed.clear()
        errors, seconds = await asyncio.to_thread(self._timed_listing)
        self.show_errors([f"Skipped {error}" for error in errors])
        self._on_change()
        await asyncio.sleep(CHECK_SECONDS if self._listings_due else POLL_SECONDS)
        pause = min(seconds / LISTING_TIME_SHARE, MAX_PAUSE_SECONDS)
        await wait_at_most(self._pane_changed, pause)

    async def _wait_until_listing_is_due(self) -> None:
        state = self._state
        while not self._listings_due:
            await wait_at_most(self._listing_requested, CHECK_SECONDS)
            self._listing_requested.clear()
            directory_times = await asyncio.to_thread(state.directory_times)
            may_be_stale = self._saved_runs_just_shown or state.active
            if directory_times != self._directory_times:
                self._listings_due = 2  # another command may still be queueing
            elif may_be_stale and self._saved_runs_shown and state.user_is_idle:
                self._listings_due = 1

    def _timed_listing(self) -> tuple[list[str], float]:
        """List the saved runs. Return the new errors, and the seconds that it took."""
        started = time.monotonic()
        self._directory_times = self._state.directory_times()
        errors = self._state.relist()
        return errors, time.monotonic() - started

    def show_errors(self, messages: list[str]) -> None:
        if len(messages) > MAX_ERROR_MESSAGES:
            messages = [f"{messages[0]}\n...and {len(messages) - 1} more; see lstui status"]
        for message in messages:
            self._show_error(message)
