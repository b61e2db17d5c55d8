"""The pane that shows one run in full, in words or as its record is stored."""

import asyncio
import re
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.content import Content
from textual.widgets import Log

from lstui.errors import printable
from lstui.records.folder import RunFolder
from lstui.records.store import open_run
from lstui.reports.runs.details import run_details
from lstui.reports.runs.section import Section, render_details
from lstui.tui.keys import key
from lstui.tui.panes.pane import Pane, PaneHost

# The border, the padding and the scroll bar take so many columns.
FRAME_WIDTH = 5
# An incumbent has a line for each vertex. Of a list of single values, this many lines are shown.
SHOWN_ITEMS = 5000
LONG_LIST = re.compile(rf"(\[\n(?:    .*,\n){{{SHOWN_ITEMS}}})((?:    .*,\n)++)")


def _abridged(text: str) -> str:
    """Cut the longest lists of a record short. Copying it still gives all of it.

    >>> _abridged("vertices = [\\n" + "    1,\\n" * 6000 + "]").splitlines()[-3:]
    ['    1,', '    ... and 1000 more lines', ']']
    """

    def shorten(match: re.Match[str]) -> str:
        left_out = match[2].count("\n")
        return f"{match[1]}    ... and {left_out} more lines\n"

    return LONG_LIST.sub(shorten, text)


class RecordPane(Pane):
    """Shows what `lstui show` prints or the record file, and copies that or the file's path."""

    FOCUS = "Log"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("escape", "screen.back", "Back"),
        key("v", "toggle_file", "File or summary", "Show the record as it is stored, or in words"),
        key("y", "copy", "Copy", "Copy what is shown"),
        key("Y", "copy_path", "Copy its path", "Copy the record's path"),
    ]

    def __init__(self, host: PaneHost) -> None:
        super().__init__(host)
        self._viewer = Log(auto_scroll=False, classes="panel")
        self._path = Path()
        self._sections: list[Section] = []
        self._file_text: str | None = None  # None while the summary is shown
        self._drawn_width = 0

    def compose(self) -> ComposeResult:
        yield self._viewer

    async def show(self, folder: RunFolder) -> None:
        """Show what the record says at once, and add the solution when it has been read."""
        run = await asyncio.to_thread(open_run, folder)
        first_sections = self._sections = run_details(run, with_solution=False)
        self._path = folder.record_path
        self._file_text = None
        self._draw()

        def add_solution(sections: list[Section]) -> None:
            if self._sections is first_sections:
                self._sections = sections
                if self._file_text is None:
                    self._draw()

        self.host.in_thread(partial(run_details, run), add_solution)

    def on_resize(self) -> None:
        if self._sections and self._file_text is None and self._drawn_width != self._text_width:
            self._draw()

    async def action_toggle_file(self) -> None:
        if self._file_text is None:
            read = partial(self._path.read_text, encoding="utf-8", errors="replace")
            self._file_text = await asyncio.to_thread(read)
        else:
            self._file_text = None
        self._draw()

    def action_copy(self) -> None:
        if self._file_text is None:
            self.copy("\n".join(render_details(self._sections)), "the summary")
        else:
            self.copy(self._file_text, "the record")

    def action_copy_path(self) -> None:
        self.copy(printable(str(self._path.absolute())), "the path")

    @property
    def _text_width(self) -> int:
        return self.app.size.width - FRAME_WIDTH

    def _draw(self) -> None:
        self._drawn_width = self._text_width
        if self._file_text is None:
            lines = render_details(self._sections, self._drawn_width)
        else:
            lines = [printable(line) for line in _abridged(self._file_text).splitlines()]
        path_in_runs_directory = "/".join(self._path.parts[-3:])
        self._viewer.border_title = Content(printable(path_in_runs_directory))
        self._viewer.clear()
        self._viewer.write_lines(line or " " for line in lines)  # it would skip an empty line
        self._viewer.scroll_home(animate=False)
