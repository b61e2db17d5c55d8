"""The panes that the first frame does not show. Importing them would delay it."""

from lstui.tui.panes.compare import ComparePane
from lstui.tui.panes.launch import LaunchPane
from lstui.tui.panes.live import LivePane
from lstui.tui.panes.matrix import MatrixPane
from lstui.tui.panes.pane import PaneHost
from lstui.tui.panes.record import RecordPane
from lstui.tui.panes.runs import RunsPane


class LaterPanes:
    """All panes but that of the instances."""

    def __init__(self, host: PaneHost) -> None:
        self.launch = LaunchPane(host)
        self.live = LivePane(host)
        self.compare = ComparePane(host)
        self.record = RecordPane(host)
        self.all = [
            self.launch,
            self.live,
            RunsPane(host),
            MatrixPane(host),
            self.compare,
            self.record,
        ]
