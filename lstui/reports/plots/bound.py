"""The plot of the proven bound against time, with a chart for each instance."""

from collections.abc import Sequence

from lstui.errors import InputError
from lstui.records.events import EventReader
from lstui.records.schema import Progress, Record
from lstui.records.store import SavedRun
from lstui.reports.matrix import InstanceRuns, RunMatrix
from lstui.reports.means import tally
from lstui.reports.numbers import record_bound, value_text
from lstui.reports.optimum import Optimum
from lstui.reports.plots.chart import (
    LARGEST_SHOWN_ERROR,
    MAX_CHARTS,
    MIN_SECONDS,
    Axis,
    Chart,
    Curve,
    Plot,
    Point,
    ReferenceLine,
    linear_axis,
)


def bound_plot(matrix: RunMatrix, runs: Sequence[SavedRun]) -> Plot:
    """Plot the bounds. `runs` are those of the matrix, whose folders hold their histories."""
    rows = [row for row in matrix.rows if _has_bound(row)]
    if not rows:
        raise InputError("none of these runs has a bound to plot")
    notes = []
    if len(rows) > MAX_CHARTS:
        notes.append(f"These are the first {MAX_CHARTS} of {len(rows)} instances; name others.")
    if boundless := [record.outcome for record in matrix.records if record.bound is None]:
        notes.append(f"Not shown, as they have no bound: {tally(boundless)}.")
    run_of_record = {id(run.record): run for run in runs}
    return Plot([_chart(matrix, row, run_of_record) for row in rows[:MAX_CHARTS]], notes)


def _has_bound(row: InstanceRuns) -> bool:
    return any(record and record.bound is not None for record in row.records)


def _chart(matrix: RunMatrix, row: InstanceRuns, run_of_record: dict[int, SavedRun]) -> Chart:
    curves = []
    visible = []  # the values that the y axis must cover
    for index, (series, record) in enumerate(zip(matrix.series, row.records, strict=True)):
        if record is None or record.bound is None:
            continue
        history = _history(run_of_record[id(record)])
        label = f"{series.label}: {record_bound(record)}"
        if not record.status.conclusive:
            label += f" ({record.outcome})"
        curves.append(Curve(label, index, _improvements(history, record, record.bound)))
        # The first bounds are far off, and would flatten all that follows.
        near = [one for one in history if one.round and (one.error or 0) <= LARGEST_SHOWN_ERROR]
        visible += [record.bound, *(one.bound for one in near[:1])]
    visible.append(_beyond_weakest(visible, row.instance.sign))
    references = _optimum_lines(row.optimum, visible)
    y = linear_axis("proven bound", [*visible, *(line.value for line in references)])
    times = [time for curve in curves for time, bound in curve.points if y.low <= bound <= y.high]
    x = Axis("seconds", min(times) / 1.5, max(times) * 1.3, logarithmic=True)
    return Chart(row.label, x, y, curves, steps=True, references=references)


def _beyond_weakest(bounds: list[float], sign: int) -> float:
    """Return a value somewhat weaker than all bounds, so that the curves are seen to arrive."""
    weakest = max(bounds) if sign > 0 else min(bounds)
    spread = max(bounds) - min(bounds)
    return weakest + sign * max(0.4 * spread, 0.005 * abs(weakest))


def _optimum_lines(optimum: Optimum | None, visible: list[float]) -> list[ReferenceLine]:
    """Return a line at the optimum, unless it is so far off that it would flatten the curves."""
    if not (optimum and optimum.value):
        return []
    distance = min(abs(optimum.value - bound) for bound in visible)
    spread = max(visible) - min(visible)
    if distance > max(spread, 0.01 * abs(optimum.value)):
        return []
    name = "optimum" if optimum.proven else "best solution known"
    return [ReferenceLine(f"{name}: {value_text(optimum.value)}", optimum.value)]


def _history(run: SavedRun) -> list[Progress]:
    """Read a run's progress events. If they are lost, use the record's trace of rounds."""
    events = EventReader(run.folder.events).new_events()
    if history := [event for event in events if isinstance(event, Progress)]:
        return history
    try:
        trace = run.record.trace or run.folder.read().trace
    except InputError:
        return []
    return [
        Progress(seconds=entry.seconds, phase="", bound=entry.bound, round=number)
        for number, entry in enumerate(trace, start=1)
    ]


def _improvements(history: list[Progress], record: Record, final_bound: float) -> list[Point]:
    """Return a point for each improvement on the way to the final bound, and one for the end."""
    sign = record.instance.sign
    end = max(record.seconds.total, MIN_SECONDS)
    points: list[Point] = []
    for time, bound in sorted((progress.seconds, progress.bound) for progress in history):
        improves = not points or sign * bound < sign * points[-1][1]
        if improves and time <= end and sign * bound >= sign * final_bound:
            points.append((max(time, MIN_SECONDS), bound))
    return [*points, (end, final_bound)]
