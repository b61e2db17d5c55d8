"""The method that applies the reduction rules, and hands the kernel to another method."""

from dataclasses import replace
from functools import partial

import numpy as np

from lsengine.budget import Budget
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.methods.pacing import before_passes
from lsengine.methods.step import SeparationRound, Step
from lsengine.methods.task import Method, Steps, Task
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution
from lsengine.presolve.components import Part
from lsengine.presolve.kernel import Kernel, kernel_of
from lsengine.presolve.rules import PresolveRules
from lsengine.proof.tree import ReductionProof


def reduced(rules: PresolveRules, method: Method) -> Method:
    """The method that bounds α by the offset of the reductions, plus a bound for their kernel."""
    return partial(_reduced, rules, method)


def _reduced(rules: PresolveRules, method: Method, task: Task, start: Step) -> Steps:
    graph, kernel = task.graph, None
    was_solved_whole = start.position is not None
    if not was_solved_whole and (rules.reductions or rules.exact_weights):
        budget = before_passes(task.budget, graph, times=2)
        if start.parts is not None and not is_large(graph):
            budget = Budget()  # it takes little time to come back to the stored parts
        kernel = kernel_of(graph, rules, budget)
        if start.parts is not None and budget.spent():
            # The stored parts are of another kernel, so to go on with this one would lose them.
            yield replace(start, stop_reason=task.interruption())
            return
    if kernel is None:
        yield from method(task, start)
        return

    whole = Part.whole(kernel.graph)
    found = lifted = None
    rounds: tuple[SeparationRound, ...] = ()
    inner_start = replace(start, parts=start.parts or {})  # the rest of it is not of the kernel
    for step in method(task.on(kernel.graph, kernel.survivors), inner_start):
        if step.incumbent is not found:
            found, lifted = step.incumbent, _lifted(graph, kernel, step.incumbent)
        for entry in step.rounds[len(rounds) :]:
            rounds += (replace(entry, bound=kernel.bound_from(entry.bound)),)
        yield replace(
            step,
            n=graph.n,
            proof=ReductionProof(kernel.bound_from(step.bound), kernel, step.proof),
            incumbent=lifted,
            position=None,
            search=None,
            parts={whole.key: step} if step.parts is None else step.parts,
            estimate=None if step.estimate is None else kernel.offset + step.estimate,
            rounds=rounds,
            structure=step.structure and kernel.added_to(step.structure),
        )


def _lifted(graph: Graph, kernel: Kernel, solution: Solution | None) -> Solution:
    """The stable set of the graph that comes from one of the kernel."""
    chosen = np.zeros(graph.n, dtype=np.bool_)
    chosen[kernel.lift(() if solution is None else solution.vertices)] = True
    return Solution.of(graph, chosen & (graph.weights > 0))
