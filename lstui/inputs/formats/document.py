"""The content of an input file, in the form in which every reader gets it."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from math import comb
from operator import itemgetter
from typing import NamedTuple

from lstui.errors import InputError, printable, shortened
from lstui.inputs.decoding import decode
from lstui.inputs.options import ReadOptions, TooLargeError

# A format is told from this many bytes.
HEAD_BYTES = 1 << 17
# Text is split into lines this much at a time, to save memory.
BLOCK_CHARACTERS = 1 << 16
# A line may be as long as the larger of these allows. The second has room for a row of a matrix,
# or for the neighbours of a vertex with their weights.
LONGEST_LINE = 1_000_000
LINE_LENGTH_PER_VERTEX = 32
# A number of this many digits fits in 64 bits.
MAX_DIGITS = 18
# The memory that it takes to hold one line of a graph6 file.
BYTES_PER_GRAPH_LINE = 200
# No real file nests deeper, and the limit bounds the memory and the recursion of parsers.
MAX_NESTING = 100
# What a library says of a damaged file is cut to this length.
LONGEST_CAUSE = 120
CUT_OFF = "is the file cut off?"
GRAPH_CODE = re.compile(r"[:;&]?[?-~]+")
TITLE = re.compile(r"\w+[:,]? +\w|(?i:g(?:raph)?6)$")


class TextBlock(NamedTuple):
    """Consecutive lines, and the number of the first. A reader may parse regular ones at once."""

    line: int
    text: str

    def lines(self) -> Iterator[tuple[int, str]]:
        """Iterate over the lines that are not empty, each with its number."""
        return filter(itemgetter(1), enumerate(self.text.split("\n"), start=self.line))


@dataclass
class Document:
    """The unpacked bytes of a file, with methods that parse counts and make errors for a line.

    Attributes:
        place: What messages call the file.
        extension: The extension that indicates the format, in lower case, or "".
        many_graphs: Whether the format has a graph on each line.
    """

    data: bytes
    place: str
    extension: str
    options: ReadOptions
    many_graphs: bool = False

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.place)

    @cached_property
    def head(self) -> str:
        """The start of the text, from which the format is detected."""
        return decode(self.data[:HEAD_BYTES], self.place)

    @cached_property
    def graph_lines(self) -> list[tuple[int, str]]:
        """The numbered lines of a graph6 or sparse6 file that each hold a graph."""
        needed = BYTES_PER_GRAPH_LINE * self.text.count("\n")
        self.options.check_memory(needed, self.place, "so many lines")
        return graph_lines(self.text.split("\n"))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield the lines that are not empty, each with its number."""
        for block in self.blocks():
            yield from block.lines()

    def blocks(self) -> Iterator[TextBlock]:
        """Yield the text in blocks of whole lines."""
        text = self.text
        start = 0
        number = 1
        longest = max(LONGEST_LINE, LINE_LENGTH_PER_VERTEX * self.options.vertex_limit)
        while start < len(text):
            end = text.find("\n", start + BLOCK_CHARACTERS)
            end = len(text) if end < 0 else end
            last_number = number + text.count("\n", start, end)
            last_start = max(start, text.rfind("\n", start, end) + 1)
            if end - last_start > longest:
                cause = f"the line is longer than {longest} characters"
                raise TooLargeError(f"{self.at(last_number)}: {cause}")
            yield TextBlock(number, text[start:end])
            start = end + 1
            number = last_number + 1

    def at(self, line: int) -> str:
        """Name a line of the file for a message, or just the file if the line is 0."""
        return f"{self.place}, line {line}" if line else self.place

    def below_title(self, start: re.Pattern[str]) -> tuple[str, list[str]]:
        """Return the text from where `start` is found, and a note on the title above it, if any.

        The lines above are left empty, so that the others keep their numbers.
        """
        found = start.search(self.text)
        above = self.text[: found.start() if found else 0].split("\n")[:-1]
        notes = []
        for line, text in enumerate(above, start=1):
            if text.strip(" \t,;") and not text.lstrip().startswith(("#", "%", "/", "*", "```")):
                if re.search(r"\d", text) and not re.search(r"[^\W\d]", text):
                    raise self.expected(line, "a title, or the start of the graph", [text.strip()])
                notes.append(skipped_note(line, text.split()))
        return "\n" * len(above) + self.text[sum(map(len, above)) + len(above) :], notes[:1]

    def check_nesting(self, line: int, depth: int) -> None:
        if depth > MAX_NESTING:
            raise TooLargeError(f"{self.at(line)}: nested more than {MAX_NESTING} deep")

    def require(self, module: str, extra: str, files: str) -> None:
        """Refuse the file unless the optional library that reads such files is installed."""
        if find_spec(module) is None:
            cause = f"reading {files} needs {module}; install it with: pip install 'lstui[{extra}]'"
            raise self.error(0, cause)

    @contextmanager
    def library_errors(self, kind: str) -> Iterator[None]:
        """Turn whatever a library raises on this kind of file into a refusal, and hide warnings."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:
            cause = (str(error) or type(error).__name__).strip()[:LONGEST_CAUSE]
            raise self.error(0, f"not a sound {kind}: {cause}") from None

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.at(line)}: {cause}")

    def expected(self, line: int, form: str, fields: list[str]) -> InputError:
        """Make the error for a line whose fields do not have this form."""
        return self.error(line, f"expected {form}, found {quoted(fields)}")

    def cut_off(self, line: int, promised: int, found: int, things: str = "edges") -> InputError:
        """Make the error for a file that has not as many edges or entries as its header says."""
        doubt = f"; {CUT_OFF}" if found < promised else ""
        return self.error(
            line, f"the header promises {promised} {things} but {found} follow{doubt}"
        )

    def count(self, line: int, field: str) -> int:
        """Parse a whole number of 0 or more."""
        if not field.isdecimal():
            raise self.expected(line, "a whole number of 0 or more", [field])
        if len(field) > MAX_DIGITS:
            raise self.error(line, f"the number {shortened(field)} is too large")
        return int(field)

    def vertex_count(self, line: int, field: str) -> int:
        """Parse a number of vertices, and check it against the limits."""
        n = self.count(line, field)
        self.options.check_size(n, self.at(line))
        return n


def graph_lines(lines: list[str]) -> list[tuple[int, str]]:
    """Number the lines of a graph6 file, leaving out comments and a title, which has words."""
    codes = list(filter(itemgetter(1), enumerate(map(_graph_code, lines), start=1)))
    has_title = len(codes) > 1 and TITLE.match(codes[0][1]) and " " not in codes[1][1]
    return codes[1:] if has_title else codes


def is_graph6(code: str) -> bool:
    """Whether the text has the characters of graph6, and as many as the first one calls for."""
    n = ord(code[:1] or " ") - 63
    return n >= 0 and len(code) == 1 + (comb(n, 2) + 5) // 6 and bool(GRAPH_CODE.fullmatch(code))


def _graph_code(line: str) -> str:
    """Return a graph6 line without its header, or "" for a comment or a message of nauty."""
    code = line.strip()
    if code.startswith(">>") and "<<" in code:
        code = code.partition("<<")[2].lstrip()
    return "" if code.startswith(("#", "%", ">A ", ">Z ")) else code


def quoted(fields: list[str]) -> str:
    """Quote the fields of a line for a message, shortened if they are long."""
    return printable(f"'{shortened(' '.join(fields[:40]))}'")


def skipped_note(line: int, fields: list[str]) -> str:
    """Make the note which says that a line was skipped as a title."""
    return f"took line {line}, {quoted(fields)}, for a title"
