"""Comparing two runs directories run by run, to find regressions."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from lstui.errors import printable
from lstui.records.schema import Record, Status
from lstui.reports.diffs.pairing import pair_up
from lstui.reports.diffs.side_by_side import machine_facts
from lstui.reports.labels import instance_key, instance_labels, natural_order
from lstui.reports.means import shifted_geometric_mean, tally
from lstui.reports.numbers import counted, duration_text, listed
from lstui.reports.series import differing_settings, series_labels, setting_text

REGRESSIONS = ("worse", "wrong", "failed", "unfinished", "missing", "slower")
# A run that is slower by less than this is not slower: clocks and caches vary as much.
NOISE_SECONDS = 0.5
# A bound may pass a known solution by this share, since the solution's value is a rounded sum.
ROUNDING_TOLERANCE = 1e-9
# The remarks name at most so many changed settings and changed graphs, to stay short.
MAX_DIFFERENCES = 8
MAX_GRAPH_NAMES = 5


@dataclass(frozen=True)
class ComparedPair:
    """An old run and its new counterpart, either of which may be missing, with their verdict."""

    instance: str
    series: str
    old: Record | None
    new: Record | None
    verdict: str

    @property
    def regression(self) -> bool:
        return self.verdict in REGRESSIONS

    @property
    def revised(self) -> bool:
        """Whether the two runs are of different revisions of their relaxation."""
        return bool(self.old and self.new and self.old.revision != self.new.revision)


@dataclass(frozen=True)
class DirectoryDiff:
    """The comparison of two runs directories: a verdict for each run, and remarks on the whole."""

    pairs: list[ComparedPair]
    remarks: list[str]

    @property
    def regressions(self) -> int:
        return sum(pair.regression for pair in self.pairs)


def verdict(
    old: Record | None, new: Record | None, tol: float | None = None, slowdown: float | None = None
) -> str:
    """Judge a new run against an old one of the same problem.

    Args:
        tol: By what share bounds may differ; by default the larger of the runs' tolerances.
        slowdown: By what factor the new run may take longer; by default any.

    Returns:
        `same`, `better`, `new` or one of REGRESSIONS. `wrong` means that the new bound cuts off
        the solution that the old run found.
    """
    if new is None:
        return "missing"
    if new.status is Status.FAILED and (old is None or old.status is not Status.FAILED):
        return "failed"
    if old is None:
        return "new"
    if new.status.active and not old.status.active:
        return "unfinished"
    before, after = _as_upper_bound(old), _as_upper_bound(new)
    if old.incumbent:
        found = old.instance.sign * old.incumbent.value
        if after < found - ROUNDING_TOLERANCE * abs(found):
            return "wrong"
    if tol is None:
        tol = max(old.settings.tol, new.settings.tol)
    margin = tol * max(abs(old.bound or 0), 1)
    if after > before + margin:
        return "worse"
    if slowdown and old.status.conclusive:
        allowed = max(slowdown * old.seconds.total, old.seconds.total + NOISE_SECONDS)
        if new.seconds.total > allowed:
            return "slower"
    return "better" if after < before - margin else "same"


def _as_upper_bound(record: Record) -> float:
    """Return the run's bound with the sign of a maximisation, so that less is better."""
    if record.status is Status.INFEASIBLE:
        return -math.inf
    return math.inf if record.bound is None else record.instance.sign * record.bound


def compare_directories(
    old: Sequence[Record],
    new: Sequence[Record],
    tol: float | None = None,
    slowdown: float | None = None,
) -> DirectoryDiff:
    """Pair the old runs with the new ones, and judge each pair as `verdict` does."""
    instances = instance_labels([*old, *new])
    series = series_labels(old) | series_labels(new)
    pairs = []
    for before, after in pair_up(old, new):
        record = before or after
        assert record is not None
        instance = instances[instance_key(record)]
        outcome = verdict(before, after, tol, slowdown)
        pairs.append(ComparedPair(instance, series[id(record)], before, after, outcome))
    pairs.sort(key=lambda pair: (natural_order(pair.instance), pair.series))
    complete = [(pair.old, pair.new) for pair in pairs if pair.old and pair.new]
    regressions = counted(sum(pair.regression for pair in pairs), "regression")
    remarks = [
        *_changed_graph_remarks(old, new),
        *_revision_remarks(complete),
        *_setting_remarks(complete),
        *_time_remarks(complete),
        f"{regressions} in {counted(len(pairs), 'run')}: {tally(pair.verdict for pair in pairs)}",
    ]
    return DirectoryDiff(pairs, remarks)


def _changed_graph_remarks(old: Sequence[Record], new: Sequence[Record]) -> list[str]:
    """List the names that stand for one graph in the old runs and for another in the new."""
    before, after = set(map(instance_key, old)), set(map(instance_key, new))
    changed = {key.name for key in before - after} & {key.name for key in after - before}
    if not changed:
        return []
    names = listed(sorted(changed), MAX_GRAPH_NAMES)
    return [printable(f"the graphs differ, so their runs are not paired: {names}")]


def _revision_remarks(pairs: list[tuple[Record, Record]]) -> list[str]:
    counts = Counter((old.relaxation, old.revision, new.revision) for old, new in pairs)
    return [
        f"{printable(name)}: revision {before} -> {after} in {counted(count, 'run')}, "
        "so its rows differ"
        for (name, before, after), count in sorted(counts.items())
        if before != after
    ]


def _setting_remarks(pairs: list[tuple[Record, Record]]) -> list[str]:
    """Say what changed in the settings and in the machine, and in how many pairs."""
    counts = Counter[tuple[str, object, object]]()
    for old, new in pairs:
        if old.settings != new.settings:
            for key in differing_settings((old.settings, new.settings)):
                counts[key, getattr(old.settings, key), getattr(new.settings, key)] += 1
        before, after = machine_facts(old.environment), machine_facts(new.environment)
        for key, value in before.items():
            if key in after and after[key] != value:
                counts[key, value, after[key]] += 1
    remarks = [
        f"{printable(key)}: {setting_text(old)} -> {setting_text(new)} in {counted(count, 'run')}"
        for (key, old, new), count in counts.most_common(MAX_DIFFERENCES)
    ]
    if unlisted := len(counts) - len(remarks):
        remarks.append(f"and {counted(unlisted, 'more difference')}")
    return remarks


def _time_remarks(pairs: list[tuple[Record, Record]]) -> list[str]:
    """Compare the mean times of the pairs in which both runs finished."""
    finished = [pair for pair in pairs if all(record.status.conclusive for record in pair)]
    if not finished:
        return []
    before = duration_text(shifted_geometric_mean([old.seconds.total for old, _ in finished]))
    after = duration_text(shifted_geometric_mean([new.seconds.total for _, new in finished]))
    runs = counted(len(finished), "run")
    return [f"shifted geometric mean time: {before} -> {after} in the {runs} that finished twice"]
