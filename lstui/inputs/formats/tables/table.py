"""A table of cells, held as integers so that millions of rows are checked at once."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from lsengine.arrays import Floats, Integers
from lstui.errors import InputError
from lstui.inputs.formats.document import Document, quoted
from lstui.inputs.formats.tables.cells import number

# A whole number in its one plain spelling, which is its own code.
PLAIN_NUMBER = r"(?:0|[1-9][0-9]{0,17}+)"
IS_PLAIN_NUMBER = re.compile(PLAIN_NUMBER).fullmatch
EMPTY = ~0
# The shape of a table is judged by this many rows. What is then read must hold for all.
SAMPLE_ROWS = 60


class AmbiguousError(InputError):
    """A table can be read in more than one way, or only on a guess.

    Attributes:
        choices: For each way, the options of `ReadOptions` that ask for it.
    """

    def __init__(self, error: InputError, *choices: dict[str, Any]) -> None:
        super().__init__(str(error))
        self.choices = choices


@dataclass(frozen=True)
class Table:
    """The rows of a table, each of which has a cell that is not empty.

    Attributes:
        cells: The code of each cell, row after row: a plain number itself, or ~k for `words[k]`.
        widths, lines: For each row, its number of cells and its line in the file.
        separator: What parted the cells, or "" if they do not come from text.
        remarks: The comments and titles, each with its line.
        notes: What was dropped on the way here.
    """

    document: Document
    words: list[str]
    cells: Integers
    widths: Integers
    lines: Integers
    separator: str = ""
    remarks: Sequence[tuple[int, str]] = ()
    notes: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.widths)

    @cached_property
    def starts(self) -> Integers:
        """Where each row starts in `cells`."""
        return np.cumsum(self.widths) - self.widths

    @cached_property
    def is_even(self) -> bool:
        return bool((self.widths == self.widths[:1]).all())

    @cached_property
    def sample(self) -> list[list[str]]:
        """The later half of the first rows, which is below any title."""
        count = min(len(self), SAMPLE_ROWS)
        return [self.row(place) for place in range(count // 2, count)]

    def text(self, code: int) -> str:
        return str(code) if code >= 0 else self.words[~code]

    def codes(self, place: int) -> Integers:
        """Return the codes of one of the first rows."""
        start = self.widths[:place].sum()
        return self.cells[start : start + self.widths[place]]

    def row(self, place: int) -> list[str]:
        """Return the cells of one of the first rows, up to the last that is not empty."""
        codes = self.codes(place)
        return list(map(self.text, codes[: np.flatnonzero(codes != EMPTY)[-1] + 1].tolist()))

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the line of each row, and its cells that are not empty."""
        for line, start, width in zip(self.lines, self.starts, self.widths, strict=True):
            codes = self.cells[start : start + width].tolist()
            yield int(line), [self.text(code) for code in codes if code != EMPTY]

    def column(self, place: int) -> Integers:
        """Return the codes of a column. Where a row is too short, its cell is empty."""
        if self.is_even and len(self) and place < self.widths[0]:
            return self.cells[place :: self.widths[0]]
        return np.where(
            place < self.widths, self.cells.take(self.starts + place, mode="clip"), EMPTY
        )

    def values(self, codes: Integers) -> Floats:
        """Return the number in each of these cells, or nan where there is none."""
        values = codes.astype(np.float64)
        is_word = codes < 0
        places = ~codes[is_word]
        by_word = np.zeros(len(self.words))
        used = np.flatnonzero(np.bincount(places))
        by_word[used] = [number(self.words[place]) for place in used.tolist()]
        values[is_word] = by_word[places]
        return values

    def below(self, count: int) -> Self:
        """Return the table without its first `count` rows."""
        cells = self.cells[self.widths[:count].sum() :]
        return replace(self, cells=cells, widths=self.widths[count:], lines=self.lines[count:])

    def with_options(self, **changes: Any) -> Self:
        """Return the table as it is with these options for reading."""
        options = replace(self.document.options, **changes)
        table = self.below(int(np.searchsorted(self.lines, changes.get("skip_rows", -1), "right")))
        remarks = [remark for remark in self.remarks if remark[0] > options.skip_rows]
        return replace(table, document=replace(self.document, options=options), remarks=remarks)

    def without_empty_cells(self) -> Self:
        is_filled = self.cells != EMPTY
        if is_filled.all():
            return self
        widths = np.add.reduceat(is_filled, self.starts, dtype=np.int64)
        return replace(self, cells=self.cells[is_filled], widths=widths)

    def error(self, place: int, cause: str) -> InputError:
        """Make the error for the row at this place."""
        return self.document.error(int(self.lines[place]), cause)

    def doubt(self, place: int, cause: str, *choices: dict[str, Any]) -> AmbiguousError:
        """Make the error that quotes a row, and goes on with what is not clear about it."""
        return AmbiguousError(self.error(place, f"{quoted(self.row(place))} {cause}"), *choices)

    def error_at(self, code: int, cause: str) -> InputError:
        """Make the error that quotes a cell, for the first row that has it."""
        place = np.searchsorted(self.starts, np.argmax(self.cells == code), side="right") - 1
        return self.error(int(place), f"{quoted([self.text(code)])} {cause}")


class TableBuilder(dict[str, int]):
    """Collects the rows of a table, and maps each cell to its code."""

    def __init__(self) -> None:
        self[""] = EMPTY
        self._words = [""]
        self._cells = array("q")
        self._widths = array("q")
        self._lines = array("q")

    def __missing__(self, cell: str) -> int:
        if cell != cell.strip():
            code = self[cell.strip()]
        elif IS_PLAIN_NUMBER(cell):
            code = int(cell)
        else:
            code = ~len(self._words)
            self._words.append(cell)
        self[cell] = code
        return code

    def add_row(self, line: int, cells: Iterable[str]) -> None:
        codes = list(map(self.__getitem__, cells))
        if codes.count(EMPTY) < len(codes):
            self._cells.extend(codes)
            self._widths.append(len(codes))
            self._lines.append(line)

    def add_rows(self, line: int, codes: Integers) -> None:
        """Add the rows of a two-dimensional array, which stand on this line and the next ones."""
        rows, width = codes.shape
        self._cells.frombytes(codes.astype(np.int64).tobytes())
        self._widths.frombytes(np.full(rows, width).tobytes())
        self._lines.frombytes(np.arange(line, line + rows).tobytes())

    def table(self, document: Document) -> Table:
        parts = (self._cells, self._widths, self._lines)
        cells, widths, lines = (np.frombuffer(part, dtype=np.int64) for part in parts)
        return Table(document, self._words, cells, widths, lines)


def table_of(document: Document, rows: Iterable[tuple[int, Iterable[str]]]) -> Table:
    """Make a table of rows, each of which comes with its line."""
    builder = TableBuilder()
    for line, cells in rows:
        builder.add_row(line, cells)
    return builder.table(document)
