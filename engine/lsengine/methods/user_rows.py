"""Adding the rows of the user's own functions to a relaxation."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lsengine.arrays import Integers
from lsengine.budget import Budget
from lsengine.cuts.searches.user import user_separator
from lsengine.formulations.context import Formulation, FormulationContext, build_rows
from lsengine.formulations.user.function import UserFunction
from lsengine.formulations.user.parts import FunctionOnPart
from lsengine.methods.in_turn import as_partial
from lsengine.methods.step import Step
from lsengine.methods.task import Method, Steps, Task
from lsengine.model.graph import Graph
from lsengine.model.rows import Rows
from lsengine.relaxations import Relaxation, RowSources


def list_user_rows(functions: Sequence[UserFunction], budget: Budget) -> float:
    """Call the functions that list rows, and return the seconds that it took.

    This is done before anything is solved, so that a mistake shows even if no row is ever needed.
    """
    seconds = 0.0
    for function in functions:
        if not function.separates:
            started = time.perf_counter()
            function.listed_rows(budget)
            seconds += time.perf_counter() - started
    return seconds


def with_functions(
    method_of: Callable[[Relaxation], Method],
    relaxation: Relaxation,
    functions: Sequence[UserFunction],
) -> Method:
    """The relaxation's method with the functions' rows. It is partial if it left one out."""
    if not functions:
        return method_of(relaxation)

    def method(task: Task, start: Step) -> Steps:
        vertices = np.arange(start.n) if task.originals is None else task.originals
        for step in method_of(with_user_rows(relaxation, functions, vertices))(task, start):
            has_left_out_rows = any(function.has_left_out_rows for function in functions)
            yield as_partial(task, step) if has_left_out_rows else step

    return method


def with_user_rows(
    relaxation: Relaxation, functions: Sequence[UserFunction], vertices: Integers
) -> Relaxation:
    """The relaxation with these functions among its sources, for the part with these vertices."""
    if not functions:
        return relaxation
    on_part = [FunctionOnPart(function, vertices) for function in functions]
    separators = [one for one in on_part if one.function.separates]
    formulations, searches = relaxation.row_sources()
    formulations += tuple(one.listed_rows for one in on_part if not one.function.separates)
    listable = relaxation.listable
    if separators and relaxation.lifted:
        searches += tuple(map(user_separator, separators))
        listable = False
    elif separators:
        formulations = (partial(_rows_after_cutting_planes, formulations, separators),)
    sources = partial(RowSources, formulations, searches)
    return replace(relaxation, row_sources=sources, listable=listable)


def _rows_after_cutting_planes(
    formulations: Sequence[Formulation],
    separators: Sequence[FunctionOnPart],
    graph: Graph,
    context: FormulationContext,
) -> Rows:
    """The listed rows, and those that the separators give until the LP's optimum violates none."""
    from lsengine.solvers.lp.highs import solve_linear_program  # HiGHS is slow to import

    rows = listed = build_rows(graph, formulations, context)
    while not context.budget.spent():
        point = solve_linear_program(np.maximum(graph.weights, 0), rows, context.budget).point
        if point is None:
            break
        found = [one.separate([np.clip(point, 0, 1)], 1, context.budget) for one in separators]
        rows = Rows.stack([listed, *(one.separated for one in separators)])
        if any(one.interrupted for one in found):
            break
        has_new_rows = any(one.rows for one in found)
        if not has_new_rows or (rows.matrix @ point - rows.rhs <= context.settings.tol).all():
            return rows
    return replace(rows, report=replace(rows.report, cut_short=True, timed_out=True))
