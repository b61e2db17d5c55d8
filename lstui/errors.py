"""The error for bad input, and helpers that make one-line messages for the user."""

import difflib
import re
from collections.abc import Iterable

# A message quotes at most this many characters of the input, so that it stays one line.
LONGEST_QUOTE = 40
# The characters that steer a terminal, or change the direction in which it shows a line.
CONTROLS = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# The folders of an absolute path within a text. Their names may have spaces and apostrophes.
FOLDERS = re.compile(
    r"""
    (?: (?<![\w/.)\]}<~*]) | (?<=file://) ) / (?!\s)  # not in a relative path, a URL or a quotient
    (?:
        (?: [^/\n"':] | '(?=\w) | :(?![\s/]) )++      # a name, which a quote or ": " would end
        (?<![\s(\[]) /+                               # a slash that does not start another path
    )+
    """,
    re.VERBOSE,
)


class InputError(ValueError):
    """Bad input. The message is one line that names the place and the cause."""

    def __init__(self, message: str) -> None:
        super().__init__(printable(message))


class UserCodeFailure(InputError):
    """The user's own formulation has failed.

    Attributes:
        traceback: The user's own frames, in several lines, if the cause is an exception.
    """

    def __init__(self, message: str, traceback: str | None = None) -> None:
        super().__init__(message)
        self.traceback = None if traceback is None else printable_lines(traceback)


def without_folders(text: str) -> str:
    """Cut each absolute path down to its last name, for a text that is stored and may be shared.

    >>> without_folders('File "/home/Ann Lee/study.py", line 3: 1/2 of data/g.txt')
    'File ".../study.py", line 3: 1/2 of data/g.txt'
    """
    return FOLDERS.sub(".../", text)


def printable_lines(text: str) -> str:
    """Make each line of a text `printable`."""
    return "\n".join(printable(line.expandtabs()) for line in text.split("\n"))


def printable(text: str) -> str:
    r"""Escape control characters and undecodable bytes, which could steer a terminal.

    >>> print(printable("a\x1b[2J\n"))
    a\x1b[2J\n
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def without_controls(text: str) -> str:
    """Escape only what steers a terminal. Unlike `printable`, it keeps tabs, spaces and joiners."""
    return CONTROLS.sub(lambda match: printable(match[0]), text)


def printable_json(line: str) -> str:
    """Escape the control characters that a line of JSON may hold. Its value stays the same."""
    return CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def shortened(text: str) -> str:
    """Cut a long text, and mark the cut with three dots."""
    return text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 3] + "..."


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return a suggestion of the closest choice to append to a message, or "" if none is close.

    >>> did_you_mean("Kellr4", ["keller4", "petersen"])
    "; did you mean 'keller4'?"
    """
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    return f"; did you mean '{by_lower_case[close[0]]}'?" if close else ""


def describe_os_error(error: OSError) -> str:
    """Describe an operating system error as `path: cause`."""
    cause = error.strerror or str(error)
    return printable(f"{error.filename}: {cause}" if error.filename else cause)


def describe(error: Exception) -> str:
    """Describe any error in one line."""
    if isinstance(error, OSError):
        return describe_os_error(error)
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return printable(f"{type(error).__name__}: {error}")
