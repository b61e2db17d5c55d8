"""Rendering tables as LaTeX floats, which need the package booktabs and no other."""

import math
import re
from dataclasses import replace

from lstui.errors import InputError
from lstui.reports.columns import COLUMN_GAP, folded
from lstui.reports.formats.latex_symbols import EXTRA_WIDTH, symbols_for
from lstui.reports.formats.latex_text import escaped, printed_length
from lstui.reports.numbers import UNKNOWN
from lstui.reports.tables.table import Cell, ColumnGroup, ResultTable, Row

# What fits a page of the class `article` in each font size. Widths are counted in digits.
SCRIPT_SIZE_WIDTH = 90
SCRIPT_SIZE_ROWS = 44
FOOTNOTE_SIZE_WIDTH = 78
FOOTNOTE_SIZE_ROWS = 36
# LaTeX gives up when too many floats wait for a place.
MAX_PENDING_FLOATS = 12
# Any other character in a label could end it, or be a command.
LABEL = re.compile(r"[A-Za-z0-9:._+/-]+")
# A word of a heading may be broken after a colon or a plus sign.
WORD_PIECE = re.compile(r".+?(?:[:+]|$)")
MATH_TITLES = {
    "n": "$n$",
    "p": "$p$",
    "alpha": r"$\alpha$",
    "omega": r"$\omega$",
    "d %": r"$d$\,\%",
}


def render_latex(table: ResultTable, width: int | None = None) -> str:
    """Render a table. One wider than `width` digits, or longer than a page, becomes several."""
    if table.label is not None and not LABEL.fullmatch(table.label):
        raise InputError(f"label '{table.label}': use only ASCII letters, digits and : . _ + / -")
    symbols = symbols_for(group.relaxation for group in table.groups if _names_relaxation(group))
    width = width or SCRIPT_SIZE_WIDTH
    stub_width, group_widths = _widths(table, symbols)
    if stub_width + sum(group_widths) > width:
        table = _with_broken_headings(table)
        stub_width, group_widths = _widths(table, symbols)
    wide = stub_width + sum(group_widths) > FOOTNOTE_SIZE_WIDTH
    long = len(table.rows) > FOOTNOTE_SIZE_ROWS
    parts = table.split(stub_width, group_widths, width)
    pages = [page for part in parts for page in _pages(part)]
    continued = f"{(table.own_caption or table.title).removesuffix('.')} (continued)."
    lines = [r"% Needs \usepackage{booktabs}"]
    for index, page in enumerate(pages):
        is_first = index == 0
        if not is_first and index % MAX_PENDING_FLOATS == 0:
            lines.append(r"\clearpage")
        caption = escaped(table.caption() if is_first else continued)
        lines += [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{caption}}}",
            *_label(table, index),
            r"\smallskip",
            r"\scriptsize" if wide or long else r"\footnotesize",
            r"\setlength{\tabcolsep}{0.5em}",
            *_tabular(page, symbols),
        ]
        if is_first:
            lines += _notes(table, symbols)
        lines.append(r"\end{table}")
    return "\n".join(lines) + "\n"


def _label(table: ResultTable, index: int) -> list[str]:
    """Label the first float as asked, and the others with -2, -3 and so on after that."""
    if table.label is None:
        return []
    suffix = f"-{index + 1}" if index else ""
    return [rf"\label{{{table.label}{suffix}}}"]


def _names_relaxation(group: ColumnGroup) -> bool:
    """Whether the heading begins with the name of the relaxation, as a user's own need not."""
    return group.short_label.split()[:1] == [group.relaxation]


def _heading(group: ColumnGroup, symbols: dict[str, str]) -> str:
    """Return the heading of a column group, with a symbol in place of its relaxation's name."""
    lines = [escaped(line) for line in group.short_label.split("\n")]
    if group.relaxation in symbols and _names_relaxation(group):
        lines[0] = symbols[group.relaxation] + lines[0].removeprefix(escaped(group.relaxation))
    if len(lines) == 1:
        return lines[0]
    stacked = r"\\".join(rf"\strut{{}}{line}" for line in lines)
    return rf"\begin{{tabular}}[b]{{@{{}}c@{{}}}}{stacked}\end{{tabular}}"


