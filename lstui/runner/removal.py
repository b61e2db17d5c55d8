"""Deleting saved runs. Only the folders of ended runs inside the runs directory are deleted."""

import contextlib
import os
import re
from collections.abc import Iterable
from pathlib import Path

from lstui.errors import InputError, describe_os_error
from lstui.records.folder import LOCK_FILE, RunFolder
from lstui.records.store import open_run
from lstui.records.tickets import read_tickets

# A run folder is called RELAXATION-ID. Any other folder with a record may hold a user's files.
FOLDER_NAME = re.compile(r".+-[0-9a-f]{10}")


def removable_folder(folder: RunFolder, root: Path) -> RunFolder:
    """Return the folder with all symbolic links resolved, or raise InputError if it must stay."""
    real = RunFolder(Path(os.path.realpath(folder.path)))
    if Path(os.path.realpath(root)) not in real.path.parents:
        place = "is"
        if real.path != Path(os.path.abspath(folder.path)):  # noqa: PTH100
            place = f"leads to {real.path}, which is"
        raise InputError(f"{folder.path} {place} not inside the runs directory {root}")
    if not FOLDER_NAME.fullmatch(real.path.name):
        raise InputError(f"{folder.path} is not named as a run folder is, so it is not removed")
    for attempt in _attempts(real):
        if state := _active_state(attempt):
            raise _in_use(real, state)
    return real


def remove_runs(folders: Iterable[RunFolder], root: Path) -> dict[RunFolder, str]:
    """Delete as many of the runs as can be deleted. Return why each of the others had to stay."""
    errors = {}
    for folder in folders:
        try:
            remove_run(folder, root)
        except InputError as error:
            errors[folder] = str(error)
    return errors


def remove_run(folder: RunFolder, root: Path) -> None:
    """Delete a run with its redo, and the folder of its instance if that is left empty.

    The run is locked meanwhile, so that no other command can queue it. A symbolic link in its
    folder is deleted, and never followed.
    """
    real = removable_folder(folder, root)
    try:
        with contextlib.ExitStack() as locks:
            for attempt in _attempts(real):
                _lock_if_idle(attempt, locks)
            real.remove()
    except OSError as error:
        raise InputError(f"cannot remove {describe_os_error(error)}") from None
    with contextlib.suppress(OSError):
        real.path.rmdir()  # NFS keeps an open lock file until it is closed
    if real.path.exists() and not real.record_path.exists():
        raise InputError(f"{folder.path}: the record is removed, but not all other files could be")
    if real.path.parent != Path(os.path.realpath(root)):
        with contextlib.suppress(OSError):
            real.path.parent.rmdir()


def _attempts(folder: RunFolder) -> list[RunFolder]:
    """Return the run's folder, and that of its redo if it has one."""
    has_own_redo = folder.has_redo() and not folder.redo.path.is_symlink()
    return [folder, folder.redo] if has_own_redo else [folder]


def _active_state(folder: RunFolder) -> str | None:
    """Return `running` or `queued`, or None for a run that is over. Its record may be damaged."""
    try:
        status = open_run(folder).record.status
    except InputError:
        if folder.owned():
            return "running"
        return "queued" if read_tickets(folder).alive else None
    return status.value if status.active else None


def _lock_if_idle(folder: RunFolder, locks: contextlib.ExitStack) -> None:
    """Take the folder's lock, and make sure that no command has queued the run since the check."""
    lock_file = folder.path / LOCK_FILE
    if lock_file.is_symlink():  # locking would create the file that it points to
        lock_file.unlink()
    lock = folder.lock()
    if lock is None:
        raise _in_use(folder.home, "in use")
    locks.enter_context(lock)
    try:
        is_over = not folder.read().status.active
    except InputError:
        is_over = False
    if not is_over and read_tickets(folder).alive:
        raise _in_use(folder.home, "queued")


def _in_use(folder: RunFolder, state: str) -> InputError:
    name = f"{folder.path.parent.name}/{folder.path.name}"
    return InputError(f"{name} is {state}; stop it before you remove it")
