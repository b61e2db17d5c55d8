"""The coefficients of `nodal-pair`, which are computed on demand and kept."""

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.exact.subgraphs import subgraph_alphas
from lsengine.threads import parallel_map
from lsengine.tuning.cuts import NODAL_PAIRS


class PairCoefficients:
    """A table of what is known of α(G[U]), for the sets U of all pairs of vertices i and j.

    The entry i (n + 1) + j stands for U = Γ(i) ∖ (Γ(j) ∪ {j}). With j = n, it stands for U = Γ(i).

    Attributes:
        sizes: |U| for each entry.
        lower: A lower bound on α(G[U]) for each entry.
        exact: Whether each of these bounds is α(G[U]) itself.
    """

    def __init__(self, adjacency: Booleans) -> None:
        n = len(adjacency)
        self._adjacency = adjacency
        non_neighbours = ~adjacency & ~np.eye(n, dtype=np.bool_)
        self._allowed_by = np.vstack([non_neighbours, np.ones(n, dtype=np.bool_)])
        sizes = adjacency.astype(np.float32) @ self._allowed_by.T.astype(np.float32)
        self.sizes = sizes.astype(np.int32).ravel()
        self.lower = np.minimum(self.sizes, 1)
        self.exact = self.sizes <= 1
        self._failed_node_limit = np.zeros(len(self.sizes), dtype=np.float32)

    @property
    def computed(self) -> Booleans:
        """Which entries are exact because of a search, and not just because U is tiny."""
        return self.exact & (self.sizes > 1)

    def members(self, entries: Integers) -> Booleans:
        """A row for each of these entries, which marks the vertices of its U."""
        centres, vertices = np.divmod(entries, len(self._allowed_by))
        members: Booleans = self._adjacency[centres] & self._allowed_by[vertices]
        return members

    def estimates_by_size(self) -> Floats:
        """An estimate of α(G[U]) for each |U| from 0 to n. It decides only what is computed first.

        It is the least-squares line through the computed entries, over the logarithm of |U|.
        """
        computed = self.computed
        log_sizes = np.log(np.arange(len(self._allowed_by)) + NODAL_PAIRS.size_offset)
        if not computed.any():
            return np.zeros(len(log_sizes))
        alphas = self.lower[computed]
        samples = log_sizes[self.sizes[computed]]
        centred = samples - samples.mean()
        slope = centred @ alphas / (centred @ centred + NODAL_PAIRS.slope_regularisation)
        estimates: Floats = alphas.mean() + slope * (log_sizes - samples.mean())
        return estimates

    def compute(self, entries: Integers, targets: Integers, nodes: float, budget: Budget) -> None:
        """Raise the lower bound of each entry until it is exact or reaches its target.

        The entries are taken in the given order, in batches, until about `nodes` are spent.
        """
        node_limit = nodes * NODAL_PAIRS.node_share_per_coefficient
        entries, targets = self._entries_to_search(entries, targets, node_limit)

        def search(task: Integers) -> int:
            own = entries[task]
            lower, exact, nodes_spent = subgraph_alphas(
                self._adjacency,
                self.members(own),
                self.lower[own],
                targets[task],
                node_limit,
                budget,
            )
            self.lower[own] = lower
            self.exact[own] = exact
            failed = ~exact & (lower < targets[task])
            self._failed_node_limit[own[failed]] = node_limit
            return nodes_spent

        done = spent = 0
        batch_size = NODAL_PAIRS.least_batch
        while done < len(entries) and spent < nodes and not budget.spent():
            batch = np.arange(done, min(done + batch_size, len(entries)))
            task_count = max(batch_size // NODAL_PAIRS.entries_per_task, NODAL_PAIRS.least_tasks)
            tasks = np.array_split(batch, min(task_count, NODAL_PAIRS.most_tasks))
            spent += sum(parallel_map(search, tasks, budget))
            done += batch_size
            affordable = max((nodes - spent) * done / (spent + 1), NODAL_PAIRS.least_batch)
            largest = min(NODAL_PAIRS.batch_growth * done, NODAL_PAIRS.largest_batch)
            batch_size = int(min(affordable, largest))

    def _entries_to_search(
        self, entries: Integers, targets: Integers, node_limit: float
    ) -> tuple[Integers, Integers]:
        """Each of these entries once, in the given order, with the largest of its targets.

        Left out are those that are exact, and those that failed at nearly this node limit before.
        """
        distinct, first, same = np.unique(entries, return_index=True, return_inverse=True)
        largest_targets = np.zeros(len(distinct), dtype=np.int64)
        np.maximum.at(largest_targets, same, targets)
        may_succeed = NODAL_PAIRS.retry_factor * self._failed_node_limit[distinct] <= node_limit
        wanted = ~self.exact[distinct] & may_succeed
        order = np.argsort(first)
        order = order[wanted[order]]
        return distinct[order], largest_targets[order]
