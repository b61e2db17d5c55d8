"""A proof is a tree. Its leaves bound a problem, and its inner nodes derive a bound from theirs.

Each kind of node says how it is stored, and `lscheck.rules` has the rule for its tag.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np

from lsengine.model.decimals import rounded_up
from lsengine.presolve.components import Part
from lsengine.presolve.kernel import Kernel


class Node(NamedTuple):
    """A node as it is stored: vectors by name, a tag that says what they mean, and children."""

    content: Mapping[str, Any]
    tag: str
    children: Sequence["Node"] = ()


@dataclass(frozen=True, eq=False)
class Proof(ABC):
    """The proof that no stable set, or feasible point, has a larger objective than `bound`."""

    bound: float

    @abstractmethod
    def stored(self) -> Node:
        """All that the checker needs to prove the bound again."""


@dataclass(frozen=True, eq=False)
class StoredProof(Proof):
    """A proof of any kind from a checkpoint, which need only be stored again."""

    node: Node

    def stored(self) -> Node:
        return self.node


@dataclass(frozen=True, eq=False)
class SearchProof(Proof):
    """Branch and bound has found no heavier stable set.

    Attributes:
        arrays: How far the search has come. They let it resume, and some guide the checker's own.
    """

    arrays: dict[str, Any]

    def stored(self) -> Node:
        names = ("search_order", "search_block_starts", "search_prefix_bounds")
        return Node({name: self.arrays[name] for name in names}, "search")


@dataclass(frozen=True, eq=False)
class ReductionProof(Proof):
    """The steps that lead to a kernel, and a proof for that. The offset is added to its bound."""

    kernel: Kernel
    child: Proof

    def stored(self) -> Node:
        weights, reduction = self.kernel.grid_weights, self.kernel.reduction
        vectors = {} if reduction is None else dict(reduction.steps)
        if weights is not None:
            vectors["grid_weights"] = weights
        return Node(vectors, "reduction", [self.child.stored()])


@dataclass(frozen=True, eq=False)
class ComponentsProof(Proof):
    """A proof for each part of a graph. Their bounds add up, once for each copy."""

    parts: tuple[Part, ...]
    children: tuple[Proof, ...]

    @classmethod
    def of(cls, parts: tuple[Part, ...], children: tuple[Proof, ...]) -> Self:
        pairs = zip(parts, children, strict=True)
        total = sum(len(part.copies) * Fraction(child.bound) for part, child in pairs)
        return cls(rounded_up(Fraction(total)), parts, children)

    def stored(self) -> Node:
        copies = [part.copies for part in self.parts]
        vertices = [np.zeros(0, dtype=np.int32), *(some.ravel() for some in copies)]
        vectors = {
            "part_sizes": np.array([some.shape[1] for some in copies], dtype=np.int32),
            "part_copies": np.array([len(some) for some in copies], dtype=np.int32),
            "part_vertices": np.concatenate(vertices).astype(np.int32),
        }
        return Node(vectors, "components", [child.stored() for child in self.children])
