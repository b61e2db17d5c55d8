"""A table of results as data, for any format to render.

                   cover           edge       <- a ColumnGroup for each series
instance  n    bound  gap %    bound  gap %   <- Columns; those on the left are the stub columns
keller4   171  12.92  17.42    13.45  22.28   <- a Row: its stubs, and a CellGroup for each series
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from msgspec import Struct

from lstui.reports.marks import legend_of
from lstui.reports.numbers import UNKNOWN


class Cell(Struct, gc=False):
    """One entry of a table.

    Attributes:
        text: The value as it is shown. Without a value, it may be a word that says why.
        marks: The characters from `lstui.reports.marks` that qualify the value.
        best: Whether the value is the best of its kind in the row.
        margin: By how much the value may be off, given the tolerance of its runs.
    """

    text: str = UNKNOWN
    value: float | str | None = None
    marks: str = ""
    best: bool = False
    margin: float = 0.0


class RunCount(Struct, gc=False):
    """How many runs are in a mean, of how many instances in all."""

    included: int
    total: int


class CellGroup(Struct, gc=False):
    """The cells of one row in one column group. They show a run, or means over runs.

    Attributes:
        status: That of the run, or `missing` or `published`. For means, how many runs had which.
        run_count: It is set for means only.
    """

    cells: list[Cell]
    status: str
    run_id: str | None = None
    run_count: RunCount | None = None

    @property
    def leaves_runs_out(self) -> bool:
        return self.run_count is not None and self.run_count.included < self.run_count.total


class Row(Struct, gc=False):
    """A row of a table. Its `stubs` are the cells on the left that say what it is about."""

    stubs: list[Cell]
    groups: list[CellGroup]

    def cells(self) -> list[Cell]:
        """Return all cells, from left to right."""
        return [*self.stubs, *(cell for group in self.groups for cell in group.cells)]


@dataclass(frozen=True)
class Column:
    """A column. `key` names it in CSV and JSON, and `title` names it for people."""

    key: str
    title: str


@dataclass(frozen=True)
class ColumnGroup:
    """The columns of one series. A `published` group has the paper's values for the one before."""

    label: str
    relaxation: str
    columns: list[Column]
    published: bool = False

    @property
    def short_label(self) -> str:
        return "paper" if self.published else self.label


@dataclass(frozen=True)
class ResultTable:
    """A table of results. The `footer` rows sum up the `rows`, and `notes` go below them.

    Attributes:
        label: The key by which a LaTeX document refers to it.
        own_caption: The user's text, which stands in place of the title.
    """

    title: str
    stubs: list[Column]
    groups: list[ColumnGroup]
    rows: list[Row]
    footer: list[Row]
    notes: list[str]
    label: str | None = None
    own_caption: str | None = None

    def columns(self) -> list[Column]:
        """Return all columns, from left to right."""
        return [*self.stubs, *(column for group in self.groups for column in group.columns)]

    def all_rows(self) -> list[Row]:
        return [*self.rows, *self.footer]

    def grid(self) -> list[list[Cell]]:
        """Return the cells line by line, starting with the titles of the columns."""
        titles = [Cell(column.title) for column in self.columns()]
        return [titles, *(row.cells() for row in self.all_rows())]

    def spans(self) -> list[slice]:
        """Return the range of each column group among all columns."""
        edges = accumulate((len(group.columns) for group in self.groups), initial=len(self.stubs))
        return [slice(start, end) for start, end in pairwise(edges)]

    def cells(self) -> Iterator[Cell]:
        for row in self.all_rows():
            yield from row.cells()

    def marks_best(self) -> bool:
        """Tell whether any cell is marked as the best."""
        return any(cell.best for cell in self.cells())

    def caption(self) -> str:
        """Return the title as a caption, for formats that set the best values in bold."""
        if self.own_caption:
            return self.own_caption
        return f"{self.title}. The best are in bold." if self.marks_best() else f"{self.title}."

    def legend(self) -> list[tuple[str, str]]:
        """Return the marks that occur, with their meanings."""
        return legend_of(cell.marks for cell in self.cells())

    def split(self, stub_width: int, group_widths: list[int], width: int) -> list["ResultTable"]:
        """Cut the table between column groups into parts that fit `width`, each with the stubs.

        The paper's values are never parted from the group that they belong to.
        """
        starts = [0]
        used = stub_width
        for index, needed in enumerate(group_widths):
            used += needed
            start = index - 1 if self.groups[index].published else index
            if used > width and start > starts[-1]:
                starts.append(start)
                used = stub_width + sum(group_widths[start : index + 1])
        ends = [*starts[1:], len(self.groups)]
        return [self._part(slice(start, end)) for start, end in zip(starts, ends, strict=True)]

    def _part(self, part: slice) -> "ResultTable":
        return replace(
            self,
            groups=self.groups[part],
            rows=[Row(row.stubs, row.groups[part]) for row in self.rows],
            footer=[Row(row.stubs, row.groups[part]) for row in self.footer],
        )
