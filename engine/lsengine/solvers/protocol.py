"""What the cutting-plane loop needs from a semidefinite solver."""

from dataclasses import dataclass, field
from typing import Protocol

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.cuts import Cuts
from lsengine.model.vertex_duals import SecondLevelPoint, SecondLevelProof


@dataclass(frozen=True, eq=False)
class PrimalDualPoint:
    """A primal and a dual point of a model with cuts. A solver can be started from one.

    Attributes:
        point: The variables z.
        dual: The matrices S_k, packed in the model's layout.
        cuts, multipliers: The cuts Az ≤ b, and their multipliers λ ≥ 0.
        second_level: The rest of the point, if the model was solved together with blocks Y_j.
    """

    point: Floats
    dual: Floats
    cuts: Cuts
    multipliers: Floats
    second_level: SecondLevelPoint | None = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False)
class Iterate(PrimalDualPoint):
    """An approximate solution. None of its numbers is a bound.

    Attributes:
        row_scales: The factor by which the solver scales each row and column of each block. It is
            the same array for as long as the scaling does not change.
        objective: cᵀz.
        lagrangian: cᵀz + Σ_k ⟨S_k, B_k(z)⟩ + λᵀ(b - Az). Its error is the product of the primal and
            the dual error, so it estimates the optimum much better than the objective does.
        residual: At least the relative distance of the blocks from the semidefinite cone.
        iterations: How many iterations the solver has done in all.
        needs_small_residual: Whether convergence takes a residual well below the tolerance. ADMM
            can drift for many iterations at a small, constant residual, far from the optimum.
        squares: The matrices S_j of `second_level`, as terms of a proof.
    """

    row_scales: Floats
    objective: float
    lagrangian: float
    residual: float
    iterations: int
    needs_small_residual: bool = False
    squares: SecondLevelProof | None = None


class Solver(Protocol):
    """A solver for one `Model`, which works in short stretches and whose cuts can be changed.

    Attributes:
        patience: After this many calls of `advance` without a gain, the solver has stalled.
        keeps_iterate: Whether it goes on from its present point when the cuts change.
    """

    patience: int
    keeps_iterate: bool

    def advance(self, budget: Budget) -> Iterate:
        """Work for a short while, and for at least one iteration."""

    def set_cuts(self, cuts: Cuts, multipliers: Floats) -> None:
        """Replace the cuts. The multipliers are a guess at their optimal ones."""

    def warm_start(self, start: PrimalDualPoint) -> None:
        """Take the cuts of this point and, if the solver can, go on from the point itself."""
