"""Formatting numbers for people to read. An unknown value shows as a dash."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from lstui.records.schema import Record
from lstui.records.terms import terms_of
from lstui.reports.marks import UNPROVEN

UNKNOWN = "-"
GAP_NOTE = f"{UNPROVEN} gap to the best solution known, which may not be optimal"


def bound_text(bound: float | Decimal | None, sign: int, decimals: int = 4) -> str:
    """Round a bound outwards, so that what is printed is still a bound.

    `sign` is 1 for an upper bound and -1 for a lower one.

    >>> bound_text(2.23601, 1), bound_text(2.23609, -1), bound_text(1.23451e-5, 1)
    ('2.2361', '2.2360', '1.2346e-5')
    """
    if bound is None:
        return UNKNOWN
    outwards = ROUND_CEILING if sign > 0 else ROUND_FLOOR
    if bound and not 0.01 <= abs(float(bound)) < 1e12:
        return f"{Context(prec=decimals + 1, rounding=outwards).create_decimal(bound):e}"
    exact = Decimal(bound + 0)  # adding zero turns -0.0 into 0.0
    return str(exact.quantize(Decimal(f"1e-{decimals}"), rounding=outwards))


def record_bound(record: Record) -> str:
    """Format a run's bound, rounded outwards."""
    return bound_text(record.bound, record.instance.sign)


def value_text(value: float | None) -> str:
    """Format a count or a weight: a whole number in full, any other to seven digits."""
    if value is None:
        return UNKNOWN
    return str(int(value)) if abs(value) < 1e12 and value == int(value) else f"{value:.7g}"


def incumbent_text(record: Record) -> str:
    """Format the value of the best solution that a run found."""
    return value_text(record.incumbent.value if record.incumbent else None)


def violation_text(violation: float | None) -> str:
    return UNKNOWN if violation is None else f"{violation:.1e}"


def duration_text(seconds: float) -> str:
    """Format a time in seconds, or from ten minutes on as hours, minutes and seconds.

    >>> duration_text(0.25), duration_text(75.2), duration_text(7200)
    ('0.25s', '75.2s', '2:00:00')
    """
    if seconds < 600:
        return f"{seconds:.2f}s" if seconds < 10 else f"{seconds:.1f}s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def time_text(record: Record) -> str:
    return duration_text(record.seconds.total)


def speed_up_text(old: Record | None, new: Record | None) -> str:
    """Say how many times faster the new run was. That is unknown unless both converged."""
    before, after = (
        run.seconds.total if run and run.status.conclusive else 0 for run in (old, new)
    )
    if not (before and after):
        return UNKNOWN
    return f"{before / after:.2f}x" if before >= 0.1 * after else f"{before / after:.2g}x"


def limit_text(seconds: float | None) -> str:
    """Format a time limit."""
    return "none" if seconds is None else f"{seconds:g}s"


def gap_text(record: Record) -> str:
    """Format a run's gap, marked if it is to a solution that may not be optimal."""
    if record.gap_percent is None:
        return UNKNOWN
    mark = UNPROVEN if gap_is_to_unproven(record) else ""
    return f"{record.gap_percent:.2f}%{mark}"


def proved_text(record: Record) -> str:
    """State the optimum of a run that has proved it, as in `alpha = 11`."""
    return f"{terms_of(record.instance).optimum} = {incumbent_text(record)}"


def gap_is_to_unproven(record: Record) -> bool:
    """Tell whether the gap is to the incumbent, or to an α that is only the best known."""
    if record.gap_to is None or record.proved:
        return False
    return not (record.gap_to == "alpha" and record.instance.alpha_proven)


def size_text(n: int, m: int, *, is_program: bool) -> str:
    if is_program:
        return f"{counted(n, 'variable')}, {counted(m, 'row')}"
    return f"{n} {'vertex' if n == 1 else 'vertices'}, {counted(m, 'edge')}"


def counted(count: int, noun: str) -> str:
    """Put a count before a noun, which is made plural if need be.

    >>> counted(1, "run"), counted(2, "run")
    ('1 run', '2 runs')
    """
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(labels: Sequence[object], most: int) -> str:
    """List the first labels, and count the others. A single other one is listed too.

    >>> listed("abcd", 2), listed("abc", 2)
    ('a, b and 2 more', 'a, b, c')
    """
    if len(labels) <= most + 1:
        return ", ".join(map(str, labels))
    return f"{', '.join(map(str, labels[:most]))} and {len(labels) - most} more"
