"""The model of θ or θ⁺ for a graph with symmetry, with one variable for each orbit.

If a group keeps a relaxation, then the mean of an optimal Y over the group is optimal too. So Y may
be taken to be invariant, and is semidefinite if and only if its small blocks are. See Gatermann
and Parrilo, "Symmetry groups, semidefinite programs, and sums of squares" (2004).
"""

from dataclasses import dataclass

import numpy as np

from lsengine.arrays import Integers
from lsengine.budget import Budget
from lsengine.model.blocks import ONE, ZERO, Block
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.semidefinite import Model, RowOrbits
from lsengine.presolve.symmetry.automorphisms import PermutationGroup
from lsengine.presolve.symmetry.decomposition import simple_components
from lsengine.presolve.symmetry.orbitals import Orbitals
from lsengine.presolve.symmetry.transform import BlockTransform, term_count
from lsengine.tuning.presolve import SYMMETRY


@dataclass(frozen=True, eq=False)
class SymmetryReduction:
    """A reduced model, and how it relates to the matrix Y of the graph.

    The blocks' coefficients are only numerical approximations. So a dual point of `model` proves
    nothing about the graph until `proof/invariant.py` has checked it on the orbitals.

    Attributes:
        orbitals: The orbits of the unordered pairs of rows of Y.
        variables: The variable on each orbital, or ZERO or ONE.
    """

    orbitals: Orbitals
    variables: Integers
    transform: BlockTransform
    moments: MomentMatrix
    model: Model


def reduction_pays(group: PermutationGroup) -> bool:
    """Whether the reduced model is likely to be quicker. Its largest block has a row per orbit."""
    n = len(group.representatives)
    return n >= SYMMETRY.fewest_vertices and group.orbit_count <= SYMMETRY.most_orbits_share * n


def reduce_by_symmetry(
    graph: Graph, group: PermutationGroup, budget: Budget, *, nonnegative: bool
) -> SymmetryReduction | None:
    """The reduced model, or None if it would be too large or could not be found in time."""
    ordered = Orbitals.of(group)
    orbitals = ordered.symmetrised()
    transform = block_transform(ordered, orbitals, budget)
    if transform is None:
        return None

    # The variables are x on each orbit of vertices, and then X on each orbital of non-edges.
    leaders, orbit_of, orbit_sizes = np.unique(
        group.representatives, return_inverse=True, return_counts=True
    )
    rows, columns = orbitals.rows, orbitals.columns
    variables = np.full(len(orbitals), ZERO, dtype=np.int32)
    is_vertex = (rows == 0) | (rows == columns)
    variables[is_vertex] = orbit_of[columns[is_vertex] - 1]
    variables[0] = ONE
    is_non_edge = ~is_vertex & ~graph.adjacency[rows - 1, columns - 1]
    size = len(leaders) + int(np.count_nonzero(is_non_edge))
    variables[is_non_edge] = np.arange(len(leaders), size)

    row_orbits = RowOrbits(
        orbit_of_row=np.append(0, orbit_of + 1)[transform.first_rows],
        weights=transform.row_weights,
        sizes=np.append(1, orbit_sizes),
        non_edges=graph.n * (graph.n - 1) // 2 - graph.m,
    )
    costs = np.maximum(graph.weights[leaders], 0) * orbit_sizes.astype(np.float64)
    blocks = split_blocks(transform, variables)
    model = Model(costs, size, blocks, nonnegative, is_orthogonal=True, row_orbits=row_orbits)
    moments = MomentMatrix(variables[orbitals.labels[1:, 1:]], size)
    return SymmetryReduction(orbitals, variables, transform, moments, model)


def block_transform(
    ordered: Orbitals, unordered: Orbitals, budget: Budget
) -> BlockTransform | None:
    """The map from these orbitals to small blocks; None if it is too dense or was not found."""
    random = np.random.default_rng(0)
    most_terms = SYMMETRY.most_terms_per_entry * ordered.labels.size
    for samples in SYMMETRY.samples_in_each_try:
        components = simple_components(ordered, samples, random)
        if term_count(components) > most_terms:
            return None
        transform = BlockTransform.of(unordered, components)
        if transform.is_accurate(random):
            return transform
        if budget.spent():
            break
    return None


def split_blocks(transform: BlockTransform, variables: Integers) -> tuple[Block, ...]:
    """The small blocks of the invariant matrix that has these variables on its orbitals."""
    blocks = []
    for order, span in zip(transform.layout.orders, transform.layout.spans, strict=True):
        terms = transform.matrix[span].tocoo()
        kept = variables[terms.col] != ZERO
        columns, rows = np.triu_indices(order)  # the lower triangle, by columns
        entries = terms.row[kept]
        blocks.append(
            Block(
                order=order,
                rows=rows[entries].astype(np.int32),
                columns=columns[entries].astype(np.int32),
                variables=variables[terms.col[kept]],
                coefficients=terms.data[kept],
            )
        )
    return tuple(blocks)
