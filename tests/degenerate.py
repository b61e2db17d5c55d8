"""Small vertex-transitive, regular and line graphs, on which first-order methods tend to stall."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np

from lsengine.model.graph import Graph


def circulant(random):
    n = int(random.integers(8, 50))
    return nx.circulant_graph(n, random.integers(1, n // 2 + 1, random.integers(2, 7)).tolist())


def abelian_cayley(random):
    """A Cayley graph of the product of two cyclic groups."""
    a, b = random.integers(2, 8, 2).tolist()
    steps = random.integers(0, [a, b], (random.integers(2, 7), 2)).tolist()
    points = [(i, j) for i in range(a) for j in range(b)]
    return nx.Graph(((i, j), ((i + s) % a, (j + t) % b)) for i, j in points for s, t in steps)


def nonabelian_cayley(random):
    """A Cayley graph of a dihedral group, or of the symmetric group on four points."""
    k = int(random.integers(4, 25))
    group = [
        tuple((sign * i + shift) % k for i in range(k)) for sign in (1, -1) for shift in range(k)
    ]
    if random.random() < 0.2:
        group = list(permutations(range(4)))
    steps = [group[index] for index in random.integers(0, len(group), random.integers(2, 7))]
    return nx.Graph((g, tuple(g[i] for i in step)) for g in group for step in steps)


def product_of_circulants(random):
    sizes = random.integers(3, 8, 2).tolist()
    factors = [nx.circulant_graph(n, random.integers(1, n // 2 + 1, 2).tolist()) for n in sizes]
    products = (nx.cartesian_product, nx.strong_product, nx.tensor_product)
    return products[random.integers(len(products))](*factors)


def johnson(random):
    """The k-subsets of n points, joined if their intersection has one of some sizes."""
    n, k = [(5, 2), (6, 2), (7, 2), (8, 2), (9, 2), (6, 3), (7, 3), (8, 3)][random.integers(8)]
    sizes = random.integers(0, k, 2)
    pairs = combinations(map(frozenset, combinations(range(n), k)), 2)
    return nx.Graph((a, b) for a, b in pairs if len(a & b) in sizes)


def regular(random):
    degree = int(random.integers(3, 9))
    return nx.random_regular_graph(degree, 2 * int(random.integers(5, 23)), random)


def line_of_regular(random):
    degree = int(random.integers(3, 6))
    return nx.line_graph(nx.random_regular_graph(degree, 2 * int(random.integers(3, 11)), random))


def line_of_random(random):
    n = int(random.integers(6, 20))
    return nx.line_graph(nx.gnm_random_graph(n, int(random.integers(n, 45)), random))


KINDS = (
    circulant,
    abelian_cayley,
    nonabelian_cayley,
    product_of_circulants,
    johnson,
    regular,
    line_of_regular,
    line_of_random,
)


def degenerate_graph(seed):
    """A graph of one of these kinds, or its complement, with its vertices in a random order."""
    random = np.random.default_rng(seed)
    graph = KINDS[seed % len(KINDS)](random)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    if random.random() < 0.3:
        graph = nx.complement(graph)
    number = dict(zip(graph, random.permutation(len(graph)).tolist(), strict=True))
    return Graph.from_edges(len(graph), [(number[a], number[b]) for a, b in graph.edges])
