"""Searches for rank inequalities x(U) ≤ α(G[U]) on few vertices, which a column of X violates."""

from collections.abc import Callable

from lsengine.arrays import Booleans, Floats, Words
from lsengine.combinatorics.heuristic.best_sets import BestSets
from lsengine.combinatorics.heuristic.low_rank_sets import find_low_rank_sets
from lsengine.combinatorics.heuristic.odd_holes import find_odd_holes
from lsengine.cuts.searches.columns import ColumnSubproblem, FoundRows, search_columns
from lsengine.cuts.searches.protocol import SeparatedRows, SeparationRequest, Separator
from lsengine.model.rows import Family

HOLE = Family("odd-hole", ("hole1",) * 3, ("hole2",) * 3)
RANK = Family("rank", ("rank1",) * 3, ("rank2",) * 3)

# A function with the arguments of `find_odd_holes`.
_SeparationHeuristic = Callable[[Booleans, Floats, float, int, Words, BestSets], None]


class LowRankSeparator(Separator):
    """A search for sets U that are grown greedily for as long as α(G[U]) stays small."""

    def find(self, request: SeparationRequest) -> SeparatedRows:
        return _search_with(find_low_rank_sets, RANK, self._adjacency, request)


class OddHoleSeparator(Separator):
    """A search for odd holes. A stable set has at most k of the 2k + 1 vertices of such a cycle."""

    def find(self, request: SeparationRequest) -> SeparatedRows:
        return _search_with(find_odd_holes, HOLE, self._adjacency, request)


def _search_with(
    heuristic: _SeparationHeuristic,
    family: Family,
    adjacency: Booleans,
    request: SeparationRequest,
) -> SeparatedRows:
    """Run the heuristic on the point of each subproblem, which is its weights over its scale."""

    def search(subproblem: ColumnSubproblem) -> FoundRows:
        best = subproblem.empty_best_sets()
        if subproblem.scale > request.threshold:
            point = subproblem.weights / subproblem.scale
            threshold = request.threshold / subproblem.scale
            heuristic(adjacency, point, threshold, subproblem.tries, subproblem.random_state, best)
        return FoundRows.of(best)

    return search_columns(request, [family], search)
