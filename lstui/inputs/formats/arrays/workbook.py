"""Excel's .xlsx workbooks, read by openpyxl. A sheet is read as the CSV file that it would make."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lstui.errors import printable, shortened
from lstui.inputs.formats.arrays.files import checked_zip
from lstui.inputs.formats.document import Document
from lstui.inputs.instance import Instance

# Excel's own limit. openpyxl makes up every empty row above the last one.
MAX_ROWS = 1_048_576
# A program other than a spreadsheet may save a formula without its value, which reads as empty.
UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
SENTENCE = re.compile(r"[^\W\d]{2} \S+ \S|[^\W\d]{4} [a-z]{2}")


def read(document: Document, read_text: Callable[[Document], Instance]) -> Instance:
    """Read the one sheet with a table. `read_text` reads a sheet's text."""
    (name, sheet), *others = sheet_documents(document).items()
    instance = read_text(sheet)
    if others:
        cause = f"the sheet '{others[0][0]}' may belong to the graph in '{name}'"
        raise document.error(0, f"{cause}; keep one to a file")
    return replace(instance, file_format="xlsx")


def sheet_documents(document: Document) -> dict[str, Document]:
    """Return the sheets as CSV by name, the longest first, without those of just sentences."""
    document.require("openpyxl", "xlsx", ".xlsx files")
    import openpyxl

    with document.library_errors(".xlsx file"):
        archive = checked_zip(document, 1)
        if any(UNCOMPUTED.search(archive.read(name)) for name in archive.namelist()):
            raise document.error(0, "a formula has no value; open the file in Excel, and save it")
        book = openpyxl.load_workbook(io.BytesIO(document.data), read_only=True, data_only=True)
        sheets = {printable(shortened(one.title)): _rows(document, one) for one in book.worksheets}
    tables = {name: rows for name, rows in sheets.items() if not all(map(_is_sentence, rows))}
    tables = tables or {name: rows for name, rows in sheets.items() if any(rows)}
    if not tables:
        raise document.error(0, "no graph here: all sheets are empty")
    options = document.options
    if options.input_format == "xlsx":
        options = replace(options, input_format=None)
    return {
        name: Document(_as_csv(rows), f"{document.place}, {name}", "", options)
        for name, rows in sorted(tables.items(), key=lambda item: -len(item[1]))
    }


def _rows(document: Document, sheet: Any) -> list[list[str]]:
    """Return the cells of each row, up to the last that is not empty."""
    sheet.reset_dimensions()  # the declared ones may be wrong
    rows = list[list[str]]()
    width = 0
    for values in sheet.iter_rows(values_only=True):
        if len(rows) == MAX_ROWS:
            raise ValueError(f"a sheet has more than {MAX_ROWS} rows")
        width = max(width, len(values))
        document.options.check_unpacked(width * len(rows), len(document.data), document.place)
        rows.append(["" if value is None else " ".join(str(value).split("\n")) for value in values])
        while rows[-1] and not rows[-1][-1]:
            rows[-1].pop()
    return rows


def _is_sentence(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return not filled or (len(filled) == 1 and bool(SENTENCE.search(filled[0])))


def _as_csv(rows: list[list[str]]) -> bytes:
    width = max(map(len, rows))
    if width == 1:  # lines of text, pasted into one column
        return "".join(f"{''.join(row)}\n" for row in rows).encode()
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerows([*row, *[""] * (width - len(row))] if row else [] for row in rows)
    return text.getvalue().encode()
