"""The columns of the matrix pane. Long headings take several lines, so that more columns fit."""

import re
from collections.abc import Sequence

from lstui.reports.columns import Column, folded
from lstui.reports.formats.text import cell_suffix
from lstui.reports.labels import natural_order
from lstui.reports.marks import UNPROVEN
from lstui.reports.tables.table import Cell, ResultTable

Cells = Sequence[Cell]

# The stub columns that are left out before any results are, by their keys.
DROP_RANKS = {"density_percent": 2, "instances": 2}
SIZE_DROP_RANK = 1
# About so much of the width goes to the frame and the stub columns.
STUB_WIDTH = 40
# A heading need not be narrower than a bound.
NUMBER_WIDTH = 6
MAX_HEADING_LINES = 4
# A word may be broken after any of these characters, but not within a number such as 1e-05.
WORD_PIECE = re.compile(r".+?(?:[+=:-](?=\D)|=|$)")
# The place for a mark after each result already parts it from the next.
MIN_GAP = 1


def matrix_columns(table: ResultTable, measure: str | None, width: int) -> list[Column[Cells]]:
    """Make the columns that show a table on a screen of this width.

    Of a column group that has `measure`, only that is shown, and its count of runs if it has one.
    Other groups are shown whole: so it is with the means, which have gaps and no bounds.
    """
    columns = []
    for index, stub in enumerate(table.stubs):
        is_size = stub.key == "n" and index > 0
        drop_rank = SIZE_DROP_RANK if is_size else DROP_RANKS.get(stub.key, 0)
        columns.append(_column(index, stub.title, drop_rank=drop_rank))
    with_paper = any(group.published for group in table.groups)
    share = (width - STUB_WIDTH) // len(table.groups) - MIN_GAP - 1
    our_label = ""
    for group, span in zip(table.groups, table.spans(), strict=True):
        keys = [column.key for column in group.columns]
        shown_keys = [key for key in keys if key in (measure, "")] if measure in keys else keys
        label = _heading(group.label, max(share, NUMBER_WIDTH * len(shown_keys)))
        if not group.published:
            our_label = label
        for index, column in enumerate(group.columns, start=span.start):
            if shown_keys != [measure]:
                title, heading = column.title, label
            elif with_paper:
                title = "paper" if group.published else "ours"
                heading = our_label
            else:
                title, heading = our_label, ""
            if column.key in shown_keys:
                columns.append(_column(index, title, heading, is_result=True))
    return columns


def _heading(label: str, width: int) -> str:
    """Break a label into lines of this width, or wider ones if it would get too many."""
    heading = folded(label, width, WORD_PIECE)
    if len(heading.splitlines()) > MAX_HEADING_LINES:
        return _heading(label, width + 1 + width // 10)
    return heading


def _column(
    index: int, title: str, heading: str = "", *, drop_rank: int = 0, is_result: bool = False
) -> Column[Cells]:
    """Make the column of the cells at `index`. One of results scrolls, and has room for a mark."""
    suffix_width = 1 if is_result else 0

    def text(row: Cells) -> str:
        return row[index].text + cell_suffix(row[index]).ljust(suffix_width)

    def sort_key(row: Cells) -> object:
        value = row[index].value
        if isinstance(value, str):
            return natural_order(value) if index == 0 else None
        return value

    def style(row: Cells) -> str:
        if row[index].best:
            return "bold green"
        has_status_mark = row[index].marks.strip(UNPROVEN)
        return "yellow" if has_status_mark else ""

    return Column(
        "\n".join(line + " " * suffix_width for line in title.split("\n")),
        text,
        numeric=index > 0,
        drop_rank=drop_rank,
        sort_key=sort_key,
        style=style,
        group=heading,
        scrolls=is_result,
    )
