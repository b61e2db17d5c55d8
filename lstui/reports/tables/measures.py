"""The kinds of tables, and the quantities that each kind shows of a run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from lsengine.relaxations import LINEAR, RELAXATIONS
from lstui.inputs.known import PublishedMean, PublishedResult
from lstui.records.schema import Record
from lstui.reports.matrix import InstanceRuns
from lstui.reports.means import SHIFT_SECONDS, shifted_geometric_mean
from lstui.reports.series import Series

# The numbers of one run, by the keys of the measures.
Values = dict[str, float | None]
MeanFunction = Callable[[Sequence[float]], float]

BOUND = "bound"
GAP = "gap_percent"
SECONDS = "seconds"
ROUNDS = "rounds"


@dataclass(frozen=True)
class Measure:
    """A quantity that gets a column, such as the bound or the time.

    Attributes:
        key: Its name in CSV and JSON.
        decimals: How many are shown for one run. A mean of whole numbers gets one.
        ranked: Whether the least value in a row is marked as the best.
        mean: How it is averaged, or None if a mean makes no sense.
    """

    key: str
    title: str
    decimals: int
    ranked: bool = False
    mean: MeanFunction | None = fmean


@dataclass(frozen=True)
class TableKind:
    """What a kind of table shows.

    Attributes:
        measures: Gives the measures of a series, for a number of decimals of bounds. A series
            without measures is left out of the table.
        values: Gives the values of a run.
        published_values: Gives the values of one of the paper's results.
        published_mean_values: Gives the values of one of the paper's means over random graphs.
        group_title: The title of the table of means by n and p, if it is not `title`.
        has_footer: Whether a last row has the means over all instances.
    """

    title: str
    measures: Callable[[Series, int], list[Measure]]
    values: Callable[[InstanceRuns, Record], Values]
    published_values: Callable[[PublishedResult], Values] = lambda _: {}
    published_mean_values: Callable[[PublishedMean], Values] = lambda _: {}
    published_note: str = ""
    group_title: str = ""
    has_footer: bool = False
    footer_notes: tuple[str, ...] = ()


class _CutCounts(dict[str, float | None]):
    """A run's numbers of cuts by class. It has none of a class that it does not name."""

    def __missing__(self, key: str) -> int:
        return 0


def _bound_measures(series: Series, digits: int) -> list[Measure]:
    return [
        Measure(BOUND, "bound", digits, ranked=True, mean=None),
        Measure(GAP, "gap %", digits, ranked=True),
    ]


def _has_cuts(series: Series) -> bool:
    if series.relaxation.startswith(LINEAR):
        return False
    relaxation = RELAXATIONS.get(series.relaxation)
    return relaxation is None or relaxation.has_rows


def _time_measures(series: Series, digits: int) -> list[Measure]:
    time = Measure(SECONDS, "time", 2, ranked=True)
    return [Measure(ROUNDS, "rounds", 0), time] if _has_cuts(series) else [time]


def _cut_measures(series: Series, digits: int) -> list[Measure]:
    if not _has_cuts(series):
        return []
    classes = {name for record in series.records.values() for name in record.cuts}
    return [Measure(name, name, 0) for name in sorted(classes) or ["all"]]


def _coefficient_measures(series: Series, digits: int) -> list[Measure]:
    timings = [timing for record in series.records.values() for timing in record.coefficients]
    kinds = sorted({timing.kind for timing in timings})
    measures = []
    for kind in kinds:
        prefix = f"{kind} " if len(kinds) > 1 else ""
        for statistic in ("min", "mean", "max"):
            measures.append(Measure(f"{kind}_{statistic}_ms", prefix + statistic, 2))
        if any(timing.bounded for timing in timings if timing.kind == kind):
            measures.append(Measure(f"{kind}_bounded", prefix + "bounded", 0))
    return measures


def _coefficient_values(row: InstanceRuns, record: Record) -> Values:
    values: Values = {}
    for timing in record.coefficients:
        values[f"{timing.kind}_bounded"] = timing.bounded
        for statistic in ("min", "mean", "max"):
            values[f"{timing.kind}_{statistic}_ms"] = 1000 * getattr(timing, statistic)
    return values


KINDS = {
    "bounds": TableKind(
        title="Proven bounds, and their gaps to the optimum",
        measures=_bound_measures,
        values=lambda row, record: {BOUND: record.bound, GAP: row.gap_percent(record)},
        published_values=lambda paper: {BOUND: paper.bound},
        published_mean_values=lambda paper: {GAP: paper.gap_percent},
        published_note="The paper's figures are as it prints them, and not proven here.",
        group_title="Gaps of proven bounds to the optimum",
        has_footer=True,
    ),
    "times": TableKind(
        title="Separation rounds, and times in seconds",
        measures=_time_measures,
        values=lambda row, record: {ROUNDS: record.rounds, SECONDS: record.seconds.total},
        published_values=lambda paper: {ROUNDS: paper.rounds, SECONDS: paper.seconds},
        published_mean_values=lambda paper: {ROUNDS: paper.rounds, SECONDS: paper.seconds},
        published_note="The paper's times are from another machine.",
        has_footer=True,
        footer_notes=(f"The mean of all times is geometric, shifted by {SHIFT_SECONDS:g} s.",),
    ),
    "cuts": TableKind(
        title="Cuts in the last model, by class",
        measures=_cut_measures,
        values=lambda row, record: _CutCounts(record.cuts),
        published_values=lambda paper: dict(paper.cuts),
        published_note="The paper counts all cuts added, as only the schedule 'paper' does.",
    ),
    "coefficients": TableKind(
        title="CPU milliseconds for one nodal coefficient",
        measures=_coefficient_measures,
        values=_coefficient_values,
    ),
}
# Over all instances, times differ so widely that the longest would decide an arithmetic mean.
FOOTER_MEANS: dict[str, MeanFunction] = {SECONDS: shifted_geometric_mean}
