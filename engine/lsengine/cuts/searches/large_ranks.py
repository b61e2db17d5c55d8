"""A search for rank inequalities x(U) ≤ α(G[U]) on sets as large as exact search can afford."""

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.exact.subgraphs import subgraph_alphas
from lsengine.cuts.searches.protocol import Coverage, SeparatedRows, SeparationRequest, Separator
from lsengine.cuts.searches.ranks import RANK
from lsengine.model.graph import Graph
from lsengine.model.rows import Rows
from lsengine.threads import parallel_map
from lsengine.tuning.cuts import LARGE_RANKS


class LargeRankSeparator(Separator):
    """Tries one set U for each point X_j / x_j, and computes α(G[U]) by branch and bound.

    U is grown greedily to be dense and of large weight. All sets have the same size, which is
    adapted as the search goes, so that they take as many nodes as the effort allows.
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

        grown_size = int(LARGE_RANKS.growth_per_round * self._set_size)
        largest_size = min(n, grown_size + LARGE_RANKS.extra_vertices_per_round)
        priorities = points * (1 + LARGE_RANKS.noise * random.random(points.shape))
        positions = self._greedy_positions(priorities, largest_size, request.budget)

        sets = np.zeros(points.shape, dtype=np.bool_)
        ranks = np.zeros(count, dtype=np.int32)
        violated = np.zeros(count, dtype=np.bool_)
        nodes_per_set = LARGE_RANKS.nodes_per_vertex * request.effort * n
        node_limit = LARGE_RANKS.node_limit_factor * nodes_per_set

        def compute_ranks(task: Integers) -> int:
            """Fill in the sets and ranks for these points, and return the nodes that it took."""
            sets[task] = positions[task] < int(self._set_size)
            weights = np.where(sets[task], points[task], 0.0).sum(axis=1)
            targets = np.ceil(weights).astype(np.int64)  # from this rank on, the row holds
            alphas = subgraph_alphas(
                self._adjacency, sets[task], ranks[task], targets, node_limit, request.budget
            )
            ranks[task] = alphas.lower
            violated[task] = alphas.exact & (alphas.lower < targets)
            return alphas.nodes

        batch_size = LARGE_RANKS.tasks_per_batch * LARGE_RANKS.sets_per_task
        for start in range(0, count, batch_size):
            batch = np.arange(start, min(start + batch_size, count))
            tasks = np.array_split(batch, LARGE_RANKS.tasks_per_batch)
            nodes = sum(parallel_map(compute_ranks, tasks, request.budget))
            self._adapt_set_size(nodes_per_set * len(batch) / (nodes + 1), largest_size)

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
        scores = remaining * LARGE_RANKS.base_score_share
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

    def _adapt_set_size(self, allowed_over_spent: float, largest_size: int) -> None:
        """Enlarge the sets if a batch took fewer nodes than it was allowed, or else shrink them."""
        factor = allowed_over_spent**LARGE_RANKS.size_exponent
        factor = min(max(factor, LARGE_RANKS.least_size_factor), LARGE_RANKS.most_size_factor)
        self._set_size = min(max(self._set_size * factor, LARGE_RANKS.least_size), largest_size)
