"""The main screen: the tabs, the pane that is shown, and the navigation between panes."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.screen import Screen
from textual.worker import Worker

from lstui.errors import describe
from lstui.records.folder import RunFolder
from lstui.records.schema import Record
from lstui.records.store import SavedRun
from lstui.records.watch import RunWatcher
from lstui.reports.numbers import counted
from lstui.runner.planning.request import Request
from lstui.runner.removal import removable_folder
from lstui.runner.scheduling.queue import Action, QueueDecision, actions_text
from lstui.tui.dialogs.question import QuestionDialog
from lstui.tui.instance_groups import InstanceGroup, ListedInstance
from lstui.tui.keys import key
from lstui.tui.panes.instances import InstancesPane
from lstui.tui.panes.lazy import LazyPanes
from lstui.tui.panes.pane import Pane
from lstui.tui.polling import RunPoller
from lstui.tui.state import AppState
from lstui.tui.widgets.bars import KeyHints, TabBar

if TYPE_CHECKING:
    from lstui.runner.scheduling.campaign import Campaign

Result = TypeVar("Result")

TABS = ("instances", "live", "runs", "matrix")
CORNER_HINTS = ("? help  : commands  q quit ", "? help  q quit ")
# So many runs fit side by side on a wide terminal.
MAX_COMPARED_RUNS = 8
# An error stays longer than other messages, as it takes longer to read.
ERROR_SECONDS = 10


class MainScreen(Screen[None]):
    """Shows one pane at a time, and is the `PaneHost` of them all.

    An action that leads to another pane returns only when that pane has the focus. Textual waits
    for it before it handles the next key, so keys that were typed ahead reach the new pane.

    Attributes:
        first_frame_shown: Whether the user has something to read, so that slower work may begin.
        pending_starts: How many requests are being planned and queued.
    """

    BLANK = True
    AUTO_FOCUS = "Table"
    BINDINGS: ClassVar[list[BindingType]] = [
        key("1", "tab('instances')", about="Instances"),
        key("2", "tab('live')", about="Live runs"),
        key("3", "tab('runs')", about="Saved runs"),
        key("4", "tab('matrix')", about="The matrix of instances and relaxations"),
        key("question_mark,f1", "app.help", about="Help"),
        key("colon", "app.command_palette"),
        key("q", "app.quit", about="Quit"),
    ]

    def __init__(self, state: AppState, opened: list[InstanceGroup], plans: Sequence[str]) -> None:
        super().__init__()
        self.state = state
        self.first_frame_shown = False
        self.pending_starts = 0
        self._start_lock = asyncio.Lock()  # so that runs queue in the order asked for
        self._last_start: Worker[None] | None = None
        self._plans = tuple(plans)
        self._instances = InstancesPane(self, opened)
        self._instances.display = True
        self._panes = LazyPanes(self, self.mount)
        # The pane of a tab, and then those that were opened from it. The last one is shown.
        self._pane_stack: list[Pane] = [self._instances]
        self._tab_bar = TabBar("tabs", prefix=" lstui ", corner_texts=CORNER_HINTS)
        self._poller = RunPoller(state, self._runs_changed, self.show_error)

    @property
    def current_pane(self) -> Pane:
        return self._pane_stack[-1]

    def compose(self) -> ComposeResult:
        yield self._tab_bar
        yield KeyHints()
        yield self._instances

    def on_mount(self) -> None:
        self._update_tab_bar()
        first_frame = asyncio.Event()
        self.call_after_refresh(first_frame.set)
        # The worker starts here and waits, so that quitting cancels it. If it were started after
        # the first frame, it could miss that, and work on widgets that are being removed.
        self.run_worker(self._finish_start_up(first_frame))

    async def _finish_start_up(self, first_frame: asyncio.Event) -> None:
        """Do all that the first frame does not wait for, in the order in which it is needed."""
        await first_frame.wait()
        self.first_frame_shown = True
        self.run_worker(self._poller.run())
        if self._plans:
            self.offer_plan(self._plans)
        await self._panes.launch.get()
        self._instances.start_background_work()
        self.in_thread(self.state.service)
        await self._panes.load_all()

    # Navigation

    async def action_tab(self, name: str) -> None:
        pane = self._instances if name == "instances" else await self._panes.of_tab(name)
        pane.tab_chosen()
        self._show_stack([pane])

    def action_back(self) -> None:
        self._show_stack(self._pane_stack[:-1] or self._pane_stack)

    def action_relist(self) -> None:
        self._poller.relist_soon()

    @on(TabBar.Clicked)
    async def _tab_clicked(self, message: TabBar.Clicked) -> None:
        await self.action_tab(TABS[message.index])

    def _push_pane(self, pane: Pane) -> None:
        self._show_stack([*self._pane_stack, pane])

    def _show_stack(self, stack: list[Pane]) -> None:
        """Replace the stack of panes, and show the last."""
        pane = stack[-1]
        if pane is not self.current_pane:
            self.current_pane.display = False
        self._pane_stack = stack
        pane.display = True
        pane.activate()
        self._poller.pane_changed(shows_saved_runs=pane.SHOWS_SAVED_RUNS)
        self._runs_changed(relisted=True)

    def _runs_changed(self, *, relisted: bool) -> None:
        self._update_tab_bar()
        self.current_pane.runs_changed(relisted=relisted)

    def _update_tab_bar(self) -> None:
        titles = [f"{number} {name.title()}" for number, name in enumerate(TABS, start=1)]
        if active := len(self.state.active):
            titles[TABS.index("live")] += f" ({active})"
        self._tab_bar.show(titles, TABS.index(self._pane_stack[0].TAB))

    # What the panes ask for. `PaneHost` describes these methods.

    def show_error(self, message: str) -> None:
        self.notify(message, severity="error", timeout=ERROR_SECONDS, markup=False)

    def copy(self, text: str, what: str) -> None:
        self.app.copy_to_clipboard(text)
        self.notify(f"Copied {what}. In tmux, that takes: set -g set-clipboard on")

    def in_thread(
        self, work: Callable[[], Result], then: Callable[[Result], object] = lambda _: None
    ) -> None:
        async def run() -> None:
            try:
                result = await asyncio.to_thread(work)
                then(result)
            except Exception as error:
                self.show_error(describe(error))

        # A coroutine that is cancelled before it starts would warn that it was never awaited.
        job: Callable[[], Any] = run
        self.run_worker(job)

    async def open_launch(self, instances: list[ListedInstance], specs: tuple[str, ...]) -> None:
        launch = await self._panes.launch.get()
        launch.show(instances, specs)
        self._push_pane(launch)

    async def open_run(self, folder: RunFolder) -> None:
        watcher = self.state.watchers.get(folder)
        if watcher is None or not watcher.active:
            watcher = await asyncio.to_thread(RunWatcher, folder)
            self.state.add_watchers([watcher], earlier=not watcher.active)
        live = await self._panes.live.get()
        self._show_stack([live])
        live.select(folder, follow=False)

    async def open_record(self, folder: RunFolder) -> None:
        pane = await self._panes.record.get()
        await pane.show(folder)
        self._push_pane(pane)

    async def compare(self, runs: Sequence[SavedRun]) -> None:
        if len(runs) < 2:
            self.notify("Comparing takes two runs or more. Mark them with space under 3 Runs.")
            return
        if len(runs) > MAX_COMPARED_RUNS:
            self.notify(
                f"The first {MAX_COMPARED_RUNS} of {len(runs)} runs; the matrix has them all."
            )
        folders = [run.folder for run in runs[:MAX_COMPARED_RUNS]]
        pane = await self._panes.compare.get()
        watchers = await asyncio.to_thread(lambda: list(map(self.state.watcher_of, folders)))
        pane.show(watchers)
        self._push_pane(pane)

    async def compare_same_problem(self, record: Record) -> None:
        sha256 = record.instance.sha256
        await self.compare([run for run in self.state.runs if run.record.instance.sha256 == sha256])

    def verify(self, folders: Sequence[RunFolder]) -> None:
        from lstui.tui.dialogs.verify import VerifyDialog

        self.app.push_screen(VerifyDialog(folders))

    async def offer_removal(self, runs: Sequence[SavedRun]) -> None:
        from lstui.tui.dialogs.removal import RemovalDialog

        folders = [run.folder.home for run in runs]
        root = self.state.request.root
        await asyncio.to_thread(lambda: [removable_folder(folder, root) for folder in folders])

        def answered(answer: str | None) -> None:
            if answer is not None:
                self.in_thread(partial(self.state.remove_runs, folders), show_outcome)

        def show_outcome(errors: list[str]) -> None:
            self._poller.show_errors(errors)
            self.notify(f"Removed {counted(len(folders) - len(errors), 'run')}.")
            self._poller.relist_soon()
            self._runs_changed(relisted=True)

        self.app.push_screen(RemovalDialog(runs), answered)

    def offer_plan(self, specs: tuple[str, ...]) -> None:
        only = self.state.request.only if specs == self._plans else ()
        request = replace(self.state.request, specs=specs, only=only)

        def preview() -> tuple["Campaign", list[QueueDecision]]:
            campaign = self.state.plan(request)
            return campaign, campaign.preview()

        self.in_thread(preview, lambda previewed: self._confirm_plan(request, *previewed))

    async def rerun(self, folders: Sequence[RunFolder], *, force: bool) -> None:
        request = await asyncio.to_thread(self.state.rerun_request, folders, force=force)
        await self.start(request)

    async def start(self, request: "Request | Campaign") -> None:
        origin = self._pane_stack
        if self.current_pane is self._panes.launch.pane:
            self._instances.marks_launched = True
        self.pending_starts += 1
        # The live pane comes first, so that keys typed ahead have a definite meaning.
        await self.action_tab("live")
        self._last_start = self.run_worker(self._queue_runs(request, origin))

    # Starting runs

    async def wait_until_queued(self) -> None:
        """Wait for the runs that were asked for, even if their planning has yet to begin."""
        if self._last_start is not None:
            await self._last_start.wait()

    def _confirm_plan(
        self, request: Request, campaign: "Campaign", decisions: list[QueueDecision]
    ) -> None:
        async def answered(answer: str | None) -> None:
            if answer == "enter":
                await self.start(campaign)
            elif answer == "s":
                await self.start(replace(request, slurm=True))

        answers = {"enter": "start"}
        if not request.slurm:
            answers["s"] = "start on Slurm"
        text = f"{actions_text(decisions)}.\n$ {request.command()}"
        self.app.push_screen(QuestionDialog("Run this plan?", answers, text), answered)

    async def _queue_runs(self, request: "Request | Campaign", origin: list[Pane]) -> None:
        """Plan and queue the runs. If there are none, go back to the panes of `origin`."""
        decisions = []
        try:
            async with self._start_lock:
                if isinstance(request, Request):
                    campaign = await asyncio.to_thread(self.state.plan, request)
                else:
                    campaign = request
                decisions = await asyncio.to_thread(self.state.start, campaign)
        except Exception as error:
            self.show_error(describe(error))
        self.pending_starts -= 1
        self._poller.relist_soon()
        live = await self._panes.live.get()
        if not decisions:
            user_moved_on = self._pane_stack != [live]
            self._show_stack(self._pane_stack if user_moved_on else origin)
            return
        queued = [decision for decision in decisions if decision.action is not Action.SKIP]
        live.select((queued or decisions)[0].folder, follow=bool(queued))
        notes = list(campaign.scheduling_notes)
        if len(queued) < len(decisions):
            notes.append(f"{actions_text(decisions)}. Press a to run one again.")
        if notes:
            self.notify("\n".join(notes), markup=False)
