"""Simulated annealing for heavy stable sets, with work in proportion to n + m."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.budget import Budget
from lsengine.jit import compiled
from lsengine.model.graph import Graph
from lsengine.tuning.combinatorics import ANNEALING
from lsengine.tuning.shared import SHARED

# The largest weight becomes this integer, so that sums can be updated without rounding errors.
LARGEST_LEVEL = 2**40


def anneal(graph: Graph, start: Booleans, random: np.random.Generator, budget: Budget) -> Booleans:
    """A stable set that is at least as heavy as the stable set `start`.

    A move puts a vertex v in and its neighbours out. It is made if it loses less than T w_v L,
    where L is a logistic random number and the temperature T falls to 0. This is the heat-bath
    rule, with a temperature in proportion to each weight, as weights may differ by orders of
    magnitude. A sweep offers the move to each vertex once, and so takes O(n + m) steps.
    """
    gains = np.maximum(graph.weights, 0)
    if not gains.any():
        return start
    levels = np.ceil(gains / gains.max() * LARGEST_LEVEL).astype(np.int64)
    neighbours = graph.neighbours
    chosen = start.copy()
    blocking = neighbours @ np.where(chosen, levels, 0)

    # Each sweep reads its random numbers from one list, at an offset of its own.
    offset_count = graph.n + ANNEALING.sweeps
    noise = random.logistic(size=graph.n + offset_count)
    temperatures = np.linspace(ANNEALING.first_temperature, 0, ANNEALING.sweeps)
    sweeps_per_call = 1 + SHARED.steps_per_slice // (graph.n + graph.m)
    for done in range(0, ANNEALING.sweeps, sweeps_per_call):
        if budget.spent():
            break
        some = temperatures[done : done + sweeps_per_call]
        offsets = random.integers(offset_count, size=len(some))
        _sweep(
            neighbours.indptr, neighbours.indices, levels, chosen, blocking, some, noise, offsets
        )
    return best_of_both(graph, start, chosen)


def best_of_both(graph: Graph, first: Booleans, second: Booleans) -> Booleans:
    """Combine two stable sets into one that is at least as heavy as each.

    The vertices that are in just one of the sets fall into components. In each component either
    set's vertices may be taken, whatever is done in the others.
    """
    differing = np.flatnonzero(first != second)
    _, component = connected_components(graph.induced(differing).neighbours, directed=False)
    weights = graph.weights[differing]
    gains = np.bincount(component, np.where(second[differing], weights, -weights))
    exchanged = differing[gains[component] > 0]
    best = first.copy()
    best[exchanged] = second[exchanged]
    return best


@compiled
def _sweep(
    starts: Integers,
    neighbours: Integers,
    levels: Integers,
    chosen: Booleans,
    blocking: Integers,
    temperatures: Floats,
    noise: Floats,
    offsets: Integers,
) -> None:
    """Sweep once at each temperature. `blocking` adds up the levels of chosen neighbours."""
    for sweep in range(len(temperatures)):
        for vertex in range(len(levels)):
            level = levels[vertex]
            allowed_loss = temperatures[sweep] * level * noise[offsets[sweep] + vertex]
            if chosen[vertex] or blocking[vertex] - level >= allowed_loss:
                continue
            chosen[vertex] = True
            for entry in range(starts[vertex], starts[vertex + 1]):
                neighbour = neighbours[entry]
                blocking[neighbour] += level
                if chosen[neighbour]:
                    chosen[neighbour] = False
                    for other in range(starts[neighbour], starts[neighbour + 1]):
                        blocking[neighbours[other]] -= levels[neighbour]
