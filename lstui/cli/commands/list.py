"""`lstui list`: list the collections, or the instances of one."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from lstui.cli.exit_codes import DONE
from lstui.cli.options import HELP_NAMES, json_option, reading_options
from lstui.cli.output import ErrorReporter, console, int_if_whole, print_json, print_note
from lstui.errors import InputError
from lstui.inputs.catalogue import collection, collections
from lstui.inputs.folder import InstanceFolder
from lstui.inputs.generators import GENERATORS, usage
from lstui.inputs.manifests import COLLECTION_NAMES
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_all
from lstui.inputs.sources import InstanceSource, InstanceSummary
from lstui.records.terms import graph_terms, optimum_heading
from lstui.reports.formats.console import plain_table
from lstui.reports.numbers import UNKNOWN, value_text

NUMERIC_COLUMNS = ("instances", "n", "m", "density", "alpha", "omega")


@click.command("list", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="[COLLECTION]")
@json_option
@reading_options
def command(specs: tuple[str, ...], as_json: bool, reading: ReadOptions) -> int:
    """List the collections, or the instances of one.

    A folder, a file of many graphs and a pattern such as 'dimacs/brock*' are collections too.
    """
    if not specs:
        _list_collections(as_json)
        return DONE
    errors = ErrorReporter()
    # Here the name of a collection means that, even beside a folder of the same name.
    built_in = len(specs) == 1 and specs[0] in COLLECTION_NAMES
    sources = (
        collection(specs[0]).sources
        if built_in
        else resolve_all(specs, reading, errors.report, print_note)
    )
    rows = _rows(sources, reading, errors)
    if as_json:
        for row in rows:
            print_json(row)
    elif table := list(rows):
        _print_instances(table)
        for name in dict.fromkeys(source.origin for source in sources if not source.available):
            print(f"To get the missing files: lstui fetch {name}")
    if len(specs) == 1 and sources and not built_in:
        _note_unmatched(Path(specs[0]), reading)
    return errors.exit_code


def _list_collections(as_json: bool) -> None:
    rows = []
    for one in collections():
        count = len(one.sources)
        missing = one.missing
        if as_json:
            about = {"name": one.name, "description": one.description}
            print_json(about | {"instances": count, "missing": missing})
        if missing == count:
            state = "not fetched"
        elif missing:
            state = f"{missing} missing"
        else:
            state = "fetched" if one.downloads else "built in"
        rows.append([one.name, str(count), state, one.description])
    if not as_json:
        _print_table(["collection", "instances", "state", "description"], rows)
        print(f"\nGenerators: {' '.join(map(usage, GENERATORS))}")
        print("Next: lstui list classic, lstui info keller4, lstui fetch dimacs")


def _rows(
    sources: Sequence[InstanceSource], options: ReadOptions, errors: ErrorReporter
) -> Iterator[dict[str, Any]]:
    """Yield the object that `--json` prints for each instance that can be read."""
    for source in sources:
        try:
            facts = source.summary(options) or InstanceSummary.of(source.load(options))
        except InputError as error:
            errors.report(error)
            continue
        alpha = {"alpha": int_if_whole(facts.alpha)}
        proven = {"alpha_proven": None} if facts.alpha is None else {}
        place = {"spec": source.spec, "available": source.available}
        yield {"name": source.name} | asdict(facts) | alpha | proven | place


def _print_instances(rows: list[dict[str, Any]]) -> None:
    """Print the table of instances. It has a column `state` only if some are not fetched."""
    with_state = not all(row["available"] for row in rows)
    optimum = optimum_heading(graph_terms(complemented=row["complemented"]) for row in rows)
    headings = ["instance", "n", "m", "density", optimum]
    if with_state:
        headings.append("state")
    _print_table(headings, [_cells(row, with_state=with_state) for row in rows])
    if any(row["alpha_proven"] is False for row in rows):
        print(">= marks the best value known")


def _cells(row: dict[str, Any], *, with_state: bool) -> list[str]:
    density = UNKNOWN if row["density"] is None else f"{row['density']:.2f}"
    alpha = value_text(row["alpha"])
    if row["alpha_proven"] is False:
        alpha = f">={alpha}"
    cells = [row["name"], str(row["n"]), str(row["m"]), density, alpha]
    if with_state:
        cells.append("fetched" if row["available"] else "not fetched")
    return cells


def _print_table(headings: list[str], rows: list[list[str]]) -> None:
    console(stderr=False).print(plain_table(headings, rows, NUMERIC_COLUMNS, wrapping=headings))


def _note_unmatched(path: Path, options: ReadOptions) -> None:
    """Warn if a folder gives α for a name that none of its files has."""
    if not path.is_dir():
        return
    entries = InstanceFolder(path, options).unmatched()
    if entries:
        first, *others = entries
        more = f" (and {len(others)} more)" if others else ""
        print_note(f"{first.place}: no file here is called '{first.name}'{more}")
