"""Running a command, and turning any error into one line and an exit code."""

import io
import os
import sys
from typing import TYPE_CHECKING, NoReturn

import click

from lstui.cli.commands import COMMANDS
from lstui.cli.exit_codes import BAD_INPUT, DONE, FAILED, INTERRUPTED
from lstui.cli.mistyped import refuse_mistyped_command
from lstui.errors import InputError, UserCodeFailure, describe_os_error, printable

if TYPE_CHECKING:
    from lstui.runner.scheduling.worker_handle import WorkerHandle


def run_command(arguments: list[str], workers: "list[WorkerHandle]") -> NoReturn:
    """Run a command, and exit with its code. A batch takes the idle `workers` out of their list."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        name, rest = _split_subcommand(arguments)
        program = f"lstui {name}" if name else "lstui"
        command = _load_command(name)
        exit_code = command.main(rest, prog_name=program, standalone_mode=False, obj=workers)
        sys.exit(exit_code or DONE)
    except click.ClickException as error:
        _fail(printable(error.format_message()), BAD_INPUT)
    except UserCodeFailure as error:
        _fail("\n".join(filter(None, (str(error), error.traceback))), BAD_INPUT)
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        sys.exit(INTERRUPTED)
    except MemoryError:
        _fail("out of memory", FAILED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for Python's last flush
        sys.exit(FAILED)
    except OSError as error:
        _fail(describe_os_error(error), FAILED)


def _split_subcommand(arguments: list[str]) -> tuple[str | None, list[str]]:
    """Return the name of the subcommand, or None if there is none, and the other arguments.

    A subcommand comes first, or after `--runs DIR`.
    """
    first = arguments[0] if arguments else ""
    position = 0
    if first == "--runs":
        position = 2
    elif first.startswith("--runs="):
        position = 1
    word = arguments[position] if position < len(arguments) else ""
    if word in COMMANDS:
        return word, arguments[:position] + arguments[position + 1 :]
    refuse_mistyped_command(word)
    return None, arguments


def _load_command(name: str | None) -> click.Command:
    """Import only the command that is run. Without a subcommand, that is the one to start runs."""
    match name:
        case "list":
            from lstui.cli.commands.list import command
        case "info":
            from lstui.cli.commands.info import command
        case "fetch":
            from lstui.cli.commands.fetch import command
        case "export":
            from lstui.cli.commands.export import command
        case "status":
            from lstui.cli.commands.status import command
        case "stop":
            from lstui.cli.commands.stop import command
        case "show":
            from lstui.cli.commands.show import command
        case "rm":
            from lstui.cli.commands.rm import command
        case "diff":
            from lstui.cli.commands.diff import command
        case "table":
            from lstui.cli.commands.table import command
        case "plot":
            from lstui.cli.commands.plot import command
        case "verify":
            from lstui.cli.commands.verify import command
        case _:
            from lstui.cli.commands.run import command
    return command


def _fail(message: str, code: int) -> NoReturn:
    print(f"lstui: {message}", file=sys.stderr)
    sys.exit(code)
