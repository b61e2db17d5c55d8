"""Reading the tree of a proof from the arrays of a file.

The file lists the nodes so that each comes right after the subtrees of its children. The vectors of
one name are joined for all nodes, so a file has few arrays however many nodes there are.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lscheck.arrays import Array, Arrays
from lscheck.errors import require

LENGTHS_PREFIX = "lengths_of_"
ABSENT = -1


@dataclass(frozen=True)
class Node(Arrays):
    """The vectors of one node, the tag that says what kind it is of, and its children."""

    tag: str
    children: Sequence["Node"] = ()


def read_tree(arrays: Arrays) -> Node:
    """Return the root of the tree."""
    tags = arrays.get("tags", "U", None).tolist()
    kinds = arrays.indices("node_tags", None, below=len(tags)).tolist()
    counts = arrays.indices("node_children", len(kinds), below=len(kinds)).tolist()
    stack: list[Node] = []
    for kind, count, vectors in zip(kinds, counts, separated(arrays, len(kinds)), strict=True):
        first = len(stack) - count
        require(first >= 0, "a node lacks a child")
        stack[first:] = [Node(vectors, tags[kind], stack[first:])]
    require(len(stack) == 1, "the nodes are not one tree")
    return stack[0]


def separated(arrays: Arrays, count: int) -> list[Mapping[str, Array]]:
    """Cut each vector that has a list of lengths into the pieces of `count` owners."""
    columns = {}
    for key in arrays.content:
        if key.startswith(LENGTHS_PREFIX):
            name = key.removeprefix(LENGTHS_PREFIX)
            vector = arrays.get(name, "biufU", None)
            lengths = arrays.get(key, "i", count)
            ends = np.cumsum(np.maximum(lengths, 0), dtype=np.int64)
            fits = ((lengths >= ABSENT) & (lengths <= len(vector))).all()
            require(fits and ends.max(initial=0) == len(vector), f"{key} does not fit {name}")
            columns[name] = (vector, lengths, ends)
    return [_Pieces(columns, owner) for owner in range(count)]


@dataclass(frozen=True)
class _Pieces(Mapping[str, Array]):
    """The pieces of one owner. They are cut when asked for, as there may be millions."""

    columns: dict[str, tuple[Array, Array, Array]]
    owner: int

    def __getitem__(self, name: str) -> Array:
        vector, lengths, ends = self.columns[name]
        length, end = lengths.item(self.owner), ends.item(self.owner)
        if length == ABSENT:
            raise KeyError(name)
        return vector[end - length : end]

    def __iter__(self) -> Iterator[str]:
        return (name for name in self.columns if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)
