"""Turning results into the cells of a table: single runs, means, and marks for the best."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from lstui.reports.marks import PUBLISHED, STATUS_MARKS, UNPROVEN
from lstui.reports.means import tally
from lstui.reports.notes import omission_notes
from lstui.reports.numbers import UNKNOWN, bound_text
from lstui.reports.ranking import Score, winners
from lstui.reports.tables.measures import BOUND, GAP, SECONDS, MeanFunction, Measure
from lstui.reports.tables.results import NOT_PUBLISHED, RunResult, SeriesResults
from lstui.reports.tables.table import Cell, CellGroup, RunCount

# A result that has no value shows its status instead, unless it is one of these.
_UNREMARKABLE_STATUSES = ("converged", "stalled", "partial", PUBLISHED, NOT_PUBLISHED.status)


def run_cells(result: RunResult, measures: Sequence[Measure], min_decimals: int = 0) -> CellGroup:
    """Format one result, with a cell for each measure."""
    cells = [_run_cell(result, measure, min_decimals) for measure in measures]
    if all(cell.value is None for cell in cells) and result.status not in _UNREMARKABLE_STATUSES:
        cells[0] = Cell(result.status)
    return CellGroup(cells, result.status, result.run_id)


def _run_cell(result: RunResult, measure: Measure, min_decimals: int) -> Cell:
    value = result.value(measure)
    if value is None:
        return Cell()
    marks = STATUS_MARKS.get(result.status, "")
    if measure.key == BOUND and result.status != PUBLISHED:
        text = bound_text(value, result.sign, measure.decimals)
        return Cell(text, value, marks, margin=result.margin(measure))
    if measure.key == GAP and not result.optimum_proven:
        marks += UNPROVEN
    decimals = max(measure.decimals, min_decimals)
    return Cell(f"{value:.{decimals}f}", value, marks)


def left_out_notes(all_series: Sequence[SeriesResults]) -> list[str]:
    """Return a note on the runs that the means leave out, if there are any."""
    reasons = {
        series.label: map(series.reason_left_out, series.results)
        for series in all_series
        if series.has_means
    }
    return omission_notes("Left out of the means", reasons)


def mean_cells(series: SeriesResults, other_means: Mapping[str, MeanFunction]) -> CellGroup:
    """Average the results that have values. A mean has the marks of all the runs in it.

    `other_means` replaces the mean functions of some measures, by their keys.
    """
    included = series.in_means
    outcomes = tally(series.reason_left_out(result) or result.status for result in series.results)
    cells = [_mean_cell(included, measure, other_means) for measure in series.measures]
    return CellGroup(cells, outcomes, run_count=RunCount(len(included), len(series.results)))


def _mean_cell(
    results: Sequence[RunResult], measure: Measure, other_means: Mapping[str, MeanFunction]
) -> Cell:
    if measure.mean is None:
        return Cell("")
    if not results:
        return Cell(UNKNOWN)
    mean = other_means.get(measure.key, measure.mean)
    value = mean([result.value(measure) or 0 for result in results])
    statuses = {result.status for result in results}
    marks = "".join(mark for status, mark in STATUS_MARKS.items() if status in statuses)
    if measure.key == GAP and not all(result.optimum_proven for result in results):
        marks += UNPROVEN
    decimals = max(measure.decimals, 1)
    margin = fmean([result.margin(measure) for result in results])
    return Cell(f"{value:.{decimals}f}", value, marks, margin=margin)


def mark_best(
    groups: Sequence[CellGroup], all_series: Sequence[SeriesResults], sign: int = 1
) -> None:
    """Mark the best value of each ranked measure in a row, if two or more compete.

    The paper's values do not compete, and neither do means that leave runs out. Beside a bound, a
    gap is marked as the bound is: its further decimals would rank runs by their solver's noise.
    """
    competitors: dict[str, list[tuple[Score, Cell]]] = defaultdict(list)
    for group, series in zip(groups, all_series, strict=True):
        if series.published or group.leaves_runs_out:
            continue
        for cell, measure in zip(group.cells, series.measures, strict=True):
            if measure.ranked and cell.value is not None:
                competitors[measure.key].append((_score(cell, measure, sign), cell))
    for scored in competitors.values():
        for index in winners({index: score for index, (score, _) in enumerate(scored)}):
            scored[index][1].best = True
    for group, series in zip(groups, all_series, strict=True):
        cells = {one.key: cell for cell, one in zip(group.cells, series.measures, strict=True)}
        if BOUND in cells and GAP in cells and cells[BOUND].value is not None:
            cells[GAP].best = cells[BOUND].best and cells[GAP].value is not None


def _score(cell: Cell, measure: Measure, sign: int) -> Score:
    """Rank a cell. The time of a run that did not come to its value never wins."""
    if measure.key == SECONDS and cell.marks.strip(STATUS_MARKS["infeasible"]):
        return Score(math.inf, math.inf)
    factor = sign if measure.key == BOUND else 1
    return Score(factor * float(cell.text), factor * float(cell.value or 0), cell.margin)
