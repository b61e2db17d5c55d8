"""Graphs with planted structure for the reduction rules, and an exact α for them."""

from functools import cache
from itertools import combinations, product

import numpy as np

from checking import checkers_problem
from lscheck.arrays import Arrays
from lscheck.rules import reduction
from lsengine.model.graph import Graph
from lsengine.model.weights import rounded_up_to_grid


def planted_graph(seed, core=9, plantings=3):
    """A random graph with twins, crowns, cliques and subdivided edges added, in a random order."""
    random = np.random.default_rng(seed)
    n = core
    density = random.uniform(2, 6) / core
    edges = [pair for pair in combinations(range(n), 2) if random.random() < density]
    for kind in random.choice(["twin", "crown", "clique", "subdivision"], plantings):
        some = random.choice(n, random.integers(2, 4), replace=False).tolist()
        if kind == "twin":
            edges += [(sum(edge) - some[0], n) for edge in edges if some[0] in edge]
            n += 1
        elif kind == "crown":
            size = len(some) + int(random.integers(-1, 2))
            edges += product(some, range(n, n + size))
            n += size
        elif kind == "clique":
            edges += combinations([*some, n], 2)
            n += 1
        else:
            edges += [(some[0], n), (some[1], n)]
            n += 1
    weights = [
        np.ones(n),
        random.integers(0, 4, n).astype(float),
        random.integers(5, 9, n).astype(float),
        rounded_up_to_grid(np.exp(random.normal(0, 0.5, n)))[0],
    ][seed % 4]
    return Graph.from_edges(n, random.permutation(n)[np.array(edges)], weights)


def exact_alpha(graph):
    """α of a `Graph` or of the checker's `Problem`, by trying both choices for each vertex."""
    weights = graph.weights.tolist()
    rows = graph.adjacency if isinstance(graph, Graph) else graph.matrix
    masks = [sum(1 << other for other in np.flatnonzero(row).tolist()) for row in rows]

    @cache
    def best(free):
        if not free:
            return 0.0
        vertex = free.bit_length() - 1
        rest = free ^ (1 << vertex)
        return max(best(rest), weights[vertex] + best(rest & ~masks[vertex]))

    return best((1 << graph.n) - 1)


def replay(graph, steps):
    """The checker's kernel and offset. The labels are the graph's vertex numbers."""
    problem = checkers_problem(graph, exact=True)
    return reduction.replay(problem, Arrays(steps)) if steps else (problem, 0)
