"""Storing a tree of tagged nodes, such as a proof, in the arrays of one file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lscheck.tree import ABSENT, LENGTHS_PREFIX, Node

if TYPE_CHECKING:
    from lsengine.proof import tree


def tree_arrays(root: "Node | tree.Node") -> dict[str, Any]:
    """Return the arrays from which `lscheck.tree.read_tree` reads this tree."""
    nodes = list(_children_first(root))
    tags = list(dict.fromkeys(node.tag for node in nodes))
    return joined([node.content for node in nodes]) | {
        "tags": np.array(tags),
        "node_tags": _narrow([tags.index(node.tag) for node in nodes]),
        "node_children": _narrow([len(node.children) for node in nodes]),
    }


def joined(owners: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Return the vectors of each name, one owner after another, and the length of each piece.

    A file with an array of its own for each of thousands of owners would be slow to write and read.
    """
    pieces: dict[str, dict[int, Any]] = {}
    for number, vectors in enumerate(owners):
        for name, vector in vectors.items():
            pieces.setdefault(name, {})[number] = vector
    arrays = {}
    for name, by_owner in pieces.items():
        some = list(by_owner.values())
        arrays[name] = np.concatenate(some) if len(some) > 1 else some[0]
        lengths = np.full(len(owners), ABSENT)
        lengths[list(by_owner)] = list(map(len, some))
        arrays[LENGTHS_PREFIX + name] = _narrow(lengths)
    return arrays


def _children_first(node: "Node | tree.Node") -> Iterator["Node | tree.Node"]:
    for child in node.children:
        yield from _children_first(child)
    yield node


def _narrow(numbers: Any) -> Any:
    """Return numbers of -1 or more in the smallest signed type that holds them."""
    return np.asarray(numbers, dtype=np.min_scalar_type(-1 - int(np.max(numbers, initial=0))))
