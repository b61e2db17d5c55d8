"""Choosing the curves, ranges and reference lines of the TUI's plots.

Where there is nothing to draw, the functions return a few words that say why.
"""

import math
from collections.abc import Sequence
from typing import TypeVar

from lstui.records.schema import Record
from lstui.records.terms import terms_of
from lstui.records.watch import RunWatcher
from lstui.reports.numbers import value_text
from lstui.reports.optimum import optimum_of, theta_plus_of
from lstui.reports.plots.chart import (
    LARGEST_SHOWN_ERROR,
    MIN_SECONDS,
    Axis,
    Chart,
    Curve,
    Point,
    ReferenceLine,
    linear_axis,
)
from lstui.tui.widgets.time_plot import EXPONENT

Item = TypeVar("Item")

# A terminal cannot show more detail than this, so longer curves are thinned to about so many.
TARGET_POINTS = 200
# The first bounds are many times the last, so the y range ignores this share of a run's time.
IGNORED_TIME_SHARE = 0.12
# The y range is at least this share of the bound, or a flat curve would show only its noise.
MIN_SPAN = 2e-3


def bound_plot_data(
    watchers: Sequence[RunWatcher], related: Sequence[Record], labels: str = "", *, zoom: bool
) -> Chart | str:
    """Plot the proven bounds of runs against time.

    Args:
        related: Other runs of the same problem, which may know θ⁺ and α better.
        labels: A character to put at the end of each curve. A single run needs none.
        zoom: Fit the y range to the curves alone, and not to θ⁺ and α as well.
    """
    curves = []
    for index, watcher in enumerate(watchers):
        points = [(progress.seconds, progress.bound) for progress in _thinned(watcher.history)]
        curves.append(Curve(labels[index] if labels else "", index, points))
    drawn = [curve.points for curve in curves if curve.points]
    if not drawn:
        return "no bound yet" if any(watcher.active for watcher in watchers) else "no history"
    same_problem = len({watcher.record.instance.sha256 for watcher in watchers}) == 1
    references = _reference_lines(watchers, related) if same_problem else []
    values = _values_to_cover(drawn)
    values.append(values[0] + MIN_SPAN * abs(values[0]))
    if not zoom:
        values += [line.value for line in references]
    x = Axis("seconds", 0, max(MIN_SECONDS, *(points[-1][0] for points in drawn)))
    return Chart("", x, linear_axis("bound", values), curves, steps=True, references=references)


def violation_plot_data(watcher: RunWatcher) -> Chart | str:
    """Plot the largest violation of each round against time, on a logarithmic scale."""
    rounds = watcher.rounds or watcher.record.trace
    if not rounds:
        return "no round yet" if watcher.active else "no round"
    points = [
        (entry.seconds, math.log10(entry.max_violation))
        for entry in _thinned(rounds)
        if entry.max_violation > 0
    ]
    if not points:
        return "no row was violated"
    exponents = [exponent for _, exponent in points]
    seconds = max(watcher.record.seconds.total, points[-1][0], MIN_SECONDS)
    y = Axis(EXPONENT, math.floor(min(exponents)) - 0.2, math.ceil(max(exponents)) + 0.2)
    return Chart("", Axis("seconds", 0, seconds), y, [Curve("", 1, points)], steps=False)


def _reference_lines(
    watchers: Sequence[RunWatcher], related: Sequence[Record]
) -> list[ReferenceLine]:
    records = [*(watcher.record for watcher in watchers), *related]
    lines = (_theta_plus_line(watchers[0], records), _optimum_line(watchers, records))
    return [line for line in lines if line is not None]


def _theta_plus_line(watcher: RunWatcher, records: Sequence[Record]) -> ReferenceLine | None:
    if watcher.record.instance.kind != "graph":
        return None
    if theta_plus := theta_plus_of(records):
        return ReferenceLine(f"theta+ {theta_plus.value:.5g}", theta_plus.value)
    if estimate := _estimate_before_cuts(watcher):
        return ReferenceLine(f"theta+ about {estimate:.3g}", estimate)
    return None


def _estimate_before_cuts(watcher: RunWatcher) -> float | None:
    """Return the rough value of θ⁺ that a run had when it built its rows, unless far off."""
    first = next((progress for progress in watcher.history if progress.phase != "solving"), None)
    if first is None or first.cuts or not first.iteration:
        return None
    return first.objective if (first.error or 0) <= LARGEST_SHOWN_ERROR else None


def _optimum_line(
    watchers: Sequence[RunWatcher], records: Sequence[Record]
) -> ReferenceLine | None:
    """Return a line at the optimum if that is proven, and else at the best solution so far."""
    instance = records[0].instance
    optimum = optimum_of(records)
    if optimum is not None and optimum.proven:
        name = terms_of(instance).optimum
        return ReferenceLine(f"{name} {value_text(optimum.value)}", optimum.value)
    latest = [watcher.latest for watcher in watchers]
    found = [progress.incumbent for progress in latest if progress and progress.incumbent]
    values = [*found, optimum.value] if optimum else found
    if not values:
        return None
    best = max(values) if instance.sign > 0 else min(values)
    name = "best found" if best in found else "best known"
    return ReferenceLine(f"{name} {value_text(best)}", best)


def _thinned(items: Sequence[Item]) -> list[Item]:
    """Select evenly spaced items, counting from the last so that it is always kept."""
    stride = max(1, len(items) // TARGET_POINTS)
    return list(reversed(items[::-stride]))


def _values_to_cover(curves: Sequence[Sequence[Point]]) -> list[float]:
    """Return the values that the y range must cover: each curve's last, and an early one."""
    last = [points[-1][1] for points in curves]
    early = [_early_value(points) for points in curves]
    if len(curves) > 1:  # what matters then is how the last values differ
        reach = max(max(last) - min(last), 0.01 * abs(max(last)))
        low, high = min(last) - reach, max(last) + reach
        early = [min(max(value, low), high) for value in early]
    return last + early


def _early_value(points: Sequence[Point]) -> float:
    """Return a curve's value once IGNORED_TIME_SHARE of its time has passed."""
    end, last_value = points[-1]
    after_trivial_bound = points[1:]
    return next((y for x, y in after_trivial_bound if x >= IGNORED_TIME_SHARE * end), last_value)
