"""The dialog that fetches a collection."""

import os
import threading
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.widget import Widget
from textual.widgets import Static

from lstui.errors import InputError
from lstui.inputs.catalogue import collection
from lstui.inputs.fetch import FetchProgress, fetch_collection
from lstui.reports.numbers import counted
from lstui.tui.dialogs.path import PathDialog
from lstui.tui.waiting import in_daemon_thread
from lstui.tui.widgets.charts import progress_bar

# The progress bar is redrawn this often, however fast the bytes arrive.
REDRAW_SECONDS = 0.1


class FetchDialog(PathDialog[None]):
    """Asks where to fetch a collection from, and shows the progress. Closing it cancels."""

    def __init__(self, name: str) -> None:
        super().__init__(f"Fetch {name}", "enter fetches, esc cancels")
        self._collection = collection(name)
        self._cancelled = threading.Event()
        self._progress: FetchProgress | None = None

    def compose_body(self) -> Iterable[Widget]:
        missing = [source for source in self._collection.downloads if not source.available]
        megabytes = sum(source.size for source in missing) / 1e6
        yield Static(
            f"{counted(len(missing), 'file')}, {megabytes:.1f} MB. Leave this empty to download "
            "them from their authors' repository. Or give the address of a mirror, or a folder "
            "that has copies."
        )

    def on_unmount(self) -> None:
        self._cancelled.set()

    async def submit(self, text: str) -> None:
        mirror = text if "://" in text else None
        folder = Path(os.path.expanduser(text)) if text and not mirror else None  # noqa: PTH111
        self.status.update("Starting...")
        timer = self.set_interval(REDRAW_SECONDS, self._show_progress)
        try:
            result = await in_daemon_thread(
                partial(
                    fetch_collection,
                    self._collection.name,
                    mirror=mirror,
                    from_dir=folder,
                    on_progress=self._store_progress,
                    cancelled=self._cancelled.is_set,
                ),
            )
        finally:
            timer.stop()
        if not result.complete:
            causes = [f"{name}: {cause}" for name, cause in result.failed.items()]
            left = counted(len(result.failed) + len(result.untried), "file")
            raise InputError(f"{left} not fetched; {result.error or causes[0]}")
        self.notify(f"Fetched {counted(len(result.fetched), 'file')}.")
        self.dismiss()

    def _store_progress(self, progress: FetchProgress) -> None:
        """Keep the progress for the timer to show, since this is called in another thread."""
        self._progress = progress

    def _show_progress(self) -> None:
        progress = self._progress
        if progress is not None:
            bar = progress_bar(progress.done_bytes, progress.total_bytes, 30)
            self.status.update(bar + Text(f" {progress.done} of {progress.total} {progress.name}"))
