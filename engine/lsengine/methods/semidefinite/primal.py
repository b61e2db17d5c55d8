"""Turning a solver's last iterate, which is only nearly feasible, into a feasible point.

The tool is *thinning*. If each vertex i of a random stable set is kept with probability p_i, then
x_i becomes p_i x_i, and X_ij becomes p_i p_j X_ij. That keeps Y ⪰ 0, X ≥ 0 and the zeros on the
edges. It also moves the point towards the empty set, which satisfies every row of a graph.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvalsh

from lsengine.arrays import Floats, Integers
from lsengine.cuts.lifting import lift
from lsengine.cuts.separation import separate
from lsengine.methods.semidefinite.lifting import Lifting
from lsengine.model.cuts import Cuts, split_keys
from lsengine.model.graph import Graph
from lsengine.model.layout import pack_triangle
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.primal import PrimalPoint
from lsengine.model.rows import NEAR_CLIQUE, Rows
from lsengine.solvers.protocol import PrimalDualPoint

# Each scan of the listed rows gives this many violated products, which decide the next thinning.
PRODUCTS_PER_SCAN = 20_000
MOST_SCANS = 12
# Thinning aims at this share of the tolerance, so that it seldom has to be repeated.
TOLERANCE_SHARE = 0.9
# The probabilities that are tried for all vertices alike, from 1 down to 0.
COMMON_PROBABILITIES = 1 - np.append(0, np.geomspace(1e-9, 1, 90))


class _Products(NamedTuple):
    """Products of rows at a point. Each is violated by `linear` + `quadratic` - `rhs`.

    Attributes:
        linear, quadratic: The terms in x, and those in the rest of X.
    """

    linear: Floats
    quadratic: Floats
    rhs: Floats
    vertices: Integers
    sides: Integers

    def violations(self, probability: float = 1.0) -> Floats:
        """The violations once all vertices are thinned with this probability."""
        return probability * self.linear + probability**2 * self.quadratic - self.rhs


def feasible_point(
    lifting: Lifting, iterate: PrimalDualPoint, rows: Rows | None, tolerance: float
) -> PrimalPoint | None:
    """A point near the iterate with Y ⪰ 0, or None if none was found.

    For a graph, the point meets the cuts, and all products of the listed rows, within the
    tolerance. The empty set need not be feasible for a program, so its point may violate them.
    """
    products = _made_semidefinite(lifting, iterate.point)
    target = TOLERANCE_SHARE * tolerance
    for _ in range(MOST_SCANS):
        violated, violation = _violated_products(
            lifting.moments, rows, iterate.cuts, products, target
        )
        if violation <= tolerance or not isinstance(lifting.problem, Graph):
            return PrimalPoint(products.diagonal().copy(), pack_triangle(products.T), violation)
        x = products.diagonal().copy()
        probabilities = _cheapest_thinning(lifting, violated, x, target)
        _scale(products, probabilities, probabilities * x)
    return None


def _made_semidefinite(lifting: Lifting, point: Floats) -> Floats:
    """The matrix X of a point near this one that has Y ⪰ 0.

    If Y + εI ⪰ 0, then it is the Gram matrix of vectors v_0, ..., v_n. Dividing v_0 by its length,
    and multiplying v_i by x_i / ((x_i + ε) √(1 + ε)), restores Y_00 = 1 and diag(X) = x. Each x_i
    falls by about ε.
    """
    if lifting.model.nonnegative:
        point = np.maximum(point, 0)
    products = lifting.moments.products(point)
    shift = max(-_least_eigenvalue(lifting, point, products), 0.0)
    x = np.maximum(products.diagonal(), 0)
    if isinstance(lifting.problem, Graph):  # the model takes a negative weight for 0
        x[lifting.problem.weights < 0] = 0
    factors = np.divide(x, (x + shift) * np.sqrt(1 + shift), out=np.zeros_like(x), where=x > 0)
    _scale(products, factors, factors**2 * (x + shift))
    return products


def _scale(products: Floats, factors: Floats, diagonal: Floats) -> None:
    """Multiply each row and each column of X by its factor, and set its diagonal."""
    products *= factors
    products *= factors[:, None]
    np.fill_diagonal(products, diagonal)


def _least_eigenvalue(lifting: Lifting, point: Floats, products: Floats) -> float:
    """That of Y. With symmetry, it is found far sooner in the model's small blocks."""
    model = lifting.model
    if model.row_orbits is None:
        x = products.diagonal()
        return _least_eigenvalue_of(np.block([[1.0, x], [x[:, None], products]]))
    blocks = model.layout.unpack(model.blocks_at(point))
    return min(
        _least_eigenvalue_of(block) / float(model.row_orbits.weights[span.start])
        for block, span in zip(blocks, model.layout.row_spans, strict=True)
    )


def _least_eigenvalue_of(lower_triangle: Floats) -> float:
    values = eigvalsh(lower_triangle, subset_by_index=(0, 0), overwrite_a=True, check_finite=False)
    return float(values[0])


def _violated_products(
    moments: MomentMatrix, rows: Rows | None, cuts: Cuts, products: Floats, target: float
) -> tuple[_Products, float]:
    """The cuts and the most violated products of the listed rows, and the largest violation."""
    if rows is None:
        nothing = np.zeros(0)
        return _Products(nothing, nothing, nothing, cuts.keys, cuts.keys), 0.0
    rows = rows.take(np.flatnonzero(~rows.is_of(NEAR_CLIQUE)))  # these hold only as cuts
    point = moments.point(products)
    found = separate(
        moments,
        rows,
        point,
        known=np.zeros(0, dtype=np.int64),
        threshold=target,
        limit=PRODUCTS_PER_SCAN,
    )
    x_alone = np.zeros(len(point))
    x_alone[moments.variables.diagonal()] = products.diagonal()
    lifted = lift(moments, rows, found.keys)
    both = (lifted, cuts) if len(cuts) else (lifted,)
    matrices = [one.matrix for one in both]
    _, vertices, sides = split_keys(np.concatenate([one.keys for one in both]), moments.n)
    violated = _Products(
        linear=np.concatenate([matrix @ x_alone for matrix in matrices]),
        quadratic=np.concatenate([matrix @ (point - x_alone) for matrix in matrices]),
        rhs=np.concatenate([one.rhs for one in both]),
        vertices=vertices,
        sides=sides,
    )
    return violated, float(violated.violations().max(initial=found.max_violation))


def _cheapest_thinning(lifting: Lifting, violated: _Products, x: Floats, target: float) -> Floats:
    """The probabilities that bring these products within the tolerance, and lose the least weight.

    All vertices get a common probability. What that leaves of the violation of a product with x_j
    is in proportion to p_j, so j may be thinned further, which costs little if x_j is small.
    """
    gains = np.maximum(lifting.problem.weights, 0) * x
    variable_of = lifting.moments.variables.diagonal()  # the vertices of an orbit share theirs
    best = np.zeros(len(x))
    for common in COMMON_PROBABILITIES:
        if common * gains.sum() <= best @ gains:
            break
        violations = violated.violations(common)
        left = np.flatnonzero(violations > target)
        if violated.sides[left].any():
            continue
        further = np.ones(len(x))
        np.minimum.at(further, variable_of[violated.vertices[left]], target / violations[left])
        probabilities = common * further[variable_of]
        if probabilities @ gains > best @ gains:
            best = probabilities
    return best
