"""`lstui export`: write a formulation or a lifted SDP for other solvers, or a run's proof."""

import os
import sys
from contextlib import AbstractContextManager, redirect_stdout
from pathlib import Path
from typing import IO, Literal

import click

from lsengine.relaxations import AUTO
from lstui.cli.options import HELP_NAMES, reading_options, runs_option
from lstui.errors import InputError, printable
from lstui.files import replacing
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one
from lstui.runner.planning.relaxation_names import relaxation_for, relaxation_name
from lstui.runner.scheduling.cores import threads_for_one_run

FORMAT_OF_EXTENSION = {".lp": "lp", ".dat-s": "sdpa", ".sdpa": "sdpa", ".pyz": "proof"}


@click.command("export", context_settings=HELP_NAMES)
@click.argument("spec", metavar="INSTANCE|RUN")
@click.option("-r", "--relaxation", default=AUTO, show_default=True, metavar="R")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["lp", "sdpa", "proof"]),
    help="[default: by the extension: .lp, .dat-s, .sdpa or .pyz]",
)
@click.option("-o", "--output", default="-", metavar="FILE", help="[default: standard output]")
@click.option(
    "--sdpa-form",
    type=click.Choice(["equality", "lmi"]),
    help="The lmi form has far fewer constraints, but minimises.  "
    "[default: the one whose optimal value is the bound, not minus the bound]",
)
@click.option(
    "--max-mb",
    type=click.FloatRange(0),
    default=200,
    show_default=True,
    metavar="N",
    help="Refuse a larger file.",
)
@click.option("--threads", type=click.IntRange(1), metavar="N", help="For nodal coefficients.")
@reading_options
@runs_option
def command(
    spec: str,
    relaxation: str,
    file_format: str | None,
    output: str,
    sdpa_form: Literal["equality", "lmi"] | None,
    max_mb: float,
    threads: int | None,
    reading: ReadOptions,
    root: Path,
) -> None:
    """Write the linear formulation (lp), or the whole lifted SDP (sdpa), for other solvers.

    With --format proof, write the graph and the proof of a saved RUN, and the checker, as one file.
    `python FILE.pyz [GRAPH.dimacs]` checks it, and needs only numpy.
    """
    path = Path(output)
    file_format = file_format or FORMAT_OF_EXTENSION.get(path.suffix.lower())
    if file_format is None:
        raise InputError("say --format lp, --format sdpa or --format proof")
    if output != "-" and (os.path.isdir(path) or not os.path.isdir(path.parent)):  # noqa: PTH112
        raise InputError(f"{path}: not a file name in an existing folder")
    if file_format == "proof":
        _export_proof(spec, relaxation, root, output)
        return
    name = relaxation_name(relaxation)
    source = resolve_one(spec, reading)
    if os.path.realpath(path) == os.path.realpath(source.origin):
        raise InputError(f"{path}: this is the input file; choose another name")
    instance = source.load(reading)

    import numpy as np

    from lsengine.budget import Budget
    from lsengine.formulations.context import FormulationContext
    from lsengine.methods.user_rows import with_user_rows
    from lstui.exports.prepare import prepare
    from lstui.runner.planning.user_code import UserCode
    from lstui.runner.worker.cache import CoefficientCache
    from lstui.runner.worker.user_functions import failures_as_input_errors, load_user_functions

    budget = Budget(threads=threads_for_one_run(threads))
    context = FormulationContext(budget, store=CoefficientCache.of(instance.problem))
    chosen = relaxation_for(instance, name)
    problem, code = instance.problem, UserCode.read(name, {})
    # What the user's own code prints must not get into the file.
    with failures_as_input_errors(), redirect_stdout(sys.stderr):
        functions = load_user_functions(chosen.name, code, problem, instance.labels, budget)
        chosen = with_user_rows(chosen, functions, np.arange(problem.n))
        prepared = prepare(instance, chosen, file_format, sdpa_form, context, max_mb)
    user_notes = [note for function in functions for note in function.notes()]
    for note in (*instance.notes, *user_notes, *prepared.notes):
        print(printable(f"note: {note}"), file=sys.stderr)
    print(f"writing up to about {max(prepared.megabytes, 0.1):,.1f} MB", file=sys.stderr)
    if output == "-":
        sys.stdout.writelines(prepared.lines)
        return
    with _open_output(path) as file:
        file.writelines(line.encode() for line in prepared.lines)


def _export_proof(spec: str, relaxation: str, root: Path, output: str) -> None:
    """Write the proof of the run that `spec` names, by itself or with a relaxation."""
    from lstui.exports.proof import proof_arrays, write_archive
    from lstui.records.store import find_run

    if output == "-":
        raise InputError("a proof is not text; name a file with -o FILE.pyz")
    run = find_run(spec if relaxation == AUTO else f"{spec}/{relaxation}", root)
    path = Path(os.path.realpath(output))
    if path.exists() and path.suffix != ".pyz" and path.parent.samefile(run.folder.path):
        raise InputError(f"{output}: this file belongs to the run; choose another name")
    arrays = proof_arrays(run.folder, run.record)
    with _open_output(Path(output)) as file:
        write_archive(file, arrays)
    print(printable(f"wrote {output}; check it with: python {output}"), file=sys.stderr)


def _open_output(path: Path) -> AbstractContextManager[IO[bytes]]:
    """Open a file to be replaced once it is whole. A pipe or a device is written to as it is."""
    if path.exists() and not path.is_file():
        return path.open("wb")
    return replacing(Path(os.path.realpath(path)))
