"""A search for rank inequalities x(U) ≤ α(G[U]) on sets as large as exact search can afford."""

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.exact.stable_set import subgraph_alphas
from lsengine.cuts.searches.protocol import Coverage, SeparatedRows, SeparationRequest, Separator
from lsengine.model.graph import Graph
from lsengine.model.rows import Family, Rows
from lsengine.tuning.combinatorics import GREEDY
from lsengine.tuning.cuts import LARGE_RANKS
from lsengine.tuning.shared import SHARED

RANK = Family("rank", ("rank1",) * 3, ("rank2",) * 3)


class LargeRankSeparator(Separator):
    """Tries one set U for each point X_j / x_j, and computes α(G[U]) by branch and bound.

    U is grown greedily to be dense and of large weight. All sets have the same size, which is
    adapted as the search goes, so that they take as much work as the effort allows.
    """

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._set_size = float(LARGE_RANKS.first_size)

    def find(self, request: SeparationRequest) -> SeparatedRows:
        products = request.products
        n = len(products)
        x = products.diagonal()
        random = np.random.default_rng(request.seed)
        columns = random.permutation(np.flatnonzero(x > request.threshold))
        count = len(columns)
        points = products[columns] / x[columns, None]
        points[np.arange(count), columns] = 0

        largest_size = min(n, int(SHARED.growth * self._set_size))
        priorities = points * (1 + GREEDY.noise * random.random(points.shape))
        positions = self._greedy_positions(priorities, largest_size, request.budget)

        sets = np.zeros(points.shape, dtype=np.bool_)
        ranks = np.zeros(count, dtype=np.int32)
        violated = np.zeros(count, dtype=np.bool_)
        work_per_batch = LARGE_RANKS.batch_size * LARGE_RANKS.work_per_vertex * request.effort * n
        work_limit = SHARED.stretch_share * work_per_batch  # sets vary widely in difficulty
        for start in range(0, count, LARGE_RANKS.batch_size):
            batch = slice(start, start + LARGE_RANKS.batch_size)
            sets[batch] = positions[batch] < int(self._set_size)
            weights = np.where(sets[batch], points[batch], 0.0).sum(axis=1)
            targets = np.ceil(weights).astype(np.int64)  # from this rank on, the row holds
            ranks[batch], exact, work = subgraph_alphas(
                self._adjacency, sets[batch], ranks[batch], targets, work_limit, request.budget
            )
            violated[batch] = exact & (ranks[batch] < targets)
            allowed = work_per_batch * len(targets) / LARGE_RANKS.batch_size
            factor = min(allowed / (work + 1), SHARED.growth) ** LARGE_RANKS.size_exponent
            self._set_size = min(self._set_size * factor, largest_size)

        matrix = csr_array(sets[violated]).astype(np.float64)
        rows = Rows.of(RANK, matrix, ranks[violated].astype(np.float64))
        sides = np.zeros(len(rows), dtype=np.int64)
        return SeparatedRows(rows, columns[violated], sides, Coverage.HEURISTIC)

    def _greedy_positions(self, priorities: Floats, size: int, budget: Budget) -> Integers:
        """For each row of priorities, the position of each vertex in a greedy order.

        The next vertex is the one with the largest product of its priority and its number of
        neighbours among those before it. The order ends after `size` vertices, and all others get
        the position `size`.
        """
        remaining = priorities.astype(np.float32)
        scores = remaining * SHARED.damping
        positions = np.full(priorities.shape, size)
        rows = np.arange(len(priorities))
        for position in range(size):
            if budget.spent():
                break
            entering = scores.argmax(axis=1)
            has_weight = scores[rows, entering] > 0
            positions[rows[has_weight], entering[has_weight]] = position
            remaining[rows, entering] = 0
            scores[rows, entering] = 0
            increase = self._adjacency[entering].astype(np.float32)
            increase *= remaining
            scores += increase
        return positions
