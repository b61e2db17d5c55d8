"""Rendering tables as aligned text. Rich's own tables take seconds for thousands of lines."""

import textwrap
from collections.abc import Sequence

from lstui.reports.columns import COLUMN_GAP, padded, text_width
from lstui.reports.marks import legend_text
from lstui.reports.tables.table import Cell, ResultTable

BEST = "<"
# Not just "best", which is also the name of a relaxation.
BEST_MEANING = "leads its line"
GUTTER = " " * COLUMN_GAP
# ANSI codes for `styled`.
BOLD = 1
RED = 31


def styled(text: str, ansi_code: int) -> str:
    return f"\x1b[{ansi_code}m{text}\x1b[0m"


def wrapped(notes: Sequence[str], width: int | None) -> list[str]:
    """Break the notes into lines of at most `width` characters, if a width is given."""
    if width is None:
        return list(notes)
    return [line for note in notes for line in textwrap.wrap(note, width, break_on_hyphens=False)]


def cell_suffix(cell: Cell) -> str:
    """Return what follows a cell's text: its marks, and the sign for the best."""
    return cell.marks + BEST if cell.best else cell.marks


def render_text(table: ResultTable, width: int | None = None, *, bold: bool = False) -> str:
    """Render a table. One that is wider than `width` comes in parts, one below the other."""
    layouts = [_TextTableLayout(table)]
    if width is not None:
        parts = table.split(layouts[0].stub_width, layouts[0].group_widths, width)
        if len(parts) > 1:
            layouts = [_TextTableLayout(part) for part in parts]
    lines = wrapped([table.own_caption or table.title], width)
    for layout in layouts:
        lines += ["", *layout.lines(bold)]
    legend = table.legend()
    if table.marks_best():
        legend.insert(0, (BEST, BEST_MEANING))
    notes = [legend_text(legend), *table.notes] if legend else table.notes
    if note_lines := wrapped(notes, width):
        lines += ["", *note_lines]
    return "".join(f"{line.rstrip()}\n" for line in lines)


class _TextTableLayout:
    """The column widths of a table. Numbers are aligned right, and their marks follow them.

    Attributes:
        stub_width: The width of all stub columns together.
        group_widths: The width of each column group, with the gutter before it.
    """

    def __init__(self, table: ResultTable) -> None:
        self._table = table
        self._rows = table.grid()
        columns = list(zip(*self._rows, strict=True))
        self._widths = [max(text_width(cell.text) for cell in cells) for cells in columns]
        self._suffix_widths = [max(len(cell_suffix(cell)) for cell in cells) for cells in columns]
        self.stub_width = self._width(slice(len(table.stubs))) - COLUMN_GAP
        for group, span in zip(table.groups, table.spans(), strict=True):
            label_excess = COLUMN_GAP + text_width(group.short_label) - self._width(span)
            self._widths[span.start] += max(label_excess, 0)
        self.group_widths = [self._width(span) for span in table.spans()]

    def _width(self, span: slice) -> int:
        """Return the width of a range of columns, with a gutter for each."""
        return sum(COLUMN_GAP + width for width in self._widths[span]) + sum(
            self._suffix_widths[span]
        )

    def lines(self, bold: bool) -> list[str]:
        labels = " " * self.stub_width
        rule = "-" * self.stub_width
        for group, width in zip(self._table.groups, self.group_widths, strict=True):
            margin = " " * ((width - len(GUTTER) - text_width(group.short_label)) // 2)
            labels += padded(GUTTER + margin + group.short_label, width, left=True)
            rule += GUTTER + "-" * (width - len(GUTTER))
        titles, *body = (self._line(row, bold) for row in self._rows)
        count = len(self._table.rows)
        footer = [rule, *body[count:]] if self._table.footer else []
        return [labels, titles, rule, *body[:count], *footer]

    def _line(self, cells: list[Cell], bold: bool) -> str:
        parts: list[str] = []
        for cell, width, suffix_width in zip(cells, self._widths, self._suffix_widths, strict=True):
            is_first = not parts
            part = padded(cell.text, width, left=is_first) + cell_suffix(cell).ljust(suffix_width)
            parts.append(styled(part, BOLD) if bold and cell.best else part)
        return GUTTER.join(parts)
