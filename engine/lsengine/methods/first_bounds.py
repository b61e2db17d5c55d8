"""The steps to start from, which need no solver."""

import numpy as np

from lsengine.combinatorics.heuristic.first_fit import greedy_clique_partition, greedy_stable_set
from lsengine.formulations.cliques import CLIQUE, set_packing_rows
from lsengine.methods.step import Step
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem, Solution
from lsengine.proof.linear import certify_linear, trivial_linear_certificate


def trivial_step(problem: Problem) -> Step:
    """The sum of the positive weights, and no incumbent."""
    return Step(problem.n, trivial_linear_certificate(problem.weights))


def greedy_step(graph: Graph) -> Step:
    """A greedy stable set, and the sum of the largest weights in a greedy partition into cliques.

    Clique rows follow from Y ⪰ 0, so this bound is never below a semidefinite relaxation's value.

    >>> step = greedy_step(Graph.from_edges(3, [(0, 1), (1, 2)], [1, 2, 3]))
    >>> step.bound, step.incumbent.value
    (4.0, 4.0)
    """
    heaviest = greedy_clique_partition(graph)
    members = np.flatnonzero(heaviest >= 0)
    sizes = np.bincount(heaviest[members], minlength=graph.n)
    members = members[sizes[heaviest[members]] > 1]  # a single vertex needs no row
    members = members[np.argsort(heaviest[members], kind="stable")]
    cliques = np.flatnonzero(sizes > 1)
    starts = np.append(0, np.cumsum(sizes[cliques]))
    rows = set_packing_rows(CLIQUE, graph.n, starts, members)
    proof = certify_linear(graph.weights, rows, graph.weights[cliques])
    return Step(graph.n, proof, Solution.of(graph, greedy_stable_set(graph)))
