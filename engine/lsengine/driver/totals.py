"""Adding up the states of a graph's parts to the state of the run."""

import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from lsengine.driver.checkpoint import WHOLE, Checkpoint
from lsengine.driver.part import PartRun
from lsengine.driver.progress import Observer, RunState
from lsengine.model.rows import BuildReport, CoefficientStatistics
from lsengine.presolve.presolved import PresolvedGraph
from lsengine.proof.sums import PartCertificate, SumCertificate, rounded_up
from lsengine.tuning.driver import PARTS


class RunTotals:
    """Keeps the state of a run on a graph up to date with those of its parts, and reports it.

    Attributes:
        state: Its bound is the offset of presolve plus those of all components, and so is proven.
    """

    def __init__(
        self, presolved: PresolvedGraph, runs: list[PartRun], started: float, observe: Observer
    ) -> None:
        self._presolved = presolved
        self._runs = runs
        self._started = started
        self._observe = observe
        self._next_report = 0.0
        self._solutions: list[object] | None = None
        self.state = RunState(self._certificate(), part_checkpoints=self._checkpoints)

    def report_if_due(self, active: PartRun) -> None:
        """Report, unless that would take a noticeable share of the time."""
        before = time.perf_counter()
        if before < self._next_report:
            return
        self.add_up(active)
        self._observe(self.state)
        if not self._presolved.is_unchanged:
            now = time.perf_counter()
            pause = (now - before) / PARTS.reporting_share
            self._next_report = now + max(pause, PARTS.shortest_report_pause)

    def add_up(self, active: PartRun | None) -> None:
        """Bring the state up to date. The phase shown is that of the `active` part."""
        state, runs = self.state, self._runs
        states = [part_state for run in runs for part_state in run.states]
        state.certificate = self._certificate()
        state.seconds = time.perf_counter() - self._started
        state.iterations = sum(one.iterations for one in states)
        state.build_seconds = sum(one.build_seconds for one in states)
        state.solve_seconds = sum(one.solve_seconds for one in states)
        state.separate_seconds = sum(one.separate_seconds for one in states)
        state.incumbent_seconds = sum(one.incumbent_seconds for one in states)
        state.estimate = self._estimate()
        unfinished = [run for run in runs if not run.is_finished]
        errors = [run.states[-1].error for run in unfinished or runs if run.states]
        state.error = max((error for error in errors if error is not None), default=None)
        state.unfinished_parts = len(unfinished)
        cuts = sum((Counter(run.states[-1].cuts) for run in runs if run.states), Counter())
        state.cuts = dict(sorted(cuts.items()))
        state.blocks = sum(run.states[-1].blocks for run in runs if run.states)
        solutions = [run.incumbent for run in runs]
        if solutions != self._solutions:
            self._solutions = list(solutions)
            state.incumbent = self._presolved.solution(solutions)
        if active is not None and active.states:
            state.phase = active.states[-1].phase
            state.steps = active.states[-1].steps
            self._add_rounds(active.states[-1], sum(len(one.rounds) for one in states))

    def add_build_reports(self) -> None:
        """Sum up how the rows were built. The notes are of the largest part, or one cut short."""
        latest = [run.states[-1] for run in self._runs if run.states]
        built = [one.rows for one in latest if one.rows is not None]
        if latest:
            self.state.notes += latest[-1].notes
        if not built:
            return
        cut_short = [rows.report for rows in built if rows.report.cut_short]
        notes = dict.fromkeys(built[-1].report.notes + (cut_short[-1].notes if cut_short else ()))
        times = _merged_times(times for rows in built for times in rows.report.times)
        self.state.row_count = sum(map(len, built))
        self.state.build_report = BuildReport(bool(cut_short), tuple(notes), times)

    def _certificate(self) -> PartCertificate | SumCertificate:
        certificates = tuple(run.certificate for run in self._runs)
        if self._presolved.is_unchanged:
            return certificates[0]
        total = Fraction(self._presolved.offset)
        for run, certificate in zip(self._runs, certificates, strict=True):
            total += len(run.part.copies) * Fraction(certificate.bound)
        return SumCertificate(rounded_up(total), self._presolved, certificates)

    def _estimate(self) -> float | None:
        total = self._presolved.offset
        for run in self._runs:
            if run.estimate is None:
                return None
            total += len(run.part.copies) * run.estimate
        return total

    def _add_rounds(self, active: RunState, round_count: int) -> None:
        """Enter new rounds in the trace. Of a graph in parts, it gets one for each report."""
        state = self.state
        if self._presolved.is_unchanged:
            delay = state.seconds - active.seconds
            new_rounds = active.rounds[len(state.rounds) :]
            state.rounds += [replace(one, seconds=one.seconds + delay) for one in new_rounds]
        elif active.rounds and round_count > len(state.rounds) + state.unlisted_rounds:
            entry = replace(
                active.rounds[-1],
                seconds=state.seconds,
                iteration=state.iterations,
                bound=state.certificate.bound,
            )
            state.rounds.append(entry)
        state.unlisted_rounds = round_count - len(state.rounds)

    def _checkpoints(self) -> dict[str, Checkpoint]:
        if self._presolved.is_unchanged:
            return {WHOLE: self._runs[0].checkpoint()}
        return {run.part.key: run.checkpoint() for run in self._runs}


def _merged_times(entries: Iterable[CoefficientStatistics]) -> tuple[CoefficientStatistics, ...]:
    """One entry for each kind of coefficient."""
    merged: dict[str, CoefficientStatistics] = {}
    for new in entries:
        old = merged.setdefault(new.kind, new)
        if old is new:
            continue
        old_count, new_count = old.computed + old.cached, new.computed + new.cached
        merged[new.kind] = CoefficientStatistics(
            kind=new.kind,
            computed=old.computed + new.computed,
            cached=old.cached + new.cached,
            bounded=old.bounded + new.bounded,
            min=min(old.min, new.min),
            mean=(old.mean * old_count + new.mean * new_count) / max(old_count + new_count, 1),
            max=max(old.max, new.max),
        )
    return tuple(merged.values())
