"""Searches for cliques and near-cliques that a column of X violates."""

import numpy as np

from lsengine.arrays import Booleans
from lsengine.combinatorics.exact.max_weight_clique import max_weight_clique
from lsengine.combinatorics.heuristic.near_cliques import (
    FixedPoint,
    extend_near_cliques,
    find_near_cliques,
    fixed_point,
)
from lsengine.cuts.searches.columns import ColumnSubproblem, FoundRows, search_columns
from lsengine.cuts.searches.protocol import SeparatedRows, SeparationRequest, Separator
from lsengine.formulations.cliques import CLIQUE
from lsengine.model.graph import Graph
from lsengine.model.rows import NEAR_CLIQUE, Rows
from lsengine.tuning.cuts import COLUMN_SEARCH

# In this order, the index of a row's family is 1 if it is a clique, and 0 if not.
FAMILIES = (NEAR_CLIQUE, CLIQUE)


class NearCliqueSeparator(Separator):
    """Tabu search for any set C that violates X_j(C) - Σ_{k < l ∈ C} X_kl ≤ x_j.

    It also looks for those that violate the same row's product with 1 - x_j.

    With two vertices in C, these are the triangle inequalities of Padberg, "The Boolean quadric
    polytope: some characteristics, facets and relatives" (1989).
    """

    def find(self, request: SeparationRequest) -> SeparatedRows:
        pair_costs = fixed_point(request.products)
        np.fill_diagonal(pair_costs, 0)

        def search(subproblem: ColumnSubproblem) -> FoundRows:
            sets = _tabu_search(self._adjacency, pair_costs, subproblem, request.threshold)
            return _extended_rows(self._adjacency, sets, subproblem)

        return search_columns(request, FAMILIES, search)


class CliqueSeparator(Separator):
    """A search for cliques C that violate X_j(C) ≤ x_j.

    It also looks for those that violate the same row's product with 1 - x_j.

    It is the tabu search for near-cliques, with the largest cost on each pair that is no edge. Once
    cuts are scarce, the effort goes to branch and bound instead, which makes the search exact.
    """

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._pair_costs = fixed_point(graph.complement().adjacency.astype(np.float64))

    @classmethod
    def is_needed_beside(cls, listed: Rows) -> bool:
        return not listed.report.all_cliques

    def find(self, request: SeparationRequest) -> SeparatedRows:
        def search(subproblem: ColumnSubproblem) -> FoundRows:
            if request.cuts_are_scarce:
                sets, complete = self._search_exactly(subproblem, request.threshold)
            else:
                sets = self._search_heuristically(subproblem, request.threshold)
                complete = False
            rows = _extended_rows(self._adjacency, sets, subproblem)
            kept = rows.family_of == FAMILIES.index(CLIQUE)
            return FoundRows(rows.members[kept], rows.rhs[kept], rows.family_of[kept], complete)

        return search_columns(request, FAMILIES, search)

    def note(self, *, exact: bool) -> str | None:
        if exact:
            return "cliques were separated exactly, so this is the bound of all maximal cliques"
        return (
            "the search for cliques was not exhaustive; the bound is proven but may be above "
            "that of all maximal cliques"
        )

    def _search_heuristically(self, subproblem: ColumnSubproblem, threshold: float) -> Booleans:
        return _tabu_search(self._adjacency, self._pair_costs, subproblem, threshold)

    def _search_exactly(
        self, subproblem: ColumnSubproblem, threshold: float
    ) -> tuple[Booleans, bool]:
        """The sets of a brief tabu search and of branch and bound, and if that was complete."""
        sets = self._search_heuristically(subproblem._replace(effort=1), threshold)
        cutoff = subproblem.scale + threshold
        nodes = int(COLUMN_SEARCH.clique_nodes * subproblem.effort)
        clique, complete = max_weight_clique(self._adjacency, subproblem.weights, cutoff, nodes)
        if clique is not None:
            sets = np.vstack([sets, clique])
        return sets, complete


def _tabu_search(
    adjacency: Booleans, pair_costs: FixedPoint, subproblem: ColumnSubproblem, threshold: float
) -> Booleans:
    """The violated near-cliques that tabu search finds, as the rows of a matrix."""
    best = subproblem.empty_best_sets()
    find_near_cliques(
        adjacency,
        pair_costs,
        subproblem.weights,
        rhs=subproblem.scale,
        threshold=threshold,
        walks=subproblem.tries,
        random_state=subproblem.random_state,
        best=best,
    )
    return FoundRows.of(best).members


def _extended_rows(adjacency: Booleans, sets: Booleans, subproblem: ColumnSubproblem) -> FoundRows:
    """The rows of these sets, each extended greedily by vertices that are adjacent to all of it.

    Such a vertex strengthens the cut, since it adds no pair that costs anything.
    """
    is_clique = np.zeros(len(sets), dtype=np.bool_)
    if len(sets):
        order = np.argsort(-subproblem.weights, kind="stable")
        adds_a_term = order != subproblem.vertex
        if subproblem.side == 0:
            adds_a_term &= ~adjacency[subproblem.vertex, order]
        extend_near_cliques(adjacency, order[adds_a_term], sets, is_clique)
    return FoundRows(sets, np.ones(len(sets)), family_of=is_clique.astype(np.int64))
