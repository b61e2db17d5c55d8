"""`lstui` and `lstui --batch`: their options, and the help."""

from typing import Any

import click
from click.core import ParameterSource

from lsengine.relaxations import AUTO, AUTO_SUMMARY, SEMIDEFINITE
from lstui.cli.commands import COMMANDS
from lstui.cli.options import HELP_NAMES, reading_options, runs_option
from lstui.cli.setting_options import setting_options
from lstui.errors import InputError
from lstui.inputs.generators import GENERATORS, usage
from lstui.runner.planning.options import OPTION_TYPES, check_option
from lstui.runner.planning.relaxation_names import relaxation_names
from lstui.runner.planning.request import Request
from lstui.version import __version__


class _CommandWithLists(click.Command):
    """A command whose help ends with the relaxations, the instances and the subcommands."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        relaxations = [(row.name, row.summary) for row in SEMIDEFINITE]
        sections = {
            "Relaxations": [
                (AUTO, AUTO_SUMMARY),
                *relaxations,
                ("FILE.py:FUNCTION", "your own rows, from a Python function"),
                ("A+B", "the rows of both, as in cover+nodal-alpha"),
                ("lp-A", "the LP bound of A's rows, as in lp-cover"),
            ],
            "Instances": [
                ("collections", "see lstui list"),
                ("generators", " ".join(map(usage, GENERATORS))),
            ],
            "Commands": [
                (f"lstui {name} {arguments}", summary)
                for name, (arguments, summary) in COMMANDS.items()
            ],
        }
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows)


@click.command(cls=_CommandWithLists, context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="[INSTANCE|PLAN]...")
@click.option("--batch", is_flag=True, help="Run without the TUI.")
@click.option(
    "-r",
    "--relaxation",
    "relaxations",
    multiple=True,
    metavar="A,B",
    help="One or more of the relaxations below.  [default: auto]",
)
@click.option("--only", is_flag=True, help="Narrow the plan to the instances given beside it.")
@click.option("--allow-code", is_flag=True, help="Let a plan run the Python files that it names.")
@setting_options
@click.option("-j", "--jobs", type=click.IntRange(1), metavar="N", help="Runs at a time.")
@reading_options
@runs_option
@click.option(
    "--record-format",
    type=click.Choice(["toml", "json"]),
    default="toml",
    show_default=True,
    help="How records are saved.",
)
@click.option("--force", is_flag=True, help="Redo runs that are finished already.")
@click.option("--json", "as_json", is_flag=True, help="With --batch: print a record per line.")
@click.option("--dry-run", is_flag=True, help="With --batch: only show what would run.")
@click.option("--detach", is_flag=True, help="With --batch: return, and let the work go on.")
@click.option("--slurm", is_flag=True, help="Run as a Slurm job array, --jobs at a time.")
@click.option("--partition", metavar="NAME", help="For Slurm.")
@click.option("--account", metavar="NAME", help="For Slurm.")
@click.version_option(__version__, message="lstui %(version)s")
@click.pass_context
def command(
    context: click.Context,
    /,
    specs: tuple[str, ...],
    batch: bool,
    relaxations: tuple[str, ...],
    **rest: Any,
) -> int:
    """Prove upper bounds on the stability number with Lovász-Schrijver relaxations.

    Opens the TUI, or with --batch runs every INSTANCE with every relaxation. INSTANCE is a graph
    file, a 0-1 program (.lp, .mps), a folder, a collection, a name or pattern, or a generator. A
    plan (.toml) or a saved record stands for its runs; options given here override theirs. A
    setting with several values, as in --tol 1e-3,1e-4, makes the runs for each of them.

    \b
      lstui --batch keller4 -r theta-plus,cover
      lstui diff keller4/theta-plus keller4/cover
    """
    options = {
        key: value
        for key, value in context.params.items()
        if key in OPTION_TYPES and context.get_parameter_source(key) is not ParameterSource.DEFAULT
    }
    for key, value in options.items():
        check_option(key, value)
    names = [name for group in relaxations for name in relaxation_names(group)]
    specs, only = _plans_and_instances(specs) if rest.pop("only") else (specs, ())
    others = {key: value for key, value in rest.items() if key in Request.__annotations__}
    request = Request(
        specs=specs, relaxations=tuple(dict.fromkeys(names)), options=options, only=only, **others
    )
    if not request.slurm and (request.partition or request.account):
        raise InputError("--partition and --account need --slurm")
    batch_flags = {key: rest[key] for key in ("as_json", "detach", "dry_run")}
    if batch:
        from lstui.cli.batch import run_batch

        return run_batch(request, context.obj, **batch_flags)
    if any(batch_flags.values()):
        raise InputError("--json, --detach and --dry-run need --batch")
    from lstui.cli.interactive import open_tui

    return open_tui(request)


def _plans_and_instances(specs: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Split the arguments for `--only`."""
    from lstui.runner.planning.rerun import record_or_plan_path

    plans = tuple(spec for spec in specs if record_or_plan_path(spec))
    instances = tuple(spec for spec in specs if spec not in plans)
    if not (plans and instances):
        raise InputError("--only needs a plan and an instance, as in: plan.toml --only keller4")
    return plans, instances
