"""Checking that rows hold at every feasible point of a 0-1 program, but for rounding to floats."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

from lscheck.context import Context
from lscheck.errors import require
from lscheck.problem import Exact
from lscheck.program import Inequality, Program
from lscheck.squares.rows import Rows

PROGRAM_FAMILIES = ("row", "bound")

NormalForm = tuple[frozenset[tuple[int, Fraction]], Fraction | None]


def check_program_rows(program: Program, rows: Rows, context: Context) -> None:
    """Accept the program's own rows, as written or tightened, and those that no 0-1 point fails."""
    written = set()
    for variables, positions, sign in program.inequalities:
        written.add(_normal_form(variables.tolist(), sign * program.numbers.floats[positions]))

    @cache
    def tightened() -> set[NormalForm]:
        return {form for one in program.inequalities for form in _tightened(program, one)}

    for row, rhs in enumerate(rows.rhs.tolist()):
        span = slice(rows.starts[row], rows.starts[row + 1])
        coefficients = rows.coefficients[span].tolist()
        if sum(Fraction(h) for h in coefficients if h > 0) > rhs:
            form = _normal_form(rows.vertices[span].tolist(), [*coefficients, rhs])
            reason = rows.fault(row, "it is not a row of the program, as written or tightened")
            require(form in written or form in tightened(), reason)
        context.on_progress(row + 1, len(rows.rhs))


def _normal_form(variables: Iterable[int], floats: Iterable[float]) -> NormalForm:
    """Divide h and b exactly by the largest of them, so that positive multiples become equal."""
    *coefficients, rhs = floats
    if not math.isfinite(rhs):
        return frozenset(), None
    scale = Fraction(max(map(abs, [*coefficients, rhs])) or 1)
    terms = zip(variables, coefficients, strict=True)
    return frozenset((j, Fraction(h) / scale) for j, h in terms if h), Fraction(rhs) / scale


def _tightened(program: Program, inequality: Inequality) -> Iterator[NormalForm]:
    """Yield rows that hold wherever this one does at a 0-1 point.

    Call x_j *raised* if it has the value that makes h_j x_j larger, which adds |h_j| to hᵀx.
    Let the capacity be b - Σ min(h_j, 0), so that the raised variables may add at most that.

    1. If the capacity is negative, no point is feasible, and 0 ≤ -1 holds.
    2. No variable with |h_j| > capacity is raised. One row says this of them all.
    3. Raising all the others would exceed the capacity by the excess, Σ |h_j| - capacity. So
       those that are not raised have Σ |h_j| ≥ excess, and this stays true if each |h_j| is
       lowered to min(|h_j|, excess).

    These are the variable fixing and coefficient reduction of Savelsbergh, "Preprocessing and
    probing techniques for mixed integer programming problems" (1994).
    """
    *values, rhs = program.numbers.exact(inequality.positions.tolist(), inequality.sign)
    coefficients = {j: Fraction(h) for j, h in zip(inequality.variables, values, strict=True)}
    capacity = rhs - sum(h for h in coefficients.values() if h < 0) if rhs > -math.inf else -1
    if capacity < 0:
        yield _normal_form([], [-1.0])
        return
    fixed = {j: h / abs(h) for j, h in coefficients.items() if abs(h) > capacity}
    if fixed:
        yield _rounded(fixed, sum(h for h in fixed.values() if h < 0))
    free = {j: h for j, h in coefficients.items() if j not in fixed}
    excess = sum(abs(h) for h in free.values()) - Fraction(capacity)
    if excess > 0:
        clipped = {j: min(max(h, -excess), excess) for j, h in free.items()}
        yield _rounded(clipped, sum(h for h in clipped.values() if h > 0) - excess)


def _rounded(coefficients: dict[int, Fraction], rhs: Exact) -> NormalForm:
    """Divide the inequality by its largest coefficient, and then round it to floats."""
    largest = max(map(abs, coefficients.values()))
    return _normal_form(coefficients, [float(h / largest) for h in (*coefficients.values(), rhs)])
