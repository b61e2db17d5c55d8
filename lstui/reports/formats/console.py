"""The look that the Rich tables of all commands share."""

from collections.abc import Container, Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from lstui.errors import printable
from lstui.records.schema import Record, Status

STATUS_STYLES = {Status.CONVERGED: "green", Status.RUNNING: "cyan", Status.FAILED: "bold red"}


def status_style(record: Record) -> str:
    return STATUS_STYLES.get(record.status, "yellow")


def plain_table(
    headings: Sequence[str],
    rows: Iterable[Iterable[str | Text]],
    numeric: Container[str] = (),
    wrapping: Container[str] = (),
) -> Table:
    """Make a table without a frame. No cell is read as markup, or can steer the terminal.

    Args:
        numeric: The headings of the columns that are aligned right.
        wrapping: The headings of those that take several lines where room is short.
    """
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        table.add_column(
            Text(heading),
            justify="right" if heading in numeric else "left",
            no_wrap=heading not in wrapping,
            overflow="fold",
        )
    for row in rows:
        table.add_row(*(Text(printable(cell)) if isinstance(cell, str) else cell for cell in row))
    return table
