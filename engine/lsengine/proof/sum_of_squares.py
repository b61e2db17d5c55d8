"""The node that every relaxation's bound rests on, whether an LP's or one of either level."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.model.cuts import Cuts
from lsengine.model.rows import Rows
from lsengine.model.vertex_duals import SecondLevelProof
from lsengine.proof import vectors
from lsengine.proof.tree import Node, Proof


class OrbitalBasis(NamedTuple):
    """The generators of a group, and one entry of Y from each of its orbitals."""

    generators: Integers
    rows: Integers
    columns: Integers


@dataclass(frozen=True, eq=False)
class SumOfSquares(Proof):
    """The objective, plus squares and multiples of valid rows, is at most the bound.

    Attributes:
        rows: The rows Hx ≤ b, if there are any.
        multipliers: The multipliers λ ≥ 0 of the cuts or, at degree one, of the rows themselves.
        cuts: From degree two on, the products of the rows.
        dual: The matrices S_k ⪰ 0, packed in the model's layout. None stands for S = 0.
        basis: Given if symmetry is used. `dual` then holds the values of √S on its orbitals.
        second_level: At degree three, the matrices S_j.
    """

    tag: ClassVar[str] = "sum of squares"

    rows: Rows | None
    multipliers: Floats
    cuts: Cuts | None = None
    dual: Floats | None = None
    basis: OrbitalBasis | None = None
    second_level: SecondLevelProof | None = None

    @property
    def degree(self) -> int:
        if self.cuts is None:
            return 1
        return 2 if self.second_level is None else 3

    def active_rows(self) -> dict[str, Any]:
        """The vectors of the rows, or of the cuts, whose multipliers are positive."""
        if self.cuts is not None:
            return vectors.of_cuts(self.cuts, self.multipliers, self.multipliers > 0)
        if self.rows is None or not len(self.rows):
            return {}
        return vectors.of_rows(self.rows) | {"row_multiplier": self.multipliers}

    def stored(self) -> Node:
        content, basis, squares = self.active_rows(), self.basis, self.second_level
        if basis is not None:
            content["generators"] = basis.generators.ravel()
            content |= {"root": self.dual, "root_rows": basis.rows, "root_columns": basis.columns}
        elif self.dual is not None:
            content["dual"] = vectors.triangle_by_rows(self.dual)
        if squares is None:
            return Node(content, self.tag)
        content["block_multiplier"] = np.array([squares.multiplier])
        content["most_vertices"] = np.array([squares.most_vertices])
        return Node(content, self.tag, list(map(vectors.of_block, squares.duals)))

    @classmethod
    def from_stored(cls, node: Node, n: int, bound: float) -> Self:
        """Undo `stored`, for a problem with n vertices or variables. The cuts are not lifted."""
        content = node.content
        if "row_multiplier" in content:
            rows = vectors.read_rows(content, n)
            return cls(bound, rows, content["row_multiplier"].reshape(len(rows)))
        if not content:
            return cls(bound, Rows.none(n), np.zeros(0))
        cuts, multipliers = vectors.read_cuts(content, n)
        dual = basis = squares = None
        if "root" in content:
            dual, generators = content["root"], content["generators"].reshape(-1, n)
            basis = OrbitalBasis(generators, content["root_rows"], content["root_columns"])
        elif "dual" in content:
            dual = vectors.triangle_by_columns(content["dual"], n + 1)
        if node.children:
            squares = SecondLevelProof(
                tuple(vectors.read_block(child, n) for child in node.children),
                int(content["most_vertices"].item()),
                float(content["block_multiplier"].item()),
            )
        return cls(bound, cuts.rows, multipliers, cuts, dual, basis, squares)
