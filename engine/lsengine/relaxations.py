"""The one table of relaxations.

Each entry is a function that imports and names the sources of a relaxation's rows, under a
decorator with all that menus and help texts need. So reading the table imports nothing heavy.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from lsengine.presolve.rules import PresolveRules
from lsengine.settings import Settings

if TYPE_CHECKING:
    from lsengine.cuts.searches.protocol import Separator
    from lsengine.formulations.context import Formulation

AUTO = "auto"
BEST = "best"
EXACT = "exact"
LINEAR = "lp-"
# The family of the rows that come from a function of the user's own.
USER = "user"
# From about this density on, lifted nodal rows give better bounds than lifted cliques.
DENSE = 0.45
AUTO_SUMMARY = f"cover below density {DENSE}, else nodal-alpha; lift for a program"
ALIASES = {"theta+": "theta-plus", "lp": "lp-lift"}
# `lp-clique` falls back on the rows of `cover-cut`, and so shares its revision.
COVER_CUT_REVISION = 3


class RowSources(NamedTuple):
    """Where a relaxation's rows come from.

    Attributes:
        formulations: Functions that list rows before the first cut is added.
        searches: Classes that look for violated rows of families that are too large to list.
    """

    formulations: tuple[Formulation, ...] = ()
    searches: tuple[type[Separator], ...] = ()


@dataclass(frozen=True)
class Relaxation:
    """An entry of the table. As a decorator, it takes its `row_sources` and enters the table.

    Attributes:
        name: What users type.
        summary, pays: What it is, and when it is worth its time, for menus and help.
        families: The families of the rows that its certificates may hold.
        listable: Whether its rows can be listed without a semidefinite point to cut off. It then
            has an LP bound, and can be exported.
        nonnegative: Whether X ≥ 0 is required.
        lifted: False for the LP bound of the rows.
        for_programs: Whether it takes a 0-1 program and not a graph.
        revision: Raised by one whenever its rows change so that its value may. Results of
            different revisions are not comparable.
        linear_revision: The revision of its LP bound, where that is not the same.
        invariant: Whether its value does not depend on the order of the vertices. Only then does
            symmetry keep that value.
        branches: When it runs an exact search. If ever, it has no value to keep but α.
        second_level: When it has the blocks Y_j of the second level.
        row_sources: Imports and returns the sources of its rows.
    """

    name: str
    summary: str
    pays: str
    families: tuple[str, ...] = ()
    listable: bool = True
    nonnegative: bool = True
    lifted: bool = True
    for_programs: bool = False
    revision: int = 1
    linear_revision: int | None = None
    invariant: bool = False
    branches: Literal["never", "by gain", "always"] = "never"
    second_level: Literal["never", "where it pays", "always"] = "never"
    row_sources: Callable[[], RowSources] = RowSources

    def __call__(self, row_sources: Callable[[], RowSources]) -> None:
        SEMIDEFINITE.append(replace(self, row_sources=row_sources))

    @property
    def has_rows(self) -> bool:
        return bool(self.families)

    @property
    def part_names(self) -> list[str]:
        """The entries of the table that it is the sum of, or the LP bound of."""
        return self.name.removeprefix(LINEAR).split("+")

    def presolve_rules(self, settings: Settings) -> PresolveRules:
        """What `--reduce` allows. With `auto`, that is whatever keeps this relaxation's value."""
        has_search = self.branches != "never"
        if settings.reduce == "none" or self.for_programs:
            return PresolveRules(exact_weights=has_search)
        if settings.reduce == "all" or has_search:
            return PresolveRules(
                components=True,
                symmetry=True,
                reductions=True,
                keep_theta=False,
                exact_weights=has_search,
            )
        if settings.schedule == "paper":  # it stops early, so any change would alter its result
            return PresolveRules()
        if USER in self.families:  # its rows may span components, and need not be invariant
            return PresolveRules()
        is_theta = not self.has_rows and self.second_level == "never"
        return PresolveRules(components=True, symmetry=self.invariant, reductions=is_theta)

    def linear(self) -> Relaxation:
        """The LP bound of the same rows. It has no searches, as these need a matrix X."""
        return replace(
            self,
            name=LINEAR + self.name,
            summary=f"the rows of {self.name}, not lifted",
            pays="An LP bound. It shows what lifting gains.",
            lifted=False,
            revision=self.linear_revision or self.revision,
            row_sources=lambda: RowSources(self.row_sources().formulations),
        )


