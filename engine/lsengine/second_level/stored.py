"""Checking the blocks in a checkpoint, so that a resumed run need not believe them."""

from collections.abc import Sequence

import numpy as np

from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.vertex_duals import (
    Factor,
    SecondLevelProof,
    VertexDual,
)
from lsengine.presolve.symmetry.automorphisms import PermutationGroup, is_automorphism
from lsengine.second_level.blocks import VertexBlock, VertexBlocks
from lsengine.second_level.inequality import with_quadratic


def stored_squares(
    graph: Graph, moments: MomentMatrix, group: PermutationGroup | None, proof: SecondLevelProof
) -> SecondLevelProof | None:
    """A stored proof with its quadratic polynomial, or None if its blocks do not fit the graph."""
    blocks = checked_blocks(graph, group, proof.duals)
    if blocks is None:
        return None
    return with_quadratic(VertexBlocks.of(blocks, moments, group), proof)


def checked_blocks(
    graph: Graph, group: PermutationGroup | None, duals: Sequence[VertexDual]
) -> list[VertexBlock] | None:
    """The blocks of these dual matrices, or None if one does not fit the graph and its group."""
    allowed = np.arange(graph.n) if group is None else group.representatives
    centres = [dual.centre for dual in duals]
    if not centres or len(set(centres)) < len(centres) or not np.isin(centres, allowed).all():
        return None
    if group is None and any(len(dual.generators) for dual in duals):
        return None
    if not all(_has_valid_rows(graph, dual) for dual in duals):
        return None
    blocks = [VertexBlock.of(dual.centre, dual.members, dual.generators) for dual in duals]
    return blocks if all(map(_has_shape_of, duals, blocks)) else None


def _has_valid_rows(graph: Graph, dual: VertexDual) -> bool:
    """Whether the members are non-neighbours of the centre, and the generators keep them all."""
    centre, members = dual.centre, dual.members
    others = np.flatnonzero(~graph.adjacency[centre] & (np.arange(graph.n) != centre))
    if not len(members) or not np.array_equal(members, np.intersect1d(members, others)):
        return False
    return all(
        is_automorphism(graph, generator)
        and generator[centre] == centre
        and np.array_equal(np.sort(generator[members]), members)
        for generator in dual.generators
    )


def _has_shape_of(dual: VertexDual, block: VertexBlock) -> bool:
    if isinstance(dual.matrix, Factor):
        return len(dual.matrix.integers) == block.order
    return len(dual.matrix.values) == len(block.orbitals)
