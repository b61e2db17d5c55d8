"""The main screen: the tabs, the pane that is shown, and the navigation between panes."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from textual import on
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.screen import Screen
from textual.worker import Worker

from lstui.errors import describe
from lstui.records.folder import RunFolder
from lstui.records.store import SavedRun
from lstui.records.watch import RunWatcher
from lstui.reports.labels import run_title
from lstui.reports.numbers import counted
from lstui.runner.planning.request import Request
from lstui.runner.removal import removable_folder
from lstui.runner.scheduling.queue import Action, QueueDecision, actions_text
from lstui.tui.dialogs.question import QuestionDialog
from lstui.tui.instance_groups import InstanceGroup, ListedInstance
from lstui.tui.keys import key
from lstui.tui.panes.instances import InstancesPane
from lstui.tui.panes.pane import Pane
from lstui.tui.polling import RunPoller
from lstui.tui.state import AppState
from lstui.tui.widgets.bars import KeyHints, TabBar

if TYPE_CHECKING:
    from lstui.runner.scheduling.campaign import Campaign
    from lstui.tui.panes.later import LaterPanes

Result = TypeVar("Result")

TABS = ("instances", "live", "runs", "matrix")
CORNER_HINTS = ("? help  : commands  q quit ", "? help  q quit ")
# So many runs fit side by side on a wide terminal.
MAX_COMPARED_RUNS = 8
# A question names so many runs, so that it fits a small screen.
MAX_NAMED_RUNS = 8
# An error stays longer than other messages, as it takes longer to read.
ERROR_SECONDS = 10


class MainScreen(Screen[None]):
    """Shows one pane at a time, and is the `PaneHost` of them all.

    An action that leads to another pane returns only when that pane has the focus. Textual waits
    for it before it handles the next key, so keys that were typed ahead reach the new pane.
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
        self._later: LaterPanes | None = None
        self._loading_lock = asyncio.Lock()  # a key and the start-up may ask at the same time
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
        await self._panes()
        self._instances.start_background_work()
        self.in_thread(self.state.service)
        self.in_thread(partial(import_module, "plotext"))  # or the first plot would hold up keys

    async def _panes(self) -> "LaterPanes":
        """Return the other panes. They are first imported in a thread, so that keys stay alive."""
        async with self._loading_lock:
            if self._later is None:
                panes = (await asyncio.to_thread(_import_later_panes))(self)
                for pane in panes.all:
                    await self.mount(pane)
                self._later = panes
            return self._later

    # Navigation

    async def action_tab(self, name: str) -> None:
        panes = [self._instances, *(await self._panes()).all]
        pane = next(pane for pane in panes if name == pane.TAB)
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
        self._runs_changed()

    def _runs_changed(self) -> None:
        self._update_tab_bar()
        self.current_pane.runs_changed()

    def _update_tab_bar(self) -> None:
        titles = [f"{number} {name.title()}" for number, name in enumerate(TABS, start=1)]
        if active := len(self.state.active):
            titles[TABS.index("live")] += f" ({active})"
        self._tab_bar.show(titles, TABS.index(self._pane_stack[0].TAB))

    # What the panes ask for. `PaneHost` describes these methods.

    def show_error(self, message: str) -> None:
        self.notify(message, severity="error", timeout=ERROR_SECONDS, markup=False)

    def in_thread(
        self, work: Callable[[], Result], then: Callable[[Result], object] = lambda _: None
    ) -> None:
        async def run() -> None:
            try:
                then(await asyncio.to_thread(work))
            except Exception as error:
                self.show_error(describe(error))

        # A coroutine that is cancelled before it starts would warn that it was never awaited.
        job: Callable[[], Any] = run
        self.run_worker(job)

    async def open_launch(self, instances: list[ListedInstance], specs: tuple[str, ...]) -> None:
        launch = (await self._panes()).launch
        launch.show(instances, specs)
        self._push_pane(launch)

    async def open_run(self, folder: RunFolder) -> None:
        watcher = self.state.watchers.get(folder)
        if watcher is None or not watcher.active:
            watcher = await asyncio.to_thread(RunWatcher, folder)
            self.state.add_watchers([watcher], earlier=not watcher.active)
        live = (await self._panes()).live
        self._show_stack([live])
        live.select(folder, follow=False)

    async def open_record(self, folder: RunFolder) -> None:
        pane = (await self._panes()).record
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
        pane = (await self._panes()).compare
        watchers = await asyncio.to_thread(lambda: list(map(self.state.watcher_of, folders)))
        pane.show(watchers)
        self._push_pane(pane)

    async def offer_removal(self, runs: Sequence[SavedRun]) -> None:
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
            self._runs_changed()

        lines = [f"{run.record.id}  {run_title(run.record)}" for run in runs[:MAX_NAMED_RUNS]]
        if len(runs) > len(lines):
            lines.append(f"and {len(runs) - len(lines)} more")
        # The key to agree is y, since enter is too easily typed ahead.
        answers = {"y": "delete for good, with proof and checkpoint"}
        title = f"Remove {counted(len(runs), 'run')}?"
        self.app.push_screen(QuestionDialog(title, answers, "\n".join(lines)), answered)

    def offer_plan(self, specs: tuple[str, ...]) -> None:
        only = self.state.request.only if specs == self._plans else ()
        request = replace(self.state.request, specs=specs, only=only)

        def preview() -> tuple["Campaign", list[QueueDecision]]:
            campaign = self.state.plan(request)
            return campaign, campaign.preview()

        self.in_thread(preview, lambda previewed: self._confirm_plan(request, *previewed))

    async def start(self, request: "Request | Campaign") -> None:
        origin = self._pane_stack
        if self.current_pane is (await self._panes()).launch:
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
        live = (await self._panes()).live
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


def _import_later_panes() -> type["LaterPanes"]:
    from lstui.tui.panes.later import LaterPanes

    return LaterPanes
