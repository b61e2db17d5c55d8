"""The dual matrices S_j of the second level, in forms that are semidefinite by construction."""

from dataclasses import dataclass

from lsengine.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Factor:
    """The matrix L Lᵀ, where L is `integers` times 2^exponent."""

    integers: Integers
    exponent: int


@dataclass(frozen=True, eq=False)
class InvariantRoot:
    """The matrix Q², where Q is symmetric and has one value on each orbital of a group.

    Attributes:
        rows, columns: One entry of each orbital.
    """

    values: Floats
    rows: Integers
    columns: Integers


@dataclass(frozen=True, eq=False)
class VertexDual:
    """The dual matrix S_j of the block Y_j.

    Attributes:
        centre: The vertex j.
        members: The non-neighbours of j that have rows, in rising order. Row 0 is for x_j alone.
        generators: Those of the automorphisms that fix j, if symmetry is used.
    """

    centre: int
    members: Integers
    generators: Integers
    matrix: Factor | InvariantRoot


@dataclass(frozen=True, eq=False)
class SecondLevelPoint:
    """The part of a primal-dual point that belongs to the second level.

    Attributes:
        triples: The variables y_S of the stable sets of three vertices that occur in these blocks.
    """

    duals: tuple[VertexDual, ...]
    triples: Floats


@dataclass(frozen=True, eq=False)
class SecondLevelProof:
    """The dual matrices S_j in a certificate. See `second_level/inequality.py`.

    Attributes:
        most_vertices: The proof covers the stable sets of up to this many vertices. That is enough
            if any set of this many vertices weighs more than the bound.
        multiplier: The factor by which all the S_j are multiplied.
        quadratic: The vector g of a polynomial gᵀz, on the first level's variables, that the S_j
            show not to be negative. It is without the multiplier, and is not stored.
    """

    duals: tuple[VertexDual, ...]
    most_vertices: int
    multiplier: float = 1.0
    quadratic: Floats | None = None
