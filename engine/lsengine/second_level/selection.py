"""Choosing the blocks Y_j, and the rows of each, where the whole model would be too large.

Y_j is x_j times the moment matrix of the stable sets that hold j, so its violation grows with x_j.
A row a matters in proportion to X_aj. A few blocks with nearly all their rows lower the bound more
than many blocks with a few rows each.
"""

from collections.abc import Sequence

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.symmetry.automorphisms import PermutationGroup, stabiliser
from lsengine.presolve.symmetry.reduced_model import reduction_pays
from lsengine.second_level.blocks import VertexBlock
from lsengine.tuning.cuts import SECOND_LEVEL

TIE_BREAK = 1e-12


class BlockCandidates:
    """All blocks of a graph's second level: one for each vertex, or for each orbit of a group.

    The *size* of some blocks is the number of entries in their lower triangles. A block that will
    be split by its stabiliser counts for less.

    Args:
        known: Blocks that are in use, whose stabilisers need not be found again.

    Attributes:
        whole_size: The size of all blocks with all their rows.
    """

    def __init__(
        self,
        graph: Graph,
        group: PermutationGroup | None,
        budget: Budget,
        known: Sequence[VertexBlock] = (),
    ) -> None:
        self._graph = graph
        centres = np.arange(graph.n) if group is None else np.unique(group.representatives)
        # A vertex without non-neighbours has the block x_j ≥ 0, which the first level implies.
        centres = centres[graph.degrees[centres] < graph.n - 1]
        self._count = len(centres)
        self._stabilisers = _stabilisers(graph, group, centres, budget, known)
        self._centres = np.array(list(self._stabilisers), dtype=np.int64)
        self._is_possible = ~graph.adjacency[self._centres]
        self._is_possible[np.arange(len(self._centres)), self._centres] = False
        self._savings = np.array([_saving(one) for one in self._stabilisers.values()])
        self.whole_size = self._size(self._is_possible)

    def __len__(self) -> int:
        return self._count

    def size_of(self, blocks: Sequence[VertexBlock]) -> float:
        return self._size(self._rows_of(blocks))

    def is_whole(self, blocks: Sequence[VertexBlock]) -> bool:
        """Whether these are all blocks with all their rows."""
        rows = sum(len(block.members) for block in blocks)
        return len(blocks) == len(self) and rows == np.count_nonzero(self._is_possible)

    def all_blocks(self) -> list[VertexBlock]:
        return self._blocks(self._is_possible)

    def heaviest(
        self, products: Floats, most_size: float, kept: Sequence[VertexBlock]
    ) -> list[VertexBlock]:
        """The `kept` blocks, and as many more blocks and rows as fit, the heaviest in X first."""
        if self.whole_size <= most_size:
            return self.all_blocks()
        scores = self._scores(products)
        old = self._rows_of(kept)
        thresholds = np.unique(scores[self._is_possible])
        low, high = 0, len(thresholds)  # the rows from `high` on are known to fit
        while low < high:
            middle = (low + high) // 2
            if self._size(old | (scores >= thresholds[middle])) <= most_size:
                high = middle
            else:
                low = middle + 1
        if high == len(thresholds):
            return list(kept)
        return self._blocks(old | (scores >= thresholds[high]))

    def _scores(self, products: Floats) -> Floats:
        """For each centre j and row a, the lesser of their weights, each relative to its mean.

        A score depends on X and on the weights alone, so a stabiliser keeps the rows it selects.
        """
        weights = np.maximum(self._graph.weights, 0)
        tiny = np.finfo(np.float64).tiny
        shares = np.maximum(products.diagonal(), 0) * weights
        of_centres = shares[self._centres] / (shares.mean() + tiny)
        columns = np.maximum(products[self._centres], 0) * weights * self._is_possible
        means = columns.sum(axis=1) / self._is_possible.sum(axis=1)
        of_rows = columns / (means[:, None] + tiny) * SECOND_LEVEL.row_preference
        # Many rows have no weight. They follow block by block, so that a stage can be filled.
        ranks = np.argsort(np.argsort(of_centres, kind="stable"))
        scores = np.minimum(of_centres[:, None], of_rows) + TIE_BREAK * ranks[:, None]
        return np.where(self._is_possible, scores, -1.0)

    def _size(self, has_row: Booleans) -> float:
        counts = has_row.sum(axis=1)
        sizes = np.where(counts > 0, (counts + 1) * (counts + 2) / 2, 0)
        return float(sizes @ self._savings)

    def _rows_of(self, blocks: Sequence[VertexBlock]) -> Booleans:
        has_row = np.zeros((self._graph.n, self._graph.n), dtype=np.bool_)
        for block in blocks:
            has_row[block.centre, block.members] = True
        return has_row[self._centres]

    def _blocks(self, has_row: Booleans) -> list[VertexBlock]:
        return [
            VertexBlock.of(centre, np.flatnonzero(rows), group.generators)
            for (centre, group), rows in zip(self._stabilisers.items(), has_row, strict=True)
            if rows.any()
        ]


def _stabilisers(
    graph: Graph,
    group: PermutationGroup | None,
    centres: Integers,
    budget: Budget,
    known: Sequence[VertexBlock],
) -> dict[int, PermutationGroup]:
    """The stabiliser of each centre. One that is not found in time is left out, with its block."""
    if group is None:
        return dict.fromkeys(centres.tolist(), PermutationGroup.trivial(graph.n))
    found = {block.centre: PermutationGroup(block.generators) for block in known}
    for centre in centres.tolist():
        if centre in found or budget.spent():
            continue
        if (one := stabiliser(graph, group, centre, budget)) is not None:
            found[centre] = one
    return dict(sorted(found.items()))


def _saving(group: PermutationGroup) -> float:
    """About what share of a block's time and memory is left once this stabiliser has split it."""
    if not reduction_pays(group):
        return 1.0
    share = SECOND_LEVEL.cost_of_split_entry * group.orbit_count / len(group.representatives)
    return min(max(share, SECOND_LEVEL.least_share_after_split), 1.0)
