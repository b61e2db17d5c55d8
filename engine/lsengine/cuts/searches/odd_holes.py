"""The search for odd holes whose rows a column of X violates."""

from lsengine.combinatorics.heuristic.odd_holes import find_odd_holes
from lsengine.cuts.searches.columns import ColumnSubproblem, FoundRows, search_columns
from lsengine.cuts.searches.protocol import SeparatedRows, SeparationRequest, Separator
from lsengine.model.rows import Family

HOLE = Family("odd-hole", ("hole1",) * 3, ("hole2",) * 3)


class OddHoleSeparator(Separator):
    """A search for odd holes. A stable set has at most k of the 2k + 1 vertices of such a cycle."""

    def find(self, request: SeparationRequest) -> SeparatedRows:
        def search(column: ColumnSubproblem) -> FoundRows:
            best = column.empty_best_sets()
            if column.scale > request.threshold:
                point = column.weights / column.scale
                threshold = request.threshold / column.scale
                find_odd_holes(
                    self._adjacency, point, threshold, column.tries, column.random_state, best
                )
            return FoundRows.of(best)

        return search_columns(request, [HOLE], search)
