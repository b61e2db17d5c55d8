"""What a method yields: a proof, an incumbent, and the position to go on from."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple, Self

from lsengine.arrays import Integers
from lsengine.model.primal import PrimalPoint
from lsengine.model.problem import Solution, better_solution
from lsengine.model.rows import BuildReport
from lsengine.presolve.summary import PresolveSummary
from lsengine.presolve.symmetry.reduced_model import SymmetryReduction
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.proof.tree import Proof, SearchProof
from lsengine.solvers.protocol import PrimalDualPoint


class Phase(StrEnum):
    """What a run is doing."""

    PRESOLVING = "presolving"
    BRANCHING = "branching"
    SOLVING = "solving"
    BUILDING_ROWS = "building rows"
    CUTTING = "cutting"


class StopReason(StrEnum):
    """Why a method has ended. Its bound is proven in every case."""

    CONVERGED = "converged"
    STALLED = "stalled"
    TIME_LIMIT = "time_limit"
    STOPPED = "stopped"
    INFEASIBLE = "infeasible"


@dataclass(frozen=True)
class SeparationRound:
    """One search for violated products: when it was, what it saw, and how the cuts changed."""

    seconds: float
    iteration: int
    bound: float
    violated: int = 0
    max_violation: float = 0.0
    added: int = 0
    kept: int = 0


class Effort(NamedTuple):
    """How much work was done, and the seconds that went into each kind."""

    iterations: int = 0
    rounds: int = 0
    build: float = 0.0
    solve: float = 0.0
    separate: float = 0.0
    incumbent: float = 0.0

    def plus(self, *others: "Effort") -> "Effort":
        total = self
        for other in others:
            total = Effort._make(map(operator.add, total, other))
        return total


class PaperStage(NamedTuple):
    """How far the paper's schedule has come: its last round's group, and the bound before it."""

    group: int
    bound_before: float


@dataclass(frozen=True, eq=False)
class SolverPosition:
    """Where a semidefinite solver stands. The rows of its cuts must be valid.

    Attributes:
        stage: How far the paper's schedule has come, if the run follows that.
        symmetry: The reduced model that the iterate belongs to, while that is at hand.
        generators: In its place, those of its group. The iterate's dual is then on their orbitals.
    """

    iterate: PrimalDualPoint
    stage: PaperStage | None = None
    symmetry: SymmetryReduction | None = None
    generators: Integers | None = None

    def portable(self) -> Self:
        """The position without the reduced model, whose basis depends on rounding."""
        if self.symmetry is None:
            return self
        iterate = replace(self.iterate, dual=self.symmetry.transform.to_orbitals(self.iterate.dual))
        generators = self.symmetry.orbitals.group.generators
        return replace(self, iterate=iterate, symmetry=None, generators=generators)


@dataclass(frozen=True, eq=False)
class Step:
    """All that a method knows of a problem at one moment. A checkpoint is a stored step.

    Attributes:
        n: The number of vertices or variables.
        proof, incumbent: The best bound with its proof, and the best feasible point if any.
        stop_reason: It is set in a method's last step, and in no other.
        is_partial: Whether the work is on less than the relaxation that was asked for, so that no
            amount of time would bring it to that one's value.
        position, search: Where the semidefinite solver and the exact search stand, if they began.
        claim: A stored proof whose bound does not count until it has been proven again.
        parts: If the problem was handed on in parts, the step of each, by the part's key.
        primal: The point of the relaxation at which the work has ended. Parts have their own.
        estimate: The solver's guess at the relaxation's value. It is not a bound.
        error: The solver's guess at its relative error, which has to fall to the tolerance.
        rows_built: While rows are built, the number of pieces that are done and the number in all.
        cuts, blocks: How many cuts of each class, and blocks of the second level, the model has.
        row_count, build_report: The number of listed rows, and how they were built.
        rounds: The rounds so far. Of a graph in parts, only some are listed.
        structure: What presolve has found, if there was any.
        notes: Sentences for the user.
        seconds: The age of the run. Only `solve` sets it.
    """

    n: int
    proof: Proof
    incumbent: Solution | None = None
    stop_reason: StopReason | None = None
    is_partial: bool = False

    position: SolverPosition | None = None
    search: SearchProof | None = None
    claim: SumOfSquares | None = None
    parts: Mapping[str, "Step"] | None = None
    primal: PrimalPoint | None = None

    phase: Phase = Phase.SOLVING
    estimate: float | None = None
    error: float | None = None
    rows_built: tuple[int, int] | None = None
    cuts: Mapping[str, int] = field(default_factory=dict)
    blocks: int = 0
    row_count: int | None = None
    build_report: BuildReport = field(default_factory=BuildReport)
    effort: Effort = field(default_factory=Effort)
    rounds: tuple[SeparationRound, ...] = ()
    structure: PresolveSummary | None = None
    notes: tuple[str, ...] = ()
    seconds: float = 0.0

    @property
    def bound(self) -> float:
        return self.proof.bound

    @property
    def is_finished(self) -> bool:
        """Whether more time would change nothing."""
        return self.stop_reason in (StopReason.CONVERGED, StopReason.STALLED, StopReason.INFEASIBLE)

    def after(self, earlier: "Step") -> Self:
        """This step of one method, with all that is better or missing taken from an earlier one."""
        return replace(
            self,
            proof=self.proof if self.bound < earlier.bound else earlier.proof,
            incumbent=better_solution(earlier.incumbent, self.incumbent),
            position=self.position or earlier.position,
            search=self.search or earlier.search,
            claim=self.claim or (earlier.claim if self.position is None else None),
            primal=self.primal or earlier.primal,
            effort=earlier.effort.plus(self.effort),
            rounds=earlier.rounds + self.rounds,
        )
