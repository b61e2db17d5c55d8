"""What cuts and blocks have in common: each makes the model stronger while it is solved."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lsengine.methods.step import SeparationRound, Step, StopReason
from lsengine.solvers.protocol import Iterate


@dataclass(frozen=True, eq=False)
class Standing:
    """How the solver stands after an advance.

    Attributes:
        bound, found: The lowest proven bound, and the weight of the incumbent or -∞.
        error: How far the bound may be above the optimum of the present model, over `scale`.
        has_stalled: Whether the bound has not fallen noticeably for long.
        work: The work of the solver and of the refinements so far, counted in iterations.
        seconds: The time that the solver has taken so far.
    """

    iterate: Iterate
    bound: float
    found: float
    error: float
    scale: float
    has_converged: bool
    has_stalled: bool
    work: float
    seconds: float

    @property
    def verdict(self) -> StopReason | None:
        """How the run would end with the present model, or None while the solver still gains."""
        if self.has_converged:
            return StopReason.CONVERGED
        return StopReason.STALLED if self.has_stalled else None


class Outcome(NamedTuple):
    """What a refinement has done at one point.

    Attributes:
        verdict: How the run may end now as far as it is concerned, or None if it has to go on.
        round: The entry for the trace, if it has looked for something to add.
        has_changed: Whether the solver has a new model, so that the iterate is out of date.
        iterate: The iterate with its new cuts, if these have changed.
        is_new_work: Whether the solver deserves its whole patience again.
    """

    verdict: StopReason | None = None
    round: SeparationRound | None = None
    has_changed: bool = False
    is_new_work: bool = False
    iterate: Iterate | None = None


class Refinement(Protocol):
    """A way to strengthen a model. It changes the solver that it was made with.

    Attributes:
        work: Its own work so far, counted in iterations of the solver.
    """

    @property
    def work(self) -> float: ...

    def refine(self, now: Standing, verdict: StopReason | None) -> Outcome:
        """Add to the model if that is due. `verdict` is from the solver or the last refinement."""

    def describe(self, step: Step) -> Step:
        """The step with this refinement's counts and times and, in the last step, its notes."""
