"""The dialog that saves a table or a figure of some runs."""

import asyncio
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import ClassVar

from textual import on
from textual.binding import BindingType
from textual.widget import Widget

from lstui.errors import InputError
from lstui.records.store import SavedRun
from lstui.reports.choices import PLOT_FORMATS, TABLE_FORMATS, TABLE_KINDS
from lstui.reports.columns import Column
from lstui.reports.numbers import counted
from lstui.tui.dialogs.path import PathDialog
from lstui.tui.keys import key
from lstui.tui.widgets.table import Table

DESCRIPTIONS = {
    "bounds": "table of bounds and gaps",
    "times": "table of times and rounds",
    "cuts": "table of cuts by class",
    "coefficients": "table of coefficient times",
    "bound": "figure of bound against time",
    "gap": "figure of gap against density",
    "profile": "figure of performance profiles",
}


class ExportDialog(PathDialog[None]):
    """Asks for a kind of table or figure and for a file name, and writes that file."""

    BINDINGS: ClassVar[list[BindingType]] = [
        key("up", "next_kind(-1)"),
        key("down,tab", "next_kind(1)"),
    ]

    def __init__(
        self,
        runs: Sequence[SavedRun],
        kind: str = "bounds",
        *,
        published: bool = False,
        by_group: bool = False,
    ) -> None:
        key_help = "up and down choose, enter saves, esc closes"
        super().__init__(f"Export {counted(len(runs), 'run')}", key_help, _default_file_name(kind))
        self._runs = runs
        self._published = published
        self._by_group = by_group
        self._warned_about: Path | None = None  # an existing file that enter will replace
        columns: list[Column[str]] = [
            Column("", lambda kind: DESCRIPTIONS[kind], numeric=False),
            Column("", _extensions_text, numeric=False, style=lambda kind: "dim"),
        ]
        self._kinds = Table(columns, str, id="kinds", header=False)
        self._initial_kind = kind

    def compose_body(self) -> Iterable[Widget]:
        yield self._kinds

    def on_mount(self) -> None:
        self._kinds.show(list(DESCRIPTIONS), cursor_at=self._initial_kind)

    async def action_next_kind(self, step: int) -> None:
        await self.field.value_after_typing()
        self._kinds.action_move(step)
        self._suggest_file_name()

    @on(Table.CursorMoved)
    def _suggest_file_name(self) -> None:
        """Name the file after the chosen kind, unless the user has typed a name."""
        if self.field.value in map(_default_file_name, DESCRIPTIONS):
            self.field.value = _default_file_name(self._kinds.current or "")
            self.field.select_all()

    async def submit(self, text: str) -> None:
        if not text:
            raise InputError("give a file name")
        path = Path(os.path.expanduser(text))  # noqa: PTH111
        if os.path.isdir(path):  # noqa: PTH112
            raise InputError(f"{path} is a folder; give a file name")
        if os.path.exists(path) and path != self._warned_about:  # noqa: PTH110
            self._warned_about = path
            raise InputError(f"{path} exists; press enter again to replace it")
        self.status.update("Saving...")
        await asyncio.to_thread(self._save, path, self._kinds.current or "")
        self.notify(f"Saved {path.absolute()}", markup=False)
        self.dismiss()

    def _save(self, path: Path, kind: str) -> None:
        from lstui.reports.formats.output import write_plot, write_table

        if kind in TABLE_KINDS:
            records = [run.record for run in self._runs]
            write_table(records, path, kind, by_group=self._by_group, published=self._published)
        else:
            write_plot(self._runs, path, kind)


def _extensions_text(kind: str) -> str:
    return " ".join(TABLE_FORMATS if kind in TABLE_KINDS else PLOT_FORMATS)


def _default_file_name(kind: str) -> str:
    return f"{kind}.tex" if kind in TABLE_KINDS else f"{kind}.pdf"
