"""`lstui plot`: plot saved runs, in the terminal or to a file."""

import shutil
import sys
from pathlib import Path

import click

from lstui.cli.options import HELP_NAMES, relaxations_option, runs_option, variants_option
from lstui.cli.output import styled_output
from lstui.cli.run_selection import chosen_runs
from lstui.reports.choices import PLOT_KINDS
from lstui.reports.formats.output import write_plot
from lstui.reports.plots.build import build_plot


@click.command("plot", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="[INSTANCE|RUN|DIR]...")
@click.option(
    "--kind",
    type=click.Choice(PLOT_KINDS),
    default=PLOT_KINDS[0],
    show_default=True,
    help="Bound against time, gap against density, or performance profiles.",
)
@relaxations_option
@variants_option
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A .pdf, .svg or .png file.  [default: the terminal]",
)
@runs_option
def command(
    specs: tuple[str, ...],
    kind: str,
    relaxations: tuple[str, ...],
    variants: tuple[str, ...],
    output: Path | None,
    root: Path,
) -> None:
    """Plot saved runs.

    With no argument it takes all runs. INSTANCE is a name, a collection, a pattern such as
    'brock*', or a file or a folder of graphs; DIR is a runs directory.
    """
    from lstui.reports.formats.ascii_plot import render_ascii_plot

    runs, names = chosen_runs(specs, root, relaxations, variants)
    if output is not None:
        write_plot(runs, output, kind, names)
        return
    plot = build_plot(runs, kind, names)
    columns, lines = shutil.get_terminal_size()
    sys.stdout.write(render_ascii_plot(plot, columns, lines, colour=styled_output()))
