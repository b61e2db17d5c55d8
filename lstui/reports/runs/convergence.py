"""How far a running run is from converging. All of it is the solver's estimate, and no bound."""

import math
from typing import NamedTuple, Self

from lstui.records.watch import RunWatcher

# The phases in which the solver iterates, so that its error is up to date.
ITERATING = ("solving", "cutting")
# A guess at the time left is rounded up to one of these, and from there on to whole hours.
ROUGH_SECONDS = (5, 10, 20, 30)
ROUGH_MINUTES = (1, 2, 3, 5, 10, 15, 20, 30, 45)


class Convergence(NamedTuple):
    """A run's estimated relative error, the tolerance that it must reach, and when it may."""

    error: float
    tolerance: float
    seconds_left: float | None = None
    is_cutting: bool = False

    @classmethod
    def of(cls, watch: RunWatcher) -> Self | None:
        """None unless the run's solver is at work, and has an estimate."""
        latest = watch.latest
        if latest is None or latest.error is None or watch.activity not in ITERATING:
            return None
        is_cutting = latest.phase == "cutting"
        return cls(latest.error, watch.record.settings.tol, latest.seconds_left, is_cutting)

    @property
    def share(self) -> float:
        """How far the error has come from 1 to the tolerance, on a logarithmic scale.

        >>> round(Convergence(error=1e-3, tolerance=1e-4).share, 2)
        0.75
        """
        if self.error <= self.tolerance:
            return 1.0
        if self.error >= 1:
            return 0.0
        return math.log(self.error) / math.log(self.tolerance)

    @property
    def error_text(self) -> str:
        return f"~{self.error:.1e}"

    @property
    def tolerance_text(self) -> str:
        return f"{self.tolerance:.1e}"

    @property
    def outlook(self) -> str:
        """A guess at the time left, or why the run goes on. It is empty if neither is known."""
        if self.error <= self.tolerance:
            return "looking for cuts" if self.is_cutting else ""
        if self.seconds_left is None:
            return ""
        return f"maybe {_rough_time(self.seconds_left)} left"

    @property
    def text(self) -> str:
        """All of it on one line.

        >>> Convergence(error=3e-3, tolerance=1e-4, seconds_left=100).text
        'error ~3.0e-03, converges at 1.0e-04, maybe 2 min left'
        """
        parts = (f"error {self.error_text}", f"converges at {self.tolerance_text}", self.outlook)
        return ", ".join(filter(None, parts))


def _rough_time(seconds: float) -> str:
    for rough in ROUGH_SECONDS:
        if seconds <= rough:
            return f"{rough} s"
    for rough in ROUGH_MINUTES:
        if seconds <= 60 * rough:
            return f"{rough} min"
    return f"{math.ceil(seconds / 3600)} h"