SEMIDEFINITE: list[Relaxation] = []


@Relaxation(
    "theta",
    "Lovász theta, with no cuts",
    "The classic bound. Use it to compare with other solvers.",
    listable=False,
    nonnegative=False,
    invariant=True,
)
def _theta() -> RowSources:
    return RowSources()


@Relaxation(
    "theta-plus",
    "theta with X >= 0, where all lifts start",
    "The quickest look, and the baseline for the others.",
    listable=False,
    invariant=True,
)
def _theta_plus() -> RowSources:
    return RowSources()


@Relaxation(
    "level-2",
    "the semidefinite constraint itself, lifted",
    "The strongest polynomial bound. Minutes at 200 vertices; quick with symmetry.",
    listable=False,
    invariant=True,
    second_level="always",
)
def _level_2() -> RowSources:
    return RowSources()


@Relaxation(
    "edge",
    "lifted edges",
    "The classic lift. It gains only on very sparse graphs.",
    families=("edge",),
    invariant=True,
)
def _edge() -> RowSources:
    from lsengine.formulations.edges import edge_rows

    return RowSources((edge_rows,))


@Relaxation(
    "cover",
    "a lifted cover by maximal cliques",
    "Pays on sparse graphs, and is quick.",
    families=("clique",),
)
def _cover() -> RowSources:
    from lsengine.formulations.cliques import cover_rows

    return RowSources((cover_rows,))


@Relaxation(
    "partition",
    "a lifted cover by edge-disjoint cliques",
    "Weaker than cover. It gives the paper's DIMACS figures.",
    families=("clique",),
)
def _partition() -> RowSources:
    from lsengine.formulations.cliques import partition_rows

    return RowSources((partition_rows,))


@Relaxation(
    "cover-cut",
    "cover, and the cliques that an LP pass finds",
    "Pays where cliques are large; slower than cover.",
    families=("clique",),
    revision=COVER_CUT_REVISION,
)
def _cover_cut() -> RowSources:
    from lsengine.formulations.cover_cut import cover_cut_rows

    return RowSources((cover_cut_rows,))


@Relaxation(
    "clique",
    "all maximal cliques, found as needed",
    "The strongest clique bound. Pays at any density.",
    families=("clique",),
    linear_revision=COVER_CUT_REVISION,
    invariant=True,
)
def _clique() -> RowSources:
    from lsengine.cuts.searches.cliques import CliqueSeparator
    from lsengine.formulations.all_cliques import maximal_clique_rows

    return RowSources((maximal_clique_rows,), (CliqueSeparator,))


@Relaxation(
    "nodal-degree",
    "lifted nodal rows, with degrees",
    "Hardly ever below theta-plus. Use it for comparison.",
    families=("nodal",),
    invariant=True,
)
def _nodal_degree() -> RowSources:
    from lsengine.formulations.nodal import degree_rows

    return RowSources((degree_rows,))


@Relaxation(
    "nodal-theta",
    "lifted nodal rows, with theta",
    "Pays on very dense graphs, in polynomial time.",
    families=("nodal",),
    invariant=True,
)
def _nodal_theta() -> RowSources:
    from lsengine.formulations.nodal import theta_rows

    return RowSources((theta_rows,))


@Relaxation(
    "nodal-alpha",
    "lifted nodal rows, with alpha",
    "Pays on dense graphs. Its coefficients take long on large ones.",
    families=("nodal",),
    invariant=True,
)
def _nodal_alpha() -> RowSources:
    from lsengine.formulations.nodal import alpha_rows

    return RowSources((alpha_rows,))


@Relaxation(
    "nodal-pair",
    "nodal rows with an alpha for each pair",
    "The strongest nodal bound. Pays on dense graphs.",
    families=("nodal", "nodal-pair"),
    listable=False,
    invariant=True,
)
def _nodal_pair() -> RowSources:
    from lsengine.cuts.searches.nodal_pair import NodalPairSeparator

    return RowSources(searches=(NodalPairSeparator,))


