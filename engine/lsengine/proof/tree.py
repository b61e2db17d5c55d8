"""A proof is a tree. Its leaves bound a graph, and its inner nodes derive a bound from theirs."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from lsengine.model.decimals import rounded_up
from lsengine.presolve.components import Part
from lsengine.presolve.kernel import Kernel
from lsengine.proof.certificate import Certificate
from lsengine.proof.linear import LinearCertificate


@dataclass(frozen=True, eq=False)
class SearchCertificate:
    """The claim that branch and bound found no stable set above `bound`.

    Attributes:
        arrays: How far the search has come. They let it resume, and let `verify` repeat it quickly.
    """

    bound: float
    arrays: dict[str, Any]


@dataclass(frozen=True, eq=False)
class ReductionProof:
    """The steps that lead to a kernel, and a proof for that. The offset is added to its bound."""

    bound: float
    kernel: Kernel
    child: "Proof"


@dataclass(frozen=True, eq=False)
class ComponentsProof:
    """A proof for each part of a graph. Their bounds add up, once for each copy."""

    bound: float
    parts: tuple[Part, ...]
    children: tuple["Proof", ...]

    @classmethod
    def of(cls, parts: tuple[Part, ...], children: tuple["Proof", ...]) -> Self:
        pairs = zip(parts, children, strict=True)
        total = sum(len(part.copies) * Fraction(child.bound) for part, child in pairs)
        return cls(rounded_up(Fraction(total)), parts, children)


Proof = Certificate | LinearCertificate | SearchCertificate | ReductionProof | ComponentsProof
