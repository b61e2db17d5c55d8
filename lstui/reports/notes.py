"""The notes below a report: on mixed revisions, on settings that no label has, and on omissions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from lstui.errors import printable
from lstui.records.schema import Record
from lstui.records.variants import changed_settings
from lstui.reports.means import tally
from lstui.reports.series import REPEAT_MARK, Series, group_by, setting_text


def revision_warnings(records: Iterable[Record]) -> list[str]:
    """Return a sentence for each relaxation that these runs have in more than one revision."""
    warnings = []
    for name, runs in sorted(group_by(records, lambda record: record.relaxation).items()):
        revisions = sorted({record.revision for record in runs})
        if len(revisions) > 1:
            numbers = " and ".join(map(str, revisions))
            warnings.append(
                f"The runs of {printable(name)} are of revisions {numbers}, "
                "which have different rows."
            )
    return warnings


def setting_notes(all_series: Sequence[Series]) -> list[str]:
    """Name each setting that is not the default, with the series whose labels do not say so.

    The runs of a series agree in all settings but the resources, which are not mentioned.
    """
    labels_by_setting = defaultdict(list)
    for series in all_series:
        record = next(iter(series.records.values()))
        for key, value in changed_settings(record).items():
            word = f"{key}={setting_text(value)}"
            if word not in series.label.split():
                labels_by_setting[word].append(series.label)
    settings_by_labels = group_by(labels_by_setting, lambda word: tuple(labels_by_setting[word]))
    notes = []
    for sharing, words in settings_by_labels.items():
        runs = f"The runs of {', '.join(sharing)}"
        if len(sharing) == len(all_series):
            runs = "All runs"
        notes.append(f"{runs} have {', '.join(words)}.")
    if any(series.label.endswith(f"{REPEAT_MARK}2") for series in all_series):
        notes.append("#2 marks a second run of an instance with the same settings.")
    return notes


def omission_notes(heading: str, reasons: Mapping[str, Iterable[str | None]]) -> list[str]:
    """Return a note that counts the reasons by series, or no note if there is no reason.

    >>> omission_notes("Left out", {"edge": [None], "cover": ["failed", None, "failed"]})
    ['Left out: cover: 2 failed.']
    """
    tallies = {label: tally(filter(None, of_series)) for label, of_series in reasons.items()}
    parts = [f"{label}: {text}" for label, text in tallies.items() if text]
    return [f"{heading}: {'; '.join(parts)}."] if parts else []
