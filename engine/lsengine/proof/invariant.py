"""Proving a bound for a graph with symmetry, from a dual point of its reduced model.

The blocks of the reduced model are not exact, so the proof does not use them. It takes the square
root Q of the dual matrix, which has one value for each orbital. Whatever these values are, S = Q²
is exactly semidefinite and exactly invariant.
"""

import math

import numpy as np

from lsengine.arrays import EPSILON, Floats
from lsengine.model.blocks import ZERO
from lsengine.model.cuts import Cuts
from lsengine.model.vertex_duals import SecondLevelProof
from lsengine.presolve.symmetry.reduced_model import SymmetryReduction
from lsengine.proof.certificate import DualTerms, weak_duality_bound
from lsengine.proof.sum_of_squares import OrbitalBasis, SumOfSquares


def invariant_certificate(
    reduction: SymmetryReduction, reduced: SumOfSquares
) -> SumOfSquares | None:
    """A certificate for the graph, from one for the reduced model, with nearly the same bound."""
    root = np.zeros(len(reduction.orbitals))
    if reduced.dual is not None:
        root = reduction.transform.square_root(reduced.dual)
    assert reduced.cuts is not None
    return certify_root(reduction, reduced.cuts, root, reduced.multipliers, reduced.second_level)


def certify_root(
    reduction: SymmetryReduction,
    cuts: Cuts,
    root: Floats,
    multipliers: Floats,
    squares: SecondLevelProof | None = None,
) -> SumOfSquares | None:
    """Prove a bound from the values of Q on the orbitals, and from the multipliers λ of the cuts.

    The images of a stable set under the group are stable sets of the same weight. The mean of their
    matrices Y is invariant and satisfies every cut, so weak duality applies to it as in `certify`.
    Each entry of S is a sum of n + 1 products, and is off by at most about n u √(S_ii S_jj).
    """
    if not np.isfinite(root).all() or not np.isfinite(multipliers).all() or (multipliers < 0).any():
        return None
    orbitals, variables = reduction.orbitals, reduction.variables
    used = np.flatnonzero(variables != ZERO)
    sums = (orbitals.sizes * orbitals.square(root))[used]

    leaders, orbit_sizes = np.unique(orbitals.first_rows, return_counts=True)
    row_norms = np.repeat(np.linalg.norm(root[orbitals.labels[leaders]], axis=1), orbit_sizes)
    product_error = (len(row_norms) + 2) * EPSILON * row_norms.sum() ** 2
    terms = DualTerms(
        constant=float(sums[0]),
        constant_size=float(sums[0]),
        linear=np.bincount(variables[used[1:]], sums[1:], reduction.model.size).astype(np.float64),
        linear_size=float(np.abs(sums[1:]).sum()),
        longest_sum=4,
    )
    bound = weak_duality_bound(reduction.model, cuts, multipliers, terms.plus(squares))
    bound += float(product_error)
    if not math.isfinite(bound):
        return None
    basis = OrbitalBasis(orbitals.group.generators, orbitals.rows, orbitals.columns)
    return SumOfSquares(bound, cuts.rows, multipliers, cuts, root, basis, squares)
