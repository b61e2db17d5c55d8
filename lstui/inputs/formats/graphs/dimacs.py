"""The ASCII DIMACS graph format, and that of PACE, whose edge lines have no letter."""

import re

import numpy as np

from lstui.inputs.formats.detection import OTHER_KINDS
from lstui.inputs.formats.document import Document, TextBlock, skipped_note
from lstui.inputs.formats.graph_builder import GraphBuilder, parsed_counts, sorted_distinct
from lstui.inputs.formats.tables.cells import all_counts, is_title, number
from lstui.inputs.instance import Instance

TRAILING_COMMENT = re.compile(r"\s(?:[#%]|//|c\s).*")
WITH_COMMAS = re.compile(r'"?[pe]"?,', re.IGNORECASE)
# Blocks of nothing but edges, with and without their letter.
TWO_VERTICES = r"[0-9]{1,18}+[ \t]++[0-9]{1,18}+[ \t]*+(?:\n++|\Z)"
LETTERED_EDGES = re.compile(rf"(?:e[ \t]++{TWO_VERTICES})++")
BARE_EDGES = re.compile(rf"(?:{TWO_VERTICES})++")
COLOURS_NOTE = "ignored the 'f' lines, which fix the colours of vertices"


def read(document: Document) -> Instance:
    r"""Read `p edge N M`, `e U V`, `n V WEIGHT` and `c` lines.

    Without a `p` line, the largest vertex named is taken as N.

    >>> from lstui.inputs.options import ReadOptions
    >>> read(Document(b"c a path\ne 1 2\ne 2 3", "path.stb", ".stb", ReadOptions())).problem.m
    2
    """
    parser = DimacsParser(document)
    parser.take_lines()
    builder = parser.builder
    if parser.m < 0 and not builder.ends:
        raise document.error(parser.header_line, "no number of edges; is the file cut off?")
    first = 0 if parser.has_zero else 1
    n = parser.span if parser.n is None else parser.n
    if parser.n is None:
        named = sorted_distinct(np.append(builder.pairs, list(builder.weights)))
        if not n:
            raise document.error(0, "no graph here: there is no 'p edge' line and no edge")
        if isolated := n - len(named):
            builder.notes.append(
                f"with no 'p' line, took {n} vertices, of which {isolated} are isolated"
            )
    if parser.has_zero:
        builder.notes.append("counted the vertices from 0, since there is a vertex 0")
    builder.weights = {vertex - first: weight for vertex, weight in builder.weights.items()}
    instance = builder.finish(range(first, first + n), builder.pairs - first)
    return instance if parser.n is None else _with_count_checked(instance, parser)


def _with_count_checked(instance: Instance, parser: "DimacsParser") -> Instance:
    """Compare the edges with the header, which may count lines, edges, or each edge twice."""
    pairs = parser.builder.pairs
    found = instance.problem.m
    loops = len(set(pairs[pairs[:, 0] == pairs[:, 1], 0].tolist()))
    if len(pairs) == found > 1 and parser.m == 2 * found and parser.span == parser.n:
        return instance.with_note(f"read {found} edges, which the header counts at both ends")
    # With more lines than promised, yet fewer edges, a file that lists each twice is cut off.
    if found + loops < parser.m and len(pairs) not in (parser.m, 2 * parser.m):
        raise parser.builder.document.cut_off(parser.header_line, parser.m, found)
    if 0 <= parser.m < found:
        return instance.with_note(f"read {found} edges, though the header says {parser.m}")
    return instance


