"""Time, memory and gap of LP bounds on large sparse graphs, and the time to check them.

python benchmarks/large_lp.py geometric|gnm VERTICES RELAXATION... [--degree 6]

The peak memory is that of the process so far, and includes making the graph.
"""

import argparse
import math
import resource
import time

import numpy as np
from scipy.spatial import KDTree

from lscheck.arrays import Arrays
from lscheck.check import check, read_problem
from lscheck.tree import read_tree
from lsengine.methods.first_bounds import trivial_step
from lsengine.methods.graph_lp import graph_lp
from lsengine.methods.step import Step
from lsengine.methods.task import Task
from lsengine.model.graph import Graph
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.relaxations import RELAXATIONS
from lsengine.tuning.formulations import LARGE_GRAPHS
from lstui.records.arrays import problem_arrays
from lstui.records.trees import tree_arrays


def random_graph(kind: str, n: int, degree: int) -> Graph:
    random = np.random.default_rng(0)
    if kind == "gnm":
        return Graph.from_edges(n, random.integers(n, size=(n * degree // 2, 2)))
    radius = math.sqrt(degree / (math.pi * n))
    points = KDTree(random.random((n, 2)))
    return Graph.from_edges(n, points.query_pairs(radius, output_type="ndarray"))


def solve(graph: Graph, name: str) -> Step:
    *_, last = graph_lp(RELAXATIONS[name], Task(graph), trivial_step(graph))
    return last


def seconds_to_check(graph: Graph, certificate: SumOfSquares) -> float:
    problem = read_problem(Arrays(problem_arrays(graph, range(graph.n))))
    started = time.process_time()
    bound = check(problem, read_tree(Arrays(tree_arrays(certificate.stored()))))
    assert bound <= certificate.bound
    return time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("kind", choices=["geometric", "gnm"])
    parser.add_argument("vertices", type=int)
    parser.add_argument("relaxations", nargs="+")
    parser.add_argument("--degree", type=int, default=6)
    arguments = parser.parse_args()
    graph = random_graph(arguments.kind, arguments.vertices, arguments.degree)
    for name in arguments.relaxations:
        # A small run loads the compiled loops.
        solve(random_graph("geometric", LARGE_GRAPHS.most_dense_vertices + 1, 6), name)
        started = time.process_time()
        state = solve(graph, name)
        seconds = time.process_time() - started
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        certificate = state.proof
        print(
            f"{arguments.kind} n={graph.n} m={graph.m} {name}: {state.stop_reason} after "
            f"{state.effort.iterations} iterations, {seconds:.1f} CPU s, {megabytes:.0f} MB; "
            f"bound {certificate.bound:.1f}, stable set {state.incumbent.value:.0f}, "
            f"gap {certificate.bound / state.incumbent.value - 1:.2%}; "
            f"{len(certificate.rows)} rows checked in {seconds_to_check(graph, certificate):.1f} s",
            flush=True,
        )


if __name__ == "__main__":
    main()
