"""Grouping runs into series: the runs that share a column of a table, or a curve of a plot."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from msgspec.structs import asdict

from lsengine.relaxations import LINEAR, SEMIDEFINITE
from lsengine.settings import RESOURCES, Settings
from lstui.errors import printable
from lstui.records.schema import Record
from lstui.records.variants import is_chosen_by
from lstui.reports.labels import InstanceKey, instance_key, natural_order

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

_RELAXATION_ORDER = {relaxation.name: index for index, relaxation in enumerate(SEMIDEFINITE)}
# The resources that can change how far a run gets. The others never appear in a label.
_LIMITS = [
    key for key in Settings.__struct_fields__ if key in RESOURCES - {"cache", "keep_solution"}
]
# This and a number end the label of a series that repeats another.
REPEAT_MARK = " #"


@dataclass(frozen=True, eq=False)
class Series:
    """The runs of one relaxation, revision and set of settings: at most one for each instance."""

    label: str
    relaxation: str
    records: dict[InstanceKey, Record]


def differing_settings(settings: Iterable[Settings]) -> list[str]:
    """Return the names of the settings that do not have the same value throughout."""
    distinct = set(settings)
    keys = Settings.__struct_fields__
    return [key for key in keys if len({getattr(one, key) for one in distinct}) > 1]


def setting_text(value: object) -> str:
    """Format the value of a setting.

    >>> setting_text(60.0), setting_text(None), setting_text(True)
    ('60', 'none', 'true')
    """
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return printable(str(value))


def group_by(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Group the items by a key, keeping their order."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def group_by_problem(records: Iterable[Record]) -> dict[str, list[Record]]:
    """Group the records by the hash of their problem, whatever name it was run under."""
    return group_by(records, lambda record: record.instance.sha256)


def split_series(records: Sequence[Record], relaxations: Sequence[str] = ()) -> list[Series]:
    """Put every run into exactly one series.

    If `relaxations` are given, only their series are returned, in that order. Each may have a
    selector of variants, as in `cover@tol=1e-3`. That choice does not change their labels.
    """

    def position(record: Record) -> int:
        """Return the index of the first name that chooses the run, or -1 if none does."""
        return next((k for k, name in enumerate(relaxations) if is_chosen_by(record, name)), -1)

    several_variants = _has_several_variants(records)
    by_relaxation = group_by(records, lambda record: record.relaxation)
    series = []
    for name in sorted(by_relaxation, key=relaxation_order):
        groups = _group_by_method(by_relaxation[name])
        parts = [part for group in groups for part in _split_repeated_instances(group)]
        labels = _labels(name, parts, with_variants=several_variants or len(parts) > 1)
        for label, part in zip(labels, parts, strict=True):
            chosen = [record for record in part if not relaxations or position(record) >= 0]
            if chosen:
                series.append(Series(label, name, {instance_key(one): one for one in chosen}))
    return sorted(series, key=lambda one: position(next(iter(one.records.values()))))


def series_labels(records: Sequence[Record]) -> dict[int, str]:
    """Return the label of each run's series, by the `id()` of its record."""
    return {
        id(record): series.label
        for series in split_series(records)
        for record in series.records.values()
    }


def relaxation_order(name: str) -> tuple[bool, int, str]:
    """Sort linear relaxations first, and then as the table of relaxations lists them."""
    index = _RELAXATION_ORDER.get(name.removeprefix(LINEAR), len(_RELAXATION_ORDER))
    return not name.startswith(LINEAR), index, name


@lru_cache(maxsize=1024)
def _method(settings: Settings) -> tuple[object, ...]:
    """Return the values of all settings but the RESOURCES. They decide what a run converges to."""
    return tuple(value for key, value in asdict(settings).items() if key not in RESOURCES)


def _method_key(record: Record) -> tuple[object, ...]:
    return record.revision, record.source_sha256, *_method(record.settings)