def _with_broken_headings(table: ResultTable) -> ResultTable:
    """Break each heading that is wider than its columns into lines."""
    _, group_widths = _column_widths(table)
    groups = [
        replace(group, label=folded(group.label, width - COLUMN_GAP, WORD_PIECE, printed_length))
        for group, width in zip(table.groups, group_widths, strict=True)
    ]
    return replace(table, groups=groups)


def _widths(table: ResultTable, symbols: dict[str, str]) -> tuple[int, list[int]]:
    """Estimate how many digits wide the stubs and each column group are, with their gaps."""
    stub_width, column_widths = _column_widths(table)
    group_widths = []
    for group, width in zip(table.groups, column_widths, strict=True):
        line_widths = [printed_length(line) for line in group.short_label.split("\n")]
        if group.relaxation in symbols and _names_relaxation(group):
            line_widths[0] += EXTRA_WIDTH
        group_widths.append(max(width, COLUMN_GAP + max(line_widths)))
    return stub_width, group_widths


def _column_widths(table: ResultTable) -> tuple[int, list[int]]:
    """Estimate the same widths, as they would be without the headings."""
    widths = [
        COLUMN_GAP + max(printed_length(cell.text) for cell in cells)
        for cells in zip(*table.grid(), strict=True)
    ]
    return sum(widths[: len(table.stubs)]), [sum(widths[span]) for span in table.spans()]


def _pages(table: ResultTable) -> list[ResultTable]:
    """Spread the rows evenly over as few pages as will do. The footer goes on the last."""
    page_count = math.ceil(len(table.rows) / SCRIPT_SIZE_ROWS)
    size = math.ceil(len(table.rows) / page_count)
    starts = range(0, len(table.rows), size)
    return [
        replace(
            table,
            rows=table.rows[start : start + size],
            footer=table.footer if start == starts[-1] else [],
        )
        for start in starts
    ]


def _notes(table: ResultTable, symbols: dict[str, str]) -> list[str]:
    notes = [escaped(note) for note in table.notes]
    if names := [rf"{symbol} is \texttt{{{name}}}" for name, symbol in symbols.items()]:
        notes.insert(0, "; ".join(names) + ".")
    if legend := [rf"{_superscript(mark)}\,{meaning}" for mark, meaning in table.legend()]:
        notes.insert(0, "; ".join(legend) + ".")
    return [r"\par\smallskip\raggedright", *notes] if notes else []


def _tabular(table: ResultTable, symbols: dict[str, str]) -> list[str]:
    labels = ["" for _ in table.stubs]
    rules = []
    for group, span in zip(table.groups, table.spans(), strict=True):
        labels.append(rf"\multicolumn{{{len(group.columns)}}}{{c}}{{{_heading(group, symbols)}}}")
        rules.append(rf"\cmidrule(lr){{{span.start + 1}-{span.stop}}}")  # LaTeX counts from 1
    titles = [MATH_TITLES.get(column.title) or escaped(column.title) for column in table.columns()]
    lines = [
        rf"\begin{{tabular}}{{l{'r' * (len(titles) - 1)}}}",
        r"\toprule",
        _line(labels),
        " ".join(rules),
        _line(titles),
        r"\midrule",
        *_body(table),
    ]
    if table.footer:
        lines.append(r"\midrule")
        lines += [_line([_cell(cell) for cell in row.cells()]) for row in table.footer]
    return [*lines, r"\bottomrule", r"\end{tabular}"]


def _body(table: ResultTable) -> list[str]:
    """Set names in typewriter type. Rows of groups show each n once, with a space above it."""
    lines: list[str] = []
    previous: Row | None = None
    for row in table.rows:
        first, *rest = row.cells()
        if isinstance(first.value, str):
            stub = rf"\texttt{{{escaped(first.text)}}}"
        elif previous and previous.stubs[0].text == first.text:
            stub = ""
        else:
            stub = first.text
            if previous:
                lines.append(r"\addlinespace")
        lines.append(_line([stub, *map(_cell, rest)]))
        previous = row
    return lines


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _superscript(marks: str) -> str:
    return rf"$^{{\mathrm{{{marks}}}}}$"


def _cell(cell: Cell) -> str:
    if cell.value is None:
        return "--" if cell.text == UNKNOWN else escaped(cell.text)
    text = cell.text.replace("-", "$-$")
    if cell.best:
        text = rf"\textbf{{{text}}}"
    if cell.marks:  # they take no width, so that the digits stay aligned
        text += rf"\rlap{{{_superscript(cell.marks)}}}"
    return text
