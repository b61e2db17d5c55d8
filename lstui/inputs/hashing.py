"""Hashing the edges of a graph. Run ids and caches rest on these hashes, so they must never change.

docs/proofs.md has the definition. The checker computes the same hashes with code of its own.
"""

import hashlib
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lsengine.model.graph import Graph

# Up to this order the adjacency matrix is hashed, which is then 512 MB of bits.
LARGEST_HASHED_MATRIX = 65_536
# No hash of a matrix starts like this, as those start with n.
EDGE_LIST_PREFIX = b"edgelist"
# The matrix is packed this many rows at a time. A multiple of 8 rows ends on a whole byte.
ROWS_PER_BLOCK = 1024


def edges_digest(graph: Graph) -> "hashlib._Hash":
    """Return a SHA-256 that has been fed the graph without its weights, in O(n + m) memory."""
    order = graph.n.to_bytes(8, "little")
    if graph.n > LARGEST_HASHED_MATRIX:
        digest = hashlib.sha256(EDGE_LIST_PREFIX + order + graph.m.to_bytes(8, "little"))
        digest.update(graph.edges().astype("<u4").tobytes())
        return digest
    digest = hashlib.sha256(order)
    for block in _packed_rows(graph):
        digest.update(block.data)
    return digest


def _packed_rows(graph: Graph) -> Iterator[NDArray[np.uint8]]:
    """Yield `numpy.packbits` of the flattened adjacency matrix, a block of rows at a time."""
    n = graph.n
    if n <= ROWS_PER_BLOCK:
        yield np.packbits(graph.adjacency)
        return
    for first in range(0, n, ROWS_PER_BLOCK):
        starts = graph.neighbours.indptr[first : first + ROWS_PER_BLOCK + 1]
        rows = len(starts) - 1
        positions = np.repeat(np.arange(rows) * n, np.diff(starts))
        positions += graph.neighbours.indices[starts[0] : starts[-1]]
        block = np.zeros((rows * n + 7) // 8, dtype=np.uint8)
        np.add.at(block, positions >> 3, (128 >> (positions & 7)).astype(np.uint8))
        yield block
