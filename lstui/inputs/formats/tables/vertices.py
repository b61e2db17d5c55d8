"""Finding the vertices of a graph whose table only mentions them."""

import re

import numpy as np

from lsengine.arrays import Integers
from lstui.inputs.formats.document import quoted
from lstui.inputs.formats.graph_builder import Labels, lookalikes
from lstui.inputs.formats.tables.cells import MISSING, NUMBER, end_columns
from lstui.inputs.formats.tables.table import AmbiguousError, Table
from lstui.inputs.options import NAMED

# Numbers that are this many times as large as their count are ids, and leave no gaps to fill.
SPARSE_IDS = 10
# If one name in this many is a number, the words among them are more likely damage.
STRAY_WORDS = 4
# A name with an open bracket, with a colon after it, or of several numbers.
BROKEN_NAME = re.compile(r"[(\[{][^)\]}]*|[^(\[{]*[)\]}]|.*:|[-.\d]+([ ,;]+[-.\d]+)* [-.\d]+")
MARKED_NAME = re.compile(r"(?:[#%]++|//)[^\s#%]")
MENTIONED = re.compile(
    r"(?:\bn ?= ?|\b(?:nodes|vertices|order) )(\d{1,9})\b|\b(\d{1,9}) (?:nodes|vert)"
)


def distinct_cells(codes: Integers) -> tuple[Integers, Integers]:
    """Return the distinct codes in ascending order, and the place of each code among them."""
    lowest = int(codes.min(initial=0))
    if codes.max(initial=0) - lowest > SPARSE_IDS * codes.size:
        distinct, places = np.unique(codes, return_inverse=True)
        return distinct, places.reshape(codes.shape)
    shifted = codes - lowest
    is_used = np.bincount(shifted.ravel()) > 0
    return np.flatnonzero(is_used) + lowest, (np.cumsum(is_used) - 1)[shifted]


def vertices(table: Table, mentions: Integers, n: int | str | None) -> tuple[Labels, Integers]:
    """Return the labels of the vertices, and the place of each mention among them.

    `n` is their number, or `NAMED` if each is mentioned, or None if the table does not say.
    Numbers are put in their order, and names in that of their first mention.
    """
    document = table.document
    distinct, places = distinct_cells(mentions)
    document.options.check_size(n if isinstance(n, int) else len(distinct), document.place)
    labels: Labels = distinct.tolist()
    if len(distinct) and distinct[0] < 0:
        order, places = by_first_mention(places, len(distinct))
        labels = list(map(table.text, distinct[order].tolist()))
        if document.options.vertices is None:
            _check_names(table, distinct[order], labels)
            _check_spellings(table, distinct[order], labels, places)
        _check_comments(table, set(labels))
    elif isinstance(n, int):
        first = int(distinct.all())
        if span(distinct) <= n:
            return range(first, first + n), mentions - first
        if span(distinct) < 2 * n:
            cause = f"is out of the range of the vertices, {first} to {first + n - 1}"
            raise table.error_at(int(distinct[-1]), cause)
    elif n is None and len(distinct) < span(distinct) < SPARSE_IDS * len(distinct):
        cause = (
            f"the edges name {len(distinct)} of the numbers up to {distinct[-1]}, and the others"
        )
        error = document.error(0, f"{cause} may be isolated vertices")
        raise AmbiguousError(error, {"vertices": NAMED}, {"vertices": span(distinct)})
    if n is None:
        _check_no_other_count(table, len(labels))
    return padded(table, labels, n), places


def padded(table: Table, labels: Labels, n: int | str | None) -> Labels:
    """Return the labels, and new ones for the vertices that are declared but never mentioned."""
    if not isinstance(n, int) or n == len(labels):
        return labels
    if n < len(labels):
        raise table.document.error(0, f"{n} vertices are declared, but {len(labels)} are named")
    return [*map(str, labels), *(f"(isolated {k + 1})" for k in range(n - len(labels)))]


def by_first_mention(places: Integers, count: int) -> tuple[Integers, Integers]:
    """Return the order in which the places first occur, and the places renumbered in that order."""
    first = np.full(count, places.size)
    np.minimum.at(first, places.ravel(), np.arange(places.size))
    order = np.argsort(first)
    return order, np.argsort(order)[places]


def span(numbers: Integers) -> int:
    """Count the vertices that these numbers call for, from 1 or, if there is a 0, from 0."""
    top = int(numbers.max(initial=0))
    return top if numbers.all() else top + 1


def _check_names(table: Table, codes: Integers, names: list[str]) -> None:
    """Refuse a name that is more likely damage, a missing value or a weight."""
    is_number = [bool(NUMBER.fullmatch(name)) for name in names]
    has_strays = STRAY_WORDS * sum(is_number) > len(names)
    for code, name, is_numeral in zip(codes.tolist(), names, is_number, strict=True):
        if is_numeral:
            is_odd = has_strays and not name.isdecimal()
        else:
            is_odd = has_strays or bool(MISSING.fullmatch(name) or BROKEN_NAME.fullmatch(name))
        if is_odd:
            raise AmbiguousError(table.error_at(code, "is an odd vertex"), {"vertices": NAMED})


def _check_spellings(table: Table, codes: Integers, names: list[str], places: Integers) -> None:
    """Refuse a name that stands only once, and may be a slip for another."""
    mentions = np.bincount(places.ravel())
    for group in lookalikes(names) if mentions.min() == 1 else ():
        rare, other, *_ = sorted(group, key=mentions.__getitem__)
        if mentions[rare] == 1:
            error = table.error_at(codes[rare], f"may be meant as {quoted([names[other]])}")
            raise AmbiguousError(error, {"vertices": NAMED})


def _check_comments(table: Table, names: set[str]) -> None:
    """Refuse a comment that may be a row whose first name starts with # or %, as a hashtag does."""
    for line, text in (remark for remark in table.remarks if MARKED_NAME.match(remark[1])):
        cells = [cell.strip(' ":') for cell in re.split(r"[\s,;]+", text)]
        is_like_row = len(text.split(table.separator or None)) == table.widths[
            -1
        ] and not end_columns(cells)
        words = {word for name in names for word in name.split()}
        is_related = not words.isdisjoint(cells[:3] + text.split()[:3])
        is_related |= any(map(MARKED_NAME.match, words))
        if line > table.lines[0] or is_like_row or is_related:
            cause = "may be a comment or a row; remove it, or put its name in quotation marks"
            raise table.document.error(line, f"{quoted([text])} {cause}")


def _check_no_other_count(table: Table, n: int) -> None:
    for line, text in table.remarks[:20]:
        mention = MENTIONED.search(text.lower())
        if mention and (count := int(mention[1] or mention[2])) > n:
            cause = f"{quoted([text])} speaks of {count} vertices, but the edges name {n}"
            error = table.document.error(line, cause)
            raise AmbiguousError(error, {"vertices": NAMED}, {"vertices": count})
