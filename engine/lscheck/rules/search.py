"""The checker's own exhaustive search finds no heavier stable set.

The node gives an order of the vertices, cut into blocks. It claims a bound for each block, and for
some of its prefixes. A stable set weighs at most the sum of the blocks' bounds.
"""

from fractions import Fraction

import numpy as np

from lscheck.context import Context
from lscheck.errors import require
from lscheck.graph import as_graph
from lscheck.problem import Problem
from lscheck.searches.claims import NO_CLAIM, Claims, in_integers, prove
from lscheck.tree import Node


def bound(problem: Problem, node: Node, context: Context) -> Fraction:
    """Prove all claims, and add up those of the blocks."""
    graph = as_graph(problem, "search")
    require(not graph.errors.any(), "the weights were not rounded up")
    order = node.indices("search_order", graph.n, below=graph.n)
    require(np.bincount(order).max(initial=0) <= 1, "search_order repeats a vertex")
    starts = node.indices("search_block_starts", None, below=graph.n).tolist()
    rises = starts[:1] == [0] and starts == sorted(set(starts))
    require(rises, "search_block_starts does not rise from 0")
    blocks = list(map(slice, starts, [*starts[1:], graph.n]))
    claimed = node.floats("search_prefix_bounds", graph.n, finite=False)
    require((claimed >= 0).all(), "search_prefix_bounds has a negative entry")

    weights, bounds, unit = in_integers(graph.weights[order], claimed)
    block_bounds = [int(bounds[block.stop - 1]) for block in blocks]
    require(NO_CLAIM not in block_bounds, "a block of the search has no bound")
    failure = "the search has missed the stable set {}"
    claims = (Claims(order[block], weights[block], bounds[block], failure) for block in blocks)
    prove(graph, claims, int((bounds != NO_CLAIM).sum()), context)
    return sum(block_bounds) * unit
