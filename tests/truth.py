"""Independent answers for the tests: brute force, and models written out in full."""

from itertools import combinations, product

import cvxpy as cp
import numpy as np
from hypothesis import strategies as st
from scipy.sparse import csr_array

from lsengine.model.graph import Graph
from lsengine.model.program import Program


def random_graph(n, p, seed, weights="unit"):
    random = np.random.default_rng(seed)
    edges = [pair for pair in combinations(range(n), 2) if random.random() < p]
    values = {
        "unit": np.ones(n),
        "integer": random.integers(-2, 30, n),
        "real": np.exp(random.normal(0, 1.5, n)),
    }[weights]
    return Graph.from_edges(n, edges, values)


def graphs(largest=11, weights=("unit", "unit", "integer", "real"), smallest=1):
    return st.builds(
        random_graph,
        st.sampled_from([*range(largest, smallest - 1, -1), largest, largest - 1]),
        st.sampled_from([0.3, 0.5, 0.2, 0.4, 0.7, 0.85]),
        st.integers(0, 10**6),
        st.sampled_from(weights),
    )


def binary_points(n):
    return np.array(list(product((0.0, 1.0), repeat=n))).reshape(2**n, n)


def stable_sets(graph):
    points = binary_points(graph.n)
    return points[((points @ graph.adjacency) * points).sum(axis=1) == 0]


def alpha(graph):
    return (stable_sets(graph) @ graph.weights).max()


def random_program(n, seed):
    """Rows of every kind and scale, mostly built around a 0-1 point that they admit."""
    random = np.random.default_rng(seed)
    m = int(random.integers(1, 6))
    matrix = random.integers(-4, 10, (m, n)) * (random.random((m, n)) < 0.6).astype(float)
    middle = matrix @ random.integers(0, 2, n) + (random.random(m) < 0.1) * random.integers(
        -9, 9, m
    )
    kinds = random.choice(["<=", ">=", "range", "="], m, p=[0.4, 0.3, 0.15, 0.15])
    lower = np.where(kinds == "<=", -np.inf, middle - (kinds != "=") * random.integers(0, 4, m))
    upper = np.where(kinds == ">=", np.inf, middle + (kinds != "=") * random.integers(0, 4, m))
    scales = 2.0 ** random.choice([0, 0, -10, 25], m)  # the products are short decimals
    costs = random.integers(-9, 20, n) * random.choice([1, 1, 0.37, 1000])
    constant, maximise = float(random.choice([0, 0, 7, -100.5])), bool(random.integers(2))
    rows = csr_array(matrix * scales[:, None])
    return Program(costs.astype(float), constant, maximise, rows, lower * scales, upper * scales)


def best_weight(program):
    """The largest `weights`ᵀx, or None if no 0-1 point is feasible."""
    points = binary_points(program.n)
    left = points @ program.matrix.toarray().T
    feasible = ((program.lower <= left) & (left <= program.upper)).all(axis=1)
    return (points[feasible] @ program.weights).max() if feasible.any() else None


def written_out_program(program):
    """The largest `weights`ᵀx over the lifted program; -inf if that is infeasible."""
    dense, unit = program.matrix.toarray(), np.eye(program.n)
    matrix = np.vstack([dense, -dense, unit])
    rhs = np.concatenate([program.upper, -program.lower, np.ones(program.n)])
    sizes = np.abs(matrix).max(axis=1)
    sizes = np.where(sizes > 0, sizes, np.abs(rhs))
    kept = np.isfinite(rhs) & (sizes > 0)
    scale = np.abs(program.weights).max() or 1
    matrix, rhs = matrix[kept] / sizes[kept, None], rhs[kept] / sizes[kept]
    return scale * written_out_value(program.weights / scale, [], matrix, rhs)


def product_violation(row, rhs, vertex, side, x, products):
    """(hᵀx - b) x_j or (hᵀx - b)(1 - x_j), multiplied out term by term."""
    total = -rhs * (1 - x[vertex] if side else x[vertex])
    for member, coefficient in enumerate(row):
        if coefficient:
            term = products[member, vertex]
            total = total + coefficient * (x[member] - term if side else term)
    return total


def written_out_value(costs, zeros, matrix, rhs, nonnegative=True):
    """The optimum with every product of every row, by an interior point method."""
    n = len(costs)
    lifted = cp.Variable((n + 1, n + 1), PSD=True)
    x, products = lifted[0, 1:], lifted[1:, 1:]
    rules = [lifted[0, 0] == 1, cp.diag(products) == x]
    rules += [products[i, j] == 0 for i, j in zeros]
    if nonnegative:
        rules.append(lifted >= 0)
    for vertex in range(n) if len(rhs) else ():
        rules.append(matrix @ products[:, vertex] <= rhs * x[vertex])
        rules.append(matrix @ (x - products[:, vertex]) <= rhs * (1 - x[vertex]))
    return cp.Problem(cp.Maximize(costs @ x), rules).solve(solver="CLARABEL")


def theta_of_odd_cycle(length):
    """Lovász's formula."""
    cosine = np.cos(np.pi / length)
    return length * cosine / (1 + cosine)
