"""Plans: instances × relaxations × variants of the settings, in a TOML file."""

import glob
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli

from lstui.errors import InputError, did_you_mean, printable, shortened
from lstui.files import shipped_folder
from lstui.inputs.decoding import read_lines
from lstui.runner.planning.options import OPTION_TYPES, SETTING_OPTIONS, check_option, settings_of
from lstui.runner.planning.relaxation_names import relaxation_names, user_terms
from lstui.runner.planning.sweeps import swept_variants, value_or_sweep

PLAN_FORMAT = 1
TOP_KEYS = ("format", "instances", "relaxations", "jobs", "settings", "variants", "slurm")
SLURM_KEYS = ("partition", "account")
NOT_BY_ITSELF = "a plan cannot allow its own code; give --allow-code on the command line"


@dataclass(frozen=True)
class Plan:
    """A plan, checked as far as it can be without its instances.

    Attributes:
        instances: Each INSTANCE, with the file and line where it stands.
        variants: The options of each, with [settings] merged in. A plan without variants has one,
            under the name None. Sweeps are not expanded yet.
        jobs: The most runs at a time.
        slurm: The partition and the account, where given.
    """

    instances: dict[str, str]
    relaxations: tuple[str, ...]
    variants: dict[str | None, dict[str, Any]]
    jobs: int | None
    slurm: dict[str, str]

    @property
    def code_files(self) -> list[str]:
        """The Python files that its relaxations would run."""
        return sorted({term.path for name in self.relaxations for term in user_terms(name)})


def shipped_plans() -> list[Path]:
    return sorted(shipped_folder("plans").glob("*.toml"))


def plan_path(spec: str) -> Path | None:
    """Return the plan that an argument names, or None. Those shipped with lstui need no folder."""
    path = Path(os.path.expanduser(spec))  # noqa: PTH111 (Path's own raises for an unknown user)
    if path.suffix.lower() != ".toml":
        return None
    shipped = {plan.name: plan for plan in shipped_plans()}
    if not os.path.exists(path) and str(path.parent) in (".", "plans"):  # noqa: PTH110
        if path.name in shipped:
            return shipped[path.name]
        names = [*shipped, *(file.name for file in path.parent.glob("*.toml"))]
        raise InputError(f"{spec}: no such file{did_you_mean(path.name, names)}")
    return path


def read_plan(path: Path) -> Plan:
    return _PlanReader(path).plan()


