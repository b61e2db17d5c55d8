"""How the commands print: consoles, lines of JSON, and errors that do not end a command."""

import json
import os
import shutil
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING

import msgspec

from lstui.cli.exit_codes import BAD_INPUT, DONE
from lstui.errors import InputError, printable, printable_json

if TYPE_CHECKING:
    from rich.console import Console

    from lstui.records.folder import RunFolder
    from lstui.records.schema import Record

# The width of a console that writes to a file or a pipe, where lines must not be wrapped.
UNLIMITED_WIDTH = 10_000


def console(*, stderr: bool) -> "Console":
    """Return a console that prints text as it is, and wraps it only on a terminal."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else UNLIMITED_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def terminal_width() -> int | None:
    """Return the columns of the terminal, or None if the output goes to a file or a pipe."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else None


def styled_output() -> bool:
    """Whether the output goes to a terminal that shows colours, and NO_COLOR is not set."""
    if not sys.stdout.isatty():
        return False
    screen = console(stderr=False)
    return screen.color_system is not None and not screen.no_color


def print_json(row: Mapping[str, object]) -> None:
    print(json.dumps(row), flush=True)


def print_record(record: "Record", folder: "RunFolder", **more: object) -> None:
    """Print a record as one line of JSON, with the path of its folder and any `more` keys."""
    path = os.fsencode(folder.path).decode(errors="replace")
    line = msgspec.json.encode(msgspec.to_builtins(record) | {"path": path} | more)
    sys.stdout.buffer.write(printable_json(line.decode()).encode() + b"\n")
    sys.stdout.buffer.flush()


def int_if_whole(value: float | None) -> float | None:
    """Return a whole number as an integer, so that JSON has 11 and not 11.0."""
    return int(value) if value is not None and value % 1 == 0 else value


def print_note(note: str) -> None:
    print(printable(f"note: {note}"), file=sys.stderr)


def print_skipped(error: InputError) -> None:
    """Say that a saved run is left out, as it cannot be read."""
    print(f"skipped {error}", file=sys.stderr)


class ErrorReporter:
    """Prints each bad input once while a command goes on, and gives the exit code at the end."""

    def __init__(self) -> None:
        self._printed: set[str] = set()

    def report(self, error: InputError) -> None:
        if str(error) not in self._printed:
            self._printed.add(str(error))
            print(f"lstui: {error}", file=sys.stderr)

    @property
    def exit_code(self) -> int:
        return BAD_INPUT if self._printed else DONE
