"""The options for reading instances, and the limits on their size and on vertex weights."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import cache
from typing import Any

from lstui.errors import InputError, did_you_mean, shortened
from lstui.inputs.format_names import FORMATS
from lstui.machine import usable_memory

# The limits that hold unless the user gives a limit on the vertices.
MAX_VERTICES = 2_000_000
MAX_EDGES = 50_000_000
MAX_VARIABLES = 5000
# A graph lists each edge at both ends, and counts these entries in 32 bits.
MAX_INDEXED_EDGES = 2**30 - 1
# Squares and sums of weights must stay far from overflow and underflow.
WEIGHT_RANGE = (1e-30, 1e30)
# Measured: a worker holds 0.25 GB before it starts. A run then takes 85 bytes for each entry of its
# matrix on a graph of density ½, and more on a sparse graph, with cuts, or at a low tolerance.
WORKER_BYTES = 250_000_000
BYTES_PER_MATRIX_ENTRY = 150
# What it takes to build, hash and store a graph, with a label for each vertex.
BYTES_PER_VERTEX = 300
BYTES_PER_EDGE = 80
# Reading an adjacency matrix makes a few copies of it, with a byte for each entry.
BYTES_PER_READ_ENTRY = 6
# A file is held as bytes, as text and as pairs of numbers; a program also as its tokens.
BYTES_PER_FILE_BYTE = 10
BYTES_PER_PROGRAM_BYTE = 100
# The limit on a file has room for ten million edges in the wordiest formats, GML and GraphML.
MAX_BYTES = 1_000_000_000
# A limit of N vertices that the user gives makes it room for each of N² arcs, with a weight.
MAX_BYTES_PER_ENTRY = 32
# A 0/1 matrix is the one format that may shrink by more than the plausible ratio. An archive may
# do so while it is no longer than a matrix of this order, or of the user's limit up to the second.
PLAUSIBLE_RATIO = 100
FREELY_UNPACKED_ORDER = 5000
LARGEST_FREELY_UNPACKED_ORDER = 10_000
FREELY_UNPACKED_PER_ENTRY = 2.1
# Neither limit is ever below this, however small the limit on vertices is.
ALWAYS_ALLOWED_BYTES = 32_000_000
# The value of --vertices which says that an edge list has no isolated vertices.
NAMED = "named"

_machine_memory = cache(usable_memory)


class TooLargeError(InputError):
    """Input that is past a limit, whatever else may be wrong with it."""


def graph_bytes(n: int, m: int) -> int:
    """Estimate the memory that a graph takes, apart from any semidefinite model of it."""
    return BYTES_PER_VERTEX * n + BYTES_PER_EDGE * m


@dataclass(frozen=True)
class ReadOptions:
    """The options that change what a file or a name stands for.

    Attributes:
        complement: Whether to bound the complement graph; None leaves it to the file's extension.
        unweighted: Ignore vertex weights.
        max_vertices: Refuse larger graphs and programs; None stands for the default limits.
        input_format: The name of the files' format; None tells it from their content.
        memory: The bytes that a run may use; None stands for what this machine allows.
        weights: The path of a file with a weight for each vertex.
        columns: The two columns of a table that have the ends, by name or from 1; kept as "A,B".
        header: Whether a table's first row is no part of the graph; None if the rows must show it.
        skip_rows: How many lines above a table are ignored.
        vertices: The number of vertices of an edge list, or `NAMED`.
    """

    complement: bool | None = None
    unweighted: bool = False
    max_vertices: int | None = None
    input_format: str | None = None
    memory: int | None = None
    weights: str | None = None
    columns: str | Sequence[str | int] | None = None
    header: bool | None = None
    skip_rows: int = 0
    vertices: int | str | None = None

    def __post_init__(self) -> None:
        if self.weights is not None and self.unweighted:
            raise InputError("give --weights or --unweighted, and not both")
        if self.weights is not None and (not self.weights or "\0" in self.weights):
            raise InputError("--weights needs the name of a file")
        if self.input_format is not None and self.input_format not in FORMATS:
            name = str(self.input_format)
            hint = did_you_mean(name, FORMATS) or f"; use one of {', '.join(FORMATS)}"
            raise InputError(f"unknown input format '{name}'{hint}")
        if isinstance(self.columns, list | tuple):
            object.__setattr__(self, "columns", ",".join(map(str, self.columns)))
        if re.fullmatch("[0-9]{1,18}", str(self.vertices)):
            object.__setattr__(self, "vertices", int(str(self.vertices)))
        if self.columns is not None and not len(self.ends) == len(set(self.ends) - {""}) == 2:
            raise InputError(
                f"columns '{shortened(str(self.columns))}': expected two, as in from,to"
            )
        if type(self.skip_rows) is not int or self.skip_rows < 0:
            raise InputError(f"skip rows {self.skip_rows!r}: expected a whole number of 0 or more")
        is_count = type(self.vertices) is int and self.vertices > 0
        if not is_count and self.vertices not in (None, NAMED):
            raise InputError(f"vertices {self.vertices!r}: expected their number, or '{NAMED}'")

    @property
    def ends(self) -> list[str]:
        """The names or numbers in `columns`, in lower case."""
        return (
            [name.strip().lower() for name in str(self.columns).split(",")] if self.columns else []
        )

    def for_graph(self) -> "ReadOptions":
        """Return the options for the graph alone. Weights given apart take the place of its own."""
        return replace(self, unweighted=self.unweighted or self.weights is not None, weights=None)

    @property
    def vertex_limit(self) -> int:
        return MAX_VERTICES if self.max_vertices is None else self.max_vertices

    def check_size(self, n: int, place: str, things: str = "vertices") -> None:
        """Refuse a graph whose vertices are past the limit, or would not fit in memory."""
        _check_limit(n, self.vertex_limit, place, things)
        self.check_memory(WORKER_BYTES + graph_bytes(n, 0), place, f"{n} {things}")

    def check_edges(self, n: int, m: int, place: str) -> None:
        """Refuse a graph whose edges are past the limit, or would not fit in memory."""
        size = f"{n} vertices and {m} edges"
        self.check_memory(WORKER_BYTES + graph_bytes(n, m), place, size)
        if m > MAX_INDEXED_EDGES:
            raise TooLargeError(f"{place}: {size} are more than lstui can hold")
        if m > MAX_EDGES and self.max_vertices is None:
            raise TooLargeError(
                f"{place}: {size} are more than the limit of {MAX_EDGES} edges "
                f"(lift it with --max-vertices {n})"
            )

    def check_matrix(self, n: int, place: str) -> None:
        """Refuse a graph whose adjacency matrix would not fit on this machine, which reads it."""
        self.check_size(n, place)
        what = f"{n} vertices in a dense format"
        check_machine_memory(BYTES_PER_READ_ENTRY * n * n, place, what)

    def check_variables(self, n: int, place: str, things: str = "variables") -> None:
        """Refuse a program that is past the limit, or whose run would not fit in memory."""
        limit = MAX_VARIABLES if self.max_vertices is None else self.max_vertices
        _check_limit(n, limit, place, things)
        self.check_memory(WORKER_BYTES + BYTES_PER_MATRIX_ENTRY * n * n, place, f"{n} {things}")

    def check_file_memory(self, length: int, place: str, *, program: bool = False) -> None:
        """Refuse a file of `length` bytes if parsing it would not fit in memory."""
        needed = length * (BYTES_PER_PROGRAM_BYTE if program else BYTES_PER_FILE_BYTE)
        self.check_memory(needed, place, f"{length / 1e6:.0f} MB of text")

    def check_unpacked(self, length: int, packed: int, place: str, room: int = 1) -> None:
        """Refuse `length` bytes that come from `packed` ones, if they are too many or implausible.

        `room` says how many times as long as its text a matrix is in the format.
        """
        most = MAX_BYTES
        if self.max_vertices is not None:
            most = max(ALWAYS_ALLOWED_BYTES, MAX_BYTES_PER_ENTRY * self.max_vertices**2)
        if length > most:
            cause = f"more than {most / 1e6:.0f} MB is past the limit"
            raise TooLargeError(f"{place}: {cause} (raise it with --max-vertices)")
        self.check_file_memory(length, place)
        allowed = self.plausible_length(packed, room)
        if length > allowed:
            cause = f"this small archive unpacks to more than {allowed / 1e6:.0f} MB"
            raise TooLargeError(f"{place}: {cause}; if it is an instance, unpack it first")

    def plausible_length(self, packed: int, room: int) -> int:
        """Return the most bytes to which an archive of `packed` bytes may unpack."""
        order = min(self.max_vertices or FREELY_UNPACKED_ORDER, LARGEST_FREELY_UNPACKED_ORDER)
        matrix = int(room * FREELY_UNPACKED_PER_ENTRY * order**2)
        return max(ALWAYS_ALLOWED_BYTES, matrix, PLAUSIBLE_RATIO * packed)

    def check_memory(self, needed: int, place: str, what: str) -> None:
        """Raise TooLargeError if `needed` bytes are more than a run may use."""
        usable = _machine_memory() if self.memory is None else self.memory
        _check_bytes(needed, usable, place, what)


def check_machine_memory(needed: int, place: str, what: str) -> None:
    """Raise TooLargeError if `needed` bytes are more than this process may use."""
    _check_bytes(needed, _machine_memory(), place, what)


def _check_bytes(needed: int, usable: int, place: str, what: str) -> None:
    if needed > usable:
        raise TooLargeError(
            f"{place}: {what} need about {needed / 1e9:.3g} GB of memory, "
            f"and only {usable / 1e9:.3g} GB may be used"
        )


def _check_limit(count: int, limit: int, place: str, things: str) -> None:
    if count > limit:
        raise TooLargeError(
            f"{place}: {count} {things} are more than the limit of {limit} "
            "(raise it with --max-vertices)"
        )


def checked_weight(value: Any, place: str) -> float:
    """Convert a vertex weight, given as text or as any kind of number, to a float.

    The proofs allow for the rounding of a weight unless its float is a whole number. So a weight
    whose float is whole must be that float exactly, or the float's shortest decimal.

    >>> checked_weight("0.10000000000000001", "a"), checked_weight("1e23", "a")
    (0.1, 1e+23)
    """
    try:
        weight = float(value)
    except OverflowError:
        weight = math.inf
    except (TypeError, ValueError):
        raise InputError(f"{place}: the weight {shortened(repr(value))} is not a number") from None
    low, high = WEIGHT_RANGE
    if weight != 0 and not low <= abs(weight) <= high:
        cause = f"is not 0 or of size {low:g} to {high:g}"
    elif weight.is_integer() and _exact(value) not in (weight, Decimal(repr(weight))):
        cause = f"cannot be held by a float, which would round it to {int(weight)}"
    else:
        return weight
    raise InputError(f"{place}: the weight {_shown(value)} {cause}")


def _exact(value: Any) -> object:
    """Convert the value to a form that compares exactly, as text and numpy's numbers do not."""
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, bytes):
        value = value.decode()
    if isinstance(value, str | Decimal):
        try:
            return Decimal(value)
        except InvalidOperation:  # an exponent of 19 digits or more
            return None
    if hasattr(value, "as_integer_ratio"):
        return Fraction(*value.as_integer_ratio())
    return value


def _shown(value: object) -> str:
    try:
        return shortened(str(value))
    except ValueError:  # Python's limit on the digits of an integer
        return "of thousands of digits"
