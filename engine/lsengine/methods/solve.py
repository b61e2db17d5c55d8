"""The engine's entry: from a problem and a relaxation to a proven bound."""

import threading
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace

from lsengine.budget import Budget
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.formulations.user.function import UserFunction
from lsengine.methods.first_bounds import trivial_step
from lsengine.methods.pacing import before_passes
from lsengine.methods.recipes import method_for
from lsengine.methods.step import Effort, Phase, Step
from lsengine.methods.task import StoreFactory, Task, no_store
from lsengine.methods.user_rows import list_user_rows
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem, Solution
from lsengine.proof.linear import certify_linear
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.relaxations import Relaxation
from lsengine.settings import DEFAULTS, Settings


def solve(
    problem: Problem,
    relaxation: Relaxation,
    settings: Settings = DEFAULTS,
    *,
    budget: Budget | None = None,
    store_for: StoreFactory = no_store,
    checkpoint: Step | None = None,
    observe: Callable[[Step], None] = lambda step: None,
    user_functions: Sequence[UserFunction] = (),
) -> Step:
    """Bound `problem.weights`ᵀx from above over the stable sets, or the feasible 0-1 points.

    Args:
        problem: A graph or a 0-1 program.
        relaxation: One that suits the problem.
        settings: The user's settings. Time and threads are taken from `budget` instead.
        budget: What this call may spend. By default it has one thread and no deadline.
        store_for: Gives the place where a graph's nodal coefficients are kept between runs.
        checkpoint: A step of an earlier call with the same arguments, to go on from.
        observe: Called with each step, from the calling thread.
        user_functions: Those of the user's own that the relaxation names.

    Returns:
        The last step. Its `proof` holds the bound, and all that is needed to check it.

    >>> from lsengine.relaxations import RELAXATIONS
    >>> pentagon = Graph.from_edges(5, [(i, (i + 1) % 5) for i in range(5)])
    >>> round(solve(pentagon, RELAXATIONS["theta"]).bound, 2)
    2.24
    """
    caller, latest = threading.current_thread(), None

    def announce(phase: Phase, rows_built: tuple[int, int] | None) -> None:
        if threading.current_thread() is caller and latest is not None:
            observe(replace(latest, phase=phase, rows_built=rows_built, seconds=task.seconds))

    task = Task(
        problem,
        settings,
        budget or Budget(),
        is_exact=relaxation.branches == "always",
        store_for=store_for if "nodal" in relaxation.families else no_store,
        announce=announce,
    )
    start = _start(problem, checkpoint)
    if isinstance(problem, Graph):
        task = task.within(before_passes(task.budget, problem))
        if checkpoint is None and (user_functions or is_large(problem)):
            latest = start
            announce(Phase.BUILDING_ROWS if user_functions else Phase.PRESOLVING, None)
    listing = Effort(build=list_user_rows(user_functions, task.budget))

    with closing(method_for(relaxation, settings, user_functions)(task, start)) as steps:
        for step in steps:
            latest = replace(step, seconds=task.seconds, effort=step.effort.plus(listing))
            observe(latest)
    assert latest is not None
    notes = [note for function in user_functions for note in function.notes()]
    return replace(latest, notes=(*latest.notes, *notes))


def _start(problem: Problem, checkpoint: Step | None) -> Step:
    """The step to start from. What a checkpoint says of the whole problem is checked again."""
    start = trivial_step(problem)
    if checkpoint is None:
        return start
    if checkpoint.parts is not None:
        return replace(start, parts=checkpoint.parts)
    stored, found = checkpoint.proof, checkpoint.incumbent
    claim = stored if isinstance(stored, SumOfSquares) else None
    if claim is not None and claim.degree == 1 and claim.rows is not None:
        is_program = not isinstance(problem, Graph)
        proof = certify_linear(
            problem.weights, claim.rows, claim.multipliers, is_program=is_program
        )
        start = replace(start, proof=proof if proof.bound < start.bound else start.proof)
    return replace(
        start,
        incumbent=found and Solution.checked(problem, found.vertices),
        position=checkpoint.position,
        claim=claim if claim is not None and claim.degree > 1 else None,
    )


def import_libraries(relaxation: Relaxation, settings: Settings) -> None:
    """Import what this run will need, so that its clock does not pay for that.

    HiGHS and cvxpy are slow to import, and most runs need neither.
    """
    relaxation.row_sources()
    if not relaxation.lifted or relaxation.for_programs:
        import lsengine.solvers.lp.highs
    if relaxation.lifted and settings.solver == "scs":
        import lsengine.solvers.scs  # noqa: F401
