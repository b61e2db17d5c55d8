"""`lstui table`: make a table of saved runs."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from lstui.cli.options import HELP_NAMES, relaxations_option, runs_option, variants_option
from lstui.cli.output import print_note, styled_output, terminal_width
from lstui.cli.run_selection import chosen_runs
from lstui.errors import InputError, printable
from lstui.reports.choices import DIGITS, TABLE_FORMATS, TABLE_KINDS, format_of
from lstui.reports.formats.output import render_table, save
from lstui.reports.tables.build import build_table


@click.command("table", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="[INSTANCE|RUN|DIR]...")
@click.option("--kind", type=click.Choice(TABLE_KINDS), default=TABLE_KINDS[0], show_default=True)
@relaxations_option
@variants_option
@click.option("--group", "by_group", is_flag=True, help="Means for each n and p.")
@click.option("--published", is_flag=True, help="Add the paper's figures.")
@click.option(
    "--format",
    "table_format",
    type=click.Choice(list(TABLE_FORMATS.values())),
    help="[default: by the extension of FILE, else text]",
)
@click.option("--json", "as_json", is_flag=True, help="The same as --format json.")
@click.option("-o", "--output", default="-", metavar="FILE", help="[default: standard output]")
@click.option(
    "--digits",
    type=click.IntRange(0, 8),
    default=DIGITS,
    show_default=True,
    metavar="N",
    help="Decimals of bounds and gaps.",
)
@click.option(
    "--width",
    type=click.IntRange(20),
    metavar="N",
    help="Cut text and LaTeX into parts of N characters.  [default: the terminal; the page]",
)
@click.option("--label", metavar="KEY", help="The \\label of a LaTeX table, such as tab:bounds.")
@click.option("--caption", metavar="TEXT", help="The caption, in place of the table's title.")
@click.option(
    "--heading",
    "headings",
    nargs=2,
    multiple=True,
    metavar="OLD NEW",
    help="Replace a heading, such as 'cover tol=0.001'. May be repeated.",
)
@runs_option
def command(
    specs: tuple[str, ...],
    kind: str,
    relaxations: tuple[str, ...],
    variants: tuple[str, ...],
    by_group: bool,
    published: bool,
    table_format: str | None,
    as_json: bool,
    output: str,
    digits: int,
    width: int | None,
    label: str | None,
    caption: str | None,
    headings: tuple[tuple[str, str], ...],
    root: Path,
) -> None:
    """Make a table of saved runs: instances down, relaxations across.

    With no argument it has all runs. INSTANCE is a name, a collection, a pattern such as
    'brock*', or a file or a folder of graphs; DIR is a runs directory.
    """

    if as_json and table_format not in (None, "json"):
        raise InputError(f"--json and --format {table_format} contradict each other")
    if as_json:
        table_format = "json"
    elif table_format is None:
        table_format = "text" if output == "-" else format_of(Path(output), TABLE_FORMATS)
    if label is not None and table_format != "latex":
        raise InputError("--label is for LaTeX: add -o FILE.tex or --format latex")
    if caption is not None and table_format in ("csv", "json"):
        raise InputError(f"--caption does not apply to {table_format}")
    runs, names = chosen_runs(specs, root, relaxations, variants)
    records = [run.record for run in runs]
    table = build_table(
        records,
        kind,
        relaxations=names,
        by_group=by_group,
        published=published,
        digits=digits,
        headings=dict(headings),
    )
    table = replace(table, label=label, own_caption=caption and printable(caption))
    if output != "-":
        save(Path(output), render_table(table, table_format, width).encode())
    elif table_format == "text":
        width = width or terminal_width()
        sys.stdout.write(render_table(table, table_format, width, bold=styled_output()))
    else:  # UTF-8, whatever the locale
        sys.stdout.buffer.write(render_table(table, table_format, width).encode())
        sys.stdout.flush()
    if table_format in ("csv", "json"):
        for note in table.notes:
            print_note(note)
