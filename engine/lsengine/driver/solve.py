"""The engine's entry: from a problem and a relaxation to a proven bound."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from msgspec.structs import replace as replace_settings

from lsengine.budget import Budget
from lsengine.driver.checkpoint import WHOLE, Checkpoint
from lsengine.driver.closing import seconds_per_pass, shortened
from lsengine.driver.graph_lp import greedy_bounds
from lsengine.driver.part import PartRun
from lsengine.driver.progress import Observer, Phase, RunState, StopReason
from lsengine.driver.relaxation import solve_relaxation
from lsengine.driver.sharing import work_on_parts
from lsengine.driver.stopping import bounds_meet, leaves_no_better_integer, reason_from_budget
from lsengine.driver.totals import RunTotals
from lsengine.driver.user_rows import list_user_rows, with_user_rows
from lsengine.formulations.context import CoefficientStore, FormulationContext
from lsengine.formulations.user.function import UserFunction
from lsengine.model.graph import Graph
from lsengine.model.primal import better_point
from lsengine.model.problem import Problem
from lsengine.presolve.components import Part
from lsengine.presolve.presolved import PresolvedGraph, presolve
from lsengine.presolve.rules import PresolveRules
from lsengine.presolve.symmetry.automorphisms import search_budget
from lsengine.proof.linear import trivial_linear_certificate
from lsengine.relaxations import Relaxation
from lsengine.settings import DEFAULTS, Settings
from lsengine.tuning.driver import CLOSING, PARTS
from lsengine.tuning.presolve import SYMMETRY

StoreFactory = Callable[[Graph], CoefficientStore | None]


def solve(
    problem: Problem,
    relaxation: Relaxation,
    settings: Settings = DEFAULTS,
    *,
    budget: Budget | None = None,
    store_for: StoreFactory = lambda graph: None,
    checkpoints: Mapping[str, Checkpoint] | None = None,
    observe: Observer = lambda state: None,
    user_functions: Sequence[UserFunction] = (),
) -> RunState:
    """Bound `problem.weights`ᵀx from above over the stable sets, or the feasible 0-1 points.

    A graph is presolved, each of its parts is solved, and their bounds are added up.

    Args:
        problem: A graph or a 0-1 program.
        relaxation: One that suits the problem.
        settings: The user's settings. Time and threads are taken from `budget` instead.
        budget: What this call may spend. By default it has one thread and no deadline.
        store_for: Gives the place where a graph's nodal coefficients are kept between runs.
        checkpoints: Those of the state of an earlier call with the same arguments.
        observe: Called again and again while the run works, and once when it has ended.
        user_functions: Those of the user's own that the relaxation names.

    Returns:
        The final state. Its `certificate` holds the bound, and all that is needed to check it.

    >>> from lsengine.relaxations import RELAXATIONS
    >>> pentagon = Graph.from_edges(5, [(i, (i + 1) % 5) for i in range(5)])
    >>> round(solve(pentagon, RELAXATIONS["theta"]).certificate.bound, 2)
    2.24
    """
    context = FormulationContext(budget or Budget(), settings)
    saved = checkpoints or {}
    if isinstance(problem, Graph):
        return _solve_graph(problem, relaxation, context, store_for, saved, observe, user_functions)
    state = solve_relaxation(
        problem, relaxation, context, checkpoint=saved.get(WHOLE), observe=observe
    )
    if state.rows is not None:
        state.row_count = len(state.rows)
        state.build_report = state.rows.report
    point = better_point(problem, state.primal, state.incumbent)
    state.points = None if point is None else [point]
    return state


def _solve_graph(
    graph: Graph,
    relaxation: Relaxation,
    context: FormulationContext,
    store_for: StoreFactory,
    saved: Mapping[str, Checkpoint],
    observe: Observer,
    user_functions: Sequence[UserFunction],
) -> RunState:
    started, budget, settings = time.perf_counter(), context.budget, context.settings
    rules = relaxation.presolve_rules(settings)
    if user_functions and not saved:
        observe(RunState(trivial_linear_certificate(graph.weights), phase=Phase.BUILDING_ROWS))
    listing_seconds = list_user_rows(user_functions, budget)
    if not saved and graph.n >= PARTS.fewest_vertices_to_announce_presolve:
        observe(RunState(trivial_linear_certificate(graph.weights), phase=Phase.PRESOLVING))
    one_pass = seconds_per_pass(graph)
    budget = shortened(budget, CLOSING.passes_to_save * one_pass)
    presolving = shortened(budget, CLOSING.passes_after_presolve * one_pass)
    is_too_late = presolving.deadline < budget.deadline and presolving.spent()
    presolved = _presolved(graph, rules, presolving, saved, is_too_late=is_too_late)
    starting = time.perf_counter()
    runs = [_start(presolved, part, relaxation, settings, saved) for part in presolved.parts]
    if not presolved.is_unchanged:  # to add up and save the parts takes as long as to start them
        budget = shortened(budget, time.perf_counter() - starting)
    if relaxation.lifted and rules.components:
        _find_groups(runs, relaxation, rules, context)

    totals = RunTotals(presolved, runs, started, observe)
    state = totals.state
    if rules.components and not is_too_late:
        state.structure = presolved.structure(runs[-1].group if runs else None)
    part_settings = settings
    if sum(len(part.copies) for part in presolved.parts) > 1:
        # A gap below 1 in each component does not prove their sum optimal.
        part_settings = replace_settings(settings, stop_at_proof=False)

    def is_proven() -> bool:
        if not settings.stop_at_proof or not graph.integral or state.incumbent is None:
            return False
        return leaves_no_better_integer(state.certificate.bound, state.incumbent.value)

    def work(run: PartRun, share: Budget, on_change: Callable[[], None]) -> None:
        part, store = run.part.graph, None
        is_worth_a_file = presolved.is_unchanged or part.n >= PARTS.fewest_vertices_to_cache
        if is_worth_a_file and relaxation.has_rows:
            store = store_for(part)
        vertices = presolved.original_copies(run.part)[0]
        in_full = with_user_rows(relaxation, user_functions, vertices)
        run.work(in_full, FormulationContext(share, part_settings, store), on_change)
        if any(function.has_left_out_rows for function in user_functions):
            run.fall_short(settings.tol)

    until_proven = replace(budget, stop_requested=lambda: budget.stop_requested() or is_proven())
    split = [run for run in runs if not run.part.unsplit]
    work_on_parts(split, until_proven, settings.max_part, work, totals.report_if_due)

    totals.add_build_reports()
    state.is_partial = not is_proven() and any(run.is_partial for run in runs)
    if relaxation.lifted and state.is_partial:
        state.notes += _notes_on_large_parts(presolved, settings)
    totals.add_up(runs[-1] if runs else None)
    state.build_seconds += listing_seconds
    state.notes += [note for function in user_functions for note in function.notes()]
    state.points = [run.point for run in runs]
    state.stop_reason = StopReason.CONVERGED if is_proven() else _stop_reason(runs, budget)
    observe(state)
    return state


def _presolved(
    graph: Graph,
    rules: PresolveRules,
    budget: Budget,
    saved: Mapping[str, Checkpoint],
    *,
    is_too_late: bool,
) -> PresolvedGraph:
    """Presolve the graph. A resumed run has to arrive at the parts that it had before."""
    if WHOLE in saved and saved[WHOLE].iterate is not None:
        return PresolvedGraph.unchanged(graph)
    if is_too_late and not saved:
        return PresolvedGraph(graph, [Part(graph, np.arange(graph.n)[None], unsplit=1)])
    return presolve(graph, rules, budget, earlier_parts=len(saved))


def _start(
    presolved: PresolvedGraph,
    part: Part,
    relaxation: Relaxation,
    settings: Settings,
    saved: Mapping[str, Checkpoint],
) -> PartRun:
    """The part with its first bound: from its checkpoint, from a greedy cover, or the trivial one.

    Clique rows follow from Y ⪰ 0, so a cover by cliques is never below a semidefinite relaxation.
    It gives the sum a fair bound at once, and many small parts need nothing more.
    """
    checkpoint = saved.get(WHOLE if presolved.is_unchanged else part.key)
    if checkpoint is not None:
        return PartRun(part, checkpoint)
    graph = part.graph
    if presolved.is_unchanged or not (relaxation.lifted or part.unsplit):
        return PartRun(part, Checkpoint(graph.n, trivial_linear_certificate(graph.weights), None))
    certificate, solution = greedy_bounds(graph)
    tolerance = relaxation.tolerance(settings) * certificate.bound
    is_done = bounds_meet(certificate.bound, solution.value, tolerance)
    status = StopReason.CONVERGED if is_done else None
    return PartRun(part, Checkpoint(graph.n, certificate, solution, final_status=status))


def _find_groups(
    runs: list[PartRun], relaxation: Relaxation, rules: PresolveRules, context: FormulationContext
) -> None:
    """Look for the automorphisms of the parts that could gain by them, the largest part first."""
    if relaxation.branches == "always" or not (rules.symmetry or "nodal" in relaxation.families):
        return
    budget = search_budget(context.budget)
    for run in reversed(runs):
        n = run.part.graph.n
        could_gain = not (run.is_finished or run.part.unsplit) and n >= SYMMETRY.fewest_vertices
        if n <= context.settings.max_part and (could_gain or run is runs[-1]):
            run.find_group(budget, reduces_model=rules.symmetry)


def _notes_on_large_parts(presolved: PresolvedGraph, settings: Settings) -> list[str]:
    sizes = [part.graph.n for part in presolved.parts if not part.unsplit]
    sizes = [size for size in sizes if size > settings.max_part]
    if not sizes:
        return []
    which = f"a part of {sizes[-1]} vertices is"
    if len(sizes) > 1:
        which = f"{len(sizes)} parts of up to {sizes[-1]} vertices are"
    return [
        f"{which} past the limit of {settings.max_part} that --max-part and the memory set, and "
        "got only an LP bound from cliques; with a higher limit, the same command goes on"
    ]


def _stop_reason(runs: list[PartRun], budget: Budget) -> StopReason:
    """A run has converged if all its parts have."""
    if not all(run.is_finished for run in runs):
        return reason_from_budget(budget)
    if all(run.stop_reason is StopReason.CONVERGED for run in runs):
        return StopReason.CONVERGED
    return StopReason.STALLED
