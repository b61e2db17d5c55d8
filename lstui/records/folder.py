"""The run folder: the only channel between a worker and whoever watches it."""

import itertools
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from msgspec.structs import replace

from lstui.errors import without_folders
from lstui.records.files import read_record, write_record
from lstui.records.locks import Lock, is_locked, take_lock
from lstui.records.schema import Record, RecordFormat

RECORD_NAMES = ("run.toml", "run.json")
REDO = "redo"
DAMAGED = "damaged"
STOP_FILE = ".stop"
LOCK_FILE = ".lock"


def safe_name(name: str) -> str:
    """Make a folder name for an instance that needs no quoting in a shell or for scp."""
    return re.sub(r"[^\w.+-]|^[.-]", "_", name)[:60]


def safe_relaxation_name(name: str) -> str:
    """Do the same for a relaxation. Only one with a user's function is changed by it."""
    return re.sub(r"[^\w.+-]|^[.-]", "_", name).encode()[:200].decode(errors="ignore")


@dataclass(frozen=True)
class RunFolder:
    """The folder of one run: the paths of its files, its record, its lock and its stop request."""

    path: Path

    @classmethod
    def of(cls, root: Path, record: Record) -> Self:
        """Return the folder that this record's run has in the runs directory `root`."""
        name = f"{safe_relaxation_name(record.relaxation)}-{record.id}"
        return cls(root / safe_name(record.instance.name) / name)

    @property
    def events(self) -> Path:
        return self.path / "events.jsonl"

    @property
    def problem(self) -> Path:
        return self.path / "instance.npz"

    @property
    def certificate(self) -> Path:
        return self.path / "certificate.npz"

    @property
    def checkpoint(self) -> Path:
        return self.path / "checkpoint.npz"

    @property
    def solution(self) -> Path:
        return self.path / "solution.npz"

    @property
    def user_code(self) -> Path:
        """The folder with the copies of the user's own files."""
        return self.path / "formulation"

    @property
    def results(self) -> tuple[Path, ...]:
        """The files that a worker writes, apart from the record."""
        return (self.certificate, self.checkpoint, self.solution, self.events)

    @property
    def redo(self) -> "RunFolder":
        """Where a forced run works, so that the old record stands until the new one is done."""
        return RunFolder(self.path / REDO)

    @property
    def home(self) -> "RunFolder":
        """This folder or, for a redo, that of the run which it is to replace."""
        return RunFolder(self.path.parent) if self.path.name == REDO else self

    @property
    def record_path(self) -> Path:
        """The record file that exists, or run.toml if there is none."""
        toml, json = (self.path / name for name in RECORD_NAMES)
        return json if json.exists() and not toml.exists() else toml

    @property
    def record_format(self) -> RecordFormat:
        return "json" if self.record_path.suffix == ".json" else "toml"

    def has_redo(self) -> bool:
        return os.path.isdir(f"{self.path}/{REDO}")  # noqa: PTH112 (it is asked of thousands)

    def read(self) -> Record:
        return read_record(self.record_path)

    def write(self, record: Record, record_format: RecordFormat | None = None) -> None:
        """Replace the record, in its present format unless another is given.

        A run folder may be published, so the absolute paths in its texts lose their folders.
        """
        record = replace(
            record,
            error=record.error and without_folders(record.error),
            traceback=record.traceback and without_folders(record.traceback),
            notes=[without_folders(note) for note in record.notes],
        )
        old = self.record_path
        new = old.with_suffix(f".{record_format}") if record_format else old
        write_record(new, record)
        if new != old:
            old.unlink(missing_ok=True)

    def request_stop(self) -> None:
        """Ask whichever process has the run to save it and stop."""
        (self.path / STOP_FILE).touch()

    def stop_requested(self) -> bool:
        return (self.path / STOP_FILE).exists()

    def clear_stop(self) -> None:
        (self.path / STOP_FILE).unlink(missing_ok=True)

    def remove(self) -> None:
        """Delete the folder, the record first, so that no watcher finds that without its lock."""
        self.record_path.unlink(missing_ok=True)
        shutil.rmtree(self.path, ignore_errors=True)

    def set_aside(self) -> None:
        """Move all that a run with an unreadable record has stored to a new folder `damaged-N`."""
        names = (self.path / f"{DAMAGED}-{number}" for number in itertools.count(1))
        aside = next(name for name in names if not name.exists())
        aside.mkdir()
        records = [self.path / name for name in RECORD_NAMES]
        for file in (*self.results, self.problem, self.user_code, *records):
            if file.exists():
                file.replace(aside / file.name)

    def lock(self) -> Lock | None:
        """Become the run's owner, on all nodes. Return None if another process owns it."""
        return take_lock(self.path / LOCK_FILE)

    def owned(self) -> bool:
        """Whether a live process holds the run's lock, as far as can be told."""
        return is_locked(self.path / LOCK_FILE)
