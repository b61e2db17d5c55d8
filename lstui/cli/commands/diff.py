"""`lstui diff`: compare saved runs, or two runs directories."""

import math
import os
import sys
from pathlib import Path

import click

from lstui.cli.exit_codes import DONE, FAILED
from lstui.cli.options import HELP_NAMES, runs_option
from lstui.cli.output import console, print_skipped, styled_output, terminal_width
from lstui.cli.run_lookup import is_runs_directory, runs_in
from lstui.errors import InputError
from lstui.records.listing import list_runs
from lstui.records.store import find_run
from lstui.reports.diffs.regressions import REGRESSIONS, compare_directories, verdict
from lstui.reports.diffs.side_by_side import compare
from lstui.reports.formats.directory_diff import render_directory_diff
from lstui.reports.formats.run_diff import diff_table


@click.command("diff", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="RUN RUN... | OLD_DIR NEW_DIR")
@click.option("--check", is_flag=True, help="Exit with 1 if the second has a regression.")
@click.option(
    "--tol",
    type=click.FloatRange(0),
    metavar="X",
    help="A bound is worse beyond this share.  [default: the runs' tolerance]",
)
@click.option(
    "--slowdown",
    type=click.FloatRange(1),
    metavar="FACTOR",
    help="Taking so many times as long is a regression too.",
)
@runs_option
def command(
    specs: tuple[str, ...], check: bool, tol: float | None, slowdown: float | None, root: Path
) -> int:
    """Show saved runs side by side, or compare two runs directories run by run.

    RUN is a run id or its unique prefix, a run folder, a record file, or INSTANCE/RELAXATION as in
    keller4/cover. Add a variant as in keller4/cover@fast or keller4/cover@tol=1e-3.
    """

    if len(specs) < 2:
        raise InputError(
            "diff needs two or more runs, as in: lstui diff keller4/edge keller4/cover"
        )
    if math.isnan(tol or 0) or math.isnan(slowdown or 0):
        raise InputError("--tol and --slowdown take numbers, and nan is none")
    judged = check or tol is not None or slowdown is not None
    if judged and len(specs) > 2:
        raise InputError("--check, --tol and --slowdown compare two: the old, then the new")
    directories = [spec for spec in specs if is_runs_directory(spec)]
    if not directories:
        regressed = _show_runs(specs, root, judged, tol, slowdown)
    elif len(directories) == len(specs) == 2:
        regressed = _show_directories(Path(specs[0]), Path(specs[1]), tol, slowdown)
    else:
        for spec in specs:
            if spec not in directories:
                _require_run(spec, root)
        raise InputError(f"{directories[0]} is not one run: give two directories, or only runs")
    return FAILED if check and regressed else DONE


def _require_run(spec: str, root: Path) -> None:
    """Refuse a name that stands for nothing. Beside a directory, it is likely a mistyped one."""

    try:
        find_run(spec, root)
    except InputError:
        if not os.path.exists(spec):  # noqa: PTH110
            raise InputError(f"{spec}: no such directory") from None


def _show_runs(
    specs: tuple[str, ...], root: Path, judged: bool, tol: float | None, slowdown: float | None
) -> bool:
    """Print the runs side by side. If `judged`, return whether the second is a regression."""

    runs = [find_run(spec, root) for spec in specs]
    records = [run.record for run in runs]
    if judged and records[0].instance.sha256 != records[1].instance.sha256:
        raise InputError("the instances differ, so neither run is a regression of the other")
    # Only θ⁺ and α are looked for there, so damage in other runs is of no concern.
    others = [run.record for run in list_runs(root, lambda _: None)]
    console(stderr=False).print(diff_table(compare(records, others)))
    if not judged:
        return False
    outcome = verdict(records[0], records[1], tol, slowdown)
    print(f"the second run, against the first: {outcome}")
    return outcome in REGRESSIONS


def _show_directories(old: Path, new: Path, tol: float | None, slowdown: float | None) -> bool:
    """Print what changed, and return whether there is a regression or an unreadable old run."""

    unread: list[InputError] = []
    before = [run.record for run in runs_in(old, unread.append)]
    for error in unread:
        print_skipped(error)
    after = [run.record for run in runs_in(new, print_skipped)]
    changes = compare_directories(before, after, tol, slowdown)
    sys.stdout.write(render_directory_diff(changes, terminal_width(), colour=styled_output()))
    if unread:
        print(f"not compared: {len(unread)} of the old runs could not be read")
    return changes.regressions > 0 or bool(unread)
