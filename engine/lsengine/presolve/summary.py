"""What presolve has found in a graph, for the user."""

from collections.abc import Sequence
from typing import NamedTuple

from lsengine.presolve.components import Part
from lsengine.presolve.symmetry.automorphisms import PermutationGroup


class PresolveSummary(NamedTuple):
    """The counts that a record shows.

    Attributes:
        fixed, removed: How many vertices the reductions put into the stable set, and took away.
        components, distinct: How many components are left, and how many of them differ.
        largest: The number of vertices in the largest of them.
        orbits, group_order: Of the automorphism group of that component, if it was looked for.
    """

    fixed: int
    removed: int
    components: int
    distinct: int
    largest: int
    orbits: int | None
    group_order: float | None

    @classmethod
    def of(cls, parts: Sequence[Part], group: PermutationGroup | None) -> "PresolveSummary":
        """The summary of a graph with these parts, the last of which has this group."""
        return cls(
            fixed=0,
            removed=0,
            components=sum(part.unsplit or len(part.copies) for part in parts),
            distinct=sum(part.unsplit or 1 for part in parts),
            largest=parts[-1].graph.n if parts else 0,
            orbits=None if group is None else group.orbit_count,
            group_order=None if group is None else group.order,
        )
