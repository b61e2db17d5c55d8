"""Proving that no stable set of some vertices weighs more than a bound, on several threads."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from lscheck.arrays import Array
from lscheck.context import Context
from lscheck.errors import Refuted
from lscheck.graph import Graph

# The weights become integers whose sum is below about 2 to this power.
TOTAL_BITS = 61
# This stands for a prefix without a claim. It is more than any stable set weighs.
NO_CLAIM = 2**62
# Compiled code cannot be interrupted, so it returns after about this many operations on words.
OPERATIONS_PER_SLICE = 20_000_000
# The threads wait for each other after a batch of tasks, so each gets many. Most end at once.
TASKS_PER_THREAD = 100
# On a smaller graph, it does not pay to start threads.
FEWEST_VERTICES_FOR_THREADS = 64
PROGRESS_STEPS = 1000


class Claims(NamedTuple):
    """For each i, no stable set of the vertices up to place i weighs more than `bounds[i]` ≥ 0.

    The search for one claim may use those before it, so all hold by induction. If one is false,
    `failure` is the message, with {} for the stable set.
    """

    vertices: Array
    weights: Array
    bounds: Array
    failure: str


class _Task(NamedTuple):
    """A node of the search for the claim at `place`, as in `kernel.py`, and its share of that."""

    claims: Claims
    neighbours: Array
    place: int
    share: float
    chosen: Array
    allowance: int
    candidates: Array
    branches: Array | None


def in_integers(weights: Array, bounds: Array) -> tuple[Array, Array, Fraction]:
    """Return the weights rounded up and the bounds rounded down to multiples of a unit, and that.

    The unit is a power of two, and so small that weights whose sums are exact stay as they are.
    """
    gains = np.maximum(weights, 0)
    _, exponent = math.frexp(gains.max())
    _, sum_exponent = math.frexp(np.ldexp(gains, -exponent).sum())
    shift = TOTAL_BITS - exponent - sum_exponent
    with np.errstate(over="ignore"):
        whole_weights = np.ceil(np.ldexp(gains, shift)).astype(np.int64)
        whole_bounds = np.minimum(np.ldexp(bounds, shift), NO_CLAIM).astype(np.int64)
    whole_weights[(whole_weights == 0) & (gains > 0)] = 1  # these have underflowed
    return whole_weights, whole_bounds, Fraction(2) ** -shift


def one_claim(
    graph: Graph, vertices: Array, weights: Array, bound: float, failure: str, context: Context
) -> Claims:
    """Return the claim that no stable set of these vertices weighs more than a bound ≥ 0."""
    from lscheck.searches import kernel  # it imports numba, which is slow

    order = (context.compiler or kernel.compiled)(kernel.search_order)(graph.adjacency(vertices))
    bounds = np.full(len(vertices), np.inf)
    bounds[-1] = bound
    return Claims(vertices[order], *in_integers(weights[order], bounds)[:2], failure)


def prove(graph: Graph, claims: Iterable[Claims], count: int, context: Context) -> None:
    """Raise `Refuted` unless all claims hold. Their `count` serves to report progress."""
    roots = chain.from_iterable(_roots(graph, some) for some in claims)
    explore = partial(_explore, graph, context)
    size = TASKS_PER_THREAD * context.threads
    pool = ThreadPoolExecutor(context.threads)
    use_threads = context.threads > 1 and graph.n >= FEWEST_VERTICES_FOR_THREADS
    map_all: Any = pool.map if use_threads else map
    tasks: list[_Task] = []
    done = 0.0
    try:
        while tasks := [*islice(roots, max(size - len(tasks), 0)), *tasks]:
            batch = tasks[-size:]  # the newest go first, which keeps them few
            del tasks[-size:]
            for task, left in zip(batch, map_all(explore, batch), strict=True):
                tasks += left
                done += 0 if left else task.share
                context.on_progress(int(PROGRESS_STEPS * done / count), PROGRESS_STEPS)
    finally:
        pool.shutdown(cancel_futures=True)
    context.on_progress(PROGRESS_STEPS, PROGRESS_STEPS)


def _roots(graph: Graph, claims: Claims) -> Iterator[_Task]:
    from lscheck.searches.kernel import bitsets

    neighbours = bitsets(graph.adjacency(claims.vertices))
    places = np.arange(len(neighbours))
    for place in np.flatnonzero(claims.bounds != NO_CLAIM).tolist():
        (prefix,) = bitsets(places[None] <= place)
        yield _Task(claims, neighbours, place, 1, places[:0], claims.bounds[place], prefix, None)


def _explore(graph: Graph, context: Context, task: _Task) -> list[_Task]:
    """Search below a node for one slice of time, and return the nodes that are left."""
    from lscheck.searches import kernel

    n, width = task.neighbours.shape
    candidates, branches = np.empty((2, n + 1, width), dtype=kernel.WORD)
    path, allowances = np.empty((2, n + 1), dtype=np.int64)
    candidates[0] = task.candidates
    allowances[0] = task.allowance
    if task.branches is not None:
        branches[0] = task.branches
    claims = task.claims
    known = claims.bounds[: task.place]
    stack = (path, allowances, candidates, branches)
    depth = (context.compiler or kernel.compiled)(kernel.search)(
        task.neighbours, claims.weights, known, *stack, task.branches is None, OPERATIONS_PER_SLICE
    )
    if depth >= 0 and allowances[depth] < 0:
        found = np.sort(claims.vertices[np.append(task.chosen, path[:depth])])
        raise Refuted(claims.failure.format("{" + ", ".join(graph.names(found)) + "}"))
    levels = [level for level in range(depth + 1) if branches[level].any()]
    return [
        task._replace(
            share=task.share / len(levels),
            chosen=np.append(task.chosen, path[:level]),
            allowance=allowances[level],
            candidates=candidates[level].copy(),
            branches=branches[level].copy(),
        )
        for level in levels
    ]
