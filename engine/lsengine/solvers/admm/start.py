"""A first primal-dual point for θ of a graph, from its weights and degrees alone.

At the optimum S Y = 0. On a graph without structure, Y and S each have one eigenvalue that is far
above the others, and ADMM needs many iterations to find these from 0. This start has them already.
"""

import numpy as np

from lsengine.arrays import Floats, Singles
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.layout import pack_triangle
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.semidefinite import Model
from lsengine.solvers.admm.scaling import theta_of_random_graph
from lsengine.solvers.protocol import PrimalDualPoint
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import ADMM


def start_from_degrees(graph: Graph, moments: MomentMatrix, model: Model) -> PrimalDualPoint | None:
    """A point at which the first column of Y is in the null space of S, and vice versa.

    With the weights w, and guesses at x and at θ = wᵀx, the matrices are

        Y = [1 xᵀ; x X],  where X_ii = x_i, and X_ij = b_i b_j on the non-edges,
        S = [θ -wᵀ; -w Z],  where Z_ii = w_i, and Z_ij = a_i a_j on the edges.

    The vector a is chosen so that Z x = w, and b so that X w = θ x. Neither matrix need be
    semidefinite. The guesses need positive weights of like size. For others, the result is None.
    """
    n = graph.n
    weights = model.costs / model.typical_cost
    if not SHARED.widest_range * weights.min() > weights.max():
        return None

    edges = graph.adjacency.astype(np.float32)
    non_edges = 1 - edges
    np.fill_diagonal(non_edges, 0)
    x = _guess_x(graph, weights)
    theta = float(weights @ x)

    products = _scale_to_row_sums(non_edges, weights, np.maximum(theta - weights, 0) * x)
    np.fill_diagonal(products, x)
    dual = np.zeros((n + 1, n + 1), dtype=np.float32)
    dual[1:, 1:] = _scale_to_row_sums(edges, x, weights * (1 - x))
    dual[0, 1:] = -weights
    np.fill_diagonal(dual, np.append(theta, weights))
    packed = model.typical_cost * pack_triangle(dual.T).astype(np.float64)
    return PrimalDualPoint(moments.point(products), packed, Cuts.none(model.size), np.zeros(0))


def _guess_x(graph: Graph, weights: Floats) -> Floats:
    """An x that adds up to θ of a random graph, and favours heavy vertices of low degree."""
    n = graph.n
    odds = (n - graph.degrees) / (graph.degrees + 1)
    shares = (weights + SHARED.damping) * odds
    theta = theta_of_random_graph(n, n * (n - 1) // 2 - graph.m)
    x: Floats = np.minimum(theta * shares / shares.sum(), ADMM.start_largest_x)
    return x


def _scale_to_row_sums(pattern: Singles, weights: Floats, sums: Floats) -> Singles:
    """Scale a symmetric 0-1 matrix P in place to a_i P_ij a_j, so that P `weights` is near `sums`.

    This is the symmetric form of Sinkhorn's method. See Knight, Ruiz and Uçar, "A symmetry
    preserving algorithm for matrix scaling" (2014).
    """
    factors = np.ones(len(sums), dtype=np.float32)
    for _ in range(ADMM.start_scaling_steps):
        row_sums = pattern @ (factors * weights).astype(np.float32)
        ratios = np.divide(sums, row_sums, out=np.zeros(len(sums)), where=row_sums > 0)
        factors = np.sqrt(factors * ratios).astype(np.float32)
    pattern *= factors
    pattern *= factors[:, None]
    return pattern
