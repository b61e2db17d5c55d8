"""Choosing the saved runs that `table` and `plot` show."""

import os
from pathlib import Path

from lstui.cli.output import print_note, print_skipped
from lstui.cli.run_lookup import runs_of_specs
from lstui.errors import InputError
from lstui.records.schema import Record
from lstui.records.store import SavedRun
from lstui.records.variants import SEPARATOR, is_chosen_by, selector_of
from lstui.records.versions import superseded
from lstui.reports.series import relaxation_order
from lstui.runner.planning.relaxation_names import recorded_name
from lstui.runner.planning.user_terms import split_unescaped


def chosen_runs(
    specs: tuple[str, ...], root: Path, relaxations: tuple[str, ...], variants: tuple[str, ...]
) -> tuple[list[SavedRun], list[str]]:
    """Return the runs that the arguments name, and the relaxations to show, with their selectors.

    The runs are not filtered by these, as a report may need the others as a baseline. But those
    that were done again with a newer version of the user's code are left out, unless asked for.
    """

    groups = runs_of_specs(specs, root, print_skipped)
    names = _names_to_show([run.record for group in groups for run in group], relaxations, variants)
    runs = [run for group in groups for run in _without_superseded(group, names)]
    if len(groups) > 1:
        distinct = {(os.path.realpath(run.folder.path), run.record.id): run for run in runs}
        runs = list(distinct.values())
    return runs, names


def _without_superseded(runs: list[SavedRun], names: list[str]) -> list[SavedRun]:
    """Leave out the superseded runs that no name asks for by their source, and say so."""

    older = superseded({run.folder: run.record for run in runs if run.record.source_sha256})
    if not older:
        return runs
    kept = []
    left_out = set()
    for run in runs:
        record = run.record
        choosing = [name for name in names if is_chosen_by(record, name)]
        if run.folder not in older or any(f"{SEPARATOR}source=" in name for name in choosing):
            kept.append(run)
        elif choosing or not names:
            left_out.add(f"{record.relaxation}{SEPARATOR}source={record.source_sha256!s:.6}")
    for name in sorted(left_out):
        print_note(f"{name} is left out where a newer version was run")
    return kept


def _names_to_show(
    records: list[Record], relaxations: tuple[str, ...], variants: tuple[str, ...]
) -> list[str]:
    """Return the relaxations that were asked for, with their selectors. Each must have a run."""

    present = sorted({record.relaxation for record in records}, key=relaxation_order)

    def has_runs(name: str) -> bool:
        return any(is_chosen_by(record, name) for record in records)

    names = [_standard_name(name, present) for name in _split(relaxations)]
    for name in names:
        if not has_runs(name):
            raise InputError(f"no run of {name} here, only of {_listed(records, name)}")
    if not variants:
        return names
    selectors = _split(variants)
    for selector in selectors:
        if not any(has_runs(name + SEPARATOR + selector) for name in names or present):
            listed = _listed(records, SEPARATOR)
            raise InputError(f"no run of the variant {selector} here, only of {listed}")
    return [name + SEPARATOR + one for name in names or present for one in selectors]


def _split(texts: tuple[str, ...]) -> list[str]:
    return [part for text in texts for part in split_unescaped(text, ",")]


def _standard_name(typed: str, present: list[str]) -> str:
    """Spell the relaxation as records do, and keep any selector that follows it."""
    if any(typed == name or typed.startswith(name + SEPARATOR) for name in present):
        return typed
    name, separator, selector = typed.partition(SEPARATOR)
    return recorded_name(name) + separator + selector


def _listed(records: list[Record], wanted: str) -> str:
    """List the relaxations of the runs, with their variants if a variant is what was wanted."""
    names = set()
    for record in records:
        if SEPARATOR in wanted and record.variant is not None:
            names.add(record.relaxation + SEPARATOR + selector_of(record.variant))
        else:
            names.add(record.relaxation)
    return ", ".join(sorted(names))