def _group_by_method(records: list[Record]) -> list[list[Record]]:
    """Group the runs of one relaxation by revision, source and method, and sort the groups."""

    def order(key: tuple[object, ...]) -> list[tuple[float, str]]:
        return [_sortable(value) for value in key]

    groups = group_by(records, _method_key)
    return [groups[key] for key in sorted(groups, key=order)]


def _sortable(value: object) -> tuple[float, str]:
    return (value, "") if isinstance(value, int | float) else (0, str(value))


def _has_several_variants(records: Sequence[Record]) -> bool:
    return len({record.variant for record in records} - {None}) > 1


def _repeats_an_instance(records: list[Record]) -> bool:
    return len(set(map(instance_key, records))) < len(records)


def _split_repeated_instances(records: list[Record]) -> list[list[Record]]:
    """Split the runs of one method into parts in which no instance occurs twice.

    They are split by variant first, then by limits, and last by the order of the repeats.
    """
    by_variant = [records]
    states_a_setting = any("=" in (record.variant or "") for record in records)
    if states_a_setting or _repeats_an_instance(records) or _has_several_variants(records):
        groups = group_by(records, lambda record: record.variant or "")
        by_variant = [groups[name] for name in sorted(groups, key=natural_order)]
    by_limits: list[list[Record]] = []
    for part in by_variant:
        if _repeats_an_instance(part):
            by_limits += group_by(part, _limits).values()
        else:
            by_limits.append(part)
    return [repeat for part in by_limits for repeat in _split_by_repeat(part)]


def _limits(record: Record) -> tuple[object, ...]:
    return tuple(getattr(record.settings, key) for key in _LIMITS)


def _split_by_repeat(records: list[Record]) -> list[list[Record]]:
    """Return the first run of every instance, then the second runs, and so on."""
    parts = defaultdict(list)
    for repeats in group_by(records, instance_key).values():
        for index, record in enumerate(repeats):
            parts[index].append(record)
    return list(parts.values())


def _labels(relaxation: str, parts: list[list[Record]], *, with_variants: bool) -> list[str]:
    """Label the series of one relaxation so that they can be told apart.

    A label has the variant's name if that suffices, else the settings that differ, and else a
    number. Where the revisions differ, it also has its revision, and likewise the start of the
    hash of a user's own code.
    """
    firsts = [part[0] for part in parts]
    variants = [next((record.variant for record in part if record.variant), "") for part in parts]
    variant_uses = Counter(variants)
    keys = _distinguishing_settings(firsts)
    several_revisions = len({first.revision for first in firsts}) > 1
    several_sources = len({first.source_sha256 for first in firsts}) > 1
    labels = []
    label_uses = Counter[str]()
    for variant, part in zip(variants, parts, strict=True):
        words = [relaxation]
        if variant and with_variants:
            words.append(variant)
        if several_revisions:
            words.append(f"revision={part[0].revision}")
        if several_sources:
            words.append(f"source={part[0].source_sha256!s:.6}")
        if not variant or variant_uses[variant] > 1:
            words += [word for word in _shared_words(part, keys) if word not in variant.split()]
        label = printable(" ".join(words))
        label_uses[label] += 1
        count = label_uses[label]
        labels.append(label if count == 1 else f"{label}{REPEAT_MARK}{count}")
    return labels


def _distinguishing_settings(records: list[Record]) -> list[str]:
    """Return the settings that differ. Limits count only if two runs differ in nothing else."""
    keys = differing_settings(record.settings for record in records)
    alike = group_by(records, lambda record: (record.variant, _method_key(record)))
    limits = _LIMITS if any(len(set(map(_limits, runs))) > 1 for runs in alike.values()) else []
    return [key for key in keys if key not in RESOURCES or key in limits]


def _shared_words(records: list[Record], keys: list[str]) -> list[str]:
    """Write `KEY=VALUE` for each of these settings that has the same value in all the runs."""
    mixed = differing_settings(record.settings for record in records)
    settings = records[0].settings
    return [f"{key}={setting_text(getattr(settings, key))}" for key in keys if key not in mixed]
