"""Running the engine on a problem, and putting its result into the run's record."""

import math
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import asdict
from dataclasses import replace as replace_fields
from datetime import UTC, datetime

from msgspec.structs import replace

from lsengine.budget import Budget
from lsengine.methods.solve import import_libraries, solve
from lsengine.methods.step import Step
from lsengine.model.problem import Problem, Solution, better_solution
from lstui.records.derived import alpha_is_refuted, with_bound, without_bound
from lstui.records.schema import Coefficients, Incumbent, Progress, Record, Round, Seconds, Status
from lstui.records.terms import terms_of
from lstui.runner.planning.limits import largest_part_that_fits
from lstui.runner.planning.relaxation_names import relaxation_named
from lstui.runner.planning.user_code import NO_USER_CODE, UserCode
from lstui.runner.worker.cache import CoefficientCache
from lstui.runner.worker.environment import describe_environment
from lstui.runner.worker.reporter import Emit, ProgressReporter
from lstui.runner.worker.user_functions import failures_as_input_errors, load_user_functions


@failures_as_input_errors()
def execute(
    record: Record,
    problem: Problem,
    labels: Sequence[Hashable],
    emit: Emit,
    *,
    seconds: float | None,
    stop_requested: Callable[[], bool] = lambda: False,
    checkpoint: Step | None = None,
    observe: Callable[[Step], None] = lambda state: None,
    user_code: UserCode = NO_USER_CODE,
) -> tuple[Record, Step]:
    """Work on the run that a record describes, in this process, for at most `seconds`.

    The record holds what earlier attempts have done. Its bound and its incumbent stay, unless this
    attempt finds better ones. Returns the new record, and the engine's final state.
    """
    settings, relaxation = record.settings, relaxation_named(record.relaxation)
    import_libraries(relaxation, settings)
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)
    budget = Budget(deadline, settings.threads, stop_requested)
    functions = load_user_functions(record.relaxation, user_code, problem, labels, budget)
    started, cpu_started = datetime.now(UTC), time.process_time()
    reporter = ProgressReporter(problem, emit, record)

    def report(state: Step) -> None:
        reporter(state)
        observe(state)

    part_limit = largest_part_that_fits(settings)
    state = solve(
        problem,
        relaxation,
        replace(settings, max_part=part_limit),
        budget=budget,
        store_for=CoefficientCache.of if settings.cache else lambda graph: None,
        checkpoint=checkpoint,
        observe=report,
        user_functions=functions,
    )

    earlier = _earlier_incumbent(record, problem, labels)
    state = replace_fields(state, incumbent=better_solution(state.incumbent, earlier))
    last = reporter.progress(state)
    incumbent = row_count = None
    if state.incumbent is not None and last.incumbent is not None:
        chosen = [labels[vertex] for vertex in state.incumbent.vertices]
        incumbent = Incumbent(value=last.incumbent, vertices=chosen)
    if relaxation.row_sources().formulations or not all(one.separates for one in functions):
        row_count = state.row_count
    # A run that was killed may have had rounds after its last certificate.
    sign = record.instance.sign
    earlier_rounds = [entry for entry in record.trace if sign * entry.bound >= sign * last.bound]
    record = replace(
        record,
        status=Status(str(state.stop_reason)),
        partial=state.is_partial,
        part_limit=part_limit if state.is_partial else None,
        objective=last.objective,
        rounds=last.round,
        iterations=last.iteration,
        notes=[*record.notes, *state.build_report.notes, *state.notes],
        incumbent=incumbent,
        rows=row_count,
        blocks=last.blocks,
        cuts=last.cuts,
        structure=last.structure,
        trace=[*earlier_rounds, *(reporter.round(entry, Round) for entry in state.rounds)],
        coefficients=[Coefficients(**asdict(times)) for times in state.build_report.times],
        seconds=_added_seconds(record.seconds, state, last, time.process_time() - cpu_started),
        environment=describe_environment(settings.threads, started),
    )
    return _with_final_bound(record, last), state


def _earlier_incumbent(
    record: Record, problem: Problem, labels: Sequence[Hashable]
) -> Solution | None:
    """The record's incumbent, if it has one that is feasible."""
    if record.incumbent is None:
        return None
    chosen = set(map(str, record.incumbent.vertices))
    vertices = [vertex for vertex, label in enumerate(labels) if str(label) in chosen]
    return Solution.checked(problem, vertices)


def _added_seconds(before: Seconds, state: Step, last: Progress, cpu: float) -> Seconds:
    """The times of a run's earlier attempts and of this one together."""
    return Seconds(
        build=round(before.build + state.effort.build, 4),
        solve=round(before.solve + state.effort.solve, 4),
        separate=round(before.separate + state.effort.separate, 4),
        incumbent=round(before.incumbent + state.effort.incumbent, 4),
        total=last.seconds,
        cpu=round(before.cpu + cpu, 4),
    )


def _with_final_bound(record: Record, last: Progress) -> Record:
    """The record with its bound, all that follows from that, and notes on what is unusual."""
    if record.status is Status.INFEASIBLE:
        return replace(without_bound(record), objective=None)
    record = with_bound(record, last.bound, last.incumbent)
    notes = list(record.notes)
    if record.settings.stop_at_proof and record.proved and record.status is Status.CONVERGED:
        notes.append(f"the incumbent {last.incumbent} is proven optimal, which ends the run")
    if alpha_is_refuted(record):
        given = f"the {terms_of(record.instance).optimum} given, {record.instance.alpha}"
        notes.append(f"{given}, contradicts this result and is not used")
    return replace(record, notes=notes)
