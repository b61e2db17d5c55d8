"""Reading an instance from a path. The readers, and numpy, are imported only when needed."""

import re
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lstui.errors import InputError, printable
from lstui.inputs.format_names import (
    FORMATS,
    GENERAL_FORMATS,
    MULTI_GRAPH_FORMATS,
    format_of_extension,
)
from lstui.inputs.formats.detection import detect_format, format_by_content
from lstui.inputs.formats.document import HEAD_BYTES, Document
from lstui.inputs.options import ReadOptions, TooLargeError
from lstui.inputs.unpacking import BLOCK_BYTES, STDIN, place_of, unpacked_blocks

if TYPE_CHECKING:
    from lstui.inputs.instance import Instance

# A file with one of these is a clique instance, so its graph is complemented by default.
CLIQUE_EXTENSIONS = (".clq", ".wclq")
COMPRESSED_EXTENSIONS = (".gz", ".bz2", ".xz")
FORMAT_EXTENSIONS = {extension for extensions in FORMATS.values() for extension in extensions}
# Files with these hold anything, so only their content tells.
GENERIC_EXTENSIONS = (".txt", ".csv", ".tsv", ".dat", ".in", ".xml", ".b")
# These may follow the extension that counts: keller4.clq.b, keller4.clq.txt.
OUTER_EXTENSIONS = (".b", ".txt")
DOCUMENTATION_NAME = re.compile(
    r"(readme|licen[cs]e|copying|notice|changelog|makefile)\b", re.IGNORECASE
)
# A table with two whole numbers on each of two rows, or with this header, is meant as a graph.
ROWS_OF_EDGES = re.compile(r"(^ *\d+[ \t,;]+\d+\b.*\n+){2}|^\W*source\W+target\b", re.I | re.M)
# A larger file in a folder is not read just to find out whether it holds a graph.
LARGEST_TRIED_FILE = 50_000_000
# Changes to a file within this time may get one time stamp. Some file systems keep whole seconds.
FINE_CLOCK_SECONDS = 0.02
COARSE_CLOCK_SECONDS = 2

# The file of many graphs that was read last, so that reading its members in turn is linear.
_last_multi_graph_file: dict[tuple[object, ...], Document] = {}


def instance_name(path: Path) -> str:
    """Return the file's name without its compression and format extensions.

    >>> instance_name(Path("graphs/C125.9.clq.b.gz")), instance_name(Path("-"))
    ('C125.9', 'stdin')
    """
    return "stdin" if path == STDIN else printable(_split_name(path)[0])


def is_instance_file(path: Path, options: ReadOptions) -> bool:
    """Whether a file that lies in a folder is to be taken for an instance, even a damaged one."""
    if path.name.startswith(".") or not path.is_file():
        return False
    stem, extension = _split_name(path)
    if format_of_extension(extension) in GENERAL_FORMATS:
        return _may_be_graph(path, options)
    if extension in FORMAT_EXTENSIONS:
        return True
    # What follows the dot in C125.9 is no extension.
    if DOCUMENTATION_NAME.match(stem) or (not extension and Path(stem).suffix[1:2].isalpha()):
        return False
    try:
        start = head_document(path, options)
    except InputError:
        return True  # reading it will say what is wrong
    try:
        name = format_by_content(start)
    except InputError:
        return False
    if name is None and ROWS_OF_EDGES.search(start.head):
        return True
    return _may_be_graph(path, options) if name in (None, "python", *GENERAL_FORMATS) else True


def _may_be_graph(path: Path, options: ReadOptions) -> bool:
    """Whether the file is small enough to try, and can be read as it is."""
    from lstui.inputs.formats.readers import read_document

    if path.stat().st_size > LARGEST_TRIED_FILE:
        return False
    try:
        read_document(_whole_document(path, replace(options, unweighted=True, weights=None)))
    except InputError:
        return False
    return True


def graph_count(path: Path, options: ReadOptions) -> int:
    """Count the file's instances. An unreadable file has 1, so that reading it will say why."""
    with suppress(InputError):
        if detect_format(head_document(path, options)) in MULTI_GRAPH_FORMATS:
            return max(1, len(_whole_document(path, options).graph_lines))
    return 1


def read_instance(path: Path, options: ReadOptions, index: int = 0) -> "Instance":
    """Read the file's instance `index`, from 0, complemented and weighted as the options say."""
    from lstui.inputs.formats.readers import read_document

    document = _whole_document(path, options.for_graph())
    instance = read_document(document, index)
    complement = options.complement
    if complement is None:
        complement = document.extension in CLIQUE_EXTENSIONS
    instance = replace(instance, name=instance_name(path))
    return as_solved(instance, replace(options, complement=complement))


def as_solved(instance: "Instance", options: ReadOptions) -> "Instance":
    """Return the instance with the weights of `--weights`, and complemented if that is asked."""
    if options.weights is not None:
        from lstui.inputs.weights import with_weights_file

        instance = with_weights_file(instance, options)
    return instance.complement(options) if options.complement else instance


def _split_name(path: Path) -> tuple[str, str]:
    """Return the stem, and in lower case the extension that indicates the format."""
    name = Path(path.name)
    extension = ""
    while name.suffix.lower() in COMPRESSED_EXTENSIONS:
        name = Path(name.stem)
    if name.suffix.lower() in (*FORMAT_EXTENSIONS, *GENERIC_EXTENSIONS):
        extension = name.suffix.lower()
        name = Path(name.stem)
    if extension in OUTER_EXTENSIONS and name.suffix.lower() in FORMAT_EXTENSIONS:
        extension = name.suffix.lower()
        name = Path(name.stem)
    return name.name, extension


def _as_document(data: bytes, path: Path, options: ReadOptions) -> Document:
    return Document(data, place_of(path), _split_name(path)[1], options)


def head_document(path: Path, options: ReadOptions) -> Document:
    """Read only as much of the file as is needed to detect its format."""
    return _as_document(next(unpacked_blocks(path, options, HEAD_BYTES), b""), path, options)


def _unpacked(path: Path, options: ReadOptions) -> bytes:
    """Read the whole file, unless its first block shows that it is past a limit or is not read."""
    blocks = unpacked_blocks(path, options)
    start = _as_document(next(blocks, b""), path, options)
    if len(start.data) == BLOCK_BYTES and detect_format(start) not in MULTI_GRAPH_FORMATS:
        from lstui.inputs.formats.readers import read_document

        try:
            read_document(start)
        except TooLargeError:
            raise
        except InputError:
            pass  # the fault may come from the cut
    return b"".join([start.data, *blocks])


def _whole_document(path: Path, options: ReadOptions) -> Document:
    """Read and unpack the whole file, or reuse it if it has many graphs and is unchanged."""
    version = _file_version(path)
    key = (path, options, version)
    cached = _last_multi_graph_file.get(key)
    if cached is not None:
        return cached
    document = _as_document(_unpacked(path, options), path, options)
    document.many_graphs = detect_format(document) in MULTI_GRAPH_FORMATS
    if document.many_graphs and version is not None:
        _last_multi_graph_file.clear()
        _last_multi_graph_file[key] = document
    return document


def _file_version(path: Path) -> object:
    """Return a value that changes with the content, or None if the file is too new to tell."""
    if path == STDIN:
        return sys.stdin
    try:
        status = path.stat()
    except OSError:
        return None
    has_fractions = status.st_ctime_ns % 10**9 != 0
    clock_resolution = FINE_CLOCK_SECONDS if has_fractions else COARSE_CLOCK_SECONDS
    if abs(time.time() - status.st_ctime) < clock_resolution:
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
