"""`lstui fetch`: download a collection of instances."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from lstui.cli.exit_codes import DONE, FAILED
from lstui.cli.options import HELP_NAMES
from lstui.cli.output import console
from lstui.errors import printable
from lstui.inputs.catalogue import collection
from lstui.inputs.fetch import FetchProgress, FetchResult, fetch_collection
from lstui.reports.numbers import listed
from lstui.reports.series import group_by

# A line on failed files names this many of them.
MOST_NAMES = 8


@click.command("fetch", context_settings=HELP_NAMES)
@click.argument("name", metavar="COLLECTION")
@click.option("--mirror", metavar="URL", help="Download from here instead.")
@click.option(
    "--from",
    "from_dir",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Take the files from this folder or below it, whatever their names.",
)
def command(name: str, mirror: str | None, from_dir: Path | None) -> int:
    """Download dimacs or random into the cache: $LSTUI_DATA, else your own cache folder.

    Every file's checksum is checked. Files that are there already are not fetched again.
    """
    messages = console(stderr=True)
    files = collection(name).downloads
    if not files:
        print(f"{name} is built in, and needs no download")
        return DONE
    with _progress(messages) as show:
        result = fetch_collection(name, mirror=mirror, from_dir=from_dir, on_progress=show)
    for line in _failures(result):
        messages.print(f"lstui: {line}", soft_wrap=True)
    if len(result.failed) == len(files) and from_dir is None:
        messages.print(f"With a copy of the files, run: lstui fetch {name} --from DIR")
    have = len(result.present) + len(result.fetched)
    place = printable(str(files[0].path.parent))
    print(f"{name}: {have} of {len(files)} files are in {place} ({len(result.fetched)} new)")
    return DONE if result.complete else FAILED


def _failures(result: FetchResult) -> Iterator[str]:
    """Yield a line for each cause of failure, with the files that it struck."""
    for cause, names in group_by(result.failed, result.failed.get).items():
        yield f"{listed(names, MOST_NAMES)}: {cause}"
    if result.error:
        yield result.error


@contextmanager
def _progress(messages: Console) -> Iterator[Callable[[FetchProgress], None]]:
    """Give a callback that draws a bar on a terminal, or logs every tenth of the files."""

    columns = (BarColumn(), DownloadColumn(), TextColumn("{task.description}", markup=False))
    bar = Progress(*columns, console=messages, transient=True)
    task = bar.add_task("", total=None)

    def draw(step: FetchProgress) -> None:
        text = f"{step.done}/{step.total} {step.name}"
        bar.update(task, completed=step.done_bytes, total=step.total_bytes, description=text)

    def log(step: FetchProgress) -> None:
        if step.name and step.done % (step.total // 10 + 1) == 0:
            messages.print(f"[{step.done + 1}/{step.total}] {step.name}")

    if messages.is_terminal:
        with bar:
            yield draw
    else:
        yield log
