"""`lstui show`: describe one saved run in full, and write its best solution to a file."""

import json
import sys
from pathlib import Path

import click

from lstui.cli.options import HELP_NAMES, runs_option
from lstui.cli.output import print_record, terminal_width
from lstui.errors import InputError, printable, shortened, without_controls
from lstui.records.schema import Record
from lstui.records.store import SavedRun, find_run
from lstui.records.terms import terms_of
from lstui.reports.formats.csv_json import csv_text, escape_formula
from lstui.reports.formats.output import save
from lstui.reports.labels import run_title
from lstui.reports.runs.details import run_details
from lstui.reports.runs.section import render_details

# A spreadsheet opens the files with these extensions.
SHEET_SUFFIXES = (".csv", ".tsv")


@click.command("show", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="RUN")
@click.option("--json", "as_json", is_flag=True, help="Print the record, x and the cuts as JSON.")
@click.option(
    "--solution",
    "solution_file",
    metavar="FILE",
    help="Write the best stable set or clique there, a label on each line or, for FILE.json, as a "
    "list. With -, print only that.",
)
@runs_option
def command(specs: tuple[str, ...], as_json: bool, solution_file: str | None, root: Path) -> None:
    """Show one run in full: what it proves, what it found, its settings and its machine.

    RUN is a run id or its unique prefix, a run folder, a record file, or INSTANCE/RELAXATION as in
    keller4/cover. Add @VARIANT to choose among several.
    """

    if len(specs) != 1:
        raise InputError("show takes one run, as in: lstui show keller4/cover; diff takes several")
    if as_json and solution_file == "-":
        raise InputError("--json and --solution - cannot both have the standard output")
    run = find_run(specs[0], root)
    if solution_file == "-":
        sys.stdout.buffer.write(_incumbent_bytes(run.record, None))
        sys.stdout.buffer.flush()
        return
    if solution_file is not None:
        path = Path(solution_file)
        save(path, _incumbent_bytes(run.record, path))
    if as_json:
        print_record(run.record, run.folder, solution=_solution_object(run))
    else:
        print(*render_details(run_details(run), terminal_width()), sep="\n", flush=True)
    if solution_file is not None:
        solution = terms_of(run.record.instance).solution
        print(printable(f"Wrote the {solution} to {solution_file}"), file=sys.stderr)


def _solution_object(run: SavedRun) -> dict[str, object] | None:
    """Return x and the active cuts for JSON, in lists that keep the types of the labels."""
    try:
        solution = run.solution()
    except InputError:
        return None
    cuts = []
    for cut in solution.iter_cuts():
        coefficients, rhs = cut.row
        row = {"vertices": list(coefficients), "coefficients": list(coefficients.values())}
        cuts.append(cut._asdict() | {"row": row | {"rhs": rhs}})
    return {
        "vertices": solution.vertices,
        "x": list(solution.x.values()),
        "value": solution.value,
        "violation": solution.violation,
        "cuts": cuts,
    }


def _incumbent_bytes(record: Record, path: Path | None) -> bytes:
    """Return the labels of the run's best solution, as a JSON list or one on each line.

    A plain file gets them as they are. The standard output, for which `path` is None, and any pipe
    or device may lead to a terminal.
    """

    if record.incumbent is None:
        solution = terms_of(record.instance).solution
        raise InputError(f"{run_title(record)} has saved no {solution}: it is {record.status}")
    labels = record.incumbent.vertices
    suffix = "" if path is None else path.suffix.lower()
    if suffix == ".json":
        return f"{json.dumps(labels)}\n".encode()
    lines = [str(label) for label in labels]
    for line in lines:
        if line.splitlines() != [line]:
            raise InputError(f"the label '{shortened(line)}' is not one line; write to FILE.json")
    if suffix in SHEET_SUFFIXES:
        return _sheet_column(labels).encode(errors="backslashreplace")
    if path is None or path.is_char_device() or path.is_fifo():
        lines = [without_controls(line) for line in lines]
    return "".join(f"{line}\n" for line in lines).encode(errors="backslashreplace")


def _sheet_column(labels: list[object]) -> str:
    """Write the labels as CSV, each in one cell that a spreadsheet does not take for a formula."""

    cells = [
        str(label) if isinstance(label, int) else escape_formula(without_controls(str(label)))
        for label in labels
    ]
    return csv_text([[cell] for cell in cells], quote_all_for=",;\t")