@Relaxation(
    BEST,
    "whatever pays most on this graph",
    "The strongest bound. It takes minutes: set a time limit.",
    families=("clique", "near-clique", "odd-hole", "rank", "nodal", "nodal-pair"),
    listable=False,
    revision=3,
    branches="by gain",
    second_level="where it pays",
)
def _best() -> RowSources:
    from lsengine.cuts.searches.cliques import NearCliqueSeparator
    from lsengine.cuts.searches.large_ranks import LargeRankSeparator
    from lsengine.cuts.searches.nodal_pair import NodalPairSeparator
    from lsengine.cuts.searches.odd_holes import OddHoleSeparator
    from lsengine.formulations.cliques import cover_rows

    searches = (
        NearCliqueSeparator,
        OddHoleSeparator,
        LargeRankSeparator,
        NodalPairSeparator,
    )
    return RowSources((cover_rows,), searches)


@Relaxation(
    EXACT,
    "alpha itself, by branch and bound",
    "The baseline. Quick on small or dense graphs; else set a time limit.",
    listable=False,
    branches="always",
)
def _exact() -> RowSources:
    return RowSources()


@Relaxation(
    "lift",
    "the lifted rows of a 0-1 program",
    "Pays where the LP bound is weak.",
    families=("row", "bound"),
    for_programs=True,
    revision=2,
    linear_revision=1,
)
def _lift() -> RowSources:
    from lsengine.formulations.program_rows import program_rows

    return RowSources((program_rows,))


_LINEAR = [relaxation.linear() for relaxation in SEMIDEFINITE if relaxation.listable]
RELAXATIONS = {relaxation.name: relaxation for relaxation in SEMIDEFINITE + _LINEAR}


def user_relaxation(name: str) -> Relaxation:
    """What is known of a user's function without running it. See `methods/user_rows.py`."""
    return Relaxation(name, "your own rows", "Each row is checked before it is used.", (USER,))


def combined(parts: list[Relaxation]) -> Relaxation:
    """The rows of all the parts together. It is an LP bound if the first part is one.

    The name lists them in the table's order, so that one relaxation has one name.

    >>> combined([RELAXATIONS["nodal-alpha"], RELAXATIONS["cover"]]).name
    'cover+nodal-alpha'
    """
    wanted = {name for part in parts for name in part.part_names}
    entries = [entry for entry in SEMIDEFINITE if entry.name in wanted]
    entries += map(user_relaxation, sorted(wanted - RELAXATIONS.keys()))
    result = entries[0] if len(entries) == 1 else _sum_of(entries)
    return result if parts[0].lifted else result.linear()


def _sum_of(entries: list[Relaxation]) -> Relaxation:
    def row_sources() -> RowSources:
        sources = [entry.row_sources() for entry in entries]
        formulations = dict.fromkeys(one for source in sources for one in source.formulations)
        searches = dict.fromkeys(one for source in sources for one in source.searches)
        return RowSources(tuple(formulations), tuple(searches))

    names = [entry.name for entry in entries]
    has_blocks = any(entry.second_level == "always" for entry in entries)
    with_rows = [entry for entry in entries if entry.has_rows]
    return Relaxation(
        name="+".join(names),
        summary=f"the rows of {' and '.join(names)}",
        pays="At least as strong as each part.",
        families=tuple(dict.fromkeys(family for entry in entries for family in entry.families)),
        listable=bool(with_rows) and all(entry.listable for entry in with_rows),
        revision=_revision_of_sum(entries),
        linear_revision=_revision_of_sum([entry.linear() for entry in entries]),
        invariant=all(entry.invariant for entry in entries),
        second_level="always" if has_blocks else "never",
        row_sources=row_sources,
    )


def _revision_of_sum(parts: list[Relaxation]) -> int:
    """One more than the number of changes to all the parts, so that it rises with each of them."""
    return 1 + sum(part.revision - 1 for part in parts)


def recommended(density: float | None) -> str:
    """What `auto` stands for on a graph of this density, or on a program, which has none."""
    if density is None:
        return "lift"
    return "cover" if density < DENSE else "nodal-alpha"
