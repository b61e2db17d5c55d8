"""Stable sets by networkx: slow, but independent of our search, and exact in any numbers."""

from collections.abc import Callable, Sequence

import networkx
import numpy as np

from lsengine.arrays import Booleans
from lsengine.combinatorics.exact.stable_set import AlphaBounds


class _SearchStopped(Exception):
    pass


def networkx_stability_number(adjacency: Booleans, should_stop: Callable[[], bool]) -> AlphaBounds:
    """Do what `stability_number` does."""
    n = len(adjacency)
    found = networkx_heaviest_set(adjacency, [1] * n, should_stop)
    return AlphaBounds(0, n) if found is None else AlphaBounds(len(found), len(found))


def networkx_heaviest_set(
    adjacency: Booleans, weights: Sequence[int], should_stop: Callable[[], bool]
) -> list[int] | None:
    """A stable set of maximum weight, or None if the search was stopped or went too deep.

    The search has no limit of its own, but it tests for edges all the time. So `should_stop` is
    called after every n of these tests.
    """
    n = len(adjacency)
    complement = networkx.from_numpy_array(~adjacency & ~np.eye(n, dtype=np.bool_))
    networkx.set_node_attributes(complement, dict(enumerate(weights)), "weight")
    has_edge = complement.has_edge
    edge_tests = 0

    def has_edge_or_stop(first: int, second: int) -> bool:
        nonlocal edge_tests
        edge_tests += 1
        if edge_tests % n == 0 and should_stop():
            raise _SearchStopped
        return bool(has_edge(first, second))

    complement.has_edge = has_edge_or_stop
    try:
        return list(networkx.max_weight_clique(complement)[0])
    except (_SearchStopped, RecursionError):
        return None
