"""Rendering runs side by side as Rich tables."""

import math
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, Group, RenderResult
from rich.table import Table
from rich.text import Text

from lstui.reports.columns import COLUMN_GAP
from lstui.reports.diffs.side_by_side import DiffLine, RunDiff
from lstui.reports.formats.console import plain_table
from lstui.reports.formats.text import BEST

BEST_SUFFIX = f" {BEST}"


def diff_table(diff: RunDiff) -> Group:
    """Render the runs side by side, with the remarks below them."""
    notes = [Text(remark, "yellow") for remark in diff.remarks]
    if any(line.best for line in diff.lines):
        notes.insert(0, Text(f"{BEST} the tightest bound", "dim"))
    return Group(_DiffTables(diff), *notes)


@dataclass(frozen=True)
class _DiffTables:
    """Renders as many runs side by side as fit, and the rest below, so that no bound is folded."""

    diff: RunDiff

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        count = len(self.diff.ids)
        per_table = self._runs_per_table(options.max_width)
        for start in range(0, count, per_table):
            if start:
                yield Text()
            yield self._table(range(start, min(start + per_table, count)))

    def _runs_per_table(self, width: int) -> int:
        """Spread the runs evenly over the least number of tables that fit the width."""
        lines, ids = self.diff.lines, self.diff.ids
        room = width - max(len(line.label) for line in lines)
        bounds = next(line for line in lines if line.label == "bound")
        unbreakable = [*ids, *(cell + BEST_SUFFIX for cell in bounds.cells)]
        run_width = COLUMN_GAP + max(map(len, unbreakable))
        fitting = max(room // run_width, 1)
        tables = math.ceil(len(ids) / fitting)
        return math.ceil(len(ids) / tables)

    def _table(self, indices: range) -> Table:
        ids = [self.diff.ids[index] for index in indices]
        table = plain_table(["run", *ids], rows=[], wrapping=ids)
        for line in self.diff.lines:
            cells = [_cell(line, index) for index in indices]
            table.add_row(Text(line.label), *cells, style="" if line.differs else "dim")
        return table


def _cell(line: DiffLine, index: int) -> Text:
    if index in line.best:
        return Text(line.cells[index] + BEST_SUFFIX, "bold green")
    return Text(line.cells[index])
