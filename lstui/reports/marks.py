"""The characters that are appended to a number to qualify it, and what they mean."""

from collections.abc import Iterable

UNPROVEN = "*"
# The mark of each outcome of a run, other than that it has converged.
STATUS_MARKS = {
    "partial": "p",
    "stalled": "n",
    "time_limit": "t",
    "stopped": "s",
    "running": "r",
    "failed": "f",
    "infeasible": "i",
}
MARK_MEANINGS = {
    "p": "partial: a bound of a weaker relaxation",
    "n": "stalled, and did not converge",
    "t": "met the time limit",
    "s": "stopped",
    "r": "still running",
    "f": "failed",
    "i": "infeasible",
    UNPROVEN: "best solution known, not proven optimal, or a gap to it",
}
# These stand in for a run's status where there is no run, and where a value is the paper's.
MISSING = "missing"
PUBLISHED = "published"


def legend_of(marks: Iterable[str]) -> list[tuple[str, str]]:
    """Return each mark that occurs in these strings, with its meaning."""
    used = "".join(set(marks))
    return [(mark, meaning) for mark, meaning in MARK_MEANINGS.items() if mark in used]


def legend_text(legend: Iterable[tuple[str, str]]) -> str:
    """Write a legend on one line.

    >>> legend_text(legend_of(["f", "", "s"]))
    's stopped; f failed'
    """
    return "; ".join(f"{mark} {meaning}" for mark, meaning in legend)
