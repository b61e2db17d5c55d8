"""A first-order method for large packing LPs, whose iterations take one pass over the rows.

It is the primal-dual hybrid gradient method (PDHG) with Halpern's anchoring, reflection and
restarts, of Lu and Yang, "Restarted Halpern PDHG for linear programming" (2024). The step sizes are
the diagonal ones of Pock and Chambolle (2011). The restarts and the primal weight follow Applegate
et al., "Practical large-scale linear programming using primal-dual hybrid gradient" (2021).
"""

import math
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Integers
from lsengine.budget import Budget
from lsengine.jit import compiled
from lsengine.model.rows import Rows
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import PDHG


def is_packing(rows: Rows) -> bool:
    """Whether H ≥ 0 and b > 0. Lowering any entries of a feasible x then keeps it feasible."""
    return bool((rows.matrix.data >= 0).all() and (rows.rhs > 0).all())


class PdhgSolver:
    """Maximises cᵀx over 0 ≤ x ≤ 1 and rows Hx ≤ b for which `is_packing` holds. It proves nothing.

    A step of PDHG, with the step sizes τ and σ, takes z = (x, y) to T(z) = (x⁺, y⁺), where

        x⁺ = clip(x + τ (c - Hᵀy), 0, 1),    y⁺ = max(y + σ (H (2x⁺ - x) - b), 0).

    The kth iteration after a restart at z₀ goes to (k (2 T(z) - z) + z₀) / (k + 1).

    Attributes:
        iterations: How many have been done.
    """

    def __init__(self, costs: Floats, rows: Rows) -> None:
        self.iterations = 0
        gains = np.maximum(costs, 0)
        self._cost_scale = float(gains.max(initial=0)) or 1.0
        self._costs = gains / self._cost_scale
        self._matrix = rows.matrix
        self._rhs = rows.rhs
        self._row_sums = np.maximum(rows.matrix @ np.ones(rows.n), 1)
        self._first_guesses = _guess_multipliers(self._costs, rows.matrix, self._row_sums)
        self._set_steps(self._first_guesses)
        # τ is divided by the primal weight, and σ is multiplied by it.
        self._primal_weight = 1.0

        self._x = np.zeros(rows.n)
        self._y = np.zeros(len(rows))
        self._stepped_x = self._x.copy()
        self._stepped_y = self._y.copy()
        self._anchor_x = self._x.copy()
        self._anchor_y = self._y.copy()
        self._column_sums = np.zeros(rows.n)  # Hᵀy
        self._since_restart = 0
        self._first_residual = math.inf

    @property
    def multipliers(self) -> Floats:
        """The latest y⁺, which is ≥ 0."""
        return self._cost_scale * self._stepped_y

    @property
    def point(self) -> Floats:
        """The latest x⁺, which may overload some rows. It is 0 where the cost is not positive."""
        return np.where(self._costs > 0, self._stepped_x, 0.0)

    def start_from(self, other: Self) -> None:
        """Go on from where another solver is, whose rows are the first ones of this."""
        self._primal_weight = other._primal_weight
        self._stepped_x[:] = self._anchor_x[:] = other._stepped_x
        self._stepped_y[: len(other._y)] = self._anchor_y[: len(other._y)] = other._stepped_y
        self._restart()

    def feasible_point(self) -> Floats:
        """The point, with each entry divided by the largest overload hᵀx / b of its rows."""
        point = self.point
        matrix = self._matrix
        loads = matrix @ point / self._rhs
        divisors = np.ones(len(self._x))
        np.maximum.at(divisors, matrix.indices, np.repeat(loads, np.diff(matrix.indptr)))
        return point / divisors

    def advance(self, iterations: int, budget: Budget) -> None:
        """Do this many iterations, or as many as the budget allows."""
        for _ in range(iterations):
            if budget.spent():
                return
            residual = self._iterate()
            if self._since_restart == 1:
                self._first_residual = residual
            elif self._since_restart % PDHG.restart_check_period == 0:
                self._restart_if_due(residual)

    def _iterate(self) -> float:
        """Do one iteration, and return ‖T(z) - z‖ in the norm that the step sizes define."""
        self.iterations += 1
        self._since_restart += 1
        anchor_share = 1 / (self._since_restart + 1)
        steps = self._primal_steps / self._primal_weight
        self._stepped_x = np.clip(self._x + steps * (self._costs - self._column_sums), 0, 1)
        move = self._stepped_x - self._x
        reflected = self._stepped_x + move
        self._x = reflected + anchor_share * (self._anchor_x - reflected)
        self._column_sums.fill(0)
        matrix = self._matrix
        dual_square = _update_multipliers(
            (matrix.indptr, matrix.indices, matrix.data),
            self._rhs,
            self._dual_steps,
            self._primal_weight,
            anchor_share,
            reflected,
            (self._y, self._stepped_y, self._anchor_y),
            self._column_sums,
        )
        return math.sqrt(move @ (move / steps) + dual_square)

    def _restart_if_due(self, residual: float) -> None:
        """Restart if the residual has fallen far, or the last restart is old."""
        has_fallen_far = residual <= PDHG.sufficient_reduction * self._first_residual
        if has_fallen_far or self._since_restart >= SHARED.stretch_share * self.iterations:
            self._restart()

    def _restart(self) -> None:
        """Anchor at T(z), and move the primal weight towards the ratio of the distances covered."""
        primal_square = ((self._stepped_x - self._anchor_x) ** 2 / self._primal_steps).sum()
        dual_square = ((self._stepped_y - self._anchor_y) ** 2 / self._dual_steps).sum()
        if primal_square > 0 and dual_square > 0:
            halfway = math.sqrt(math.sqrt(dual_square / primal_square) / self._primal_weight)
            self._primal_weight *= min(max(halfway, 1 / SHARED.largest_step), SHARED.largest_step)
        self._update_steps()
        self._x[:] = self._anchor_x[:] = self._stepped_x
        self._y[:] = self._anchor_y[:] = self._stepped_y
        self._column_sums = self._matrix.T @ self._y
        self._since_restart = 0

    def _set_steps(self, guesses: Floats) -> None:
        """Set τ_j = 1 / Σ_i H_ij r_i and σ_i = r_i / Σ_j H_ij, where r_i guesses multiplier i.

        For every r > 0, these give ‖σ^½ H τ^½‖ ≤ 1 by Schur's test, which is what PDHG needs.
        """
        column_sums = self._matrix.T @ guesses
        column_sums[column_sums == 0] = guesses.min(initial=1)  # a vertex that is in no row
        self._primal_steps: Floats = 1 / column_sums
        self._dual_steps: Floats = guesses / self._row_sums

    def _update_steps(self) -> None:
        """Move the guesses halfway to y⁺, keeping bᵀr, so that slack rows matter less."""
        total = self._stepped_y @ self._rhs
        if total > 0:
            scaled = self._stepped_y / total * (self._first_guesses @ self._rhs)
            target = scaled + SHARED.damping * (self._first_guesses - scaled)
            self._set_steps((self._dual_steps * self._row_sums + target) / 2)


