"""`lstui rm`: delete saved runs."""

import os
import sys
from pathlib import Path

import click

from lstui.cli.exit_codes import DONE, FAILED
from lstui.cli.options import HELP_NAMES, runs_option
from lstui.cli.output import console
from lstui.errors import InputError, printable
from lstui.records.folder import RunFolder, safe_name
from lstui.records.store import find_folder, open_run
from lstui.reports.formats.console import plain_table
from lstui.reports.labels import run_title
from lstui.reports.numbers import UNKNOWN, counted, record_bound, time_text
from lstui.runner.removal import removable_folder, remove_runs


@click.command("rm", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="RUN...")
@click.option("-y", "--yes", is_flag=True, help="Do not ask first.")
@runs_option
def command(specs: tuple[str, ...], yes: bool, root: Path) -> int:
    """Delete saved runs, with their proofs and checkpoints. It lists them, and asks first.

    RUN is a run id or its unique prefix, a run folder, its record file, or INSTANCE/RELAXATION,
    and must fit only one run. If one of the runs is running, queued or outside the runs directory,
    none is deleted.
    """

    if not specs:
        raise InputError("name the runs to remove; lstui status lists them")
    folders = list(dict.fromkeys(removable_folder(_folder_of(spec, root), root) for spec in specs))
    results = console(stderr=False)
    headings = ("id", "run", "status", "bound", "time")
    results.print(plain_table(headings, map(_row, folders), ("bound", "time"), wrapping=["run"]))
    if not yes and not _confirmed(f"Remove {counted(len(folders), 'run')} from {root}?"):
        print("Nothing was removed.", file=sys.stderr)
        return FAILED
    errors = remove_runs(folders, root)
    for error in errors.values():
        print(f"lstui: {error}", file=sys.stderr)
    print(f"Removed {counted(len(folders) - len(errors), 'run')}.")
    return FAILED if errors else DONE


def _folder_of(spec: str, root: Path) -> RunFolder:
    """Find the folder of a run, whose record may be damaged. Refuse a name that may mean more."""

    path = Path(spec)
    if os.path.isfile(path):  # noqa: PTH113 (Path's own raises for a name that is too long)
        folder = RunFolder(path.parent)
        if path != folder.record_path:
            raise InputError(f"{spec} is not the record of a run folder")
        return folder
    # The name of an instance, such as c5, could also be the start of some other run's id.
    for place in (path, root / safe_name(spec)):
        if spec and os.path.isdir(place) and not RunFolder(place).record_path.exists():  # noqa: PTH112
            raise InputError(f"{spec} is not one run; name each, as with {place}/*")
    return find_folder(spec, root, strict=True)


def _row(folder: RunFolder) -> tuple[str, ...]:

    try:
        record = open_run(folder).record
    except InputError:
        relaxation, _, identifier = folder.path.name.rpartition("-")
        return identifier, f"{folder.path.parent.name} {relaxation}", "unreadable", UNKNOWN, UNKNOWN
    return record.id, run_title(record), record.outcome, record_bound(record), time_text(record)


def _confirmed(question: str) -> bool:
    print(printable(f"{question} [y/N] "), end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not answer:
        print(file=sys.stderr)
        raise InputError("there was no answer, so nothing was removed; --yes does not ask")
    return answer.strip().lower() in ("y", "yes")
