"""The rows of a 0-1 program: as they were written, or with big-M coefficients tightened."""

from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from lsengine.arrays import Floats
from lsengine.formulations.context import FormulationContext
from lsengine.formulations.tightening import Inequality, big_m_candidates, tighten
from lsengine.model.program import Program, ProgramConstraint
from lsengine.model.rows import BuildReport, Family, Rows
from lsengine.tuning.shared import SHARED

ROW = Family("row", ("row1",) * 3, ("row2",) * 3)
BOUND = Family("bound", ("bnd1",) * 3, ("bnd2",) * 3)


def program_rows(program: Program, context: FormulationContext) -> Rows:
    """The constraints and x ≤ 1. Rows with a big M are tightened if they are to be lifted."""
    if context.for_lifting:
        return _tightened_rows(program)
    return _with_bounds(*program.inequalities(), BuildReport())


def _tightened_rows(program: Program) -> Rows:
    """The constraints, with each row that has a big M replaced by tighter ones, and x ≤ 1."""
    matrix, rhs = program.inequalities()
    candidates = big_m_candidates(matrix, rhs)
    replacements = [tighten(_exact_inequality(program, row)) for row in candidates.tolist()]
    constraints = [
        ProgramConstraint(row.coefficients, -np.inf, row.rhs)
        for rows in replacements
        for row in rows
    ]
    tightened = Program.from_exact([0] * program.n, 0, True, constraints)
    unchanged = np.setdiff1d(np.arange(len(rhs)), candidates)

    # A row on one variable, or one that nothing violates, has no big M to speak of.
    lengths = np.diff(matrix.indptr)[candidates]
    count = sum(
        1 for rows, length in zip(replacements, lengths, strict=True) if rows and length > 1
    )
    report = BuildReport()
    if count:
        note = (
            f"tightened the coefficients of {count} of the rows, so the bound may be stronger "
            "than that of the rows as written"
        )
        report = BuildReport(notes=(note,))
    stacked = vstack([matrix[unchanged], tightened.matrix], format="csr")
    return _with_bounds(stacked, np.concatenate([rhs[unchanged], tightened.upper]), report)


def _exact_inequality(program: Program, row: int) -> Inequality:
    """A row of `program.inequalities()`, in exact numbers."""
    coefficients, lower, upper = program.exact_constraint(row % program.m)
    is_upper_limit = row < program.m
    sign = 1 if is_upper_limit else -1
    limit = upper if is_upper_limit else lower
    signed = {column: sign * Fraction(value) for column, value in coefficients.items()}
    return Inequality(signed, sign * Fraction(limit))


def _with_bounds(matrix: "csr_array[np.float64]", rhs: Floats, report: BuildReport) -> Rows:
    """The rows that some x in [0, 1]ⁿ violates, scaled, and x ≤ 1.

    The products of x ≥ 0 need no rows: they are X ≥ 0, and those of x ≤ 1 again.
    """
    n = matrix.shape[1]
    can_be_violated = matrix.maximum(0).sum(axis=1) > rhs
    matrix = matrix[can_be_violated]
    rhs = rhs[can_be_violated]
    scales = _scales(matrix, rhs)
    scaled = Rows.of(ROW, csr_array(matrix * scales[:, None]), rhs * scales, report=report)
    return Rows.stack([scaled, Rows.of(BOUND, eye_array(n, format="csr"), np.ones(n))])


def _scales(matrix: "csr_array[np.float64]", rhs: Floats) -> Floats:
    """For each row, the power of two that brings its smallest coefficient into [1, 2).

    A violation then says how far one variable would have to move to mend it, whichever variable
    that is. Measured by the largest coefficient, x + y ≤ M z would hardly be violated at z = 0.
    Scaling by a power of two is exact.
    """
    entries = matrix.tocoo()
    sizes = np.abs(entries.data)
    largest = np.abs(rhs) / max(1, matrix.shape[1])  # decides only where no x can meet the row
    np.maximum.at(largest, entries.row, sizes)
    smallest = largest.copy()
    np.minimum.at(smallest, entries.row, sizes)
    units = np.maximum(smallest, largest / SHARED.widest_range)
    _, exponents = np.frexp(units)
    scales: Floats = np.ldexp(1.0, 1 - exponents)
    return scales
