"""Collecting the numbers of a table for each series, both ours and the paper's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from lstui.inputs.known import known_instance, published_means
from lstui.records.schema import Record
from lstui.reports.choices import DIGITS
from lstui.reports.marks import MISSING, PUBLISHED
from lstui.reports.matrix import InstanceRuns, RunMatrix
from lstui.reports.means import STATUSES_IN_MEANS
from lstui.reports.tables.measures import BOUND, GAP, Measure, TableKind, Values

# The paper's values are shown with as many decimals as it prints.
PAPER_DECIMALS = {BOUND: 2, GAP: 3}


class RunResult(NamedTuple):
    """The numbers of one run, or those that the paper gives in its place.

    Attributes:
        sign: 1 if the bound is an upper one, and -1 if it is a lower one.
        optimum_proven: Whether the gap is to a proven optimum.
        tolerance: The share by which the bound may be above the relaxation's value.
    """

    status: str
    values: Values
    run_id: str | None = None
    sign: int = 1
    optimum_proven: bool = True
    tolerance: float = 0.0

    def value(self, measure: Measure) -> float | None:
        try:
            return self.values[measure.key]  # unlike `get`, this lets cut counts default to 0
        except KeyError:
            return None

    def margin(self, measure: Measure) -> float:
        """By how much the value may be off because of the tolerance."""
        size = abs(self.value(measure) or 0)
        return self.tolerance * {BOUND: size, GAP: 100 + size}.get(measure.key, 0)


NO_RUN = RunResult(MISSING, {})
NOT_PUBLISHED = RunResult("unpublished", {})


@dataclass(frozen=True)
class SeriesResults:
    """The results of a series, one for each instance. The paper's means have one for each group."""

    label: str
    relaxation: str
    measures: list[Measure]
    results: list[RunResult]
    published: bool = False

    @property
    def has_means(self) -> bool:
        return any(measure.mean for measure in self.measures)

    @property
    def in_means(self) -> list[RunResult]:
        return [result for result in self.results if self.reason_left_out(result) is None]

    def reason_left_out(self, result: RunResult) -> str | None:
        """Say why a result is not in the means, or return None if it is."""
        if result.status not in STATUSES_IN_MEANS:
            return result.status
        for measure in self.measures:
            if measure.mean and result.value(measure) is None:
                return f"without a {measure.title.removesuffix(' %')}"
        return None


def our_results(matrix: RunMatrix, kind: TableKind, digits: int = DIGITS) -> list[SeriesResults]:
    """Collect the results of every series that this kind of table has measures for."""
    collected = []
    for index, series in enumerate(matrix.series):
        if measures := kind.measures(series, digits):
            results = [_run_result(kind, row, row.records[index]) for row in matrix.rows]
            collected.append(SeriesResults(series.label, series.relaxation, measures, results))
    return collected


def _run_result(kind: TableKind, row: InstanceRuns, record: Record | None) -> RunResult:
    if record is None:
        return NO_RUN
    # A run that has no bound has done nothing, whatever its counters say.
    started = record.bound is not None or record.status.finished
    values = kind.values(row, record) if started else {}
    proven = row.optimum is None or row.optimum.proven
    sign, tolerance = row.instance.sign, record.settings.tol
    return RunResult(record.outcome, values, record.id, sign, proven, tolerance)


def published_values(kind: TableKind, relaxation: str, row: InstanceRuns) -> Values:
    """Return the paper's values for an instance and a relaxation, if it has any."""
    known = known_instance(row.instance.sha256)
    paper = known.published.get(relaxation) if known else None
    return kind.published_values(paper) if paper else {}


def published_group_values(kind: TableKind, relaxation: str, rows: list[InstanceRuns]) -> Values:
    """Return the paper's means for a group (n, p) of unweighted random graphs, if it has any.

    They say nothing of other graphs that merely have the same size and density.
    """
    p = rows[0].nominal_p
    if p is None or any(row.nominal_p is None or row.instance.weighted for row in rows):
        return {}
    paper = published_means(rows[0].instance.n, p).get(relaxation)
    return kind.published_mean_values(paper) if paper else {}


def understated_alphas(rows: list[InstanceRuns]) -> list[str]:
    """Name the graphs whose α in the paper is too low, which makes its gaps too wide."""
    graphs = (known_instance(row.instance.sha256) for row in rows)
    return [known.name for known in graphs if known and known.published_alpha is not None]


def with_published(
    ours: list[SeriesResults], values_of: Callable[[str], list[Values]]
) -> list[SeriesResults]:
    """Insert the paper's results after our last series of each relaxation that it has.

    `values_of` gives the paper's values for a relaxation, for each row of the table.
    """
    last_of_relaxation = {series.relaxation: series for series in ours}
    extended = []
    for series in ours:
        extended.append(series)
        if series is last_of_relaxation[series.relaxation]:
            paper = _published_series(series, values_of(series.relaxation))
            if paper.measures:
                extended.append(paper)
    return extended


def _published_series(ours: SeriesResults, rows: list[Values]) -> SeriesResults:
    """Make a series of the paper's values, with those of our measures that the paper has."""
    results = [RunResult(PUBLISHED, values) if values else NOT_PUBLISHED for values in rows]
    keys = {key for values in rows for key, value in values.items() if value is not None}
    measures = [
        replace(measure, decimals=PAPER_DECIMALS.get(measure.key, measure.decimals))
        for measure in ours.measures
        if measure.key in keys
    ]
    label = f"{ours.relaxation} (paper)"
    return SeriesResults(label, ours.relaxation, measures, results, published=True)
