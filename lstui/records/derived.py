"""The values of a record that follow from its others: the integer bound, `proved` and the gap."""

import math
from fractions import Fraction

from msgspec.structs import replace

from lstui.records.schema import Progress, Record

# A given α may differ from a computed value by this share, through rounding alone.
ALPHA_TOLERANCE = 1e-9


def with_bound(record: Record, bound: float, incumbent: float | None) -> Record:
    """Set a proven bound, its rounding where the objective is integral, and the gap.

    The gap is 100 |bound - reference| / |reference|. The reference is α if that is proven by this
    run, or is given and not refuted. Otherwise it is `incumbent`, the best value found so far.
    """
    sign = record.instance.sign
    integer_bound = sign * math.floor(sign * bound) if record.instance.integral else None
    record = replace(record, bound=bound, integer_bound=integer_bound)
    proved = record.incumbent is not None and proves_optimal(record, record.incumbent.value)
    record = replace(record, proved=proved)

    if proved:
        alpha = incumbent
    elif alpha_is_refuted(record):
        alpha = None
    else:
        alpha = record.instance.alpha
    reference = incumbent if alpha is None else alpha
    if not reference:
        return replace(record, gap_percent=None, gap_to=None)
    return replace(
        record,
        gap_percent=100 * abs(bound - reference) / abs(reference),
        gap_to="incumbent" if alpha is None else "alpha",
    )


def proves_optimal(record: Record, value: float) -> bool:
    """Whether the run's bound leaves no room for a solution that is better than this value.

    If the weights have d decimals, then the next better value is higher by 10⁻ᵈ or more.
    """
    sign, decimals = record.instance.sign, record.instance.decimals
    bound = record.bound if record.integer_bound is None else record.integer_bound
    if bound is None or not decimals:
        return bound is not None and sign * bound <= sign * value
    return Fraction(bound) < Fraction(repr(value)) + Fraction(1, 10**decimals)


def refutes(record: Record, alpha: float, *, proven: bool) -> bool:
    """Whether this α is beyond the run's bound or, if said to be proven, short of its incumbent."""
    sign = record.instance.sign
    tolerance = ALPHA_TOLERANCE * abs(alpha)
    if record.bound is not None and sign * (alpha - record.bound) > tolerance:
        return True
    if not proven or record.incumbent is None:
        return False
    return sign * (record.incumbent.value - alpha) > tolerance


def alpha_is_refuted(record: Record) -> bool:
    """Whether the run's result contradicts the α that was given with its instance."""
    given = record.instance
    return given.alpha is not None and refutes(record, given.alpha, proven=given.alpha_proven)


def start_time(record: Record) -> str:
    """Return when the run's last finished attempt began, as text that sorts, or "" if none did."""
    return record.environment.started if record.environment else ""


def without_bound(record: Record) -> Record:
    """Remove the bound, and all that follows from it."""
    record = replace(record, bound=None, integer_bound=None, proved=False)
    return replace(record, gap_percent=None, gap_to=None)


def with_progress(record: Record, progress: Progress) -> Record:
    """Bring the record of an unfinished run up to date from a progress event."""
    record = replace(
        record,
        objective=progress.objective,
        rounds=progress.round,
        iterations=progress.iteration,
        blocks=progress.blocks,
        cuts=progress.cuts,
        structure=progress.structure or record.structure,
        seconds=replace(record.seconds, total=progress.seconds),
    )
    return with_bound(record, progress.bound, progress.incumbent)
