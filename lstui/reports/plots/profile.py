"""Performance profiles of the times and of the bounds, after Dolan and Moré.

On each instance, every series gets a score that says how far it is from the best series there. Its
curve shows, for each x, the share of all instances on which its score is at most x.
"""

from lstui.errors import InputError
from lstui.records.schema import Record
from lstui.reports.marks import MISSING
from lstui.reports.matrix import InstanceRuns, RunMatrix, best_bounds
from lstui.reports.notes import omission_notes
from lstui.reports.numbers import counted
from lstui.reports.plots.chart import MIN_SECONDS, Axis, Chart, Curve, Plot

# The scores on one instance, by the index of the series. A series may have none.
Scores = dict[int, float]

PERCENT_AXIS = Axis("instances, %", -3, 103)


def profile_plot(matrix: RunMatrix) -> Plot:
    if len(matrix.series) < 2:
        raise InputError("a profile needs runs of two or more relaxations or variants")
    charts = [_time_chart(matrix), _bound_chart(matrix)]
    reasons = {
        series.label: [_why_unfinished(row.records[index]) for row in matrix.rows]
        for index, series in enumerate(matrix.series)
    }
    notes = omission_notes("Never finished", reasons)
    return Plot(charts, [f"Of {counted(len(matrix.rows), 'instance')}.", *notes])


def _why_unfinished(record: Record | None) -> str | None:
    """Return the outcome of a run that did not come to its value, and None for one that did."""
    if record is None:
        return MISSING
    return None if record.status.conclusive else record.outcome


def _time_chart(matrix: RunMatrix) -> Chart:
    curves = _profiles(matrix, [_time_ratios(row) for row in matrix.rows])
    slowest = max([2, *(ratio for curve in curves for ratio, _ in curve.points)])
    x = Axis("time / least time", 1, slowest**1.05, logarithmic=True)
    return _chart("Time to finish", x, curves)


def _bound_chart(matrix: RunMatrix) -> Chart:
    curves = _profiles(matrix, [_bound_distances(row) for row in matrix.rows])
    weakest = max([0.1, *(distance for curve in curves for distance, _ in curve.points)])
    x = Axis("distance to the best bound, %", 0, 1.05 * weakest)
    return _chart("Bound", x, curves)


def _chart(title: str, x: Axis, curves: list[Curve]) -> Chart:
    return Chart(title, x, PERCENT_AXIS, [_extended(curve, x) for curve in curves], steps=True)


def _time_ratios(row: InstanceRuns) -> Scores:
    """Score each finished run by its time over the least time."""
    times = {
        index: max(record.seconds.total, MIN_SECONDS)
        for index, record in enumerate(row.records)
        if record and record.status.conclusive
    }
    least = min(times.values(), default=1)
    return {index: time / least for index, time in times.items()}


def _bound_distances(row: InstanceRuns) -> Scores:
    """Score each bound by 100 |bound − best| / max(|best|, 1), or by 0 if it ties with the best.

    The bound of a partial run is not that of its series, and gets no score.
    """
    records = [None if record and record.partial else record for record in row.records]
    bounds = {
        index: row.instance.sign * record.bound
        for index, record in enumerate(records)
        if record and record.bound is not None
    }
    best = min(bounds.values(), default=0)
    scores = {index: 100 * (bound - best) / max(abs(best), 1) for index, bound in bounds.items()}
    return scores | dict.fromkeys(best_bounds(records), 0.0)


def _profiles(matrix: RunMatrix, instances: list[Scores]) -> list[Curve]:
    """Return the cumulative distribution of each series' scores, in percent of all instances."""
    curves = []
    for index, series in enumerate(matrix.series):
        ascending = sorted(scores[index] for scores in instances if index in scores)
        percents = {
            score: 100 * count / len(instances) for count, score in enumerate(ascending, start=1)
        }
        curves.append(Curve(series.label, index, list(percents.items())))
    return curves


def _extended(curve: Curve, x: Axis) -> Curve:
    """Extend a profile to both ends of the axis."""
    points = curve.points
    if not points or points[0][0] > x.low:
        points = [(x.low, 0.0), *points]
    return Curve(curve.label, curve.style, [*points, (x.high, points[-1][1])])
