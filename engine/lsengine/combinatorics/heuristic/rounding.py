"""Rounding the matrix X of a semidefinite solution to a feasible 0-1 point."""

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.jit import compiled
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem, Solution
from lsengine.model.program import Program
from lsengine.tuning.combinatorics import GREEDY

# This keeps a division by x_j = 0 finite.
_SMALLEST_DIVISOR = 1e-9


def round_solution(
    problem: Problem, products: Floats, random: np.random.Generator
) -> Solution | None:
    """The best feasible point among several roundings of X. For a graph there always is one."""
    if isinstance(problem, Graph):
        points = _greedy_stable_sets(problem, products, random)
        return Solution.of(problem, points[np.argmax(points @ problem.weights)])
    points = np.unique(_round_at_thresholds(products, random), axis=0)
    best = problem.first_feasible(points[np.argsort(-(points @ problem.weights))])
    if best is None:
        return None
    return Solution.of(problem, _improve_by_flips(problem, best, products.diagonal()))


def _round_at_thresholds(products: Floats, random: np.random.Generator) -> Booleans:
    """Round x, and some columns X_j / x_j, which are x given x_j = 1, at several thresholds."""
    x = products.diagonal()
    largest = np.argsort(-x)[: GREEDY.starts]
    conditional = products[largest] / np.maximum(x[largest], _SMALLEST_DIVISOR)[:, None]
    points = np.vstack([x, conditional])
    evenly_spaced = np.linspace(0, 1, GREEDY.thresholds + 2)[1:-1]
    thresholds = [*evenly_spaced, *random.random((GREEDY.thresholds, len(x)))]
    return np.vstack([points > threshold for threshold in thresholds])


def _improve_by_flips(program: Program, point: Booleans, x: Floats) -> Booleans:
    """Flip each variable that gains, if the rows allow it. Those farthest from x come first."""
    columns = program.matrix.tocsc()
    improved = point.copy()
    activity = program.matrix @ point
    for variable in np.argsort(-np.abs(x - point)):
        direction = -1 if point[variable] else 1
        entries = slice(columns.indptr[variable], columns.indptr[variable + 1])
        rows = columns.indices[entries]
        new_activity = activity[rows] + direction * columns.data[entries]
        holds = (program.lower[rows] <= new_activity) & (new_activity <= program.upper[rows])
        if direction * program.weights[variable] > 0 and holds.all():
            improved[variable] = not point[variable]
            activity[rows] = new_activity
    # The activities have rounding errors, so the result is checked again.
    return point if program.first_feasible(improved[None]) is None else improved


def _greedy_stable_sets(graph: Graph, products: Floats, random: np.random.Generator) -> Booleans:
    """Several stable sets that are built greedily from X, as the rows of a matrix.

    X_ij can be read as the probability that i and j are both chosen. A set S starts at a vertex
    with a large x_i, and grows by the candidate j with the largest Σ_{i ∈ S} X_ij, times noise.
    """
    count = max(1, min(GREEDY.starts, graph.n))
    noise = 1 + GREEDY.noise * random.random((count, graph.n))
    start_scores = products.diagonal() * (1 + GREEDY.noise * random.random(graph.n))
    starts = np.argsort(-start_scores)[: GREEDY.starts]
    sets = np.zeros((count, graph.n), dtype=np.bool_)
    _grow_stable_sets(graph.adjacency, graph.weights > 0, products, noise, starts, sets)
    return sets


@compiled
def _grow_stable_sets(
    adjacency: Booleans,
    has_weight: Booleans,
    products: Floats,
    noise: Floats,
    starts: Integers,
    sets: Booleans,
) -> None:
    """Fill a row of `sets` for each start, using only the vertices of positive weight."""
    n = len(has_weight)
    candidates = np.empty(n, dtype=np.int64)
    scores = np.empty(n)
    for row in range(len(starts)):
        count = 0
        chosen = -1
        for vertex in range(n):
            scores[vertex] = 0.0
            if has_weight[vertex]:
                candidates[count] = vertex
                count += 1
                if chosen < 0 or vertex == starts[row]:
                    chosen = vertex
        while chosen >= 0:
            sets[row, chosen] = True
            kept = 0
            next_chosen = -1
            for index in range(count):
                vertex = candidates[index]
                if vertex != chosen and not adjacency[chosen, vertex]:
                    candidates[kept] = vertex
                    kept += 1
                    scores[vertex] += products[chosen, vertex] * noise[row, vertex]
                    if next_chosen < 0 or scores[vertex] > scores[next_chosen]:
                        next_chosen = vertex
            count = kept
            chosen = next_chosen
