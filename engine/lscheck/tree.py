"""Reading the tree of a proof from the arrays of a file.

The file lists the nodes so that each comes right after the subtrees of its children. The vectors of
one name are joined for all nodes, so a file has few arrays however many nodes there are.
"""

from collections.abc import Sequence
from dataclasses import dataclass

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


def separated(arrays: Arrays, count: int) -> list[dict[str, Array]]:
    """Cut each vector that has a list of lengths into the pieces of `count` owners."""
    owners: list[dict[str, Array]] = [{} for _ in range(count)]
    for key in filter(lambda key: key.startswith(LENGTHS_PREFIX), arrays.content):
        name = key.removeprefix(LENGTHS_PREFIX)
        vector = arrays.get(name, "biufU", None)
        end = 0
        for owner, length in zip(owners, arrays.get(key, "i", count).tolist(), strict=True):
            if length != ABSENT:
                require(length >= 0, f"{key} is out of range")
                owner[name] = vector[end : end + length]
                end += length
        require(end == len(vector), f"{key} does not fit {name}")
    return owners
