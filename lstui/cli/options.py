"""The command-line options that several commands share."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from lstui.inputs.format_names import FORMATS
from lstui.inputs.options import MAX_VARIABLES, MAX_VERTICES, ReadOptions

HELP_NAMES = {"help_option_names": ["-h", "--help"]}

json_option = click.option("--json", "as_json", is_flag=True, help="Print an object per line.")

runs_option = click.option(
    "--runs",
    "root",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="LSTUI_RUNS",
    default="runs",
    metavar="DIR",
    help="Where runs are saved.  [default: $LSTUI_RUNS, else ./runs]",
)

relaxations_option = click.option(
    "-r",
    "--relaxation",
    "relaxations",
    multiple=True,
    metavar="A,B",
    help="Only these, in this order. A@V is the variant V of A.  [default: all]",
)

variants_option = click.option(
    "--variant",
    "variants",
    multiple=True,
    metavar="V,W",
    help="Only these variants, by name, by a setting such as tol=1e-3, or default.  [default: all]",
)


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options for reading instances, and pass them on as one argument, `reading`."""

    @click.option(
        "--input-format",
        type=click.Choice(list(FORMATS), case_sensitive=False),
        metavar="FORMAT",
        help=f"Read files as one of {', '.join(FORMATS)}.  [default: by content]",
    )
    @click.option("--columns", metavar="A,B", help="The columns with the ends, by name or from 1.")
    @click.option(
        "--header/--no-header", default=None, help="Whether the first row names the columns."
    )
    @click.option(
        "--skip-rows", type=int, default=0, metavar="N", help="Ignore a table's first N lines."
    )
    @click.option(
        "--vertices",
        metavar="N|named",
        help="The vertices of an edge list: N numbers, or only those that it names.",
    )
    @click.option(
        "--complement/--no-complement",
        default=None,
        help="Bound the clique number instead.  [default: for .clq and .wclq files]",
    )
    @click.option("--unweighted", is_flag=True, help="Ignore vertex weights.")
    @click.option("--weights", metavar="FILE", help="Take the vertex weights from this file.")
    @click.option(
        "--max-vertices",
        type=int,
        metavar="N",
        help=f"Refuse larger instances.  [default: {MAX_VERTICES}; {MAX_VARIABLES} for a program]",
    )
    @wraps(command)
    def collect(**given: Any) -> Any:
        keys = [field.name for field in fields(ReadOptions) if field.name in given]
        reading = ReadOptions(**{key: given.pop(key) for key in keys})
        return command(reading=reading, **given)

    return collect
