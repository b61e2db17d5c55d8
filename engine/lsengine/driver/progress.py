"""What a run reports while it works, and when it ends."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum

from lsengine.driver.checkpoint import WHOLE, Checkpoint, PaperStage
from lsengine.model.primal import PrimalPoint
from lsengine.model.problem import Solution
from lsengine.model.rows import BuildReport, Rows
from lsengine.presolve.presolved import PresolveSummary
from lsengine.presolve.symmetry.reduced_model import SymmetryReduction
from lsengine.proof.sums import PartCertificate, SearchCertificate, SumCertificate
from lsengine.solvers.protocol import PrimalDualPoint


class Phase(StrEnum):
    """What a run is doing."""

    PRESOLVING = "presolving"
    BRANCHING = "branching"
    SOLVING = "solving"
    BUILDING_ROWS = "building rows"
    CUTTING = "cutting"


class StopReason(StrEnum):
    """Why a run stopped. Its bound is proven in every case."""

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
    violated: int
    max_violation: float
    added: int
    kept: int


@dataclass
class RunState:
    """All that a run knows so far. An observer always gets the same object, and must not keep it.

    Attributes:
        certificate: The best proven bound.
        incumbent: The best feasible point, if one was found.
        stop_reason: None until the run has stopped.
        is_partial: Whether it works on less than the relaxation that was asked for, so that no
            amount of time would bring it to that one's value.
        estimate: The solver's guess at the relaxation's value. It is not a bound.
        error: The solver's guess at its relative error, which has to fall to the tolerance.
            Of a graph in parts, it is the largest among those that are begun and unfinished.
        unfinished_parts: How many parts of a graph still need work.
        steps: While rows are built, the number of steps done and the number in all.
        cuts: How many cuts of each class are in the model.
        blocks: How many blocks of the second level are in the model.
        rows: The listed rows, once they are built.
        notes: Sentences for the user on how cuts were searched for.
        unlisted_rounds: How many more rounds there were than `rounds` lists.
        row_count, build_report: The number of listed rows in all parts, and how they were built.
            They are set when the run ends.
        structure: What presolve found, if there was any.
        iterate, stage, search, primal: As in a `Checkpoint`.
        points: The best point of the relaxation for each part. `solve` sets them at its end.
        symmetry: The reduced model that `iterate` belongs to, if there is one.
        part_checkpoints: Makes the checkpoints of a run on a graph, which has parts.
    """

    certificate: PartCertificate | SumCertificate
    incumbent: Solution | None = None
    phase: Phase = Phase.SOLVING
    stop_reason: StopReason | None = None
    is_partial: bool = False
    estimate: float | None = None
    error: float | None = None
    unfinished_parts: int = 0
    iterations: int = 0
    rounds: list[SeparationRound] = field(default_factory=list)
    steps: tuple[int, int] | None = None
    cuts: dict[str, int] = field(default_factory=dict)
    blocks: int = 0
    rows: Rows | None = None
    notes: list[str] = field(default_factory=list)
    iterate: PrimalDualPoint | None = None
    stage: PaperStage | None = None
    search: SearchCertificate | None = None
    primal: PrimalPoint | None = None
    points: list[PrimalPoint] | None = None
    symmetry: SymmetryReduction | None = None
    part_checkpoints: Callable[[], dict[str, Checkpoint]] | None = None
    unlisted_rounds: int = 0
    row_count: int | None = None
    build_report: BuildReport = field(default_factory=BuildReport)
    structure: PresolveSummary | None = None
    seconds: float = 0.0
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    separate_seconds: float = 0.0
    incumbent_seconds: float = 0.0

    def checkpoint(self, n: int, certificate: PartCertificate) -> Checkpoint:
        """The checkpoint of the work on one problem or part, with n vertices and this proof."""
        iterate, symmetry, generators = self.iterate, self.symmetry, None
        if iterate is not None and symmetry is not None:
            # The blocks' basis depends on rounding, and so could differ when the run is resumed.
            iterate = replace(iterate, dual=symmetry.transform.to_orbitals(iterate.dual))
            generators = symmetry.orbitals.group.generators
        return Checkpoint(
            n, certificate, self.incumbent, iterate, self.stage, generators, self.search
        )

    def checkpoints(self, n: int) -> dict[str, Checkpoint]:
        """All that `solve` needs to resume this run, on a problem with n vertices or variables."""
        if self.part_checkpoints is not None:
            return self.part_checkpoints()
        assert not isinstance(self.certificate, SumCertificate)
        return {WHOLE: self.checkpoint(n, self.certificate)}


Observer = Callable[[RunState], None]
