"""Nodal rows with a coefficient for each pair of vertices, computed only where it matters.

Given x_j = 1, the neighbours of j vanish. So with U = Γ(i) ∖ (Γ(j) ∪ {j}) and r = α(G[U]), the row
x(U) + r x_i ≤ r is multiplied by x_j. The rows of `nodal-alpha`, where U = Γ(i), are multiplied by
1 - x_j. The products are

    side 0:  X_j(U) ≤ r (x_j - X_ij)
    side 1:  x(U) - X_j(U) ≤ r (1 - x_i - x_j + X_ij).

A lower bound on r is cheap, and may show that a product holds. Only an exact r enters a row.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.cuts.searches.pair_coefficients import PairCoefficients
from lsengine.cuts.searches.protocol import Coverage, SeparatedRows, SeparationRequest, Separator
from lsengine.formulations.nodal import NODAL
from lsengine.model.cuts import Cuts, split_keys
from lsengine.model.graph import Graph
from lsengine.model.rows import Family, Rows
from lsengine.tuning.cuts import NODAL_PAIRS
from lsengine.tuning.shared import SHARED

PAIR = Family("nodal-pair", ("pair",) * 3, ("pair",) * 3)
FAMILIES = (PAIR, NODAL)

# The factor of r is kept positive, since it is divided by.
_SMALLEST_FACTOR = 1e-12


class _CandidateProducts(NamedTuple):
    """Products lhs ≤ r · rhs_factor that the lower bound on r does not show to hold.

    Attributes:
        entry: The index of r in `PairCoefficients`.
        vertex, side: The j of the product, and 0 for x_j or 1 for 1 - x_j.
    """

    entry: Integers
    vertex: Integers
    side: Integers
    lhs: Floats
    rhs_factor: Floats

    @classmethod
    def none(cls) -> Self:
        empty = np.zeros(0, dtype=np.int64)
        return cls(empty, empty, empty, np.zeros(0), np.zeros(0))

    def take(self, chosen: Integers) -> Self:
        return type(self)._make(array[chosen] for array in self)

    def followed_by(self, others: Self) -> Self:
        return type(self)._make(np.concatenate(arrays) for arrays in zip(self, others, strict=True))


class NodalPairSeparator(Separator):
    """Computes r for the products that seem most violated, and returns those that really are.

    Coefficients and their lower bounds are kept from round to round, so the search becomes exact.
    """

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._coefficients = PairCoefficients(graph.adjacency)

    def find(self, request: SeparationRequest) -> SeparatedRows:
        n = len(self._adjacency)
        coefficients = self._coefficients
        estimates = coefficients.estimates_by_size()
        candidates, left_some_out = self._best_candidates(request, estimates)

        # A product is violated exactly if its r is below its target.
        ratios = (candidates.lhs - request.threshold) / candidates.rhs_factor
        targets = np.ceil(np.minimum(ratios, n)).astype(np.int64)
        work = request.effort * max(NODAL_PAIRS.work_per_pair * n**2, SHARED.steps_per_slice)
        coefficients.compute(candidates.entry, targets, work, request.budget)

        below_target = coefficients.lower[candidates.entry] < targets
        exact = coefficients.exact[candidates.entry]
        violated = candidates.take(np.flatnonzero(below_target & exact))
        chosen = self._farthest(violated, estimates, request.limit)
        is_pending = left_some_out or (below_target & ~exact).any()
        coverage = Coverage.PENDING if is_pending else Coverage.COMPLETE
        return SeparatedRows(self._rows(chosen.entry), chosen.vertex, chosen.side, coverage)

    def note(self, *, exact: bool) -> str | None:
        count = np.count_nonzero(self._coefficients.computed)
        note = f"{count} coefficients of nodal-pair were computed"
        return f"{note}; the others cannot matter" if exact else note

    def _best_candidates(
        self, request: SeparationRequest, estimates: Floats
    ) -> tuple[_CandidateProducts, bool]:
        """As many candidates as the effort allows, farthest first, and whether there are more."""
        n = len(self._adjacency)
        bytes_per_candidate = sum(array.itemsize for array in _CandidateProducts.none())
        affordable = SHARED.spare_bytes // bytes_per_candidate
        limit = min(int(SHARED.entries_per_chunk * request.effort), affordable)
        centres_per_chunk = max(1, SHARED.entries_per_chunk // n)
        best = _CandidateProducts.none()
        count = 0
        for start in range(0, n, centres_per_chunk):
            chunk = self._candidates(request, start, min(start + centres_per_chunk, n))
            count += len(chunk.entry)
            best = self._farthest(best.followed_by(chunk), estimates, limit)
        return best, count > limit

    def _candidates(self, request: SeparationRequest, start: int, end: int) -> _CandidateProducts:
        """All candidates with start ≤ i < end. The arrays are indexed by side, i - start and j."""
        products = request.products
        n = len(products)
        x = products.diagonal()
        x_i = x[start:end, None]
        x_ij = products[start:end]
        edges = self._adjacency[start:end].astype(np.float64)
        neighbour_sums = edges @ products  # X_j(Γ(i)), which has x_j in it if j is in Γ(i)
        lhs = np.stack([neighbour_sums - edges * x, (edges @ x)[:, None] - neighbour_sums])
        rhs_factor = np.maximum(np.stack([x - x_ij, 1 - x - x_i + x_ij]), _SMALLEST_FACTOR)

        # On side 0, leave out j = i, and the pairs that have their cut already.
        np.fill_diagonal(lhs[0, :, start:end], 0)
        cut_centres, cut_vertices = _pairs_with_cuts(request.cuts)
        in_chunk = (start <= cut_centres) & (cut_centres < end)
        lhs[0, cut_centres[in_chunk] - start, cut_vertices[in_chunk]] = 0

        table = self._coefficients.lower.reshape(n, n + 1)[start:end]
        lower = np.stack([table[:, :n], np.repeat(table[:, n:], n, axis=1)])
        found = np.nonzero(lhs - lower * rhs_factor > request.threshold)
        side, offset, vertex = found
        entry = (start + offset) * (n + 1) + np.where(side == 1, n, vertex)
        return _CandidateProducts(entry, vertex, side, lhs[found], rhs_factor[found])

    def _farthest(
        self, candidates: _CandidateProducts, estimates: Floats, count: int
    ) -> _CandidateProducts:
        """The `count` candidates whose cuts are farthest from the point, in that order.

        Where r is not known, the estimate for the size of U stands in.
        """
        lower = self._coefficients.lower[candidates.entry]
        sizes = self._coefficients.sizes[candidates.entry]
        exact = self._coefficients.exact[candidates.entry]
        r = np.where(exact, lower, np.maximum(lower, estimates[sizes]))
        # A product on side 1 has each term twice: once in x and once in X_j.
        norms = np.sqrt((1 + candidates.side) * (sizes + r**2) + 1)
        distances = (candidates.lhs - r * candidates.rhs_factor) / norms
        return candidates.take(np.argsort(-distances, kind="stable")[:count])

    def _rows(self, entries: Integers) -> Rows:
        """The rows x(U) + r x_i ≤ r of these entries, whose coefficients must be exact."""
        n = len(self._adjacency)
        centres, vertices = np.divmod(entries, n + 1)
        r = self._coefficients.lower[entries].astype(np.float64)
        members = csr_array(self._coefficients.members(entries))
        centre_terms = csr_array((r, (np.arange(len(entries)), centres)), shape=members.shape)
        family_of = np.where(vertices == n, FAMILIES.index(NODAL), FAMILIES.index(PAIR))
        return Rows(members + centre_terms, r, FAMILIES, family_of, centres)


def _pairs_with_cuts(cuts: Cuts) -> tuple[Integers, Integers]:
    """The i and the j of each cut of the family PAIR."""
    if cuts.rows is None:
        empty = np.zeros(0, dtype=np.int64)
        return empty, empty
    row, vertex, _ = split_keys(cuts.keys, cuts.rows.n)
    is_pair = cuts.rows.is_of(PAIR)[row]
    return cuts.rows.centres[row[is_pair]], vertex[is_pair]
