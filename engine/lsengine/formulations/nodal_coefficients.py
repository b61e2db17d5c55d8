"""Computing a nodal coefficient for every vertex, on all threads, with a cache and a budget."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.neighbour_lists import is_large, neighbour_lists
from lsengine.formulations.context import FormulationContext, NodalCoefficient
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, CoefficientStatistics
from lsengine.tuning.formulations import FORMULATIONS, LARGE_GRAPHS
from lsengine.tuning.shared import SHARED

# A function that bounds α among some vertices from above, and says whether its bound is final.
AlphaBoundFunction = Callable[[Integers, Budget], tuple[int, bool]]


def neighbourhood_coefficients(
    graph: Graph, kind: str, bound: AlphaBoundFunction, context: FormulationContext
) -> tuple[Floats, BuildReport]:
    """Apply `bound` to the neighbourhood Γ(i) of each vertex, and report how that went.

    Final values are cached under the name `kind`. Where the budget ends first, the best upper bound
    so far stands in, or else the degree. The degree also stands in for a hub of a large graph.
    Vertices in one orbit have isomorphic neighbourhoods, so only the first of each is computed.
    """
    degrees = graph.degrees
    starts, neighbours = neighbour_lists(graph)
    coefficients = degrees.astype(np.float64)
    finished = context.store.load(kind) if context.store else {}
    cached = len(finished)
    # If this thread fails or is interrupted, the others must not go on computing.
    abandoned = threading.Event()
    budget = replace(
        context.budget,
        threads=1,
        stop_requested=lambda: abandoned.is_set() or context.budget.stop_requested(),
    )

    def compute(vertex: int) -> tuple[int, bool, float]:
        """The vertex's coefficient, whether it is final, and the seconds that it took."""
        is_hub = is_large(graph) and degrees[vertex] > LARGE_GRAPHS.largest_neighbourhood
        if is_hub or budget.spent():
            return int(degrees[vertex]), False, 0.0
        started = time.thread_time()
        vertices = neighbours[starts[vertex] : starts[vertex + 1]].astype(np.int64)
        value, is_final = bound(vertices, budget)
        return value, is_final, time.thread_time() - started

    def save() -> None:
        if context.store and len(finished) > cached:
            context.store.save(kind, finished)

    # Small neighbourhoods first: if time runs out, as many rows as possible are finished.
    by_degree = np.argsort(degrees, kind="stable").tolist()
    orbits: dict[int, list[int]] = {}
    for vertex in by_degree:
        if vertex not in finished:
            first = vertex if context.representatives is None else context.representatives[vertex]
            orbits.setdefault(int(first), []).append(vertex)
    missing = list(orbits)
    saved_at = time.monotonic()
    reported_at = -math.inf
    with ThreadPoolExecutor(context.budget.threads) as executor:
        try:
            size = context.budget.threads * (1 + math.isqrt(graph.n))  # waiting tasks take memory
            batches = (missing[start : start + size] for start in range(0, len(missing), size))
            results = (result for batch in batches for result in executor.map(compute, batch))
            for orbit, (value, is_final, seconds) in zip(orbits.values(), results, strict=True):
                coefficients[orbit] = min(value, coefficients[orbit[0]])
                if is_final:
                    finished |= dict.fromkeys(orbit, NodalCoefficient(value, seconds / len(orbit)))
                is_report_due = time.monotonic() > reported_at + SHARED.poll_seconds
                if is_report_due or len(finished) == graph.n:
                    context.report_steps(len(finished), graph.n)
                    reported_at = time.monotonic()
                if time.monotonic() > saved_at + FORMULATIONS.save_seconds:
                    save()
                    saved_at = time.monotonic()
        finally:
            abandoned.set()
            save()
    for vertex, coefficient in finished.items():
        coefficients[vertex] = coefficient.value
    return coefficients, _build_report(kind, graph.n, finished, cached)


def _build_report(
    kind: str, n: int, finished: dict[int, NodalCoefficient], cached: int
) -> BuildReport:
    """The times of the finished coefficients, with a note if any of the n is not finished."""
    seconds = [coefficient.seconds for coefficient in finished.values()] or [0.0]
    times = CoefficientStatistics(
        kind=kind,
        computed=len(finished) - cached,
        cached=cached,
        bounded=n - len(finished),
        min=round(min(seconds), 6),
        mean=round(sum(seconds) / len(seconds), 6),
        max=round(max(seconds), 6),
    )
    if not times.bounded:
        return BuildReport(times=(times,))
    note = (
        f"{times.bounded} of the {n} {kind} coefficients are only upper bounds, because their "
        "computation was cut short; the bound is proven but may be weaker"
    )
    return BuildReport(cut_short=True, notes=(note,), times=(times,))
