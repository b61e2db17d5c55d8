"""CPU time of the reduction rules and of their check, and the size of the kernel.

    python benchmarks/reductions.py [N]

The sparse graphs have N vertices (200,000 by default), in a random order. The dense ones have no
structure, so their time is the cost of looking.
"""

import sys
import time
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from lscheck.arrays import Arrays
from lscheck.check import read_problem
from lscheck.rules.reduction import replay
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.reductions.reduce import reduce_graph, warm_up_reductions
from lstui.records.arrays import problem_arrays


def graphs(n: int) -> Iterator[tuple[str, Graph]]:
    random = np.random.default_rng(0)
    for order, density in (200, 0.1), (200, 0.5), (200, 0.9), (2000, 0.5):
        edges = np.argwhere(np.triu(random.random((order, order)) < density))
        yield f"G({order}, {density})", Graph.from_edges(order, edges)

    vertices = random.permutation(n)
    path = np.column_stack([vertices[:-1], vertices[1:]])
    yield "path", Graph.from_edges(n, path)
    spokes = np.column_stack([vertices, np.full(n, vertices[0])])
    yield "path with a hub", Graph.from_edges(n, np.concatenate([path, spokes]))
    rungs = np.column_stack([vertices[:-501], vertices[501:]])
    weights = random.integers(1, 2**30, n)
    yield "weighted bipartite grid", Graph.from_edges(n, np.concatenate([path, rungs]), weights)
    radius = np.sqrt(6 / (np.pi * n))
    close_pairs = KDTree(random.random((n, 2))).query_pairs(radius, output_type="ndarray")
    yield "geometric, mean degree 6", Graph.from_edges(n, close_pairs)
    yield "random, mean degree 20", Graph.from_edges(n, random.integers(0, n, (10 * n, 2)))


def measure(graph: Graph, keep_theta: bool) -> str:
    problem = read_problem(Arrays(problem_arrays(graph, range(graph.n))))
    start = time.process_time()
    reduction = reduce_graph(graph, Budget(), keep_theta=keep_theta)
    reduced = time.process_time()
    if reduction.steps:
        replay(problem, Arrays(reduction.steps))
    checked = time.process_time()
    return f"{reduction.kernel.n:>10}{reduced - start:>10.4f}{checked - reduced:>8.2f}"


def main() -> None:
    n = int(sys.argv[1]) if len(sys.argv) > 1 else 200_000
    warm_up_reductions(True)
    warm_up_reductions(False)
    times = f"{'seconds':>10}{'check':>8}"
    print(f"{'':26}{'θ kernel':>10}{times}{'α kernel':>10}{times}")
    for name, graph in graphs(n):
        print(f"{name:26}{measure(graph, True)}{measure(graph, False)}", flush=True)


if __name__ == "__main__":
    main()
