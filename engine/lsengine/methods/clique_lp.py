"""The LP over a graph's cliques, before a stronger method or in its place.

Clique rows follow from Y ⪰ 0, so this bound is never below a semidefinite relaxation's value. On a
nearly perfect graph it meets the weight of a stable set, which ends the run. Those are the graphs
on which the semidefinite program is most degenerate.
"""

from dataclasses import replace
from functools import partial

from lsengine.methods.first_bounds import greedy_step
from lsengine.methods.graph_lp import graph_lp
from lsengine.methods.in_turn import as_aid, as_partial, in_turn
from lsengine.methods.pacing import has_time_for
from lsengine.methods.step import Step, StopReason
from lsengine.methods.task import Method, Steps, Task
from lsengine.relaxations import RELAXATIONS
from lsengine.solvers.graph_solver import low_rank_pays
from lsengine.tuning.methods import LINEAR, PACING

clique_lp = partial(graph_lp, RELAXATIONS["lp-clique"])


def cliques_if_promising(task: Task, start: Step) -> Steps:
    """Solve the LP in a share of the time, if that may settle the graph."""
    if start.position is None and is_promising(task):
        yield from as_aid(clique_lp)(task.within(task.budget.share(LINEAR.clique_share)), start)
    else:
        yield Step(start.n, start.proof, stop_reason=StopReason.STALLED)


def is_promising(task: Task) -> bool:
    """Whether the graph is large, and greedy bounds already lie close together.

    With ample time, the LP is tried only where it may settle a sparse graph. If time is short, it
    may well be lower than the solver's first bounds.
    """
    graph, settings = task.graph, task.settings
    if graph.n < LINEAR.fewest_vertices_for_cliques:
        return False
    is_ample = has_time_for(task.budget, graph.n, settings, PACING.steps_in_ample_time)
    if is_ample and not low_rank_pays(graph.n, graph.m, settings.tol):
        return False
    greedy = greedy_step(graph)
    assert greedy.incumbent is not None
    if_ample, if_short = LINEAR.largest_greedy_ratios
    return greedy.bound <= (if_ample if is_ample else if_short) * greedy.incumbent.value


def cliques_if_too_large(method: Method) -> Method:
    """The method or, for a graph that is past the limit on a part, the LP as a partial bound."""

    def within_limit(task: Task, start: Step) -> Steps:
        n, limit = task.problem.n, task.settings.max_part
        if n <= limit:
            yield from method(task, start)
            return
        note = (
            f"a part of {n} vertices is past the limit of {limit} that --max-part and the memory "
            "set, and got only an LP bound from cliques; with a higher limit, the same command "
            "goes on"
        )
        for step in in_turn(clique_lp)(task, start):
            yield as_partial(task, step, note)

    return within_limit


def cliques_if_too_slow(method: Method) -> Method:
    """The semidefinite method or, if not even one of its iterations fits the time, the LP."""

    def within_time(task: Task, start: Step) -> Steps:
        n = task.problem.n
        if has_time_for(task.budget, n, task.settings):
            yield from method(task, start)
            return
        note = f"an iteration on {n} vertices would pass the time limit, so an LP was solved"
        for step in in_turn(as_aid(clique_lp))(task, start):
            if step.stop_reason is None or task.conclusion(step.bound, step.incumbent):
                yield step
            else:
                yield replace(step, stop_reason=task.interruption(), notes=(note,))

    return within_time
