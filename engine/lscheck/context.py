"""What a rule is given beside its problem and its node."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from lscheck.errors import require
from lscheck.problem import Problem
from lscheck.tree import Node

Rule = Callable[[Problem, Node, "Context"], Fraction]


@dataclass
class Facts:
    """What a proof has used. No bound depends on this.

    Attributes:
        tags, reductions: The kinds of node, and of reduction step.
        rows, cuts: How many rows of each family are added as they are, and multiplied.
        matrices, blocks: The numbers of squares of degree two, and of degree three.
    """

    tags: set[str] = field(default_factory=set)
    reductions: set[str] = field(default_factory=set)
    rows: Counter[str] = field(default_factory=Counter)
    cuts: Counter[str] = field(default_factory=Counter)
    matrices: int = 0
    blocks: int = 0


@dataclass(frozen=True)
class Context:
    """The rules, and how a check is to run.

    Attributes:
        nonnegative: If it is false, a product x_i x_j is only taken to be in [-1, 1], as for θ.
        on_progress: It gets the steps done and their number, and may raise to end the check.
        compiler: If it is given, it stands in for `numba.njit(nogil=True)`, as to keep a cache.
    """

    rules: Mapping[str, Rule]
    facts: Facts = field(default_factory=Facts)
    nonnegative: bool = True
    threads: int = 1
    on_progress: Callable[[int, int], None] = lambda done, total: None
    compiler: Callable[[Any], Any] | None = None

    def bound(self, problem: Problem, node: Node) -> Fraction:
        """Return the bound that the node proves for this problem."""
        require(node.tag in self.rules, f"there is no rule for a node {node.tag[:40]!r}")
        self.facts.tags.add(node.tag)
        return self.rules[node.tag](problem, node, self)
