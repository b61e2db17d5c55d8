"""`lstui verify`: check the proofs of saved runs."""

import os
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

from lstui.cli.exit_codes import DONE, FAILED
from lstui.cli.options import HELP_NAMES, json_option, reading_options, runs_option
from lstui.cli.output import console, print_json
from lstui.errors import InputError, printable
from lstui.inputs.options import ReadOptions

if TYPE_CHECKING:
    from lstui.claims.findings import VerificationReport
    from lstui.cli.expected_instances import ExpectedInstances
    from lstui.records.store import SavedRun

# Redrawing the spinner's text for every row would slow the check down.
ROWS_PER_UPDATE = 50


@click.command("verify", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="RUN...")
@click.option("--all", "everything", is_flag=True, help="Check every run in the runs directory.")
@click.option(
    "--instance",
    metavar="INSTANCE",
    help="Also check that the runs are of this graph or program. Of several, as in a folder, each "
    "run is checked against the one of its name.",
)
@reading_options
@click.option("--threads", type=click.IntRange(1), metavar="N", help="The most cores to use.")
@json_option
@runs_option
def command(
    specs: tuple[str, ...],
    everything: bool,
    instance: str | None,
    reading: ReadOptions,
    threads: int | None,
    as_json: bool,
    root: Path,
) -> int:
    """Check the bound and the incumbent of saved runs, in exact arithmetic and without the solver.

    RUN is a run id or its unique prefix, a run folder, a record file, INSTANCE/RELAXATION, or an
    instance or a folder for all their runs. Exits with 1, and says why, if a run does not prove
    what its record says. Otherwise it lists what is proven and what was not checked.
    """
    from lstui.cli.expected_instances import ExpectedInstances
    from lstui.reports.runs.verdicts import verdict_text
    from lstui.runner.scheduling.cores import threads_for_one_run

    if bool(specs) == everything:
        raise InputError("name the runs to verify, or say --all; lstui status lists them")
    paths = [path for spec in specs or [None] for path in _record_paths(spec, root)]
    expected = None if instance is None else ExpectedInstances(instance, reading)
    results = console(stderr=False)
    verified = 0
    for path in paths:
        run, report = _check(path, expected, threads_for_one_run(threads))
        if report.verified:
            verified += 1
        if as_json:
            print_json(_as_object(path, run, report))
        else:
            results.print(verdict_text(run.record if run else None, report), soft_wrap=True)
    if not as_json and len(paths) > 1:
        results.print(f"\n{verified} of {len(paths)} runs verified")
    return DONE if verified == len(paths) else FAILED


def _as_object(
    path: Path, run: "SavedRun | None", report: "VerificationReport"
) -> dict[str, object]:
    """Return the object that `--json` prints for a run."""
    from lstui.reports.runs.verdicts import claim_text

    proven = report.proven
    if run is not None and report.verified:
        proven = [claim_text(run.record, report), *proven]
    return {
        "id": run and run.record.id,
        "path": str(path.parent),
        "verified": report.verified,
        "reason": report.verdict.reason,
        "proven": proven,
        "not_checked": report.not_checked,
        "warnings": report.warnings,
    }


def _record_paths(spec: str | None, root: Path) -> list[Path]:
    """Return the record files that an argument stands for, or all of them for None."""
    from lstui.cli.run_lookup import instance_names_at, refuse_instance_file
    from lstui.records.folder import safe_name
    from lstui.records.store import find_run

    if spec is None:
        if paths := _records_below(root):
            return paths
        raise InputError(f"there is no run record in {root}")
    is_file = os.path.isfile(spec)  # noqa: PTH113 (Path's own raises for a name that is too long)
    if spec and not is_file:
        for place in (Path(spec), root / safe_name(spec)):
            if paths := _records_below(place):
                return paths
    folders = sorted({root / safe_name(name) for name in instance_names_at(spec)})
    if paths := [path for folder in folders for path in _records_below(folder)]:
        return paths
    refuse_instance_file(spec, root)
    if is_file:
        return [Path(spec)]
    if os.path.isdir(spec):  # noqa: PTH112
        raise InputError(f"there is no run record in {spec}, and no instance with a run in {root}")
    return [find_run(spec, root).folder.record_path]


def _records_below(place: Path) -> list[Path]:
    from lstui.records.store import run_folders

    return [folder.record_path for folder in run_folders(place)]


def _check(
    path: Path, instances: "ExpectedInstances | None", threads: int
) -> tuple["SavedRun | None", "VerificationReport"]:
    """Verify one run, with a spinner on a terminal. The run is None if it cannot be read."""
    from rich.text import Text

    from lstui.claims.findings import Verdict, VerificationReport
    from lstui.records.store import find_run
    from lstui.runner.verification import verify_run

    try:
        run = find_run(str(path), path.parent)
    except InputError as error:
        return None, VerificationReport(Verdict(str(error)))
    try:
        expected = None if instances is None else instances.for_run(run.record)
    except InputError as error:
        return run, VerificationReport(Verdict(str(error)))
    messages = console(stderr=True)
    title = printable(run.record.instance.name)
    with messages.status(Text(title)) if messages.is_terminal else nullcontext() as status:

        def steps(done: int, total: int) -> None:
            if status is not None and done % ROWS_PER_UPDATE == 0:
                status.update(Text(f"{title}: step {done} of {total}"))

        return run, verify_run(run.folder, run.record, expected, threads=threads, steps=steps)
