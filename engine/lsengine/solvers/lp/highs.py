"""Linear programs, solved by the simplex method of HiGHS."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from lsengine.arrays import Floats
from lsengine.budget import Budget
from lsengine.model.rows import Rows


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """What HiGHS found. None of it is proven.

    Attributes:
        point: An optimal x, or None if there is none or a limit was reached first.
        multipliers: One for each row, and ≥ 0. If `infeasible`, they are a direction in which the
            dual is unbounded.
    """

    point: Floats | None
    multipliers: Floats
    infeasible: bool
    iterations: int


def solve_linear_program(costs: Floats, rows: Rows, budget: Budget) -> LinearSolution:
    """Maximise cᵀx over 0 ≤ x ≤ 1 and the rows Hx ≤ b."""
    cost_scale = float(np.abs(costs).max(initial=0)) or 1.0
    highs = _load(costs / cost_scale, rows)

    def interrupt_if_due(event: Any) -> None:
        if budget.spent():
            event.interrupt()

    highs.cbSimplexInterrupt.subscribe(interrupt_if_due)
    try:
        highs.run()
    finally:
        highs.cbSimplexInterrupt.unsubscribe(interrupt_if_due)
    status, solution = highs.getModelStatus(), highs.getSolution()
    optimal = status == highspy.HighsModelStatus.kOptimal
    infeasible = status == highspy.HighsModelStatus.kInfeasible
    duals = np.zeros(len(rows))
    if infeasible:
        _, has_ray, ray = highs.getDualRay()
        duals = np.array(ray) if has_ray else duals
    elif solution.dual_valid:
        duals = np.array(solution.row_dual)
    return LinearSolution(
        point=np.array(solution.col_value) if optimal else None,
        multipliers=np.maximum(-duals, 0) * cost_scale,
        infeasible=infeasible,
        iterations=max(0, highs.getInfo().simplex_iteration_count),
    )


def _load(costs: Floats, rows: Rows) -> Any:
    """An instance of HiGHS that minimises -cᵀx over these rows."""
    n, matrix = len(costs), rows.matrix
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    # Without presolve, an infeasible program comes with its proof.
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.addVars(n, np.zeros(n), np.ones(n))
    highs.changeColsCost(n, np.arange(n, dtype=np.int32), -costs)
    starts, columns = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
    lower = np.full(len(rows), -np.inf)
    highs.addRows(len(rows), lower, rows.rhs, matrix.nnz, starts, columns, matrix.data)
    return highs
