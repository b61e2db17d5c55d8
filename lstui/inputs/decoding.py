"""Decoding a file's bytes as text. No other module does this for the user's input files."""

import logging
import unicodedata
from pathlib import Path

from lstui.errors import InputError, describe_os_error

# A byte order mark goes before these. A wrong code page is harmless: different names stay so.
ENCODINGS = ("utf-8", "windows-1252", "latin-1")
# Zero-width characters would make two names of one, and DOS ends a file with Ctrl-Z.
INVISIBLE = "\ufeff\u200b\u2060\x1a"

# The library takes an empty text for a failure, and would say so on the terminal.
logging.getLogger("bs4").setLevel(logging.ERROR)


def read_lines(path: Path) -> list[str]:
    """Read the lines of a small text file that is not an instance."""
    try:
        return unicodedata.normalize("NFC", decode(path.read_bytes(), str(path))).split("\n")
    except OSError as error:
        raise InputError(describe_os_error(error)) from None


def decode(data: bytes, place: str) -> str:
    r"""Decode text, and turn every line end into `\n`.

    >>> decode("é\r\n".encode("utf-16"), "a"), decode(b"\xe9\r", "a")
    ('é\n', 'é\n')
    """
    from bs4.dammit import UnicodeDammit

    text = UnicodeDammit(data, user_encodings=ENCODINGS).unicode_markup or ""
    if "\0" in text:
        raise InputError(f"{place}: this is a binary file, not text")
    for character in INVISIBLE:
        text = text.replace(character, "")
    return text.replace("\r\n", "\n").replace("\r", "\n")
