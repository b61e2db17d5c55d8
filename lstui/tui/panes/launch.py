"""The pane in which the user chooses relaxations and settings, and starts the runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.widget import Widget
from textual.widgets import Input, Static

from lsengine.relaxations import (
    AUTO,
    AUTO_SUMMARY,
    BEST,
    EXACT,
    RELAXATIONS,
    Relaxation,
    recommended,
)
from lstui.errors import InputError, printable
from lstui.reports.columns import Column
from lstui.reports.numbers import counted
from lstui.runner.planning.relaxation_names import relaxation_named
from lstui.runner.planning.request import Request
from lstui.runner.planning.sweeps import swept_variants
from lstui.tui.instance_groups import ListedInstance
from lstui.tui.keys import key
from lstui.tui.panes.pane import Pane, PaneHost
from lstui.tui.widgets.fields import ChoiceField, TextField
from lstui.tui.widgets.form import Form
from lstui.tui.widgets.repaint import set_border_titles
from lstui.tui.widgets.table import Table

AUTO_RELAXATION = Relaxation(AUTO, "the recommended one for each", AUTO_SUMMARY)
# These come first. The others are folded away unless they are chosen.
USUAL_RELAXATIONS = (AUTO, "theta-plus", "cover", "nodal-alpha", "level-2", BEST, EXACT, "lift")


class LaunchPane(Pane):
    """Shows a list of relaxations, a form of settings, and the equivalent command."""

    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "start", "Start", "Start the runs"),
        key("space", "toggle_relaxation", "Choose", "Choose or drop this relaxation"),
        key("x", "only_relaxation", "Only this", "Choose this relaxation alone"),
        key("m", "toggle_fold", "More", "List all relaxations, or only the usual ones"),
        key("tab", "next_field(1)", "Settings", "The next setting; shift+tab for the one before"),
        key("shift+tab", "next_field(-1)"),
        key("down", "next_form_row(1)"),
        key("up", "next_form_row(-1)"),
        key("ctrl+y,y", "copy", "Copy", "Copy the equivalent command"),
        key("escape", "screen.back", "Back"),
    ]

    def __init__(self, host: PaneHost) -> None:
        super().__init__(host)
        self._instances: list[ListedInstance] = []
        self._specs: tuple[str, ...] = ()
        self._recommended = AUTO
        self._title = ""
        self._unfolded = False
        self._folded_count = 0
        self._from_command_line = list(self.state.request.relaxations)
        columns: list[Column[Relaxation]] = [
            Column("", lambda row: row.name, numeric=False, style=lambda row: "bold"),
            Column("", self._summary_text, numeric=False),
            Column("", lambda row: row.pays, numeric=False, drop_rank=1, style=lambda row: "dim"),
        ]
        self._list = Table(columns, lambda row: row.name, mark_texts=("[ ]", "[x]"), header=False)
        self._list.add_class("panel")
        self._form = Form(self.state.request)
        self._about = Static(id="about")
        self._command = Static(id="command", markup=False)

    def compose(self) -> ComposeResult:
        yield from (self._list, self._form, self._about, self._command)

    def show(self, instances: list[ListedInstance], specs: tuple[str, ...]) -> None:
        """Set the pane up for these instances, which `specs` name on a command line."""
        self._instances = instances
        self._specs = specs
        self._form.show_choices(
            {key: value for one in instances for key, value in one.choices.items()}
        )
        self._list_relaxations(self._from_command_line)
        count = len(instances)
        subject = instances[0].source.name if count == 1 else counted(count, "instance")
        self._title = f"Relaxations for {subject}"
        self._update_texts()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        in_list = self.screen.focused is self._list
        if action in ("toggle_relaxation", "only_relaxation", "toggle_fold"):
            return in_list
        if action == "next_form_row":
            return not in_list
        return True

    @on(Table.DoubleClicked)
    def action_toggle_relaxation(self) -> None:
        self._list.toggle_mark()
        self._update_texts()

    def action_only_relaxation(self) -> None:
        self._list.set_marks(())
        self.action_toggle_relaxation()

    def action_toggle_fold(self) -> None:
        self._unfolded = not self._unfolded
        self._show_relaxations(cursor_at=None)
        self._update_texts()

    async def action_next_field(self, step: int) -> None:
        widgets, index = await self._focus_order()
        self.screen.set_focus(widgets[(index + step) % len(widgets)])

    async def action_next_form_row(self, step: int) -> None:
        await self._request_after_typing()
        lines: list[Sequence[Widget]] = [[self._list], *self._form.lines]
        focused = self.screen.focused
        for number, line in enumerate(lines):
            if focused in line:
                target = lines[max(0, min(number + step, len(lines) - 1))]
                self.screen.set_focus(target[min(line.index(focused), len(target) - 1)])

    async def action_start(self) -> None:
        await self.host.start(await self._valid_request())

    async def action_copy(self) -> None:
        self.copy((await self._valid_request()).command(), "the command")

    def on_descendant_focus(self) -> None:
        self._update_texts()

    async def _focus_order(self) -> tuple[list[Widget], int]:
        """Return the widgets that take the focus, and the index of the one that has it.

        Textual's own order goes by position, which a field lacks when it has only just appeared.
        """
        await self._request_after_typing()  # this shows and hides the fields that depend on others
        widgets: list[Widget] = [self._list, *self._form.shown_fields]
        focused = self.screen.focused
        return widgets, widgets.index(focused) if focused in widgets else 0

    def _list_relaxations(self, chosen: list[str]) -> None:
        """List the relaxations that suit the instances. Mark `chosen`, or else the recommended."""
        self._recommended = self._recommendation()
        rows = self._suitable_relaxations()
        chosen = [row.name for row in rows if row.name in chosen] or [self._recommended]
        self._list.set_marks(chosen)
        self._show_relaxations(cursor_at=chosen[0])

    def _show_relaxations(self, cursor_at: str | None) -> None:
        suitable = self._suitable_relaxations()
        kept = {*USUAL_RELAXATIONS, *self._from_command_line, *self._list.marked}
        rows = [row for row in suitable if self._unfolded or row.name in kept]
        self._folded_count = len(suitable) - len(rows)
        self._list.columns.forget_widths()
        self._list.show(rows, cursor_at=cursor_at)

    def _suitable_relaxations(self) -> list[Relaxation]:
        """Return those for graphs or for programs, as the instances need, the usual ones first."""
        usual = [name for name in USUAL_RELAXATIONS if name in RELAXATIONS]
        requested = [name for name in self._from_command_line if name != AUTO]
        names = dict.fromkeys([*usual, *requested, *RELAXATIONS])
        relaxations = [RELAXATIONS.get(name) or relaxation_named(name) for name in names]
        summaries = [instance.summary for instance in self._instances if instance.summary]
        are_programs = {summary.density is None for summary in summaries} or {False, True}
        return [AUTO_RELAXATION, *(one for one in relaxations if one.for_programs in are_programs)]

    def _recommendation(self) -> str:
        """Return the relaxation that is recommended for all the instances, or else AUTO."""
        defaults = self.state.request
        request, _ = self._form.read(defaults)
        if request.options.get("complement") != defaults.options.get("complement"):
            return AUTO  # the known densities are those under the command line's options
        names = {
            recommended(instance.summary.density) if instance.summary else AUTO
            for instance in self._instances
        }
        return names.pop() if len(names) == 1 else AUTO

    def _update_recommendation(self) -> None:
        """Follow a change of the recommendation, but keep any choice that the user has made."""
        if self._recommendation() == self._recommended:
            return
        chosen = [str(name) for name in self._list.marked]
        requested = self._recommended in self.state.request.relaxations
        chosen_by_user = requested or chosen != [self._recommended]
        self._list_relaxations(chosen if chosen_by_user else [])

    def _summary_text(self, relaxation: Relaxation) -> str:
        if relaxation.name == self._recommended and relaxation.name != AUTO:
            return f"recommended: {relaxation.summary}"
        return relaxation.summary

    @on(Table.CursorMoved)
    @on(Input.Changed)
    @on(ChoiceField.Changed)
    def _update_texts(self) -> None:
        """Show the number of runs, and the command with a line of help, or else the first error."""
        request, errors = self._request()
        if errors:
            about = Text(f"! {errors[0]}", "bold red")
            command = ""
        else:
            about = Text(self._help_text())
            command = printable(f"$ {self._fitting_command(request)}")
        self._about.update(about, layout=False)
        self._command.update(command, layout=False)
        variants = swept_variants(None, request.options)
        runs = len(self._instances) * len(request.relaxations) * len(variants)
        subtitle = counted(runs, "run")
        if self._folded_count:
            subtitle = f"m lists {self._folded_count} more; {subtitle}"
        set_border_titles(self._list, self._title, subtitle)

    def _help_text(self) -> str:
        """Explain the setting that has the focus, or else the relaxation under the cursor."""
        if setting := self._form.focused_setting:
            return setting.about
        relaxation = self._list.current
        return f"{relaxation.name}: {relaxation.pays}" if relaxation else ""

    def _fitting_command(self, request: Request) -> str:
        """Return the command, or a short form. Merely cut off, it would pass for another one."""
        width = self.app.size.width - 2
        max_lines = 4 if self.screen.has_class("-tall") else 2  # as in the style sheet
        short_form = replace(request, specs=("INSTANCES",)).command()
        for text in (request.command(), f"{short_form}  (^y copies it whole)"):
            if len(Text(f"$ {text}").wrap(self.app.console, width)) <= max_lines:
                return text
        return "(too long to show; ^y copies it)"

    async def _valid_request(self) -> Request:
        request, errors = await self._request_after_typing()
        if errors:
            raise InputError(errors[0])
        return request

    async def _request_after_typing(self) -> tuple[Request, list[str]]:
        """Return `_request()` once the keys typed so far have reached their field."""
        if isinstance(self.screen.focused, TextField):
            await self.screen.focused.value_after_typing()
        return self._request()

    def _request(self) -> tuple[Request, list[str]]:
        """Return the request that the pane shows, and what is wrong with it."""
        self._update_recommendation()
        names = tuple(row.name for row in self._list.rows if row.name in self._list.marked)
        defaults = replace(self.state.request, specs=self._specs, relaxations=names)
        request, errors = self._form.read(defaults)
        if not request.relaxations:
            errors.append("choose a relaxation with space")
        return request, errors