class _PlanReader:
    """Reads and checks a plan. Each error names the line that it is about."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lines = read_lines(path)
        try:
            self._data = tomli.loads("\n".join(self._lines))
        except tomli.TOMLDecodeError as error:
            raise InputError(f"{path}, line {error.lineno}: not TOML: {error.msg}") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: not TOML: {error}") from None

    def plan(self) -> Plan:
        data = self._data
        version = data.get("format", PLAN_FORMAT)
        if version != PLAN_FORMAT:
            newer = isinstance(version, int) and version > PLAN_FORMAT
            cause = "needs a newer lstui" if newer else f"is unknown; write {PLAN_FORMAT}"
            raise InputError(f"{self._place('format')}: plan format {version!r} {cause}")
        self._check_keys(data, TOP_KEYS)
        if "instances" not in data:
            raise InputError(f'{self._path}: a plan needs a line like instances = ["keller4"]')
        jobs = data.get("jobs")
        if jobs is not None and (type(jobs) is not int or jobs < 1):
            raise InputError(f"{self._place('jobs')}: jobs must be a whole number of 1 or more")
        slurm = self._table(data, "slurm")
        self._check_keys(slurm, SLURM_KEYS, "slurm")
        return Plan(
            instances={
                self._beside_plan(spec): self._place("instances", spec)
                for spec in self._texts("instances")
            },
            relaxations=tuple(dict.fromkeys(self._relaxations())),
            variants=self._variants(),
            jobs=jobs,
            slurm={key: str(value) for key, value in slurm.items()},
        )

    def _relaxations(self) -> Iterator[str]:
        for text in self._texts("relaxations"):
            with self._errors_at("relaxations", text):
                yield from relaxation_names(text, self._path.parent)

    def _variants(self) -> dict[str | None, dict[str, Any]]:
        """Return the checked options of each variant, as `Plan.variants` has them."""
        shared = self._options(self._data, "settings")
        named = self._table(self._data, "variants")
        variants: dict[str | None, dict[str, Any]] = {
            printable(name): shared | self._options(named, name, "variants") for name in named
        }
        variants = variants or {None: shared}
        for name, options in variants.items():
            table = ["settings"] if name is None else ["variants", name]
            with self._errors_at(*table):
                for _, swept in swept_variants(name, options):
                    settings_of(swept)
        return variants

    def _options(self, parent: dict[str, Any], name: str, *parents: str) -> dict[str, Any]:
        """Return the options in the table `name`, each checked by itself.

        `parents` are the names of the tables that lead to it.
        """
        options = {}
        for key, value in self._table(parent, name, *parents).items():
            with self._errors_at(*parents, name, key):
                if key in TOP_KEYS:
                    raise InputError(f"'{key}' belongs at the top, before the first [table]")
                if parents and isinstance(value, dict):
                    raise InputError(f'a name with a dot needs quotes: [variants."{name}.{key}"]')
                option = key.replace("-", "_")
                if option == "allow_code":
                    raise InputError(NOT_BY_ITSELF)
                if option in options:
                    raise InputError(f"{option} is given twice")
                if isinstance(value, list) and value and option in SETTING_OPTIONS:
                    check_option(option, tuple(value))
                    value = value_or_sweep(value)
                check_option(option, value)
            options[option] = self._beside_plan(value) if option == "weights" else value
        return options

    def _beside_plan(self, spec: str) -> str:
        """Look for a file beside the plan first, so that a plan means the same from anywhere."""
        folder = self._path.parent
        file = re.sub(r"#\d+$", "", spec)  # FILE#3 is one graph of a file
        with suppress(OSError, ValueError):
            if spec and ((folder / file).exists() or glob.glob(file, root_dir=folder)):  # noqa: PTH207
                return str(folder / spec)
        return spec

    def _check_keys(self, table: dict[str, Any], keys: tuple[str, ...], *parents: str) -> None:
        for key in table:
            if key not in keys:
                hint = did_you_mean(key, keys) or f"; choose from {', '.join(keys)}"
                if key.replace("-", "_") in OPTION_TYPES:
                    hint = "; it belongs under [settings]"
                if key.replace("-", "_") == "allow_code":
                    hint = f"; {NOT_BY_ITSELF}"
                raise InputError(
                    f"{self._place(*parents, key)}: unknown key '{shortened(key)}'{hint}"
                )

    def _table(self, parent: dict[str, Any], key: str, *parents: str) -> dict[str, Any]:
        table = parent.get(key, {})
        if not isinstance(table, dict):
            form = "variants.NAME" if "variants" in (key, *parents) else key
            raise InputError(f"{self._place(*parents, key)}: expected a table, written [{form}]")
        return table

    def _texts(self, key: str) -> list[str]:
        """Return a list of texts from the top of the plan. A single text is a list of one."""
        if key not in self._data:
            return []
        value = self._data[key]
        texts = value if isinstance(value, list) else [value]
        if not texts or not all(isinstance(text, str) for text in texts):
            raise InputError(f"{self._place(key)}: {key} must be a list of one or more texts")
        return texts

    @contextmanager
    def _errors_at(self, *words: str) -> Iterator[None]:
        """Prefix any input error with the place of these words."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._place(*words)}: {error}") from None

    def _place(self, *words: str) -> str:
        """Return the file and the line by which these words have all turned up, in order.

        The TOML parser keeps no positions, so the text is searched.
        """
        number = 0
        for word in words:
            pattern = re.compile(rf"^[^#]*?(?<![\w-]){re.escape(word)}(?![\w-])")
            later = (k for k in range(number, len(self._lines)) if pattern.match(self._lines[k]))
            number = next(later, number)
        return f"{self._path}, line {number + 1}"
