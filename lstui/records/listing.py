"""Listing thousands of runs quickly. The records may lack their `trace`; `open_run` gives it."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import msgspec
import rtoml

from lstui.errors import InputError, describe_os_error
from lstui.records.files import as_record
from lstui.records.folder import RECORD_NAMES, RunFolder
from lstui.records.schema import FORMAT, Record
from lstui.records.store import SavedRun, current_attempt, open_run

OnUnreadable = Callable[[InputError], None]


def list_runs(root: Path, on_unreadable: OnUnreadable) -> list[SavedRun]:
    """List every run at or below `root`, in the order of their paths."""
    return RunListing(root).runs(on_unreadable)


def current_attempts(root: Path, on_unreadable: OnUnreadable) -> list[SavedRun]:
    """List every run, but give the redo in place of a run that is being redone."""
    return [
        current_attempt(run.folder) if run.folder.has_redo() else run
        for run in list_runs(root, on_unreadable)
    ]


class RunListing:
    """Lists a runs directory repeatedly, and reads only the records that may have changed."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._cache: dict[tuple[str, int, int, int], SavedRun] = {}

    def runs(self, on_unreadable: OnUnreadable) -> list[SavedRun]:
        """List the runs. An active one is never cached, as its state is not in its record alone."""
        runs = []
        cache = {}
        for path, stat in _record_files(str(self._root), on_unreadable):
            version = (path, stat.st_ino, stat.st_mtime_ns, stat.st_size)
            run = self._cache.get(version)
            if run is None:
                folder = RunFolder(Path(path.rpartition("/")[0]))
                record = _read_without_trace(path)
                if record is None or record.status.active:
                    try:
                        runs.append(open_run(folder))
                    except InputError as error:
                        on_unreadable(error)
                    continue
                run = SavedRun(folder, record)
            cache[version] = run
            runs.append(run)
        self._cache = cache
        return runs


def _record_files(folder: str, on_unreadable: OnUnreadable) -> Iterator[tuple[str, os.stat_result]]:
    """Yield the path and the file status of each record at or below the folder.

    Paths are strings here, because making Path objects would take as long as reading the files.
    """
    for name in RECORD_NAMES:
        try:
            stat = os.stat(f"{folder}/{name}")  # noqa: PTH116
        except OSError:
            continue
        yield f"{folder}/{name}", stat
        return
    try:
        with os.scandir(folder) as entries:
            subfolders = sorted(
                entry.path for entry in entries if entry.is_dir(follow_symlinks=False)
            )
    except FileNotFoundError:
        return
    except OSError as error:
        on_unreadable(InputError(describe_os_error(error)))
        return
    for path in subfolders:
        yield from _record_files(path, on_unreadable)


def _read_without_trace(path: str) -> Record | None:
    """Return None if anything in the file is unusual. Reading it in full will then tell what.

    rtoml is six times as quick as tomli, but refuses whole numbers of more than 128 bits.
    """
    parse = msgspec.json.decode if path.endswith(".json") else rtoml.loads
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            data = parse(file.read().decode())
        record = as_record(data | {"trace": []})
    except (OSError, ValueError, TypeError, msgspec.MsgspecError, RecursionError):
        return None
    return record if record.format <= FORMAT else None
