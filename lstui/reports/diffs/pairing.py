"""Matching each run of one directory with its counterpart in another."""

from collections.abc import Sequence
from operator import attrgetter

from lsengine.settings import RESOURCES
from lstui.records.schema import Record
from lstui.reports.series import differing_settings, group_by

# An old run and a new one. None stands for a counterpart that is missing.
Pair = tuple[Record | None, Record | None]


def pair_up(old: Sequence[Record], new: Sequence[Record]) -> list[Pair]:
    """Put every run into one pair.

    Counterparts have the same problem and relaxation, and each is the other's only nearest run.
    """

    def key(record: Record) -> tuple[str, str]:
        return record.instance.sha256, record.relaxation

    old_groups = group_by(old, key)
    new_groups = group_by(new, key)
    pairs = []
    for group in old_groups | new_groups:
        pairs += _pair_group(old_groups.get(group, []), new_groups.get(group, []))
    return pairs


def _pair_group(old: list[Record], new: list[Record]) -> list[Pair]:
    """Pair the runs of one problem and relaxation: first identical runs, then the nearest."""
    pairs: list[Pair] = []
    while found := _pair_identical(old, new) or _pair_nearest(old, new):
        pairs += found
        paired = {id(record) for pair in found for record in pair}
        old = [record for record in old if id(record) not in paired]
        new = [record for record in new if id(record) not in paired]
    return [*pairs, *((record, None) for record in old), *((None, record) for record in new)]


def _pair_identical(old: list[Record], new: list[Record]) -> list[Pair]:
    """Pair runs with the same id, revision and name."""
    key = attrgetter("id", "revision", "instance.name")
    twins = group_by(new, key)
    return [(record, twins[key(record)].pop(0)) for record in old if twins.get(key(record))]


def _pair_nearest(old: list[Record], new: list[Record]) -> list[Pair]:
    """Pair runs that are each other's nearest. A tie is left unpaired, as to choose is to guess."""
    if not new:
        return []
    distances = [[_distance(before, after) for after in new] for before in old]
    pairs: list[Pair] = []
    for record, row in zip(old, distances, strict=True):
        least = min(row)
        index = row.index(least)
        old_runs_as_near = sum(other[index] <= least for other in distances)
        if row.count(least) == 1 and old_runs_as_near == 1:
            pairs.append((record, new[index]))
    return pairs


def _distance(old: Record, new: Record) -> tuple[bool, bool, int, bool, int]:
    """Measure how unlike two runs are, with the differences that matter most first."""
    keys = set(differing_settings((old.settings, new.settings)))
    return (
        old.instance.name != new.instance.name,
        old.variant != new.variant,
        len(keys - RESOURCES),
        old.revision != new.revision,
        len(keys),
    )
