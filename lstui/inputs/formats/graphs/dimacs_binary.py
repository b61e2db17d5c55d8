"""The binary DIMACS format: the length of a preamble, the preamble, and a triangle of bits."""

from dataclasses import replace

import numpy as np

from lstui.errors import InputError
from lstui.inputs.formats.detection import BINARY_DIMACS_START
from lstui.inputs.formats.document import Document
from lstui.inputs.formats.graphs.dimacs import DimacsParser
from lstui.inputs.instance import Instance


def read(document: Document) -> Instance:
    """Read the graph. Row i takes ⌊i / 8⌋ + 1 bytes, and column 0 is the highest bit."""
    start = BINARY_DIMACS_START.match(document.data)
    if not start:
        raise document.error(1, "expected the length of the preamble of a binary DIMACS file")
    end = start.end() + int(start[1])
    preamble = DimacsParser(
        replace(document, data=b"\n" + document.data[start.end() : end].rstrip(b"\0"))
    )
    preamble.take_lines()
    n = preamble.n
    builder = preamble.builder
    if n is None or builder.ends or preamble.has_zero:
        raise InputError(f"{document.place}: expected 'p edge VERTICES EDGES' before the bits")
    document.options.check_matrix(n, document.place)
    widths = np.arange(n) // 8 + 1
    bits = document.data[end:]
    needed = int(widths.sum())
    if len(bits) != needed:
        doubt = "is the file cut off?" if len(bits) < needed else "was it copied as text?"
        raise InputError(
            f"{document.place}: {n} vertices take {needed} bytes, but {len(bits)} follow; {doubt}"
        )
    rows = np.zeros((n, n // 8 + 1), dtype=np.uint8)
    rows[np.arange(rows.shape[1]) < widths[:, None]] = np.frombuffer(bits, dtype=np.uint8)
    lower = np.tril(np.unpackbits(rows, axis=1, count=n).astype(np.bool_))
    builder.weights = {vertex - 1: weight for vertex, weight in builder.weights.items()}
    instance = builder.finish_matrix(range(1, n + 1), lower | lower.T)
    # The length shows that nothing is missing, and many headers count each edge twice.
    if preamble.m not in (-1, instance.problem.m, 2 * instance.problem.m):
        return instance.with_note(
            f"read {instance.problem.m} edges, though the header says {preamble.m}"
        )
    return instance
