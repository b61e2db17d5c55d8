"""From the dual matrices S_j to the quadratic polynomial that stands for them in weak duality.

With v = (1, x), the cubic polynomial Σ_j x_j vᵀS_j v is not negative at any stable set, because
each S_j is semidefinite. At an optimum its coefficients of degree three are ≤ 0, and those terms
could simply be dropped. A solver leaves some of them slightly positive, and there are too many to
charge them all.

So the coefficient of each x_j x_a x_b is spread evenly over the entries of the blocks in which that
product stands. Call the results E_j. A stable set of at most k vertices that holds j and a holds at
most k - 2 others, and so

    Σ_b E_j[a, b] x_j x_a x_b ≤ x_j x_a · (the sum of the k - 2 largest positive E_j[a, b]).

That leaves a quadratic polynomial, which is not negative at any stable set of at most k vertices.
With symmetry, the same holds for its mean over the images of the set.
"""

import math
from dataclasses import replace

import numpy as np

from lsengine.arrays import EPSILON, Floats, Integers
from lsengine.model.vertex_duals import SecondLevelProof
from lsengine.second_level.blocks import VertexBlock, VertexBlocks
from lsengine.second_level.duals import values_on_orbitals
from lsengine.threads import map_in_batches

# `verify` rounds each entry of each S_j up, in all by less than this share of the total size of
# the largest S_j, times their number.
CHECKER_ROUNDING = 2.0**-56
# A sum of weights exceeds the bound beyond doubt if it does so by this share.
WEIGHT_MARGIN = 1e-9


def most_vertices_needed(weights: Floats, bound: float) -> int:
    """The least k such that any k vertices of positive weight weigh more than the bound.

    If some stable set weighed more than the bound, then one of at most k vertices would. So it is
    enough to prove this bound, or a lower one, for the sets of at most k vertices.

    >>> most_vertices_needed(np.ones(10), 3.5)
    4
    """
    lightest = np.cumsum(np.sort(weights[weights > 0]))
    return min(len(lightest), 1 + int(np.count_nonzero(lightest <= bound * (1 + WEIGHT_MARGIN))))


def with_quadratic(
    blocks: VertexBlocks, proof: SecondLevelProof, threads: int = 1
) -> SecondLevelProof:
    """The proof, with the quadratic polynomial that its matrices show not to be negative."""
    numbers = range(len(blocks.blocks))

    def matrix_of(number: int) -> Floats:
        return values_on_orbitals(proof.duals[number], blocks.blocks[number])

    matrices = map_in_batches(matrix_of, numbers, threads)
    margin = _rounding_margin(blocks, matrices)
    sums = blocks.sums_by_variable(matrices) + margin * blocks.occurrences

    first_triple = blocks.first_triple
    excess = np.zeros(blocks.size + 1)  # ZERO is -1, and so picks the extra last place
    excess[first_triple:-1] = np.maximum(sums[first_triple:], 0) / blocks.occurrences[first_triple:]

    def charges_of(number: int) -> tuple[Integers, Floats]:
        variables = blocks.variables[blocks.spans[number]]
        return _charges(blocks.blocks[number], variables, excess, proof.most_vertices - 2)

    coefficients = sums[:first_triple].copy()
    for pairs, charges in map_in_batches(charges_of, numbers, threads):
        np.add.at(coefficients, pairs, charges)
    return replace(proof, quadratic=coefficients)


def _charges(
    block: VertexBlock, variables: Integers, excess: Floats, others: int
) -> tuple[Integers, Floats]:
    """For each orbit of rows a, the variable x_j x_a and the `others` largest excesses in them."""
    rows, copies = np.unique(block.orbitals.first_rows[1:], return_counts=True)
    labels = block.orbitals.labels
    entries = excess[variables][labels[rows]]
    entries.sort(axis=1)
    largest = entries[:, max(block.order - others, 0) :]
    return variables[labels[0, rows]], copies * largest.sum(axis=1)


def _rounding_margin(blocks: VertexBlocks, matrices: list[Floats]) -> float:
    """A number that is added to each entry, so that no rounding error can make a charge too low.

    An entry is a sum of at most m products, where m is the order, and then goes into sums of at
    most m entries. Each of these is off by at most about m u times the largest entry.
    """
    total = largest = 0.0
    for block, values in zip(blocks.blocks, matrices, strict=True):
        sizes = np.abs(values)
        total = max(total, len(matrices) * float(sizes @ block.orbitals.sizes))
        largest = max(largest, (block.order + 8) * float(sizes.max()))
    margin = 4 * EPSILON * largest + CHECKER_ROUNDING * total
    return margin if math.isfinite(margin) else math.inf
