"""The metric in which ADMM works. The number of iterations varies more than tenfold with it."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np

from lsengine.arrays import SINGLE_EPSILON, Floats
from lsengine.model.blocks import Block
from lsengine.model.layout import PackedLayout
from lsengine.model.semidefinite import Model
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import SCALING


@dataclass(frozen=True, eq=False)
class Scaling:
    """ADMM sees D Y D and D⁻¹ S D⁻¹ / ρ, where D = diag(row_scales) and ρ is the penalty."""

    row_scales: Floats
    penalty: float

    @classmethod
    def guess(cls, model: Model) -> Self:
        """About what adaptation would arrive at, if each block were that of a random graph."""
        row_scales = np.ones(len(model.layout.diagonal))
        penalties = []
        for block, span in zip(model.blocks, model.layout.row_spans, strict=True):
            if model.constant_corners[span.start]:
                n, non_edges = _size_of_graph(model, block)
                theta = theta_of_random_graph(n, non_edges)
                row_scales[span.start] = (theta**2 / n) ** 0.25
                penalties.append(n / theta)
        return cls(row_scales, float(np.mean(penalties or 1.0)) * model.typical_cost)


def _size_of_graph(model: Model, block: Block) -> tuple[int, int]:
    """The numbers of vertices and of non-edges of a graph that has this block as its Y."""
    if model.row_orbits is not None:
        return model.row_orbits.vertex_count, model.row_orbits.non_edges
    n = block.order - 1
    terms_in_x = np.count_nonzero((block.rows > block.columns) & (block.columns > 0))
    return n, min(n * (n - 1) // 2, int(terms_in_x))


def theta_of_random_graph(n: int, non_edges: int) -> float:
    """About θ of a random graph of this size.

    At density p, θ grows as √(n (1 - p) / p). See Juhász, "The asymptotic behaviour of Lovász' θ
    function for random graphs" (1982).
    """
    pairs = n * (n - 1) // 2
    odds = (non_edges + 1) / (pairs - non_edges + n / 2)
    return min(n, 1 + math.sqrt(n * odds))


class UnscaledIterate(NamedTuple):
    """The variables z, and the packed matrices S, without the scaling."""

    iteration: int
    point: Floats
    dual: Floats
    residual: float


class _Sample(NamedTuple):
    """Evenly spaced entries of the packed matrices Y and S. Of small ones it has all."""

    iteration: int
    primal: Floats
    dual: Floats
    residual: float


def ratio_of_norms(layout: PackedLayout, row_scales: Floats, dual: Floats, primal: Floats) -> float:
    """‖D⁻¹ S D⁻¹‖ / ‖D Y D‖ for these packed matrices S and Y, or 0 if Y is 0."""
    dual_norm = layout.norm(layout.outer(1 / row_scales) * dual)
    primal_norm = layout.norm(layout.outer(row_scales) * primal)
    return dual_norm / (primal_norm or math.inf)


class ScalingRule(Protocol):
    """Chooses the scaling of one model while it is solved."""

    def first_guess(self) -> Scaling:
        """The scaling to start with."""

    def propose(self, current: Scaling, now: UnscaledIterate) -> Scaling | None:
        """A better scaling, or None if the current one should stay."""


class AdaptiveScaling:
    """Chooses the scaling from the iterates.

    Row scales with d_i⁴ ∝ S_ii / Y_ii make the scaled diagonals of Y and S proportional, and a
    penalty ρ near ‖S‖ / ‖Y‖ makes their norms about equal. Sometimes one of the two drifts, as it
    does with very unequal weights. ρ is then biased, so that this one takes longer steps.

    An early change can make Y collapse to 0, and scalings chosen from that Y keep it there. The
    rule then goes back to its first guess, but only once, as that guess may be poor.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._layout = model.layout
        self._corners = model.constant_corners
        self._row_orbits = model.row_orbits
        self._has_gone_back = False
        self._bias = 1.0
        self._last_bias_step = 1.0
        self._window_length = SCALING.drift_window
        self._window_start: _Sample | None = None
        self._change_count = 0
        self._last_change = 0
        self._next_change = 0

    def first_guess(self) -> Scaling:
        return Scaling.guess(self._model)

    def propose(self, current: Scaling, now: UnscaledIterate) -> Scaling | None:
        has_overshot = self._change_count > 0 and now.residual > SCALING.overshot_residual
        if has_overshot and not self._has_gone_back:
            self._has_gone_back = True
            return self.first_guess()
        if now.iteration < self._next_change:
            return None
        blocks = self._model.blocks_at(now.point)
        primal = self._diagonal(blocks)
        dual = self._diagonal(now.dual) / current.penalty
        if dual.max() < SINGLE_EPSILON:
            return self._with_lower_penalty(current, now)
        row_scales = self._balanced_row_scales(primal, dual)
        if row_scales is None:
            return None

        self._update_bias(current, now, blocks)
        ratio = ratio_of_norms(self._layout, row_scales, now.dual, blocks)
        change = SCALING.penalty_share * self._bias * ratio / current.penalty
        proposal = Scaling(row_scales, current.penalty * _clip(change, SCALING.largest_change))
        has_history = now.iteration > 0  # before the first iteration, a change costs nothing
        if has_history and not self._is_worth_a_restart(current, proposal):
            return None
        # Each change lengthens the wait for the next, so that the scaling cannot cycle.
        self._last_change = now.iteration
        self._next_change = now.iteration + SCALING.wait_per_change * self._change_count
        self._change_count += 1
        return proposal

    def _diagonal(self, packed: Floats) -> Floats:
        """The size of each row's diagonal entry. The rows of an orbit all get the same."""
        diagonal = packed[self._layout.diagonal]
        if self._row_orbits is not None:
            diagonal = self._row_orbits.diagonal_of_y(diagonal)
        return np.abs(diagonal)

    def _balanced_row_scales(self, primal: Floats, dual: Floats) -> Floats | None:
        """The scales for these diagonals, with geometric mean 1; None if it is too early to say."""
        corners, others = self._corners, ~self._corners
        diagonals = (primal[others], dual[others], dual[corners])
        if any(len(part) and part.max() < SINGLE_EPSILON for part in diagonals):
            return None
        ratios = np.empty(len(primal))
        ratios[corners] = np.maximum(dual[corners], SINGLE_EPSILON) / primal[corners]
        ratios[others] = _damped(dual[others]) / _damped(primal[others])
        scales: Floats = (ratios / np.exp(np.log(ratios[others]).mean())) ** 0.25
        return scales

    def _is_worth_a_restart(self, current: Scaling, proposal: Scaling) -> bool:
        """Whether the change is large enough to give up the history of the acceleration.

        The scaled S_ii / Y_ii goes with 1 / (ρ d_i⁴), so a row's scale counts four times.
        """
        changes = 4 * np.log(proposal.row_scales / current.row_scales)
        of_penalty = abs(math.log(proposal.penalty / current.penalty))
        of_corners = np.abs(changes[self._corners]).max(initial=0)
        of_rows = np.sqrt(np.mean(changes[~self._corners] ** 2))
        return bool(max(of_penalty, of_corners, of_rows) > SCALING.least_change)

    def _with_lower_penalty(self, current: Scaling, now: UnscaledIterate) -> Scaling | None:
        """Lower a penalty that is so large that Y creeps through the cone while S stays at 0."""
        has_arrived = now.residual < SINGLE_EPSILON**2  # then S = 0 is right
        if has_arrived or now.iteration < self._last_change + SCALING.drift_window:
            return None
        self._last_change = now.iteration
        return Scaling(current.row_scales, current.penalty / math.sqrt(SCALING.largest_change))

    def _update_bias(self, current: Scaling, now: UnscaledIterate, blocks: Floats) -> None:
        """At the end of each window, bias ρ if the residual has stalled while Y or S drifts.

        If Y and S seem to drift in turn, the iterates oscillate more slowly than a window is long.
        Changing ρ in time with them would feed the oscillation, so the window is lengthened.
        """
        before = self._window_start
        if before is not None and now.iteration - before.iteration < self._window_length:
            return
        chosen = slice(None, None, 1 + self._layout.size // SHARED.entries_per_chunk)
        after = _Sample(now.iteration, blocks[chosen].copy(), now.dual[chosen].copy(), now.residual)
        self._window_start = after
        self._bias **= SCALING.bias_decay
        if before is None or now.residual < SHARED.good_reduction * before.residual:
            return
        scales = self._layout.outer(current.row_scales)[chosen]
        primal_move = float(np.linalg.norm((after.primal - before.primal) * scales))
        dual_move = float(np.linalg.norm((after.dual - before.dual) / scales)) / current.penalty
        noise = SINGLE_EPSILON**2
        ratio = (dual_move + noise) / (primal_move + noise)
        if max(ratio, 1 / ratio) > SCALING.drift_ratio:
            step = _clip(math.sqrt(ratio), SHARED.largest_step)
            self._bias *= step
            if (step - 1) * (self._last_bias_step - 1) < 0:
                self._window_length *= SHARED.growth
            self._last_bias_step = step


def _damped(diagonal: Floats) -> Floats:
    return diagonal + SHARED.damping * float(diagonal.mean())


def _clip(factor: float, limit: float) -> float:
    """The nearest number to `factor` between 1 / `limit` and `limit`."""
    return min(max(factor, 1 / limit), limit)
