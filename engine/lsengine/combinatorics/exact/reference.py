"""The stability number by networkx, which is slow, but independent of our own search."""

from collections.abc import Callable

import networkx
import numpy as np

from lsengine.arrays import Booleans
from lsengine.combinatorics.exact.stable_set import AlphaBounds
from lsengine.tuning.combinatorics import BRANCH_AND_BOUND


class _SearchStopped(Exception):
    pass


def networkx_stability_number(adjacency: Booleans, should_stop: Callable[[], bool]) -> AlphaBounds:
    """Do what `stability_number` does, with `networkx.max_weight_clique` on the complement."""
    n = len(adjacency)
    complement = networkx.from_numpy_array(~adjacency & ~np.eye(n, dtype=np.bool_))
    has_edge = complement.has_edge
    edge_tests = 0

    # The search has no time limit of its own, but it tests for edges all the time.
    def has_edge_or_stop(first: int, second: int) -> bool:
        nonlocal edge_tests
        edge_tests += 1
        if edge_tests % BRANCH_AND_BOUND.networkx_edge_tests_per_check == 0 and should_stop():
            raise _SearchStopped
        return bool(has_edge(first, second))

    complement.has_edge = has_edge_or_stop
    try:
        _, size = networkx.max_weight_clique(complement, weight=None)
    except _SearchStopped:
        return AlphaBounds(0, n)
    return AlphaBounds(size, size)
