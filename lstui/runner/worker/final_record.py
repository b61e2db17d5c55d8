"""Writing the last record of a run. A redo then takes the old run's place, if nothing is lost."""

import shutil

from msgspec.structs import replace

from lstui.errors import InputError
from lstui.records.folder import RunFolder
from lstui.records.schema import Record, Status
from lstui.records.store import open_run

KEPT_NOTE = "the earlier run, with its better result, is kept; this one is in redo/ beside it"


def write_final_record(folder: RunFolder, record: Record) -> tuple[Record, RunFolder]:
    """Write the record, and return it with the folder in which the run now is."""
    home, record_format = folder.home, folder.record_format
    if home != folder:
        try:
            old = open_run(home).record
        except InputError:
            home.set_aside()
            old = None
        if old is None or _supersedes(record, old):
            keeps_checkpoint = (
                record.partial and old is not None and old.revision == record.revision
            )
            _move_results(folder, home, keeps_checkpoint=keeps_checkpoint)
        else:
            record = replace(record, notes=[*record.notes, KEPT_NOTE])
            home = folder
    home.write(record, record_format)
    if record.status.conclusive:
        home.checkpoint.unlink(missing_ok=True)
    home.clear_stop()
    if home != folder:
        folder.remove()
    return record, home


def _supersedes(new: Record, old: Record) -> bool:
    """Whether a run that was done again is at least as good as the earlier one.

    One that has converged may be weaker within its tolerance, or by any amount if the relaxation
    has been revised since.
    """
    if new.status is Status.INFEASIBLE or old.status is Status.INFEASIBLE:
        return new.status is Status.INFEASIBLE
    if old.bound is None or new.bound is None:
        return old.bound is None
    excess = new.instance.sign * (new.bound - old.bound)
    if new.status is Status.CONVERGED:
        return new.revision != old.revision or excess <= new.settings.tol * abs(new.bound)
    return old.status is not Status.CONVERGED and excess <= 0


def _move_results(redo: RunFolder, home: RunFolder, *, keeps_checkpoint: bool) -> None:
    """Move the files of a redo over those of the old run, whose checkpoint may be worth more."""
    if keeps_checkpoint and home.checkpoint.exists():
        redo.checkpoint.unlink(missing_ok=True)
    home.solution.unlink(missing_ok=True)
    for file in (redo.problem, *redo.results):
        if file.exists():
            file.replace(home.path / file.name)
    if redo.user_code.exists():
        shutil.copytree(redo.user_code, home.user_code, dirs_exist_ok=True)
