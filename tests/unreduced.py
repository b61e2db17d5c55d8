"""Solving one relaxation with no presolve and no first bound, so that it reaches the solver."""

from dataclasses import replace
from functools import partial
from unittest.mock import patch

from lsengine.budget import Budget
from lsengine.methods.first_bounds import trivial_step
from lsengine.methods.graph_lp import graph_lp
from lsengine.methods.in_turn import in_turn
from lsengine.methods.recipes import method_for
from lsengine.methods.semidefinite.loop import semidefinite
from lsengine.methods.task import Task
from lsengine.model.problem import Solution
from lsengine.settings import DEFAULTS


def solve(problem, relaxation, settings=DEFAULTS, *, budget=None, observe=lambda step: None):
    """The last step. Of `best`, this runs the cuts and the blocks, and not the search."""
    method = in_turn(partial(semidefinite, relaxation, False))
    if relaxation.for_programs:
        method = method_for(relaxation, settings)
    elif not relaxation.lifted:
        method = partial(graph_lp, relaxation)
    step = trivial_step(problem)
    if not relaxation.for_programs:
        step = replace(step, incumbent=Solution(0.0, ()))

    def announce(phase, rows_built):
        observe(replace(step, phase=phase, rows_built=rows_built))

    task = Task(problem, settings, budget or Budget(), announce=announce)
    for step in method(task, replace(step)):  # noqa: B020 (`announce` shows the latest)
        observe(step)
    return step


def without_search():
    """A context in which `best` has no exact search, which would solve a small graph at once."""
    return patch("lsengine.methods.recipes.by_gain", lambda search, method: method)