def _guess_multipliers(costs: Floats, matrix: "csr_array[np.float64]", row_sums: Floats) -> Floats:
    """Positive guesses, which spread each cost over its column and take the mean over each row."""
    column_sums = np.maximum(matrix.T @ np.ones(len(row_sums)), 1)
    least_cost = SHARED.damping * (costs.mean() or 1.0)
    guesses: Floats = matrix @ ((costs + least_cost) / column_sums) / row_sums
    guesses[guesses == 0] = least_cost  # an empty row
    return guesses


@compiled
def _update_multipliers(
    matrix: tuple[Integers, Integers, Floats],
    rhs: Floats,
    steps: Floats,
    primal_weight: float,
    anchor_share: float,
    reflected_x: Floats,
    multipliers: tuple[Floats, Floats, Floats],
    column_sums: Floats,
) -> float:
    """Update y and y⁺, add Hᵀy to `column_sums`, and return Σ (y⁺ - y)² / σ for the old y."""
    starts, columns, values = matrix
    y, stepped_y, anchor_y = multipliers
    square = 0.0
    for row in range(len(rhs)):
        # Unsigned indices spare compiled code the check for negative ones.
        entries = range(np.uint64(starts[row]), np.uint64(starts[row + 1]))
        violation = -rhs[row]
        for entry in entries:
            violation += values[entry] * reflected_x[np.uint64(columns[entry])]
        step = primal_weight * steps[row]
        stepped_y[row] = max(y[row] + step * violation, 0.0)
        move = stepped_y[row] - y[row]
        square += move * move / step
        reflected = stepped_y[row] + move
        updated = reflected + anchor_share * (anchor_y[row] - reflected)
        y[row] = updated
        for entry in entries:
            column_sums[np.uint64(columns[entry])] += values[entry] * updated
    return square
