"""The reference solver: the same model through cvxpy and SCS, solved anew after each round.

See O'Donoghue, Chu, Parikh and Boyd, "Conic optimization via operator splitting and homogeneous
self-dual embedding" (2016).
"""

import signal
import time
from typing import Any

import cvxpy
import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.blocks import ONE, Block
from lsengine.model.cuts import Cuts
from lsengine.model.semidefinite import Model
from lsengine.solvers.protocol import Iterate, PrimalDualPoint
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import SCS

# The values of SCS's `status_val`.
SOLVED, INFEASIBLE, INTERRUPTED = 1, -2, -5


class ScsSolver:
    """SCS behind the `Solver` protocol.

    SCS cannot report or be stopped while it works. So it is run in slices of time, each of which
    goes on from the last. That warm start lasts only while the cuts stay the same.
    """

    patience = SCS.patience
    keeps_iterate = False

    def __init__(self, model: Model, tolerance: float) -> None:
        self._model = model
        self._tolerance = tolerance
        self._iterations = 0
        self._seconds = 0.0
        self._row_scales = np.ones(len(model.layout.diagonal))
        self._point = cvxpy.Variable(model.size)
        self._matrices = [_expression(block, self._point) for block in model.blocks]
        self.set_cuts(Cuts.none(model.size), np.zeros(0))

    def set_cuts(self, cuts: Cuts, multipliers: Floats) -> None:
        model, point = self._model, self._point
        self._cuts = cuts
        self._cone_constraints = [matrix >> 0 for matrix in self._matrices]
        self._sign_constraints = [point >= 0] if model.nonnegative else []
        self._cut_constraints = [cuts.matrix @ point <= cuts.rhs] if len(cuts) else []
        constraints = self._cone_constraints + self._sign_constraints + self._cut_constraints
        objective = cvxpy.Maximize(model.objective / model.typical_cost @ point)
        program: Any = cvxpy.Problem(objective, constraints)
        self._data, self._chain, self._inverse_data = program.get_problem_data(cvxpy.SCS)
        self._last_result: dict[str, Any] | None = None
        self._accuracy = SCS.first_accuracy * self._tolerance

    def warm_start(self, start: PrimalDualPoint) -> None:
        self.set_cuts(start.cuts, start.multipliers)

    def advance(self, budget: Budget) -> Iterate:
        last = self._last_result
        if last is not None and last["info"]["status_val"] == SOLVED:
            self._accuracy /= SHARED.growth  # the loop wants more than SCS's own test did
        seconds = max(SCS.least_slice_seconds, SHARED.stretch_share * self._seconds)
        seconds = min(seconds, budget.deadline - time.monotonic())
        options = {"eps": self._accuracy, "time_limit_secs": max(seconds, 1e-3)}  # 0 is no limit
        warm_start = {}
        if last is not None:
            options["scale"] = last["info"]["scale"]
            warm_start = {cvxpy.SCS: last}
        result = self._chain.solver.solve_via_data(self._data, True, False, options, warm_start)
        if result["info"]["status_val"] == INTERRUPTED:
            signal.raise_signal(signal.SIGINT)  # SCS has kept it from the process's handler
            return self.advance(budget)
        self._iterations += result["info"]["iter"]
        self._seconds += result["info"]["solve_time"] / 1000
        is_finite = all(np.isfinite(result[part]).all() for part in "xys")
        self._last_result = result if is_finite else None
        return self._iterate(result, is_finite=is_finite)

    def _iterate(self, result: dict[str, Any], *, is_finite: bool) -> Iterate:
        """SCS's result in the model's terms."""
        model, cuts = self._model, self._cuts
        solution = self._chain.invert(result, self._inverse_data)
        factor = model.typical_cost
        if result["info"]["status_val"] == INFEASIBLE:
            # The dual is a ray that lowers the bound by 1 per unit. Go well past any objective.
            factor *= 10 * (len(model.costs) + 1)

        def dual_of(constraint: Any) -> Floats:
            values: Floats = factor * np.nan_to_num(solution.dual_vars[constraint.id])
            return values.reshape(constraint.shape)

        dual = model.layout.pack([dual_of(constraint) for constraint in self._cone_constraints])
        sign_multipliers, multipliers = np.zeros(model.size), np.zeros(0)
        if self._sign_constraints:
            sign_multipliers = dual_of(self._sign_constraints[0])
        if self._cut_constraints:
            multipliers = np.maximum(dual_of(self._cut_constraints[0]), 0)
        point = np.zeros(model.size)
        if is_finite:
            point = np.ravel(solution.primal_vars[self._point.id]).copy()

        objective = float(model.objective @ point)
        slack = (model.constant_terms @ dual)[0] + (model.variable_terms @ dual) @ point
        slack += sign_multipliers @ point + multipliers @ (cuts.rhs - cuts.matrix @ point)
        return Iterate(
            # One of a variable and its multiplier is 0, but for noise. Take that to be the smaller.
            point=np.where(sign_multipliers > np.abs(point), 0, point),
            dual=dual,
            cuts=cuts,
            multipliers=multipliers,
            row_scales=self._row_scales,
            objective=objective,
            lagrangian=objective + float(slack),
            residual=float(result["info"]["res_pri"]) if is_finite else 1.0,
            iterations=self._iterations,
        )


def _expression(block: Block, point: Any) -> Any:
    """The matrix B(z) as an affine cvxpy expression in the variable `point`."""
    order = block.order
    terms = np.flatnonzero(block.variables != ONE)
    mirrored = terms[block.rows[terms] != block.columns[terms]]
    rows = np.concatenate([block.rows[terms], block.columns[mirrored]]).astype(np.int64)
    columns = np.concatenate([block.columns[terms], block.rows[mirrored]])
    terms = np.concatenate([terms, mirrored])
    entries = (block.coefficients[terms], (rows * order + columns, block.variables[terms]))
    linear_part = csr_array(entries, shape=(order**2, point.size))
    constant = block.value(np.zeros(point.size))
    return (linear_part @ point + constant.ravel()).reshape((order, order), order="C")
