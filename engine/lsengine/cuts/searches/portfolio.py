"""Running a relaxation's searches together: which to run, how hard, and which cuts to take."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.budget import Budget
from lsengine.cuts.lifting import lift
from lsengine.cuts.searches.protocol import Coverage, SeparatedRows, SeparationRequest, Separator
from lsengine.cuts.separation import ViolatedProducts
from lsengine.model.cuts import Cuts, join_keys
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.rows import Rows
from lsengine.solvers.protocol import PrimalDualPoint
from lsengine.tuning.cuts import PORTFOLIO
from lsengine.tuning.shared import SHARED


@dataclass
class _ScheduledSeparator:
    """A search, with when it runs next and how hard.

    Attributes:
        coverage: That of its last result.
        pause: How many rounds it skips after its last run.
        least_effort: It gets this effort if the effort of all searches is lower.
    """

    search: Separator
    coverage: Coverage = Coverage.PENDING
    pause: int = 0
    next_round: int = 0
    least_effort: float = 1.0


class SeparatorPortfolio:
    """Runs several searches each round, and shares out the effort by what they contribute.

    A search's contribution is the sum of the squared distances from the point to those of its cuts
    that are taken. One that contributes little is paused, and one that outdoes all others together
    gets more effort. All get more while cuts are scarce. Work is counted in steps and not in
    seconds, so a run takes the same path on any machine.

    Attributes:
        exhausted: Whether the last round leaves no reason to search again at the same point.
        work: The work of all rounds so far, in iterations of the solver. The search for an
            incumbent is given time in proportion.
    """

    def __init__(
        self, graph: Graph, moments: MomentMatrix, searches: Sequence[type[Separator]]
    ) -> None:
        self.exhausted = False
        self.work = 0.0
        self._searches = [_ScheduledSeparator(search(graph)) for search in searches]
        self._moments = moments
        self._round = 0
        self._effort = 1.0
        self._cuts_are_scarce = False
        self._recent_bounds: deque[float] = deque(maxlen=PORTFOLIO.patience + 1)
        self._given_up = False

    def separate(
        self,
        current: PrimalDualPoint,
        rows: Rows,
        listed: ViolatedProducts,
        *,
        threshold: float,
        limit: int,
        budget: Budget,
    ) -> tuple[Rows, ViolatedProducts]:
        """Run the searches that are due, and choose the `limit` cuts farthest from the point.

        The `listed` products of `rows` compete with those that the searches find.

        Returns:
            `rows` followed by the searches' rows, and the chosen cuts as products of these.
        """
        if self._given_up:
            return rows, listed
        self._round += 1
        due = [entry for entry in self._searches if entry.next_round <= self._round]
        request = SeparationRequest(
            products=self._moments.products(current.point),
            cuts=current.cuts,
            threshold=threshold,
            limit=limit,
            effort=self._effort,
            seed=self._round,
            budget=budget,
            cuts_are_scarce=self._cuts_are_scarce,
        )
        results = self._run_searches(due, request)
        candidates, rows, sources = self._lift_candidates(rows, listed, results)

        violations = candidates.matrix @ current.point - candidates.rhs
        violated = np.flatnonzero(candidates.is_new(current.cuts) & (violations > threshold))
        norms = np.sqrt(candidates.matrix.power(2).sum(axis=1))
        farthest_first = np.argsort(-violations[violated] / norms[violated], kind="stable")
        chosen = np.sort(violated[farthest_first[:limit]])

        distances = violations[chosen] / norms[chosen]
        contributions = np.bincount(sources[chosen], distances**2, 1 + len(due))
        self._reschedule(due, contributions.astype(np.float64), len(chosen), limit)
        all_ran = len(due) == len(self._searches)
        is_empty_round = len(chosen) == 0 and all_ran and not budget.spent()
        self.exhausted = is_empty_round and self._nothing_left_to_try()
        self._adapt_effort(len(chosen), limit)
        return rows, replace(
            listed,
            keys=candidates.keys[chosen],
            violated=listed.violated + int(np.count_nonzero(sources[violated])),
            max_violation=max(listed.max_violation, float(violations[violated].max(initial=0))),
        )

    def give_up_if_stalled(self, bound: float, least_gain: float) -> None:
        """Note a round's bound, and end all searches if the last rounds have gained too little.

        This applies only to heuristics at full effort, since these may never run out of cuts.
        """
        if not self._heuristics_at_full_effort():
            self._recent_bounds.clear()
            return
        self._recent_bounds.append(bound)
        gain = self._recent_bounds[0] - bound
        if len(self._recent_bounds) > PORTFOLIO.patience and gain < least_gain:
            self._given_up = True
            self.exhausted = True

    def notes(self, *, converged: bool) -> list[str]:
        """The searches' sentences for the record of a run that has ended."""
        ran_to_end = converged and not self._given_up
        notes = (
            entry.search.note(exact=ran_to_end and entry.coverage is Coverage.COMPLETE)
            for entry in self._searches
        )
        return [note for note in notes if note]

    def _run_searches(
        self, due: list[_ScheduledSeparator], request: SeparationRequest
    ) -> list[SeparatedRows]:
        efforts = [max(request.effort, entry.least_effort) for entry in due]
        results = []
        for entry, effort in zip(due, efforts, strict=True):
            result = entry.search.find(replace(request, effort=effort))
            entry.coverage = result.coverage
            results.append(result)
        most_effort = min(max(efforts, default=1), PORTFOLIO.full_effort)
        self.work += PORTFOLIO.iterations_per_effort * most_effort
        return results

    def _lift_candidates(
        self, rows: Rows, listed: ViolatedProducts, results: list[SeparatedRows]
    ) -> tuple[Cuts, Rows, Integers]:
        """All products that may become cuts, the rows of these, and the source of each product.

        The source is 0 for a listed product, and k for one from the kth result.
        """
        keys = [listed.keys]
        first_row = len(rows)
        for result in results:
            indices = first_row + np.arange(len(result.rows))
            keys.append(join_keys(indices, result.vertices, result.sides, self._moments.n))
            first_row += len(result.rows)
        all_rows = Rows.stack([rows, *(result.rows for result in results)])
        sources = np.repeat(np.arange(len(keys)), [len(part) for part in keys])
        return lift(self._moments, all_rows, np.concatenate(keys)), all_rows, sources

    def _reschedule(
        self, due: list[_ScheduledSeparator], contributions: Floats, taken: int, limit: int
    ) -> None:
        """Set the pause and the effort of each search that ran, after `taken` cuts were chosen.

        `contributions` has that of the listed rows, and then those of the searches that were due.
        """
        total = contributions.sum()
        for entry, contribution in zip(due, contributions[1:], strict=True):
            if contribution >= PORTFOLIO.least_contribution * total:
                entry.pause = 0
            else:
                entry.pause = min(SHARED.growth * entry.pause + 1, PORTFOLIO.patience)
            entry.next_round = self._round + 1 + entry.pause
            if contribution > total - contribution and taken < limit:
                raised = entry.least_effort * SHARED.growth
                entry.least_effort = min(raised, PORTFOLIO.full_effort)
            else:
                entry.least_effort = max(entry.least_effort / SHARED.growth, 1)
        if taken == 0:
            for entry in self._searches:
                entry.next_round = 0

    def _adapt_effort(self, taken: int, limit: int) -> None:
        """Raise the effort of all searches if cuts are scarce, and lower it if they are plenty."""
        self._cuts_are_scarce = taken < min(limit, self._moments.n)
        more_effort_helps = not (self._all_complete() or self._heuristics_at_full_effort())
        if self._cuts_are_scarce and more_effort_helps:
            self._effort *= SHARED.growth
        elif taken == limit:
            self._effort = max(self._effort / SHARED.growth, 1)

    def _nothing_left_to_try(self) -> bool:
        """Whether the searches were complete, or ran at full effort and knew cuts to be scarce."""
        return self._all_complete() or (self._heuristics_at_full_effort() and self._cuts_are_scarce)

    def _all_complete(self) -> bool:
        return all(entry.coverage is Coverage.COMPLETE for entry in self._searches)

    def _heuristics_at_full_effort(self) -> bool:
        has_heuristic = any(entry.coverage is Coverage.HEURISTIC for entry in self._searches)
        return has_heuristic and self._effort >= PORTFOLIO.full_effort
