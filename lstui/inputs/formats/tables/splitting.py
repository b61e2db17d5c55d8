"""Splitting text into a table of cells, without its empty rows and comments."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from lstui.inputs.formats.document import Document, TextBlock
from lstui.inputs.formats.graph_builder import parsed_counts
from lstui.inputs.formats.tables.cells import MISSING
from lstui.inputs.formats.tables.table import PLAIN_NUMBER, SAMPLE_ROWS, Table, TableBuilder

BLANKS = " "
# The separator of a table whose rows have a colon after their first cell.
COLON = ":"
# A comment, a code fence, the rule below a printed header, or Excel's line for the separator.
COMMENT = re.compile(
    rf'\s*+(?:(?!{MISSING.pattern})[#%]|"[#%]++[ "]|//|```|sep=.$|[|+: ]*+[-=]{{3,}}[-=|+: ]*+$)'
)
# A remark at the end of a row, or the attributes that networkx writes after an edge.
TAIL = re.compile(r"""(?<=[^\s:])(?:[ \t]++(?:[#%]|//)(?: .*)?|[ \t,;]\{(?:'[^'\n]*+':.*)?\})$""")
# These keep their separators: text in quotation marks, a tuple, and R's [1,] and [,1].
WHOLE = r'"[^"]*+(?:""[^"]*+)*+"|\((?:[^()]|\([^()]*+\))*+\)|\[,?\d++,?\]'
BLANK_CELL = re.compile(rf"(?:{WHOLE})(?!\S)|\S+")
# A vertex, a colon or an arrow, and its neighbours, which may be in brackets.
MARKED_ROW = re.compile(
    rf"[\s,;]*+(?P<head>{WHOLE}|[^,;\t]{{1,200}}?)"
    r"(?:[\s,;]*+(?P<colon>:)(?:(?![^\s,;\[{])|(?<=\d:)(?=[\d\s,;]*+$))"
    r"|[\s,;]++(?:<?[-=~–—]++>?|[→←↔])(?![^\s,;]))"
    r"[\s,;]*+[\[{]?(?P<rest>.*)"
)
REAL = r"[-+]?\d++(?:\.\d*+)?(?:[eE][-+]?\d\d?)?"
FRACTION = re.compile(r"\.0*[1-9]")
# Two numbers with a separator between them, which cannot be one cell.
TWO_NUMBERS = re.compile(r"\s*[-+.,\de]*\d[ \t;]+[-+.]?\d[-+.,\de \t;]*")


def split(document: Document, *, has_edge_weights: bool = False, separator: str = "") -> Table:
    """Split the lines below those that are to be skipped, at this separator or the one most have.

    `has_edge_weights` says that a real number after two whole ones need not be kept.
    """
    remarks = list[tuple[int, str]]()
    lines = (text for block in document.blocks() for _, text in _rows(document, block, []))
    sample = [text[:1000] for text in islice(lines, SAMPLE_ROWS)]
    marked = [match for text in sample if (match := MARKED_ROW.match(text))]
    is_marked = 2 * len(marked) > len(sample)
    separator = separator or _separator(list(map(_neighbours, marked)) if is_marked else sample)
    if is_marked and separator in re.sub(WHOLE, "", marked[len(marked) // 2]["head"]):
        separator = "\t" if separator == BLANKS else BLANKS  # it is part of the names
    voters = sample[len(sample) // 3 :]
    end_marks = "".join(mark for mark in ";," if all(text.endswith(mark) for text in voters))
    builder = TableBuilder()
    for block in document.blocks():
        is_plain = not is_marked and block.line > document.options.skip_rows
        if is_plain and _took_block(builder, block, separator, has_edge_weights):
            continue
        for line, text in _rows(document, block, remarks):
            text = text.rstrip(end_marks.strip(separator))
            if is_marked and (match := MARKED_ROW.match(text)):
                rest = _cells(document, line, _neighbours(match), separator)
                builder.add_row(line, [match["head"].strip('"'), *filter(None, rest)])
            else:
                builder.add_row(line, _cells(document, line, text, separator))
    separator = COLON if is_marked and marked[-1]["colon"] else separator
    return replace(builder.table(document), separator=separator, remarks=remarks)


def _neighbours(match: re.Match[str]) -> str:
    """Return what follows the mark, without its bracket and without commas between tuples."""
    return re.sub(r"(?<=\)), ?(?=\()|[\]}][\s,;]*$", " ", match["rest"])


def _rows(
    document: Document, block: TextBlock, remarks: list[tuple[int, str]]
) -> Iterator[tuple[int, str]]:
    """Yield the lines that hold cells, and add the comments to `remarks`."""
    for line, text in block.lines():
        if line <= document.options.skip_rows or not text.strip(" \t,;"):
            continue
        if COMMENT.match(text):
            remarks.append((line, text.strip()))
        else:
            yield line, TAIL.sub("", text.rstrip(" "))


def _cells(document: Document, line: int, text: str, separator: str) -> list[str]:
    if separator == BLANKS and '"' not in text and "(" not in text:
        return text.split()
    if separator == BLANKS:
        return list(map(_unquoted, BLANK_CELL.findall(text)))
    try:
        cells = next(csv.reader([text + "\n"], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise document.error(line, str(error)) from None
    if cells and cells[-1].endswith("\n"):
        raise document.error(line, "a quotation mark is not closed on its line")
    return cells


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if cell[0] == cell[-1] == '"' else cell


def _took_block(
    builder: TableBuilder, block: TextBlock, separator: str, has_edge_weights: bool
) -> bool:
    """Add all the block's rows at once and return True, if they have equally many plain cells."""
    text = block.text
    width = len(text.partition("\n")[0].replace(separator, " ").split())
    between = r"[ \t]++" if separator == BLANKS else re.escape(separator)
    may_be_weighted = has_edge_weights and width == 3 and block.line > SAMPLE_ROWS

    def has_only(cell: str, last: str = "") -> bool:
        row = rf"(?:{cell}{between}){{{width - 1}}}{last or cell} *+(?:\n|\Z)"
        return width > 0 and bool(re.fullmatch(rf"(?:{row})++", text))

    if has_only(PLAIN_NUMBER):
        codes = parsed_counts(text.replace(separator, " "))
    elif may_be_weighted and FRACTION.search(text) and has_only(PLAIN_NUMBER, REAL):
        # Millions of different weights would take most of the time, so one stands for all.
        cells = text.replace(separator, " ").split()
        cells[2::3] = ["0"] * (len(cells) // 3)
        codes = parsed_counts(" ".join(cells))
        codes[2::3] = builder["0.5"]
    elif "---" not in text and has_only(r"[\w.+-]++"):
        cells = text.replace(separator, " ").split()
        codes = np.fromiter(map(builder.__getitem__, cells), np.int64, len(cells))
    else:
        return False
    builder.add_rows(block.line, codes.reshape(-1, width))
    return True


def _separator(lines: list[str]) -> str:
    """Return the mark that parts most of these lines, or else blanks."""
    bare = {text: re.sub(WHOLE, "_", text).strip(" \t,;|") for text in lines}
    lines = [text for text in lines if re.search(r"[\s,;|]", bare[text])]
    parted = [bare[text] for text in lines]
    voters = parted[len(parted) // 3 :]  # titles and counts come first
    for mark in sorted("\t;,|", key=lambda mark: -sum(mark in text for text in parted)):
        # A row whose other cells are empty has the mark only at its end.
        votes = sum(
            mark in bare[text] or text.endswith(2 * mark) for text in lines[len(lines) // 3 :]
        )
        if not any(mark in text for text in parted) or 2 * votes < max(1, len(voters)):
            continue
        # The comma may be a decimal one, and the tab one blank among others.
        if any(TWO_NUMBERS.fullmatch(cell) for text in voters for cell in text.split(mark)):
            continue
        if mark == "\t" or not _is_within_names(mark, parted):
            return mark
    return BLANKS


def _is_within_names(mark: str, lines: list[str]) -> bool:
    """Whether blanks part the lines into words that all have the mark equally often, as a|1 has."""
    rows = [text.split() for text in lines[len(lines) // 3 :]]
    words = [word for row in rows for word in (row[1:3] if row[0].isdecimal() else row[:2])]
    counts = {word.strip(mark).count(mark) for word in words}
    is_last = any(word.endswith(mark) for word in words)
    return len(words) > len(rows) and len(counts) == 1 and counts != {0} and not is_last
