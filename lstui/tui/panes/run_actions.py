"""The actions on runs that the live pane and the list of saved runs share."""

import asyncio

from lstui.records.store import SavedRun
from lstui.tui.dialogs.verify import VerifyDialog
from lstui.tui.panes.pane import Pane


class RunActionsPane(Pane):
    """A pane whose keys act on runs. Its `check_action` refuses them while it lists none."""

    @property
    def current_run(self) -> SavedRun:
        """The run under the cursor."""
        raise NotImplementedError

    @property
    def marked_runs(self) -> list[SavedRun]:
        return []

    @property
    def chosen_runs(self) -> list[SavedRun]:
        return self.marked_runs or [self.current_run]

    async def action_compare(self) -> None:
        sha256 = self.current_run.record.instance.sha256
        related = [run for run in self.state.runs if run.record.instance.sha256 == sha256]
        await self.host.compare(self.marked_runs or related)

    async def action_record(self) -> None:
        await self.host.open_record(self.current_run.folder)

    async def action_rerun(self, force: bool) -> None:
        """Resume the runs, or with `force` do them again."""
        folders = [run.folder for run in self.chosen_runs]
        request = await asyncio.to_thread(self.state.rerun_request, folders, force=force)
        await self.host.start(request)

    def action_verify(self) -> None:
        self.app.push_screen(VerifyDialog([run.folder for run in self.chosen_runs]))

    async def action_remove(self) -> None:
        await self.host.offer_removal(self.chosen_runs)
