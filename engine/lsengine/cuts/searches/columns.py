"""Separation one column of X at a time, for rows of the form x(U) ≤ r.

Given x_j = 1, the point is X_j / x_j; given x_j = 0, it is (x - X_j) / (1 - x_j). A row's product
with x_j, or with 1 - x_j, is violated exactly when that point violates the row itself. So the
search for violated products splits into 2n subproblems, each over the graph's vertices alone.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Booleans, Floats, Integers, Words
from lsengine.combinatorics.heuristic.best_sets import BestSets
from lsengine.cuts.searches.protocol import Coverage, SeparatedRows, SeparationRequest
from lsengine.model.rows import NO_CENTRE, Family, Rows
from lsengine.threads import parallel_map
from lsengine.tuning.cuts import COLUMN_SEARCH, PORTFOLIO


class ColumnSubproblem(NamedTuple):
    """The task of finding rows x(U) ≤ r with weights(U) > r · scale, for one vertex j and side.

    Attributes:
        weights, scale: X_j and x_j on side 0, and x - X_j and 1 - x_j on side 1. The weight of j
            itself is 0.
        effort: As in the request.
        random_state: The subproblem's own state for `random_below`.
        most_sets: How many sets are wanted.
    """

    vertex: int
    side: int
    weights: Floats
    scale: float
    effort: float
    random_state: Words
    most_sets: int

    @property
    def tries(self) -> int:
        """How many tries a heuristic gets here."""
        share = COLUMN_SEARCH.share_of_side_one if self.side else 1.0
        return math.ceil(COLUMN_SEARCH.tries * self.effort * share)

    def empty_best_sets(self) -> BestSets:
        return BestSets.empty(min(self.most_sets, self.tries), len(self.weights))


class FoundRows(NamedTuple):
    """The rows x(U) ≤ rhs that were found for one subproblem.

    Attributes:
        members: For each row, which vertices are in U.
        family_of: For each row, the index of its kind among the search's families.
        complete: Whether the search was exact, so that a violated row was found if there is one.
    """

    members: Booleans
    rhs: Floats
    family_of: Integers
    complete: bool = False

    @classmethod
    def of(cls, best: BestSets) -> Self:
        """The rows of these sets, all in the search's first family."""
        filled = np.flatnonzero(best.scores)
        return cls(best.members[filled], best.rhs[filled], np.zeros_like(filled))


def search_columns(
    request: SeparationRequest,
    families: Sequence[Family],
    search: Callable[[ColumnSubproblem], FoundRows],
) -> SeparatedRows:
    """Call `search` for all 2n subproblems, on all threads, and gather the rows that it finds.

    If the budget ends before the last subproblem is begun, the result has no rows.
    """
    products = request.products
    n = len(products)
    x = products.diagonal().copy()
    most_sets = math.ceil(request.limit / n)
    effort = min(request.effort, PORTFOLIO.full_effort)

    def solve_subproblem(index: int) -> FoundRows:
        vertex, side = divmod(index, 2)
        if side == 0:
            weights = products[vertex].copy()
            scale = float(x[vertex])
        else:
            weights = x - products[vertex]
            scale = float(1 - x[vertex])
        weights[vertex] = 0
        scale = min(max(scale, 0.0), 1.0)
        random_state = np.array([request.seed * 2 * n + index], dtype=np.uint64)
        return search(
            ColumnSubproblem(vertex, side, weights, scale, effort, random_state, most_sets)
        )

    found = parallel_map(solve_subproblem, range(2 * n), request.budget)
    if len(found) < 2 * n:
        empty = np.zeros(0, dtype=np.int64)
        return SeparatedRows(Rows.none(n), empty, empty, Coverage.PENDING)
    return _gather(found, families)


def _gather(found: list[FoundRows], families: Sequence[Family]) -> SeparatedRows:
    """Join the rows of all subproblems. That of vertex j and side s has the index 2j + s."""
    members = np.concatenate([part.members for part in found])
    rows = Rows(
        matrix=csr_array(members).astype(np.float64),
        rhs=np.concatenate([part.rhs for part in found]),
        families=tuple(families),
        family_of=np.concatenate([part.family_of for part in found]),
        centres=np.full(len(members), NO_CENTRE),
    )
    subproblem_of = np.repeat(np.arange(len(found)), [len(part.rhs) for part in found])
    vertices, sides = np.divmod(subproblem_of, 2)
    coverage = Coverage.COMPLETE if all(part.complete for part in found) else Coverage.HEURISTIC
    return SeparatedRows(rows, vertices, sides, coverage)
