"""The dialog that opens a file, a folder, a generator or a plan."""

import asyncio
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar

from rich.text import Text
from textual import on
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.widget import Widget
from textual.widgets import Input, Label, Static

from lstui.errors import InputError, describe, printable
from lstui.inputs.format_names import TABLE_FORMATS
from lstui.inputs.formats.detection import detect_format
from lstui.inputs.formats.document import HEAD_BYTES
from lstui.inputs.generators import GENERATORS, usage
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import head_document
from lstui.runner.planning.plan import shipped_plans
from lstui.runner.planning.rerun import record_or_plan_path
from lstui.tui.dialogs.path import PathDialog
from lstui.tui.instance_groups import InstanceGroup, ListedInstance, groups_from_specs
from lstui.tui.keys import key
from lstui.tui.widgets.fields import ChoiceField, TextField
from lstui.tui.widgets.form import TABLE_FIELDS, field_of, is_default, parse_field

PREVIEW_LINES = 12
PREVIEW_COLUMNS = 120
# A larger file is read when enter is pressed, and not after every key.
LARGEST_LIVE_FILE = 2_000_000
TYPING_SECONDS = 0.1


class OpenDialog(PathDialog[InstanceGroup | str]):
    """Asks what to open. Its result is a group of instances, or the name of a plan.

    For a table, it shows the first lines beside the choices that say how it is read.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        key("tab", "complete"),
        key("down", "next_field(1)"),
        key("up,shift+tab", "next_field(-1)"),
    ]

    def __init__(self, read_options: ReadOptions) -> None:
        super().__init__("Open", "enter opens, tab completes, esc closes")
        self._read_options = read_options
        self._choices = {spec: field_of(spec, "") for spec in TABLE_FIELDS}
        self._help = Static(id="choice-help")
        self._preview = Static(id="preview")

    def compose_body(self) -> Iterable[Widget]:
        yield Static(
            "A graph file, a 0-1 program, a folder, or a pattern like graphs/brock*\n"
            f"A generator: {' '.join(map(usage, GENERATORS))}\n"
            f"A plan: your own, or {' '.join(plan.name for plan in shipped_plans())}",
            id="examples",
            markup=False,
        )
        rows = (Horizontal(Label(spec.label), field) for spec, field in self._choices.items())
        yield Horizontal(Vertical(*rows, self._help, id="choices"), self._preview, id="reading")

    def on_mount(self) -> None:
        self.set_focus(self.field)

    async def action_complete(self) -> None:
        await self.field.value_after_typing()
        if self.focused is self.field:
            await self.field.complete()
        else:
            await self.action_next_field(1)

    async def action_next_field(self, step: int) -> None:
        await self._show_lines(await self._path_after_typing())
        fields: list[Widget] = [self.field, *self._choices.values()]
        if self.has_class("-table") and self.focused in fields:
            self.set_focus(fields[(fields.index(self.focused) + step) % len(fields)])

    def on_descendant_focus(self) -> None:
        about = (spec.about for spec, field in self._choices.items() if field is self.focused)
        self._help.update(next(about, "↑ and ↓ go to these choices. Enter opens the file."))

    @on(Input.Changed)
    @on(ChoiceField.Changed)
    def _changed(self) -> None:
        self.run_worker(self._show_reading, group="preview", exclusive=True)  # type: ignore[arg-type]

    async def submit(self, text: str) -> None:
        await self._path_after_typing()
        path = await asyncio.to_thread(record_or_plan_path, text)
        if path or not text:
            self.dismiss(text or None)
            return
        choices = self._chosen() if await self._show_lines(text) else None
        group = await asyncio.to_thread(self._group, text, choices)
        if choices is not None and group.instances[0].error:
            raise InputError(_cause(group.instances[0]))
        self.dismiss(group)

    async def _path_after_typing(self) -> str:
        if isinstance(self.focused, TextField):
            await self.focused.value_after_typing()
        return self.field.value.strip()

    async def _show_lines(self, text: str) -> bool:
        """Show the choices and the first lines if the text names a table, and return whether so."""
        lines = await asyncio.to_thread(_first_lines, text, self._read_options)
        self.set_class(lines is not None, "-table")
        self._preview.update(lines or "")
        return lines is not None

    async def _show_reading(self) -> None:
        """Show what the table is with the present choices, once the typing pauses."""
        await asyncio.sleep(TYPING_SECONDS)
        text = self.field.value.strip()
        was_table = self.has_class("-table")
        if not await self._show_lines(text):
            if was_table:
                self.status.update("")
            return
        try:
            if Path(text).expanduser().stat().st_size > LARGEST_LIVE_FILE:
                return
            (listed,) = (await asyncio.to_thread(self._group, text, self._chosen())).instances
            if listed.summary is None:
                raise InputError(_cause(listed))
            size = f"{listed.summary.n} vertices and {listed.summary.m} edges"
            self.status.update(Text("; ".join([size, *listed.notes])))
        except (InputError, OSError) as error:
            self.status.update(Text(f"! {describe(error)}", "bold red"))

    def _chosen(self) -> dict[str, Any]:
        texts = {spec: field.value.strip() for spec, field in self._choices.items()}
        return {
            spec.key: parse_field(spec, text)
            for spec, text in texts.items()
            if not is_default(spec, text)
        }

    def _group(self, text: str, choices: dict[str, Any] | None) -> InstanceGroup:
        """List what the text stands for. A table, which comes with choices, is also read."""
        group = groups_from_specs([text], replace(self._read_options, **choices or {}))[0]
        if choices is not None:
            group.instances[0].choices = choices
            group.instances[0].load(self._read_options)
        return group


def _cause(listed: ListedInstance) -> str:
    """Return why the table is refused, without its path and first rows, which are on the screen."""
    message = (listed.error or "").removeprefix(listed.source.origin)
    return message.lstrip(",: ").partition(" The first rows: ")[0]


def _first_lines(text: str, options: ReadOptions) -> Text | None:
    """Return the numbered first lines of a file that the choices apply to, or else None."""
    try:
        path = Path(text).expanduser()
        if not path.is_file() or record_or_plan_path(text):
            return None
        start = head_document(path, options)
        name = detect_format(start)
        if name in ("npy", "npz", "mat") or (name == "xlsx" and len(start.data) == HEAD_BYTES):
            return Text(f"There is no preview of this .{name} file.", "dim")
        if name == "xlsx":
            from lstui.inputs.formats.arrays.workbook import sheet_documents

            start = next(iter(sheet_documents(start).values()))
        if name not in (None, "xlsx", "json", "python", *TABLE_FORMATS):
            return None
        lines = [
            Text.assemble((f"{line:2}│ ", "dim"), printable(row[:PREVIEW_COLUMNS].expandtabs()))
            for line, row in islice(start.lines(), PREVIEW_LINES)
        ]
    except (InputError, OSError, RuntimeError, ValueError):
        return None
    return Text("\n").join(lines)
