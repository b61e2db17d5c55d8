"""Running a saved run again: its record serves as a plan of one run."""

import os
import re
import shlex
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lstui.errors import InputError
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one
from lstui.records.files import read_record
from lstui.records.folder import RunFolder
from lstui.records.schema import Record
from lstui.runner.planning.plan import plan_path
from lstui.runner.planning.relaxation_names import recorded_name, relaxation_names, user_terms
from lstui.runner.planning.request import Request
from lstui.runner.planning.user_code import UserCode
from lstui.runner.planning.user_terms import IN_PYTHON

if TYPE_CHECKING:
    from lstui.inputs.instance import Instance

# A record has the key `status`, and no plan does. It is near the start, as keys keep their order.
HEAD_BYTES = 2000
STATUS_KEY = re.compile(rb'^\s*(status\s*=|"status"\s*:)|^\{.*"status"\s*:', re.MULTILINE)
# In a graph in JSON, `status` may be an attribute of the nodes or the edges.
GRAPH_KEY = re.compile(rb'"(graph|nodes|edges|links|elements)"\s*:\s*[\[{]')


def record_path(spec: str) -> Path | None:
    """Return the record file that an argument names, itself or by its run folder, or None."""
    path = Path(os.path.expanduser(spec))  # noqa: PTH111 (Path's own raises for an unknown user)
    try:
        if path.is_dir():
            path = RunFolder(path).record_path
        if path.suffix not in (".toml", ".json") or not path.is_file():
            return None
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
        status = STATUS_KEY.search(head)
        return path if status and not GRAPH_KEY.search(head, 0, status.end()) else None
    except (OSError, ValueError):
        return None


def saved_instance(path: Path) -> tuple[Record, "Instance"]:
    """Return a record and its instance: the copy beside it or else the one of its name."""
    from lstui.inputs.instance import Instance
    from lstui.records.arrays import read_problem

    record = read_record(path)
    copy = RunFolder(path.parent).problem
    info = record.instance
    if copy.exists():
        instance = Instance(info.name, *read_problem(copy))
    else:
        reading = ReadOptions(complement=info.complemented, unweighted=not info.weighted)
        try:
            instance = resolve_one(info.name, reading).load(reading)
        except InputError as error:
            raise InputError(f"{path}: there is no {copy.name} beside it, and {error}") from None
    if instance.sha256 != info.sha256:
        place = copy if copy.exists() else info.name
        raise InputError(f"{path}: {place} is not the instance that this record is about")
    known = {key: getattr(info, key) for key in ("name", "complemented", "alpha", "alpha_proven")}
    return record, replace(instance, **known)


def relaxation_to_repeat(path: Path, record: Record, request: Request) -> str:
    """Return the relaxation of a saved run. Refuse to run a user's file unasked.

    A record may come from anyone, and pass for a plan. So its code has to be allowed, unless the
    run is resumed in its own place, and the same file is in the working directory.
    """
    name = recorded_name(record.relaxation)  # it has no path, even if the record was edited
    terms = user_terms(name)
    if not terms:
        return name
    if any(term.path == IN_PYTHON for term in terms):
        raise InputError(f"{path}: its rows came from a function; only lstui.solve can repeat it")
    folder = RunFolder(path.parent)
    if _is_in_working_directory(name, record):
        own_place = RunFolder.of(request.root, record).path
        if folder.home.path.resolve() == own_place.resolve():
            return name
    else:
        (name,) = relaxation_names(name, folder.user_code)
    if request.allow_code:
        return name
    files = ", ".join(sorted({term.path for term in user_terms(name)}))
    raise InputError(
        f"{path}: this would run the Python code in {files}; if you trust it, "
        f"add --allow-code, or ask for it with -r {shlex.quote(name)}"
    )


def _is_in_working_directory(name: str, record: Record) -> bool:
    """Whether the files that a relaxation names are here, just as the run had them."""
    try:
        return UserCode.read(name, {}).sha256 == record.source_sha256
    except InputError:
        return False


def record_or_plan_path(spec: str) -> Path | None:
    """Return the saved record or the plan that an argument names, or None for an INSTANCE."""
    return record_path(spec) or plan_path(spec)
