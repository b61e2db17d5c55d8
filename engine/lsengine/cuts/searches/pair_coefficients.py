"""The coefficients of `nodal-pair`, which are computed on demand and kept."""

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.exact.stable_set import subgraph_alphas
from lsengine.tuning.shared import SHARED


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
        self._failed_work_limit = np.zeros(len(self.sizes), dtype=np.float32)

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

        It is the mean of the computed entries of that size, or lies between those of other sizes.
        """
        all_sizes = np.arange(len(self._allowed_by))
        computed = self.computed
        if not computed.any():
            return np.zeros(len(all_sizes))
        counts = np.bincount(self.sizes[computed])
        totals = np.bincount(self.sizes[computed], self.lower[computed])
        known = np.flatnonzero(counts)
        return np.interp(all_sizes, known, totals[known] / counts[known])

    def compute(self, entries: Integers, targets: Integers, work: float, budget: Budget) -> None:
        """Raise the lower bound of each entry until it is exact or reaches its target.

        The entries are taken in the given order until about this much work is done. What one costs
        is not known at first, so they come in batches that grow.
        """
        work_limit = SHARED.stretch_share * work  # so that one entry cannot hold up all
        entries, targets = self._entries_to_search(entries, targets, work_limit)
        largest_batch = SHARED.steps_per_slice // len(self._adjacency)
        done = spent = 0
        batch_size = 1
        while done < len(entries) and spent < work and not budget.spent():
            batch = entries[done : done + batch_size]
            goals = targets[done : done + batch_size]
            lower, exact, work_done = subgraph_alphas(
                self._adjacency, self.members(batch), self.lower[batch], goals, work_limit, budget
            )
            self.lower[batch] = lower
            self.exact[batch] = exact
            self._failed_work_limit[batch[~exact & (lower < goals)]] = work_limit
            spent += work_done
            done += batch_size
            affordable = (work - spent) * done / (spent + 1)
            batch_size = 1 + int(min(affordable, SHARED.growth * done, largest_batch))

    def _entries_to_search(
        self, entries: Integers, targets: Integers, work_limit: float
    ) -> tuple[Integers, Integers]:
        """Each of these entries once, in the given order, with the largest of its targets.

        Left out are those that are exact, and those that failed at nearly this limit before.
        """
        distinct, first, same = np.unique(entries, return_index=True, return_inverse=True)
        largest_targets = np.zeros(len(distinct), dtype=np.int64)
        np.maximum.at(largest_targets, same, targets)
        may_succeed = SHARED.growth * self._failed_work_limit[distinct] <= work_limit
        wanted = ~self.exact[distinct] & may_succeed
        order = np.argsort(first)
        order = order[wanted[order]]
        return distinct[order], largest_targets[order]
