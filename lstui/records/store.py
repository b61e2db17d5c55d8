"""Finding saved runs by path, id or name, and opening them."""

import contextlib
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lstui.errors import InputError, did_you_mean
from lstui.records.derived import start_time
from lstui.records.files import read_record
from lstui.records.folder import RECORD_NAMES, RunFolder, safe_name, safe_relaxation_name
from lstui.records.schema import Record
from lstui.records.solution import Solution
from lstui.records.variants import (
    SEPARATOR,
    changed_settings,
    fits_selector,
    names_in_full,
    selector_of,
    selector_splits,
)
from lstui.records.versions import of_newest_version, run_date
from lstui.records.watch import RunWatcher

# A message lists at most so many runs.
MAX_DESCRIBED = 4


@dataclass(frozen=True)
class SavedRun:
    """A run's folder, with its record as it was when it was read."""

    folder: RunFolder
    record: Record

    @property
    def started(self) -> str:
        return start_time(self.record)

    def solution(self) -> Solution:
        """Read the run's solution, or raise an InputError that says why it has none."""
        from lstui.records.stored_solution import read_solution  # it imports numpy

        return read_solution(self.folder, self.record)


def default_root() -> Path:
    """Return the runs directory: $LSTUI_RUNS, or `runs`."""
    return Path(os.environ.get("LSTUI_RUNS") or "runs")


def run_folders(root: Path) -> Iterator[RunFolder]:
    """Yield every run folder at or below `root`, in the order of their paths."""
    for path, folders, files in os.walk(root):
        folders.sort()
        if any(name in files for name in RECORD_NAMES):
            folders.clear()
            yield RunFolder(Path(path))


def open_run(folder: RunFolder) -> SavedRun:
    """Read a run. One that is not over gets its latest bound, and fails if its worker is gone."""
    record = folder.read()
    if record.status.active:
        record = RunWatcher(folder, record).record
    return SavedRun(folder, record)


def open_runs(root: Path, on_unreadable: Callable[[InputError], None]) -> list[SavedRun]:
    """Read every run at or below `root` in full. `listing.list_runs` is faster."""
    runs = []
    for folder in run_folders(root):
        try:
            runs.append(open_run(folder))
        except InputError as error:
            on_unreadable(error)
    return runs


def current_attempt(folder: RunFolder) -> SavedRun:
    """Open the redo of a run if one is under way, and else the run itself."""
    with contextlib.suppress(InputError):
        if folder.has_redo():
            redo = open_run(folder.redo)
            if redo.record.status.active:
                return redo
    return open_run(folder)


def find_run(spec: str, root: Path) -> SavedRun:
    """Open the run that a record file, a run folder, an id or `instance/relaxation` stands for."""
    path = Path(spec)
    if os.path.isfile(path):  # noqa: PTH113 (Path's own raises for a name that is too long)
        folder = RunFolder(path.parent)
        if path == folder.record_path:
            return open_run(folder)
        return SavedRun(folder, read_record(path))
    return open_run(find_folder(spec, root))


def find_folder(spec: str, root: Path, *, strict: bool = False) -> RunFolder:
    """Find the folder that a path, an id or `instance/relaxation[@selector]` stands for.

    Of several runs that fit, the likeliest is taken. If `strict`, the name must fit only one, so
    that it fits none once that run is gone.
    """
    if any(os.path.isfile(Path(spec, name)) for name in RECORD_NAMES):  # noqa: PTH113
        return RunFolder(Path(spec))
    names = {folder: _run_names(folder) for folder in run_folders(root)}
    matches = _folders_named(spec, names)
    if len(matches) > 1 and "/" in spec and not strict:
        matches = _likeliest(matches, "")
    for name, selector in selector_splits(spec):
        if not matches and (candidates := _folders_named(name, names)):
            matches = [folder for folder in candidates if fits_selector(folder.read(), selector)]
            if not matches:
                raise InputError(f"no run '{spec}' in {root}, only {_described(candidates)}")
            if not strict:
                matches = _likeliest(matches, selector)
    if len(matches) > 1:
        raise InputError(f"'{spec}' fits {len(matches)} runs, such as {_described(matches)}")
    if not matches:
        known = [name for folder, run in names.items() for name in (run.id, _typed_name(folder))]
        raise InputError(f"no run '{spec}' in {root}{did_you_mean(spec, known)}")
    return matches[0]


def _folders_named(spec: str, names: dict[RunFolder, "_RunNames"]) -> list[RunFolder]:
    instance, slash, run_name = spec.rpartition("/")
    wanted = safe_name(instance) + slash + safe_relaxation_name(run_name)
    return [
        folder
        for folder, (identifier, short, full) in names.items()
        if spec and (identifier.startswith(spec) or wanted in (short, full, folder.path.name))
    ]


def _likeliest(folders: list[RunFolder], selector: str) -> list[RunFolder]:
    """Keep the runs that a name most likely means, of those that fit it.

    They have the newest version of the user's code. Of these, the runs that the selector names in
    full are preferred, a variant before any other. Failing that, those that are no variant are.
    """
    records = of_newest_version({folder: folder.read() for folder in folders})
    named = [folder for folder, record in records.items() if names_in_full(record, selector)]
    named_variants = [folder for folder in named if records[folder].variant is not None]
    plain = [folder for folder, record in records.items() if record.variant is None]
    return named_variants or named or plain or list(records)


def _described(folders: list[RunFolder]) -> str:
    return "; ".join(_description(folder) for folder in folders[:MAX_DESCRIBED])


def _description(folder: RunFolder) -> str:
    """Name a run, with all that tells it from others of its instance and relaxation."""
    try:
        record = open_run(folder).record
    except InputError:
        return f"{_run_names(folder).full} (unreadable)"
    terms = [_typed_name(folder)]
    if record.variant is None:
        terms += [f"{key}={value}".lower() for key, value in changed_settings(record).items()]
    else:
        terms.append(selector_of(record.variant))
    if record.source_sha256 is not None:
        terms.append(f"source={record.source_sha256[:6]}")
    facts = [record.id, record.outcome, run_date(folder, record)]
    if record.instance.complemented:
        facts.append("complement")
    return f"{SEPARATOR.join(terms)} ({', '.join(facts)})"


def _typed_name(folder: RunFolder) -> str:
    """Return `INSTANCE/RELAXATION`, with the colons of user's functions that folder names lack."""
    name = _run_names(folder).short
    if "_" in folder.path.name:
        with contextlib.suppress(InputError):
            name = f"{folder.path.parent.name}/{folder.read().relaxation}"
    return name


class _RunNames(NamedTuple):
    """What a user may call a run: `ID`, `INSTANCE/RELAXATION` or `INSTANCE/RELAXATION-ID`."""

    id: str
    short: str
    full: str


def _run_names(folder: RunFolder) -> _RunNames:
    relaxation, _, identifier = folder.path.name.rpartition("-")
    instance = folder.path.parent.name
    return _RunNames(identifier, f"{instance}/{relaxation}", f"{instance}/{folder.path.name}")
