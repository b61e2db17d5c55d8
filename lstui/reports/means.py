"""Means over runs, and counts of the runs that they leave out."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean

from lstui.reports.marks import PUBLISHED

# With this shift, differences between times far below a second hardly move the geometric mean.
SHIFT_SECONDS = 1.0
# A run that was cut short has a proven bound and a time. Those of an active run are not final,
# and those of a partial run are of another relaxation.
STATUSES_IN_MEANS = frozenset({"converged", "stalled", "time_limit", "stopped", PUBLISHED})


def shifted_geometric_mean(seconds: Sequence[float]) -> float:
    """Return (∏ (t + s))^(1/n) − s, which neither the longest nor the shortest times dominate.

    The shift s is SHIFT_SECONDS.

    >>> round(shifted_geometric_mean([0, 3, 15]), 9)
    3.0
    """
    logarithms = [math.log1p(time / SHIFT_SECONDS) for time in seconds]
    return SHIFT_SECONDS * math.expm1(fmean(logarithms))


def tally(words: Iterable[str]) -> str:
    """Say how often each word occurs, with the most frequent first.

    >>> tally(["failed", "missing", "missing"])
    '2 missing, 1 failed'
    """
    return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common())
