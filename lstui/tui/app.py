"""The Textual application: themes, the command palette, help, error handling and quitting."""

import asyncio
import re
import time
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

from textual import events
from textual.actions import ActionParseResult, SkipAction
from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.dom import DOMNode
from textual.filter import LineFilter, Monochrome, NoColor
from textual.screen import Screen

from lstui.errors import describe
from lstui.reports.numbers import counted
from lstui.runner.ending import ask_to_stop
from lstui.runner.planning.options import reading_of
from lstui.runner.planning.request import Request
from lstui.runner.planning.rerun import record_or_plan_path
from lstui.tui import terminal
from lstui.tui.dialogs.help import HelpDialog
from lstui.tui.dialogs.question import QuestionDialog
from lstui.tui.instance_groups import groups_from_specs
from lstui.tui.keys import active_keys
from lstui.tui.main_screen import MainScreen
from lstui.tui.state import AppState
from lstui.tui.widgets.fields import TextField

NO_COLOUR_FILTER = NoColor()
# Textual reads esc and a digit as what that digit types with the option key of a Mac.
ALT_DIGITS: dict[str | None, str] = {"¡": "1", "™": "2", "£": "3", "¢": "4"}
QUIT_ANSWERS = {
    "enter": "quit, and leave the work going",
    "s": "stop it, save the bounds, and quit",
}


class LstuiApp(App[str]):
    """The TUI. Its result, if it has one, is a line to print once it has closed."""

    TITLE = "lstui"
    CSS_PATH = "lstui.tcss"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (36, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", show=False, priority=True)]

    def __init__(self, request: Request) -> None:
        """Raise InputError if the request names an instance that does not exist."""
        super().__init__()
        self.animation_level = "none"  # every frame crosses an ssh connection
        self.state = AppState(request)
        self._plans = [spec for spec in request.specs if record_or_plan_path(spec)]
        instance_specs = [spec for spec in request.specs if spec not in self._plans]
        self._opened_groups = groups_from_specs(instance_specs, reading_of(request.options))
        self._ascii_filter = None if terminal.locale_is_utf8() else terminal.AsciiFilter()
        self._quit_dialog: QuestionDialog | None = None
        for theme in (terminal.DARK, terminal.LIGHT):
            self.register_theme(theme)
        self.ansi_theme_dark = terminal.named_colours(terminal.DARK)
        self.ansi_theme_light = terminal.named_colours(terminal.LIGHT)
        name = terminal.starting_theme()
        self.theme = name if self.get_theme(name) else terminal.DARK.name
        self._theme_at_start = self.theme

    def get_default_screen(self) -> MainScreen:
        self.main_screen = MainScreen(self.state, self._opened_groups, self._plans)
        return self.main_screen

    def get_line_filters(self) -> Sequence[LineFilter]:
        """With NO_COLOR, use the terminal's own two colours, where Textual would paint in greys."""
        filters = [
            NO_COLOUR_FILTER if isinstance(line_filter, Monochrome) else line_filter
            for line_filter in super().get_line_filters()
        ]
        if self._ascii_filter is not None:
            filters.append(self._ascii_filter)
        return filters

    def exit(self, *arguments: Any, **keywords: Any) -> None:
        """Cancel the background work at once.

        Textual does that only some messages later, but from now on it refuses to mount widgets. A
        pane whose import ended in between would crash the app.
        """
        self.workers.cancel_all()
        super().exit(*arguments, **keywords)

    def on_unmount(self) -> None:
        self.state.close()
        if self.theme != self._theme_at_start:
            terminal.remember_theme(self.theme)

    async def on_event(self, event: events.Event) -> None:
        """Note when a key is pressed, and split alt+KEY into esc and KEY.

        A terminal sends the same bytes for both, and no binding here uses alt.
        """
        if isinstance(event, events.Key) and not event.is_forwarded:
            self.state.last_key_time = time.monotonic()
            if match := re.fullmatch(r"alt\+(shift\+)?(.)", event.key):
                shift, character = match.groups()
                if shift:
                    character = character.upper()
                await super().on_event(events.Key("escape", None))
                event = events.Key(character, character)
            elif event.character in ALT_DIGITS and not isinstance(self.focused, TextField):
                digit = ALT_DIGITS[event.character]
                await super().on_event(events.Key("escape", None))
                event = events.Key(digit, digit)
        await super().on_event(event)

    async def run_action(
        self,
        action: "str | ActionParseResult",
        default_namespace: DOMNode | None = None,
        namespaces: Mapping[str, DOMNode] | None = None,
    ) -> bool:
        """Run an action, and show any error that it raises as a message instead of crashing."""
        try:
            return await super().run_action(action, default_namespace, namespaces)
        except SkipAction:
            raise
        except Exception as error:
            self.main_screen.show_error(describe(error))
            return True

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        """Fill the command palette with the keys that work at the moment, and the themes."""
        for node, binding, *_ in active_keys(screen):
            if binding.tooltip:
                run = partial(self.run_action, binding.action, node)
                yield SystemCommand(binding.tooltip, f"key: {binding.key_display}", run)
        other = terminal.LIGHT if self.current_theme.dark else terminal.DARK
        title = "Dark theme" if other.dark else "Light theme"
        switch_theme = partial(setattr, self, "theme", other.name)
        yield SystemCommand(title, "is kept for next time", switch_theme)
        yield SystemCommand("Other themes", "are kept for next time", self.action_change_theme)

    def action_help(self) -> None:

        pane_bindings = [
            active.binding
            for active in active_keys(self.main_screen)
            if active.node is not self.main_screen and active.binding.tooltip
        ]
        self.push_screen(HelpDialog(pane_bindings))

    async def action_quit(self) -> None:
        """Quit, but ask first if runs are active. Quitting a second time leaves them going."""
        await self.main_screen.wait_until_queued()
        active = len(self.state.active)
        if not active or self.screen is self._quit_dialog:
            await self._quit_with("enter")
        else:
            title = f"Still going: {counted(active, 'run')}"
            self._quit_dialog = QuestionDialog(title, QUIT_ANSWERS)
            await self.push_screen(self._quit_dialog, self._quit_with)

    async def _quit_with(self, answer: str | None) -> None:
        """Act on one of QUIT_ANSWERS. None means that the user went back."""
        folders = [watcher.folder for watcher in self.state.active]
        if answer == "enter" and folders:
            self.exit(f"Still going: {counted(len(folders), 'run')}. Open lstui again to watch.")
        elif answer is not None:
            try:
                await asyncio.to_thread(ask_to_stop, folders)
            except Exception as error:
                self.main_screen.show_error(describe(error))
            else:
                self.exit()
