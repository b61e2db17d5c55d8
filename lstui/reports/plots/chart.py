"""A plot as data, for any format to render, and the limits that all kinds of plots share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lstui.reports.plots.row_axis import decimals_of, round_steps

Point = tuple[float, float]

# So many charts fit on a page.
MAX_CHARTS = 6
# The formats have so many different markers.
MAX_CURVES = 16
# Shorter times are noise, and zero has no place on a logarithmic axis.
MIN_SECONDS = 0.01
# A run whose error is above this is still far off. Its bound and estimate do not shape a plot.
LARGEST_SHOWN_ERROR = 0.05


@dataclass(frozen=True)
class Curve:
    """A labelled line through `points`, which are in the order of x.

    `style` numbers its colour and marker, so that a series looks the same in all charts.
    """

    label: str
    style: int
    points: list[Point]


class ReferenceLine(NamedTuple):
    """A labelled horizontal line, such as that of α."""

    label: str
    value: float


@dataclass(frozen=True)
class Axis:
    """An axis from `low` to `high`. What lies beyond these limits is not drawn."""

    label: str
    low: float
    high: float
    logarithmic: bool = False

    def position(self, value: float) -> float:
        """Return where a value lies on the axis: 0 at `low`, and 1 at `high`."""
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self, max_count: int) -> dict[float, str]:
        """Return at most `max_count` round values on the axis, with their labels.

        >>> Axis("", 12.87, 13.6).ticks(4)
        {13.0: '13.0', 13.2: '13.2', 13.4: '13.4', 13.6: '13.6'}
        >>> list(Axis("", 0.03, 40, logarithmic=True).ticks(4).values())
        ['0.1', '1', '10']
        """
        if self.logarithmic and self.high >= 5 * self.low:
            return self._logarithmic_ticks(max_count)
        return self._linear_ticks(max_count)

    def _logarithmic_ticks(self, max_count: int) -> dict[float, str]:
        """Use 1, 2 and 5 times the powers of ten, or else only powers of ten."""
        powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        values = self._within([step * 10.0**power for power in powers for step in (1, 2, 5)])
        if len(values) > max_count:
            values = self._within([10.0**power for power in powers])
        stride = max(math.ceil(len(values) / max_count), 1)
        return {value: f"{value:g}" for value in values[::stride]}

    def _linear_ticks(self, max_count: int) -> dict[float, str]:
        """Use the multiples of the least round step that gives few enough of them."""
        for step in round_steps((self.high - self.low) / (max_count + 1)):
            decimals = decimals_of(step)
            multiples = range(math.floor(self.low / step), math.ceil(self.high / step) + 1)
            values = self._within([round(multiple * step, decimals) for multiple in multiples])
            if len(values) <= max_count:
                break
        return {value: f"{value:.{decimals}f}" for value in values}

    def _within(self, values: list[float]) -> list[float]:
        return [value for value in values if self.low <= value <= self.high]


@dataclass(frozen=True)
class Chart:
    """Curves on one pair of axes. With `steps`, a curve keeps each value until its next point."""

    title: str
    x: Axis
    y: Axis
    curves: list[Curve]
    steps: bool
    references: Sequence[ReferenceLine] = ()


@dataclass(frozen=True)
class Plot:
    """One or more charts, with notes to print below them."""

    charts: list[Chart]
    notes: list[str] = field(default_factory=list)


def linear_axis(label: str, values: list[float]) -> Axis:
    """Return an axis that covers the values, with a margin of 5 % at each end."""
    low, high = min(values), max(values)
    if high > low:  # the margin is never so small that the ticks would look alike
        margin = max(0.05 * (high - low), 1e-4 * abs(high), 1e-9)
    else:
        margin = 0.05 * max(abs(high), 1)
    return Axis(label, low - margin, high + margin)


def distinct_styles(curves: list[Curve], available: int) -> list[int]:
    """Return the curves' own styles if a format has that many, and else number them anew."""
    styles = [curve.style for curve in curves]
    return styles if max(styles) < available else list(range(len(curves)))
