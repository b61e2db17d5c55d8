"""Handing the engine's graphs and rows to the checker."""

from dataclasses import replace

import numpy as np

from lscheck.arrays import Arrays
from lscheck.check import check, read_problem
from lscheck.errors import Refuted
from lscheck.tree import Node
from lstui.claims.record import cached_compiler
from lstui.records.arrays import problem_arrays


def checkers_problem(problem, *, exact=False):
    """With `exact`, the weights count as exact floats. The labels are the vertices' numbers."""
    arrays = problem_arrays(problem, range(problem.n))
    checked = read_problem(Arrays({name: np.asarray(array) for name, array in arrays.items()}))
    return replace(checked, errors=np.zeros(problem.n)) if exact else checked


def checked_bound(problem, tag, arrays, *, exact=False, **options):
    """The bound that one node proves."""
    node = Node({name: np.asarray(array) for name, array in arrays.items()}, tag)
    return check(checkers_problem(problem, exact=exact), node, compiler=cached_compiler, **options)


def row_is_accepted(graph, vertices, coefficients, rhs, family="user"):
    arrays = {
        "row_families": [family],
        "row_family": [0],
        "row_starts": [0, len(vertices)],
        "row_vertices": np.array(vertices, dtype=int),
        "row_coefficients": np.array(coefficients, dtype=float),
        "row_rhs": [float(rhs)],
        "row_centre": [-1],
        "row_multiplier": [1.0],
    }
    try:
        checked_bound(graph, "sum of squares", arrays)
    except Refuted:
        return False
    return True


def alpha_is_at_most(graph, bound):
    """Whether the checker's search finds no stable set of more vertices."""
    return row_is_accepted(graph, range(graph.n), [1] * graph.n, bound, "rank")
