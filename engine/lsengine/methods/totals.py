"""Adding up the steps of a graph's parts to a step for the graph."""

from collections import Counter
from dataclasses import replace

import numpy as np

from lsengine.methods.sharing import PartWork
from lsengine.methods.step import Effort, Phase, SeparationRound, Step, StopReason
from lsengine.methods.task import Task
from lsengine.model.problem import Solution
from lsengine.model.rows import BuildReport
from lsengine.presolve.summary import PresolveSummary
from lsengine.proof.tree import ComponentsProof


class Totals:
    """Makes steps for a graph from the latest steps of its parts."""

    def __init__(
        self, task: Task, works: list[PartWork], structure: PresolveSummary | None
    ) -> None:
        self._task = task
        self._works = works
        self._parts = tuple(work.part for work in works)
        self._structure = structure
        self._solutions: list[Solution | None] | None = None
        self._incumbent: Solution | None = None
        self._rounds: tuple[SeparationRound, ...] = ()
        self._round_count = 0

    def add_up(self, active: PartWork | None) -> Step:
        """The step for the graph. Its phase is that of the `active` part."""
        steps = [work.step for work in self._works]
        proof = ComponentsProof.of(self._parts, tuple(step.proof for step in steps))
        effort = Effort().plus(*(step.effort for step in steps))
        if active is not None and active.step.rounds and effort.rounds > self._round_count:
            self._round_count = effort.rounds
            entry = replace(active.step.rounds[-1], iteration=effort.iterations, bound=proof.bound)
            self._rounds += (replace(entry, seconds=self._task.seconds),)
        unfinished = [step for step in steps if not step.is_finished]
        errors = [step.error for step in unfinished or steps if step.error is not None]
        cuts: Counter[str] = Counter()
        for step in steps:
            cuts.update(step.cuts)
        return Step(
            self._task.problem.n,
            proof,
            self._joined_incumbent(steps),
            parts={part.key: step for part, step in zip(self._parts, steps, strict=True)},
            phase=Phase.SOLVING if active is None else active.step.phase,
            estimate=self._estimate(steps),
            error=max(errors, default=None),
            cuts=dict(sorted(cuts.items())),
            blocks=sum(step.blocks for step in steps),
            effort=effort,
            rounds=self._rounds,
            structure=self._structure,
        )

    def last_step(self) -> Step:
        """The graph has converged if all its parts have. The notes are of the largest part."""
        task, steps = self._task, [work.step for work in self._works]
        total = self.add_up(self._works[-1] if steps else None)
        reason = StopReason.CONVERGED
        is_proven = task.stops_at_proof(total.bound, total.incumbent)
        if not is_proven and not all(step.is_finished for step in steps):
            reason = task.interruption()
        elif not is_proven and any(step.stop_reason is StopReason.STALLED for step in steps):
            reason = StopReason.STALLED
        built = [step for step in steps if step.row_count is not None]
        return replace(
            total,
            stop_reason=reason,
            is_partial=not is_proven and any(step.is_partial for step in steps),
            row_count=sum(step.row_count or 0 for step in built) if built else None,
            build_report=BuildReport.of_parts([step.build_report for step in built]),
            notes=next((step.notes for step in reversed(steps) if step.notes), ()),
        )

    def _estimate(self, steps: list[Step]) -> float | None:
        """The sum of the parts' estimates. A finished part's bound is as good as one."""
        total = 0.0
        for part, step in zip(self._parts, steps, strict=True):
            estimate = step.bound if step.estimate is None and step.is_finished else step.estimate
            if estimate is None:
                return None
            total += len(part.copies) * estimate
        return total

    def _joined_incumbent(self, steps: list[Step]) -> Solution | None:
        """The stable set of the graph that has each part's incumbent in each of its copies."""
        solutions = [step.incumbent for step in steps]
        if solutions != self._solutions:
            graph = self._task.graph
            chosen = np.zeros(graph.n, dtype=np.bool_)
            for part, solution in zip(self._parts, solutions, strict=True):
                if solution is not None:
                    chosen[part.copies[:, list(solution.vertices)]] = True
            self._solutions = solutions
            self._incumbent = Solution.of(graph, chosen & (graph.weights > 0))
        return self._incumbent
