"""Refining the model by the blocks Y_j of the second level: when they are added, and how many."""

import math
import time
from dataclasses import replace
from functools import cached_property

from lsengine.arrays import Floats
from lsengine.methods.in_turn import as_partial
from lsengine.methods.pacing import seconds_per_multiplication
from lsengine.methods.semidefinite.lifting import Lifting
from lsengine.methods.semidefinite.refinement import Outcome, Standing
from lsengine.methods.step import Effort, SeparationRound, Step, StopReason
from lsengine.methods.task import Task
from lsengine.proof.prover import Prover
from lsengine.second_level.selection import BlockCandidates
from lsengine.second_level.solver import SecondLevelSolver
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.tuning.cuts import SECOND_LEVEL


class BlockRefinement:
    """Adds all blocks at once if they are few, and otherwise in stages of growing size.

    A stage is no larger than fits the memory, or than can be solved in the time that is left.

    Args:
        is_required: Whether the relaxation has all blocks. If not, they come only where they pay.
    """

    work = 0.0

    def __init__(
        self, task: Task, lifting: Lifting, solver: SecondLevelSolver, *, is_required: bool
    ) -> None:
        self._task = task
        self._lifting = lifting
        self._solver = solver
        self._is_required = is_required
        self._seconds = 0.0
        self._theta_dual: Floats | None = None
        self._is_exhausted = False
        self._waits_for_solver = False
        # The iterations, the bound and the solver's seconds at the beginning of the stage.
        self._stage_start = (0, math.inf, 0.0)

    def refine(self, now: Standing, verdict: StopReason | None) -> Outcome:
        if not self._is_due(now, is_last_resort=verdict is not None):
            return Outcome(verdict)
        iterate, old, started = now.iterate, self._solver.blocks, time.perf_counter()
        products = self._lifting.moments.products(iterate.point)
        blocks = self._candidates.heaviest(products, self._next_size(now), old)
        is_larger = self._candidates.size_of(blocks) > self._candidates.size_of(old)
        if is_larger:
            self._solver.set_blocks(blocks, iterate, self._dual_of_theta(now))
        self._is_exhausted = self._is_whole or (now.verdict is not None and not is_larger)
        self._waits_for_solver = not is_larger  # once it is done, time no longer limits the stage
        self._stage_start = (iterate.iterations, now.bound, now.seconds)
        self._seconds += time.perf_counter() - started
        if not is_larger:
            return Outcome(verdict)
        seconds = self._task.seconds
        entry = SeparationRound(seconds, iterate.iterations, now.bound, kept=len(iterate.cuts))
        return Outcome(None, entry, has_changed=True, is_new_work=True)

    def describe(self, step: Step) -> Step:
        blocks = len(self._solver.blocks)
        step = replace(step, blocks=blocks, effort=step.effort.plus(Effort(build=self._seconds)))
        if blocks and step.estimate is not None and step.incumbent is not None:
            # Here the Lagrangian can long stay below α, and so below the optimum.
            step = replace(step, estimate=max(step.estimate, step.incumbent.value))
        if step.stop_reason is None or not self._is_required:
            return step
        if self._task.conclusion(step.bound, step.incumbent) is not None or self._is_whole:
            return step
        step = replace(step, notes=(*step.notes, self._note()))
        return as_partial(self._task, step) if step.is_finished else step

    def _note(self) -> str:
        """A sentence for the record of a run that has not had the whole second level."""
        blocks = self._solver.blocks
        if not blocks:
            return "the bound is of the first level alone, as no block of the second was added"
        share = self._candidates.size_of(blocks) / self._candidates.whole_size
        note = (
            f"the bound is of a part of the second level: {len(blocks)} of {len(self._candidates)} "
            f"blocks, with {math.floor(100 * share)} % of all entries"
        )
        if self._candidates.whole_size > self._most_size:
            note += "; the whole is past what --max-part and the memory allow"
        return note

    @cached_property
    def _candidates(self) -> BlockCandidates:
        task = self._task
        return BlockCandidates(task.graph, self._lifting.group, task.budget, self._solver.blocks)

    @property
    def _is_whole(self) -> bool:
        """Whether the solver has all blocks with all their rows."""
        return self._candidates.is_whole(self._solver.blocks)

    @cached_property
    def _most_size(self) -> float:
        """The size that needs as much memory as a first level with `max_part` vertices.

        Parts that are solved side by side share the memory as they share the threads.
        """
        settings, budget = self._task.settings, self._task.budget
        entries = settings.max_part**2 / 2 * min(1, budget.threads / settings.threads)
        return max(0, entries - self._lifting.model.layout.size)

    @property
    def _least_size(self) -> float:
        """The size of the smallest stage that is worth slowing down the cuts for."""
        if self._is_required:
            return 0.0
        return SECOND_LEVEL.least_share_beside_cuts * self._candidates.whole_size

    def _is_due(self, now: Standing, *, is_last_resort: bool) -> bool:
        if self._is_exhausted or (self._waits_for_solver and now.verdict is None):
            return False
        if self._solver.blocks:
            return self._is_stage_over(now) and self._can_grow(now)
        # The first level must be known roughly, and be clearly above the incumbent.
        gap = (now.bound - now.found) / now.scale
        is_known = now.error <= min(SECOND_LEVEL.first_blocks_at_error, gap / 2)
        is_ready = is_known or now.verdict is not None
        if is_ready and not len(now.iterate.cuts):
            self._theta_dual = now.iterate.dual
        return is_ready if self._is_required else self._pays(now, is_last_resort)

    def _is_stage_over(self, now: Standing) -> bool:
        first_iteration, first_bound, _ = self._stage_start
        iterations = now.iterate.iterations - first_iteration
        if iterations >= SECOND_LEVEL.most_iterations_per_stage or now.verdict is not None:
            return True
        if first_bound == math.inf:  # the stage began in an earlier run
            self._stage_start = (0, now.bound, 0.0)
            return False
        gain_to_come = abs(now.bound - now.iterate.lagrangian)
        return gain_to_come <= SECOND_LEVEL.gain_to_forgo * (first_bound - now.bound)

    def _can_grow(self, now: Standing) -> bool:
        """Whether the next stage would be larger by enough to make up for starting it."""
        if self._is_whole:
            self._is_exhausted = True
            return False
        size, next_size = self._candidates.size_of(self._solver.blocks), self._next_size(now)
        return next_size >= min(self._candidates.whole_size, SECOND_LEVEL.least_growth * size)

    def _next_size(self, now: Standing) -> float:
        whole = self._candidates.whole_size
        size = self._candidates.size_of(self._solver.blocks)
        wanted = max(SECOND_LEVEL.first_size, SECOND_LEVEL.growth * size, self._least_size)
        if whole <= SECOND_LEVEL.last_growth * wanted:
            wanted = whole
        if now.verdict is None:
            wanted = min(wanted, self._size_that_time_allows(now))
        return min(wanted, self._most_size)

    def _size_that_time_allows(self, now: Standing) -> float:
        """The size of a model that can be solved roughly in the time that is left."""
        budget, blocks = self._task.budget, self._solver.blocks
        work = SECOND_LEVEL.multiplications_per_entry / budget.threads
        per_iteration = work * seconds_per_multiplication()
        if blocks:
            first_iteration, _, first_seconds = self._stage_start
            iterations = max(now.iterate.iterations - first_iteration, 1)
            entries = iterations * self._candidates.size_of(blocks)
            per_iteration = (now.seconds - first_seconds) / entries
        per_entry = max(per_iteration, 1e-12) * SECOND_LEVEL.iterations_to_gain
        return (budget.deadline - time.monotonic()) / per_entry

    def _pays(self, now: Standing, is_last_resort: bool) -> bool:
        """Whether enough blocks fit to gain beside the cuts, which have had their head start."""
        size = self._least_size
        work_needed = SECOND_LEVEL.iterations_to_gain * size / self._lifting.model.layout.size
        fits = size <= min(self._most_size, self._size_that_time_allows(now))
        return fits and (now.work >= SECOND_LEVEL.head_start * work_needed or is_last_resort)

    def _dual_of_theta(self, now: Standing) -> Floats:
        """A rough dual point of θ⁺. It is computed anew if the run has not come by one."""
        if self._theta_dual is None:
            model = self._lifting.model
            self._theta_dual = now.iterate.dual
            prover = Prover(model, self._task.settings.tol)
            for latest in prover.follow(AdmmSolver(model), self._task.budget):
                self._theta_dual = latest.dual
                if prover.error <= SECOND_LEVEL.first_blocks_at_error:
                    break
        return self._theta_dual
