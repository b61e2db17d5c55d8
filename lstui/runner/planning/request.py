"""What a command line, or the TUI's launch form, asks for."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lstui.records.schema import RecordFormat
from lstui.records.store import default_root
from lstui.runner.planning.options import SETTING_OPTIONS, flag_of

# The switches that have a flag `--no-...`, as they are not simply off by default.
NEGATABLE = {"complement", "header"} | {
    key for key, option in SETTING_OPTIONS.items() if option.default is True
}


@dataclass(frozen=True)
class Request:
    """The runs that a user asks for. What was not given is left to plans and defaults.

    Attributes:
        root: The runs directory.
        specs: INSTANCE arguments, plans and saved records.
        options: Values for the keys of `options.OPTION_TYPES`. A tuple of values is a sweep.
        only: The instances to which the plans are narrowed. If there are none, they run whole.
        jobs: The most runs at a time.
        allow_code: Whether plans and records may run the Python files that they name.
    """

    root: Path
    specs: tuple[str, ...] = ()
    relaxations: tuple[str, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    record_format: RecordFormat = "toml"
    jobs: int | None = None
    force: bool = False
    slurm: bool = False
    partition: str | None = None
    account: str | None = None
    only: tuple[str, ...] = ()
    allow_code: bool = False

    def command(self) -> str:
        """Return the shell command that asks for the same.

        >>> Request(default_root(), ("my graph.clq",), ("edge",), {"cache": False}).command()
        "lstui --batch 'my graph.clq' -r edge --no-cache"
        """
        words = ["lstui", "--batch", *map(_argument, self.specs)]
        if self.only:
            words += ["--only", *map(_argument, self.only)]
        if self.relaxations:
            words += ["-r", ",".join(self.relaxations)]
        given = dict(self.options)
        if self.record_format != "toml":
            given["record_format"] = self.record_format
        for key in ("jobs", "force", "slurm", "partition", "account", "allow_code"):
            given[key] = getattr(self, key)
        for key, value in given.items():
            words += _option_words(key, value)
        return shlex.join(words) + self.runs_option()

    def runs_option(self) -> str:
        """Return what another command needs at its end to find the same runs directory."""
        return "" if self.root == default_root() else f" --runs {shlex.quote(str(self.root))}"


def option_text(value: object) -> str:
    """Write the value of an option, or the values of a sweep, as they are typed."""
    return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _argument(spec: str) -> str:
    """Write a spec so that it is not taken for an option."""
    return f"./{spec}" if spec.startswith("-") and spec != "-" else spec


def _option_words(key: str, value: object) -> list[str]:
    """Return the words of a command line that give an option this value."""
    if value is True:
        return [flag_of(key)]
    if value is False and key in NEGATABLE:
        return [flag_of(f"no_{key}")]
    if value is False or value is None:
        return []
    return [flag_of(key), option_text(value)]