class DimacsParser:
    """Reads the lines of a DIMACS or PACE file, or of a binary file's preamble, into `builder`."""

    def __init__(self, document: Document) -> None:
        self.builder = GraphBuilder(document)
        self.n: int | None = None
        self.largest = -1
        self.has_zero = False
        self.header_line = 0
        self.m = 0  # -1 if the header leaves it out
        self._document = document
        self._geometric = False
        # Unless commas part the fields, one may be part of a number.
        self._commas = False

    @property
    def span(self) -> int:
        """How many vertices the numbers so far call for."""
        return self.largest + 1 if self.has_zero else max(0, self.largest)

    def take_lines(self) -> None:
        for block in self._document.blocks():
            if not self._took_edges(block):
                self._take_each_line(block)

    def _took_edges(self, block: TextBlock) -> bool:
        """Add all the block's edges at once and return True, if it has just sound edge lines."""
        text = block.text
        if not (
            LETTERED_EDGES.fullmatch(text) or (self.header_line and BARE_EDGES.fullmatch(text))
        ):
            return False
        ends = parsed_counts(text.replace("e", ""))
        # A block with a vertex 0 or a vertex too large is left to the checks of single lines.
        limit = self._document.options.vertex_limit if self.n is None else self.n
        if not (ends.all() or self.has_zero) or ends.max() + self.has_zero > limit:
            return False
        self.largest = max(self.largest, int(ends.max()))
        self.builder.ends.frombytes(ends.tobytes())
        return True

    def _take_each_line(self, block: TextBlock) -> None:
        for line, text in block.lines():
            self._commas = self._commas or bool(WITH_COMMAS.match(text))
            self._take(line, _fields(text.replace(",", " ") if self._commas else text))

    def _vertex(self, line: int, field: str) -> int:
        """Parse a vertex, and check that all so far are in 1 to n, or all in 0 to n - 1."""
        vertex = self._document.count(line, field)
        if 0 < vertex <= self.largest:
            return vertex
        first = 0 if self.has_zero else 1
        self.largest = max(self.largest, vertex)
        self.has_zero |= vertex == 0
        if self.n is None:
            self._document.options.check_size(self.span, self._document.at(line))
        elif self.span > self.n:
            cause = f"vertex {vertex} is out of range {first} to {first + self.n - 1}"
            raise self._document.error(line, cause + ("" if first else ", as there is a 0"))
        return vertex

    def _take(self, line: int, fields: list[str]) -> None:
        """Handle one line according to its first field."""
        if not fields or fields[0].startswith(("c", "C", "#", "%", "//")):
            return
        kind = fields[0].lower()
        # Some collections start their edge lines with p.
        p_edge = kind == "p" and self.header_line and len(fields) == 3 and fields[1].isdecimal()
        begun = self.header_line or self.largest >= 0
        if kind == "e" or p_edge or (kind == "a" and self.header_line):
            self.builder.directed |= kind == "a"
            self._edge(line, fields, 1)
        elif kind.isdecimal() and self.header_line:
            self._edge(line, fields, 0)
        elif kind == "p":
            self._header(line, fields)
        # DIMACS has coordinates on v lines, after a d line; vertex cover solvers have weights.
        elif kind == "n" or (kind == "v" and self.header_line and not self._geometric):
            if len(fields) != 3:
                raise self._document.expected(line, f"'{kind} VERTEX WEIGHT'", fields)
            self.builder.set_weight(line, self._vertex(line, fields[1]), fields[2])
        elif kind == "f" and begun and all_counts(fields[1:]) and len(fields) > 2:
            if COLOURS_NOTE not in self.builder.notes:
                self.builder.notes.append(COLOURS_NOTE)
        elif self.header_line and _is_annotation(kind, fields):
            self._geometric |= kind == "d"
        elif not begun and is_title(fields):
            self.builder.notes[:] = [skipped_note(line, fields)]
        else:
            raise self._document.expected(line, "a line that starts with c, p, e or n", fields)

    def _header(self, line: int, fields: list[str]) -> None:
        document = self._document
        if self.header_line:
            raise document.error(line, f"a second 'p' line, after line {self.header_line}")
        named = len(fields) > 1 and fields[1].isalpha() and fields[1].lower() not in OTHER_KINDS
        counts = fields[2:] if named else fields[1:]
        if len(counts) != 2 and not (named and len(counts) == 1):
            raise document.expected(line, "'p edge VERTICES EDGES'", fields)
        n = document.vertex_count(line, counts[0])
        if n < self.span:
            cause = f"{n} vertices, but vertex {self.largest} stands above"
            raise document.error(line, cause)
        self.m = document.count(line, counts[1]) if counts[1:] else -1
        self.n = n
        self.header_line = line

    def _edge(self, line: int, fields: list[str], start: int) -> None:
        """Add the edge whose two vertices begin at `fields[start]`. A weight may follow them."""
        rest = fields[start + 2 :]
        weight = number(rest[0]) if rest else 1
        if len(fields) < start + 2 or len(rest) > 1 or weight is None:
            form = "'e VERTEX VERTEX'" if start else "'VERTEX VERTEX'"
            raise self._document.expected(line, form, fields)
        self.builder.edge_weights |= weight != 1
        self.builder.ends.extend(self._vertex(line, end) for end in fields[start : start + 2])


def _is_annotation(kind: str, fields: list[str]) -> bool:
    """Whether the line gives geometry or parameters. 'd 1 2' is more likely a damaged edge."""
    return kind == "v" or (kind in ("d", "x") and not all_counts(fields[1:]))


def _fields(text: str) -> list[str]:
    """Split a line into fields, also if a spreadsheet has saved it with quotes or semicolons."""
    return TRAILING_COMMENT.sub("", text).replace(";", " ").replace('"', " ").rstrip(", \t").split()
