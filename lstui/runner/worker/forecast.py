"""Guessing the time that a run still needs, from how its error has fallen."""

import math
from statistics import linear_regression

# The rate is taken from this last share of the run's time.
RECENT_SHARE = 0.5
# No guess is made for a younger run, or from fewer samples.
YOUNGEST_SECONDS = 3.0
FEWEST_SAMPLES = 8
# The rate is steady if those of the earlier and the later samples differ by at most this factor.
STEADY_FACTOR = 3.0
# A guess reaches at most to this multiple of the run's age.
FARTHEST_AGE = 5.0
# A sample is taken when the run has aged by this factor, so that few are kept however long it is.
SAMPLE_SPACING = 1.005


class Forecast:
    """Extrapolates the error as a power of the time, which is how first-order methods converge.

    >>> forecast = Forecast(tolerance=1e-4)
    >>> guesses = [forecast.seconds_left(t, error=1 / t**2) for t in range(1, 41)]
    >>> guesses[0], round(guesses[-1])
    (None, 60)
    """

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        # The logarithms of the time and of the error.
        self._samples: list[tuple[float, float]] = []

    def forget(self) -> None:
        """Drop the samples, as the error so far says nothing about what comes."""
        self._samples = []

    def seconds_left(self, seconds: float, error: float) -> float | None:
        """Note the error at this age of the run. Return None unless it has fallen steadily."""
        if seconds <= 0 or error <= 0:
            return None
        self._add_sample(seconds, error)
        if error <= self._tolerance or seconds < YOUNGEST_SECONDS or not self._is_steady():
            return None
        slope, intercept = _fitted_line(self._samples)
        end = (math.log(self._tolerance) - intercept) / slope
        if not math.log(seconds) < end <= math.log(FARTHEST_AGE * seconds):
            return None
        return math.exp(end) - seconds

    def _add_sample(self, seconds: float, error: float) -> None:
        now = math.log(seconds)
        if not self._samples or now >= self._samples[-1][0] + math.log(SAMPLE_SPACING):
            self._samples.append((now, math.log(error)))
        oldest = now + math.log(1 - RECENT_SHARE)
        self._samples = [sample for sample in self._samples if sample[0] >= oldest]

    def _is_steady(self) -> bool:
        if len(self._samples) < FEWEST_SAMPLES:
            return False
        middle = len(self._samples) // 2
        halves = (self._samples[:middle], self._samples[middle:])
        slower, faster = sorted(-_fitted_line(half)[0] for half in halves)
        return slower > 0 and faster <= STEADY_FACTOR * slower


def _fitted_line(points: list[tuple[float, float]]) -> tuple[float, float]:
    """The slope and the intercept of the least-squares line."""
    return linear_regression([x for x, _ in points], [y for _, y in points])
