"""Rendering tables for programs to read: as CSV, and as JSON with an object on each line."""

import csv
import io
from collections.abc import Sequence
from typing import Any

import msgspec

from lstui.errors import printable, printable_json
from lstui.reports.marks import UNPROVEN
from lstui.reports.numbers import UNKNOWN
from lstui.reports.tables.measures import GAP
from lstui.reports.tables.table import Cell, CellGroup, ColumnGroup, ResultTable, Row


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula.

    >>> escape_formula("=1+1"), escape_formula(" @a"), escape_formula("a=1")
    ("'=1+1", "' @a", 'a=1')
    """
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@＝＋－＠")) else text


def csv_text(rows: Sequence[Sequence[str]], quote_all_for: str) -> str:
    """Write CSV, with all cells in quotes if any has one of the characters `quote_all_for`.

    A spreadsheet may split at these too, which would start a cell in the middle of a name.
    """
    is_plain = set(quote_all_for).isdisjoint("".join(map("".join, rows)))
    output = io.StringIO()
    writer = csv.writer(
        output, lineterminator="\n", quoting=csv.QUOTE_MINIMAL if is_plain else csv.QUOTE_ALL
    )
    writer.writerows(rows)
    return output.getvalue()


def render_csv(table: ResultTable) -> str:
    """Render numbers rounded as in other formats. Columns of their own replace their marks."""
    with_gaps = _has_gaps(table)
    titles = [column.key for column in table.stubs]
    if with_gaps:
        titles.append("alpha_proven")
    for column_group in table.groups:
        keys = [*(column.key for column in column_group.columns if column.key), "status"]
        titles += [f"{column_group.label} {key}" for key in keys]
    rows = [[escape_formula(printable(title)) for title in titles]]
    for row in _rows_and_means(table):
        fields = [_csv_field(cell) for cell in row.stubs]
        if with_gaps:
            fields.append(str(_alpha_proven(table, row)).lower())
        for column_group, group in zip(table.groups, row.groups, strict=True):
            fields += [_csv_field(cell) for _, cell in _keyed_cells(column_group, group)]
            fields.append(group.status)
        rows.append(fields)
    return csv_text(rows, quote_all_for=";")


def render_json(table: ResultTable) -> str:
    """Render numbers in full. The last object has the means, if the table has them."""
    with_gaps = _has_gaps(table)
    objects = []
    for index, row in enumerate(_rows_and_means(table)):
        entry: dict[str, Any] = {"row": "mean"}
        if index < len(table.rows):
            entry["row"] = "instance" if table.stubs[0].key == "instance" else "group"
            for column, cell in zip(table.stubs, row.stubs, strict=True):
                entry[column.key] = cell.value
        if with_gaps:
            entry["alpha_proven"] = _alpha_proven(table, row)
        entry["columns"] = {
            column_group.label: _json_group(column_group, group)
            for column_group, group in zip(table.groups, row.groups, strict=True)
            if group.status
        }
        objects.append(entry)
    return "".join(f"{printable_json(msgspec.json.encode(one).decode())}\n" for one in objects)


def _json_group(column_group: ColumnGroup, group: CellGroup) -> dict[str, Any]:
    entry: dict[str, Any] = {"status": group.status}
    if group.run_id is not None:
        entry["id"] = group.run_id
    if group.run_count is not None:
        entry["runs"] = group.run_count.included
        entry["left_out"] = group.run_count.total - group.run_count.included
    cells = _keyed_cells(column_group, group)
    entry |= {key: cell.value for key, cell in cells}
    entry["best"] = [key for key, cell in cells if cell.best]
    return entry


def _rows_and_means(table: ResultTable) -> list[Row]:
    """Return all rows but the footer's count of runs, which the statuses also give."""
    return [*table.rows, *table.footer[:1]]


def _keyed_cells(column_group: ColumnGroup, group: CellGroup) -> list[tuple[str, Cell]]:
    """Pair the cells with their columns' keys. A column without a key is for people only."""
    pairs = zip(column_group.columns, group.cells, strict=True)
    return [(column.key, cell) for column, cell in pairs if column.key]


def _has_gaps(table: ResultTable) -> bool:
    return any(column.key == GAP for column in table.groups[0].columns)


def _alpha_proven(table: ResultTable, row: Row) -> bool:
    """Tell whether no α or gap in the row rests on a solution that may not be optimal."""
    if table.stubs[-1].key == "alpha" and row.stubs[-1].text == UNKNOWN:
        return False
    return not any(UNPROVEN in cell.marks for cell in row.cells())


def _csv_field(cell: Cell) -> str:
    if cell.value is None:
        return ""
    return escape_formula(cell.text) if isinstance(cell.value, str) else cell.text
