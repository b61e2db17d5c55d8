"""Deciding when the blocks Y_j of the second level are added, and how many."""

import math
import time
from functools import cached_property

from lsengine.arrays import Floats
from lsengine.driver.progress import SeparationRound
from lsengine.driver.steps import record_round
from lsengine.driver.stopping import has_converged
from lsengine.driver.workspace import Workspace
from lsengine.model.graph import Graph
from lsengine.proof.prover import Prover
from lsengine.second_level.selection import BlockCandidates
from lsengine.second_level.solver import SecondLevelSolver
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.solvers.protocol import Iterate
from lsengine.tuning.cuts import SECOND_LEVEL


class BlockSchedule:
    """Adds all blocks at once if they are few, and otherwise in stages of growing size.

    A stage is no larger than fits the memory, or than can be solved in the time that is left.

    Attributes:
        are_cuts_finished: The loop sets this once the first level has nothing more to gain.
    """

    def __init__(self, run: Workspace, graph: Graph, solver: SecondLevelSolver) -> None:
        self._run = run
        self._graph = graph
        self._solver = solver
        self._theta_dual: Floats | None = None
        self._is_exhausted = False
        self._waits_for_solver = False
        self.are_cuts_finished = False
        self._begin_stage()

    @property
    def is_whole(self) -> bool:
        """Whether the solver has all blocks with all their rows."""
        return self._candidates.is_whole(self._solver.blocks)

    def is_due(self, iterate: Iterate, work: float) -> bool:
        """Whether to add blocks now, after this much work in all, counted in iterations.

        It is asked after every advance of the solver.
        """
        run = self._run
        if self._is_exhausted or (self._waits_for_solver and not self._is_solver_done()):
            return False
        if self._solver.blocks:
            return self._is_stage_over(iterate) and self._can_grow()
        is_ready = self._is_first_level_known() or self._is_solver_done()
        if is_ready and not len(iterate.cuts):
            self._theta_dual = iterate.dual
        return is_ready if run.relaxation.second_level == "always" else self._pays(work)

    def add_blocks(self, iterate: Iterate) -> bool:
        """Give the solver the blocks of the next stage. Returns whether there are any new ones."""
        run, old = self._run, self._solver.blocks
        was_done = self._is_solver_done()
        started = time.perf_counter()
        size = self._next_size()
        blocks = self._candidates.heaviest(run.moments.products(iterate.point), size, old)
        is_larger = self._candidates.size_of(blocks) > self._candidates.size_of(old)
        if is_larger:
            self._solver.set_blocks(blocks, iterate, self._dual_of_theta(iterate))
            run.prover.reset_idle_updates()
            record_round(run, self._round(iterate))
        self._is_exhausted = self.is_whole or (was_done and not is_larger)
        self._waits_for_solver = not is_larger  # once it is done, time no longer limits the stage
        run.state.build_seconds += time.perf_counter() - started
        self._begin_stage()
        return is_larger

    def notes(self) -> list[str]:
        """A sentence for the record, unless the run had the whole second level."""
        blocks = self._solver.blocks
        if self._run.relaxation.second_level != "always" or self.is_whole:
            return []
        if not blocks:
            return ["the bound is of the first level alone, as no block of the second was added"]
        share = self._candidates.size_of(blocks) / self._candidates.whole_size
        note = (
            f"the bound is of a part of the second level: {len(blocks)} of {len(self._candidates)} "
            f"blocks, with {math.floor(100 * share)} % of all entries"
        )
        if self._candidates.whole_size > self._most_size:
            note += "; the whole is past what --max-part and the memory allow"
        return [note]

    @cached_property
    def _candidates(self) -> BlockCandidates:
        symmetry = self._run.symmetry
        group = None if symmetry is None else symmetry.orbitals.group
        return BlockCandidates(self._graph, group, self._run.budget, self._solver.blocks)

    @cached_property
    def _most_size(self) -> float:
        """The size that needs as much memory as a first level with `max_part` vertices.

        Parts that are solved side by side share the memory as they share the threads.
        """
        settings, budget = self._run.settings, self._run.budget
        entries = settings.max_part**2 / 2 * min(1, budget.threads / settings.threads)
        return max(0, entries - self._run.model.layout.size)

    @property
    def _least_size(self) -> float:
        """The size of the smallest stage that is worth slowing down the cuts for."""
        if self._run.relaxation.second_level == "always":
            return 0.0
        return SECOND_LEVEL.least_share_beside_cuts * self._candidates.whole_size

    def _round(self, iterate: Iterate) -> SeparationRound:
        """The entry in the trace for a new stage, which changes no cut."""
        return SeparationRound(
            seconds=self._run.seconds,
            iteration=iterate.iterations,
            bound=self._run.prover.bound,
            violated=0,
            max_violation=0.0,
            added=0,
            kept=len(iterate.cuts),
        )

    def _begin_stage(self) -> None:
        state = self._run.state
        self._first_iteration = state.iterations
        self._first_bound = self._run.prover.bound
        self._first_seconds = state.solve_seconds

    def _is_first_level_known(self) -> bool:
        """Whether its value is known roughly, and is clearly above the incumbent."""
        prover = self._run.prover
        gap = (prover.bound - self._run.incumbents.value) / prover.scale
        return prover.error <= min(SECOND_LEVEL.first_blocks_at_error, gap / 2)

    def _is_solver_done(self) -> bool:
        return has_converged(self._run) or self._run.prover.has_stalled(self._solver)

    def _is_stage_over(self, iterate: Iterate) -> bool:
        iterations = iterate.iterations - self._first_iteration
        if iterations >= SECOND_LEVEL.most_iterations_per_stage or self._is_solver_done():
            return True
        gain = self._first_bound - self._run.prover.bound
        gain_to_come = abs(self._run.prover.bound - iterate.lagrangian)
        return gain_to_come <= SECOND_LEVEL.gain_to_forgo * gain

    def _can_grow(self) -> bool:
        """Whether the next stage would be larger by enough to make up for starting it."""
        if self.is_whole:
            self._is_exhausted = True
            return False
        size, next_size = self._candidates.size_of(self._solver.blocks), self._next_size()
        if next_size >= self._candidates.whole_size:
            return True
        return next_size >= SECOND_LEVEL.least_growth * size

    def _next_size(self) -> float:
        whole = self._candidates.whole_size
        size = self._candidates.size_of(self._solver.blocks)
        wanted = max(SECOND_LEVEL.first_size, SECOND_LEVEL.growth * size, self._least_size)
        if whole <= SECOND_LEVEL.last_growth * wanted:
            wanted = whole
        if not self._is_solver_done():
            wanted = min(wanted, self._size_that_time_allows())
        return min(wanted, self._most_size)

    def _size_that_time_allows(self) -> float:
        seconds_left = self._run.budget.deadline - time.monotonic()
        return seconds_left / self._seconds_per_entry()

    def _seconds_per_entry(self) -> float:
        """How long it takes to solve a model roughly, for each of its entries."""
        state, blocks = self._run.state, self._solver.blocks
        per_iteration = SECOND_LEVEL.seconds_per_entry / self._run.budget.threads
        if blocks:
            seconds = state.solve_seconds - self._first_seconds
            iterations = max(state.iterations - self._first_iteration, 1)
            per_iteration = seconds / iterations / self._candidates.size_of(blocks)
        return max(per_iteration, 1e-12) * SECOND_LEVEL.iterations_to_gain

    def _pays(self, work: float) -> bool:
        """Whether enough blocks fit to gain beside the cuts, which have had their head start."""
        size = self._least_size
        work_needed = SECOND_LEVEL.iterations_to_gain * size / self._run.model.layout.size
        fits = size <= min(self._most_size, self._size_that_time_allows())
        return fits and (work >= SECOND_LEVEL.head_start * work_needed or self.are_cuts_finished)

    def _dual_of_theta(self, iterate: Iterate) -> Floats:
        """A rough dual point of θ⁺. It is computed anew if the run has not come by one."""
        if self._theta_dual is None:
            run = self._run
            self._theta_dual = iterate.dual
            prover = Prover(run.model, run.settings.tol)
            for latest in prover.follow(AdmmSolver(run.model), run.budget):
                self._theta_dual = latest.dual
                if prover.error <= SECOND_LEVEL.first_blocks_at_error:
                    break
        return self._theta_dual
