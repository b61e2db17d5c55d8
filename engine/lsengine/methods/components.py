"""The method that splits a graph into its distinct components, and hands each to another method."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from msgspec.structs import replace as replace_settings

from lsengine.methods.pacing import before_passes, shortened
from lsengine.methods.sharing import PartWork, work_on_parts
from lsengine.methods.step import Step, StopReason
from lsengine.methods.task import Method, Steps, Task
from lsengine.methods.totals import Totals
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution
from lsengine.presolve.components import Part, distinct_components
from lsengine.presolve.rules import PresolveRules
from lsengine.presolve.summary import PresolveSummary
from lsengine.presolve.symmetry.automorphisms import automorphism_group, search_budget
from lsengine.tuning.methods import SHARING
from lsengine.tuning.presolve import SYMMETRY


@dataclass(frozen=True)
class InComponents:
    """The method that bounds α by the sum of the bounds of the components.

    Attributes:
        method: It gets each part, and may get it again if its share of the time was too short.
        first_step: Gives a part its first bound, so that the sum has a fair one at once.
        finds_groups: Whether the method gains from knowing each part's automorphisms.
    """

    rules: PresolveRules
    method: Method
    first_step: Callable[[Graph], Step]
    finds_groups: bool

    def __call__(self, task: Task, start: Step) -> Steps:
        parts = self._parts(task, start)
        if len(parts) == 1 and len(parts[0].copies) == 1 and not parts[0].unsplit:
            yield from self._whole(task, parts[0], start)
            return

        starting = time.perf_counter()
        # A gap below 1 in each component does not prove their sum optimal.
        shared = replace(task, settings=replace_settings(task.settings, stop_at_proof=False))
        works = [
            self._work_on(shared.on(part.graph, part.copies[0]), part, start) for part in parts
        ]
        # To add up and save the parts takes as long as to start them.
        budget = shortened(task.budget, time.perf_counter() - starting)
        totals = Totals(task, works, self._structure(task, works))

        best = totals.add_up(None)
        yield best
        next_step = 0.0
        is_over = False
        budget = replace(budget, stop_requested=lambda: is_over or task.budget.stop_requested())
        for active in work_on_parts(works, self.method, budget, task.settings.max_part):
            now = time.perf_counter()
            if now >= next_step:
                best = totals.add_up(active)
                is_over = task.stops_at_proof(best.bound, best.incumbent)
                yield best
                pause = (time.perf_counter() - now) / SHARING.reporting_share
                next_step = now + max(pause, SHARING.seconds_between_steps)
        yield totals.last_step()

    def _parts(self, task: Task, start: Step) -> list[Part]:
        graph = task.graph
        if not self.rules.components or start.position is not None:
            return [Part.whole(graph)]
        budget = before_passes(task.budget, graph)
        if budget.deadline < task.budget.deadline and budget.spent() and not start.parts:
            return [replace(Part.whole(graph), unsplit=1)]
        return distinct_components(
            graph, budget, up_to_isomorphism=self.rules.symmetry, least_parts=len(start.parts or ())
        )

    def _whole(self, task: Task, part: Part, start: Step) -> Steps:
        """Hand on a graph that is in one piece. Its steps need no adding up."""
        work = self._work_on(task, part, start)
        if start.parts is None:
            work.step = start.after(work.step)
        structure = self._structure(task, [work])
        if start.claim is None or work.step.is_finished:  # else a better bound is about to come
            yield replace(work.step, structure=structure)
        if work.step.is_finished:
            return
        for step in self.method(work.task, work.step):
            yield replace(step, structure=structure)

    def _work_on(self, task: Task, part: Part, start: Step) -> PartWork:
        """The part with its stored step if it has one, and else with its first."""
        step = start.parts.get(part.key) if start.parts and not part.unsplit else None
        if step is None:
            step = self.first_step(part.graph)
        elif step.incumbent is not None:
            step = replace(step, incumbent=Solution.checked(part.graph, step.incumbent.vertices))
        if task.meets(step.bound, step.incumbent):
            step = replace(step, stop_reason=StopReason.CONVERGED, estimate=step.bound)
        return PartWork(part, task, step)

    def _structure(self, task: Task, works: list[PartWork]) -> PresolveSummary | None:
        """Find the groups of the parts that could gain by them, the largest first, and sum up.

        This is not left to the method, as only the main thread can interrupt such a search.
        """
        if not self.rules.components:
            return None
        budget = search_budget(task.budget)
        for work in reversed(works if self.finds_groups else []):
            n = work.part.graph.n
            could_gain = not work.step.is_finished and n >= SYMMETRY.fewest_vertices
            is_solved = n <= task.settings.max_part and not work.part.unsplit
            if is_solved and (could_gain or work is works[-1]):
                work.task = replace(work.task, group=automorphism_group(work.part.graph, budget))
        parts = [work.part for work in works]
        return PresolveSummary.of(parts, works[-1].task.group if works else None)
