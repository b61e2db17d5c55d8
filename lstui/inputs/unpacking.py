"""Reading a file or a pipe as bytes and decompressing it, within limits on its size."""

import bz2
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from lstui.errors import InputError, printable
from lstui.inputs.options import ReadOptions

STDIN = Path("-")
COMPRESSIONS: dict[bytes, Callable[[BinaryIO], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7z": lzma.open,
}
BLOCK_BYTES = 1 << 20

# What has been read from standard input and other pipes, which cannot be read twice.
_pipes: dict[Hashable, bytes] = {}


def place_of(path: Path) -> str:
    """Return what messages call the file."""
    return "stdin" if path == STDIN else printable(str(path))


def unpacked_blocks(path: Path, options: ReadOptions, size: int = BLOCK_BYTES) -> Iterator[bytes]:
    """Yield the unpacked content in blocks of this size, for as long as it is within the limits."""
    place = place_of(path)
    try:
        with path.open("rb") if path != STDIN and path.is_file() else _piped(path, options) as file:
            unpack = COMPRESSIONS.get(file.read(3))
            length = file.seek(0, io.SEEK_END)
            file.seek(0)
            stream = unpack(file) if unpack else file
            while block := stream.read(size):
                yield block
                options.check_unpacked(max(length, stream.tell()), length, place)
                options.check_unpacked(stream.tell(), file.tell(), place)
    except EOFError:
        raise InputError(f"{place}: the archive ends too early; is the file cut off?") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or f"the archive is damaged ({error})"
        raise InputError(f"{place}: {cause}") from None


def _piped(path: Path, options: ReadOptions) -> BinaryIO:
    """Return all that comes through the pipe, as a file."""
    if path == STDIN and not hasattr(sys.stdin, "buffer"):
        raise InputError("stdin: it is not open for reading")
    key = sys.stdin.buffer if path == STDIN else (path.stat().st_dev, path.stat().st_ino)
    if key not in _pipes:
        content = io.BytesIO()
        pipe = sys.stdin.buffer if path == STDIN else path.open("rb")
        while content.write(pipe.read(BLOCK_BYTES)):
            options.check_unpacked(content.tell(), content.tell(), place_of(path))
        _pipes[key] = content.getvalue()
    return io.BytesIO(_pipes[key])
