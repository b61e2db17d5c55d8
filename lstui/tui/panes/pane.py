"""The base class of the panes, and what a pane may ask of the screen that holds it."""

from collections.abc import Callable, Sequence
from typing import ClassVar, Protocol, TypeVar

from textual.containers import Vertical

from lstui.records.folder import RunFolder
from lstui.records.store import SavedRun
from lstui.runner.planning.request import Request
from lstui.tui.instance_groups import ListedInstance
from lstui.tui.state import AppState

Result = TypeVar("Result")

NO_SAVED_RUN = "No saved run yet. Press 1 to start one."


class PaneHost(Protocol):
    """What the main screen does for its panes.

    Panes await these methods and do not post messages, since a message would be handled after keys
    that were typed later.

    Attributes:
        first_frame_shown: Whether the user has something to read, so that slower work may begin.
        pending_starts: How many requests are being planned and queued.
    """

    state: AppState
    first_frame_shown: bool
    pending_starts: int

    def show_error(self, message: str) -> None: ...

    def in_thread(self, work: Callable[[], Result], then: Callable[[Result], object] = ...) -> None:
        """Do slow work without holding up the keys, and pass its result to `then`.

        An error is shown as a message.
        """

    async def open_launch(self, instances: list[ListedInstance], specs: tuple[str, ...]) -> None:
        """Open the launch pane for these instances, which `specs` name on a command line."""

    async def open_run(self, folder: RunFolder) -> None:
        """Show a run in the live pane."""

    async def open_record(self, folder: RunFolder) -> None:
        """Show a run in full, and its record as it is stored."""

    async def compare(self, runs: Sequence[SavedRun]) -> None:
        """Show runs side by side."""

    async def offer_removal(self, runs: Sequence[SavedRun]) -> None:
        """Delete these runs if the user agrees. Raise InputError if one of them must stay."""

    def offer_plan(self, specs: tuple[str, ...]) -> None:
        """Say what these plans would run, and start them if the user agrees."""

    async def start(self, request: Request) -> None:
        """Go to the live pane, and queue the runs of the request in the background."""


class Pane(Vertical):
    """A view that fills the main screen. It is created once, and hidden while another is shown.

    Attributes:
        TAB: The name of its tab, if it has one.
        FOCUS: The selector of the widget that gets the focus when the pane is shown.
        SHOWS_SAVED_RUNS: Whether the list of saved runs must be kept fresh while it is shown.
    """

    BLANK = True
    TAB: ClassVar[str] = ""
    FOCUS: ClassVar[str] = "Table"
    SHOWS_SAVED_RUNS: ClassVar[bool] = False

    def __init__(self, host: PaneHost) -> None:
        super().__init__(classes="pane")
        self.host = host
        self.state = host.state
        self.display = False

    def activate(self) -> None:
        """Take the focus. This is called each time that the pane comes into view."""
        self.screen.set_focus(self.query(self.FOCUS).first())

    def copy(self, text: str, what: str) -> None:
        """Copy the text to the clipboard, and tell the user `what` was copied."""
        self.app.copy_to_clipboard(text)
        self.notify(f"Copied {what}. In tmux, that takes: set -g set-clipboard on")

    def tab_chosen(self) -> None:
        """Prepare to be shown. This is called when the user asks for the pane's tab."""

    def runs_changed(self) -> None:
        """Update the pane, when it comes into view and then whenever runs change."""
