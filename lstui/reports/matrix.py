"""Runs arranged with a row for each instance and a column for each series.

Tables and plots are both built from this arrangement.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from lstui.inputs.known import known_instance
from lstui.records.schema import InstanceInfo, Record
from lstui.reports.labels import instance_labels, natural_order
from lstui.reports.numbers import record_bound
from lstui.reports.optimum import Optimum, optimum_of
from lstui.reports.ranking import Score, winners
from lstui.reports.series import Series, group_by, group_by_problem, split_series


@dataclass(frozen=True)
class InstanceRuns:
    """A row of the matrix: an instance, and its run in each series or None if it has none."""

    label: str
    instance: InstanceInfo
    optimum: Optimum | None
    records: list[Record | None]

    @property
    def density(self) -> float | None:
        """The share of the vertex pairs that are edges, or None for a program."""
        n, m = self.instance.n, self.instance.m
        return 2 * m / max(n * (n - 1), 1) if self.instance.kind == "graph" else None

    @property
    def nominal_p(self) -> float | None:
        """The edge probability if this is a random graph, and else None."""
        known = known_instance(self.instance.sha256)
        if known and known.p is not None:
            return known.p
        match = re.fullmatch(r"gnp:\d+,(\d(?:\.\d+)?(?:e-\d+)?),\d+", self.instance.name)
        if match is None:
            return None
        return float(1 - Decimal(match[1])) if self.instance.complemented else float(match[1])

    @property
    def p(self) -> float | None:
        """The edge probability of a random graph, and else the density to one significant digit."""
        nominal, density = self.nominal_p, self.density
        if nominal is None and density is not None:
            return float(f"{density:.1g}")
        return nominal

    @property
    def best(self) -> frozenset[int]:
        """The indices of the series with the best bound."""
        return best_bounds(self.records)

    def gap_percent(self, record: Record) -> float | None:
        """Return the gap between a run's bound and the optimum that all runs share."""
        if self.optimum is None or record.bound is None:
            return None
        return self.optimum.gap_percent(record.bound)


@dataclass(frozen=True)
class RunMatrix:
    """Runs by instance and series. The `records` of each row are in the order of `series`."""

    series: list[Series]
    rows: list[InstanceRuns]

    @property
    def records(self) -> list[Record]:
        return [record for series in self.series for record in series.records.values()]

    def groups(self) -> dict[tuple[int, float | None], list[InstanceRuns]]:
        """Group the rows by (n, p), in ascending order."""
        groups = group_by(self.rows, lambda row: (row.instance.n, row.p))
        return {key: groups[key] for key in sorted(groups, key=lambda key: (key[0], key[1] or 0))}


def build_matrix(records: Sequence[Record], relaxations: Sequence[str] = ()) -> RunMatrix:
    """Arrange the runs by instance and series.

    If `relaxations` are given, only they get columns. The other runs still help to determine α.
    """
    all_series = split_series(records, relaxations)
    optima = {sha256: optimum_of(runs) for sha256, runs in group_by_problem(records).items()}
    one_run_each = {key: record for series in all_series for key, record in series.records.items()}
    labels = instance_labels(list(one_run_each.values()))
    rows = []
    for key, record in one_run_each.items():
        runs = [series.records.get(key) for series in all_series]
        rows.append(InstanceRuns(labels[key], record.instance, optima[key.sha256], runs))
    rows.sort(key=lambda row: natural_order(row.label))
    return RunMatrix(all_series, rows)


def best_bounds(records: Sequence[Record | None]) -> frozenset[int]:
    """Return the indices of the best bounds among two or more runs of one problem.

    Those that look equal when printed, or differ within their tolerance, are equally good.
    """
    scores = {
        index: Score(
            shown=record.instance.sign * float(record_bound(record)),
            value=record.instance.sign * record.bound,
            margin=record.settings.tol * abs(record.bound),
        )
        for index, record in enumerate(records)
        if record is not None and record.bound is not None
    }
    return winners(scores)
