"""Checking that a proof has used only what the relaxation named in the record has."""

from dataclasses import dataclass

from lscheck.context import Facts
from lscheck.errors import Refuted, require
from lscheck.graph import Graph
from lscheck.problem import Problem

# A bound that rests on any other kind of node need not be one for the relaxation's value.
TAGS_OF_RELAXATIONS = {"sum of squares", "reduction", "components"}
# These steps keep θ and θ⁺ as well as α.
STEPS_THAT_KEEP_THETA = {"ZERO_WEIGHT", "NEIGHBOURHOOD", "DOMINATION", "CROWN"}


@dataclass(frozen=True)
class RelaxationRules:
    """What the proofs of one relaxation may use.

    Attributes:
        name: The relaxation's name, for messages.
        families: The families of its rows.
        lifted: False for an LP bound, which has no matrix S and no products.
        nonnegative: Whether it requires X ≥ 0.
        for_programs: Whether it takes a 0-1 program and not a graph.
        reductions: Whether presolve may apply reduction rules.
        keep_theta: Whether these must keep θ and θ⁺.
        branches: Whether a bound may come from an exhaustive search.
        second_level: Whether it has the blocks of the second level.
    """

    name: str
    families: tuple[str, ...]
    lifted: bool
    nonnegative: bool
    for_programs: bool
    reductions: bool = False
    keep_theta: bool = True
    branches: bool = False
    second_level: bool = False

    def check_problem(self, problem: Problem) -> None:
        """Raise `Refuted` if the relaxation is not one of this kind of problem."""
        is_graph = isinstance(problem, Graph)
        kind = "a graph" if is_graph else "a 0-1 program"
        require(self.for_programs != is_graph, f"{self.name} is not a relaxation of {kind}")

    def check_facts(self, facts: Facts) -> None:
        """Raise `Refuted` if a proof has used something that the relaxation does not have."""
        name = self.name
        for tag in sorted(facts.tags - TAGS_OF_RELAXATIONS):
            require(self.branches, f"the certificate is a {tag}, which {name} is not")
        if facts.reductions:
            require(self.reductions, f"the certificate has reductions, which change {name}")
        if self.keep_theta and not facts.reductions <= STEPS_THAT_KEEP_THETA:
            raise Refuted("presolve used a rule that can change the relaxation's value")
        # Clique rows follow from Y ⪰ 0, so every semidefinite relaxation has them.
        implied = {"clique"} if self.lifted else set()
        for family in sorted({*facts.cuts, *facts.rows.keys() - implied}.difference(self.families)):
            raise Refuted(f"the certificate has {family} rows, which {name} does not have")
        if not self.lifted:
            require(
                not facts.matrices, f"the certificate has a matrix S, but {name} is an LP bound"
            )
            require(not facts.cuts, f"the certificate has lifted cuts, but {name} is an LP bound")
        if facts.blocks:
            require(self.second_level, f"the certificate has blocks, which {name} has not")
