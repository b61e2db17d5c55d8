"""The 0-1 problem whose optimum is to be bounded, and its feasible solutions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from lsengine.arrays import Booleans
from lsengine.model.graph import Graph
from lsengine.model.program import Program

# Maximise `weights`ᵀx over the stable sets of a graph, or over the feasible points of a program.
Problem = Graph | Program


@dataclass(frozen=True)
class Solution:
    """A feasible 0-1 point and its weight.

    Attributes:
        vertices: The vertices of a stable set, or the variables of a program that are 1.
    """

    value: float
    vertices: tuple[int, ...]

    @classmethod
    def of(cls, problem: Problem, chosen: Booleans) -> Self:
        """The solution at a point that is known to be feasible."""
        vertices = np.flatnonzero(chosen)
        return cls(math.fsum(problem.weights[vertices]), tuple(vertices.tolist()))

    @classmethod
    def checked(cls, problem: Problem, vertices: Sequence[int]) -> Self | None:
        """These vertices with their true weight, or None if they are not a feasible point."""
        chosen = np.isin(np.arange(problem.n), vertices)
        if np.count_nonzero(chosen) != len(vertices):
            return None
        if isinstance(problem, Graph):
            feasible = problem.is_stable(chosen)
        else:
            feasible = problem.first_feasible(chosen[None]) is not None
        return cls.of(problem, chosen) if feasible else None


def better_solution(first: Solution | None, second: Solution | None) -> Solution | None:
    """The heavier of the two, and the first on a tie."""
    if first is None or (second is not None and second.value > first.value):
        return second
    return first
