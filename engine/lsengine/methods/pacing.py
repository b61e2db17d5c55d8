"""Leaving time for the steps that cannot be interrupted.

An eigendecomposition of order 5000 takes many seconds, and so do some passes over a huge graph. A
run needs a few such steps to begin, and again to end. Their time is estimated from that of a
simpler step, which is measured on this machine.
"""

import math
import time
import timeit
from dataclasses import replace
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np

from lsengine.budget import Budget
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.model.graph import Graph
from lsengine.proof.linear import trivial_linear_certificate
from lsengine.settings import Settings
from lsengine.tuning.methods import PACING

# The time of one pass over a graph's vertices and edges. On a huge graph it is slow to measure.
_seconds_per_pass: WeakKeyDictionary[Graph, float] = WeakKeyDictionary()


def before_closing(budget: Budget, order: int, settings: Settings, times: int = 1) -> Budget:
    """The budget that leaves time for the last steps on a matrix of this order, so many times."""
    if budget.deadline == math.inf or order < PACING.sample_order:
        return budget
    products = times * (PACING.scs_products if settings.solver == "scs" else PACING.products)
    seconds = products * seconds_per_multiplication() * order**3 / math.sqrt(budget.threads)
    return shortened(budget, seconds)


def has_time_for(budget: Budget, order: int, settings: Settings, times: int = 2) -> bool:
    """Whether such steps fit so many times. A run needs them once to begin, and once to end."""
    rest = before_closing(budget, order, settings, times)
    return rest.deadline == budget.deadline or not rest.spent()


def before_passes(budget: Budget, graph: Graph, times: int = 1) -> Budget:
    """The budget that leaves time for a stage of work on a large graph, so many times."""
    if budget.deadline == math.inf or not is_large(graph):
        return budget
    if graph not in _seconds_per_pass:
        started = time.perf_counter()
        trivial_linear_certificate(graph.neighbours @ graph.weights)
        _seconds_per_pass[graph] = time.perf_counter() - started
    return shortened(budget, times * PACING.passes * _seconds_per_pass[graph])


def shortened(budget: Budget, seconds: float) -> Budget:
    """The budget that leaves these seconds, less those by which a run may pass its limit."""
    return replace(budget, deadline=budget.deadline - max(0.0, seconds - PACING.overrun_seconds))


@cache
def seconds_per_multiplication() -> float:
    """The time of one multiplication within a product of dense matrices."""
    matrix = np.ones((PACING.sample_order, PACING.sample_order))
    return min(timeit.repeat(lambda: matrix @ matrix, number=1, repeat=3)) / len(matrix) ** 3
