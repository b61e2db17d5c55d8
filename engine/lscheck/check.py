"""The entry to the checker."""

from fractions import Fraction
from typing import Any

from lscheck.arrays import Arrays
from lscheck.context import Context
from lscheck.errors import Refuted
from lscheck.graph import read_graph
from lscheck.problem import Problem
from lscheck.program import read_program
from lscheck.rules import RULES
from lscheck.tree import Node


def read_problem(arrays: Arrays) -> Problem:
    """Read a graph or a 0-1 program, or raise `Refuted`."""
    return read_graph(arrays) if "weights" in arrays else read_program(arrays)


def check(problem: Problem, proof: Node, **options: Any) -> Fraction:
    """Return the upper bound on cᵀx that the proof gives, or raise `Refuted`.

    The options are the fields of `Context`.
    """
    try:
        return Context(RULES, **options).bound(problem, proof)
    except RecursionError:
        raise Refuted("the tree is too deep") from None
