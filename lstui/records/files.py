"""Reading and writing a record as TOML or JSON."""

import sys
from pathlib import Path
from typing import Any

import msgspec
import tomli
import tomli_w

from lstui.errors import InputError, describe_os_error, shortened
from lstui.files import replacing
from lstui.records.migrations.records import upgraded_record
from lstui.records.schema import FORMAT, Record


class NewerFormatError(InputError):
    """The record is of a later format. It may well be sound, and must not be written over."""


def write_record(path: Path, record: Record) -> None:
    """Write JSON or TOML, as the extension says. A record of an earlier format gets this one."""
    record = msgspec.structs.replace(record, format=max(record.format, FORMAT))
    with replacing(path) as file:
        if path.suffix == ".json":
            file.write(msgspec.json.format(msgspec.json.encode(record)) + b"\n")
        else:
            tomli_w.dump(_without_none(msgspec.to_builtins(record)), file)


def read_record(path: Path) -> Record:
    """Read a record in full. Raise InputError if it is missing, damaged or of a later format."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        data = msgspec.json.decode(text) if path.suffix == ".json" else tomli.loads(text)
        version = data.get("format") if isinstance(data, dict) else None
        if not (isinstance(version, int) and version > FORMAT):
            return as_record(data)
    except OSError as error:
        raise InputError(describe_os_error(error)) from None
    except (ValueError, msgspec.MsgspecError, RecursionError) as error:
        raise InputError(f"{path}: not a readable run record: {error}") from None
    raise NewerFormatError(f"{path}: record format {version} needs a newer lstui")


def as_record(data: Any) -> Record:
    """Convert parsed TOML or JSON to a record. Raise ValueError if it is not a whole record."""
    record = msgspec.convert(upgraded_record(data), Record)
    # TOML that is cut off between two lines is still TOML.
    if "cpu" not in data.get("seconds", ()):
        raise ValueError("it ends before `seconds` does")
    found = record.incumbent.value if record.incumbent else None
    for number in (record.bound, record.instance.alpha, found, record.seconds.total):
        if number is not None and not abs(number) <= sys.float_info.max:
            raise ValueError(f"it has {shortened(str(number))} for a number")
    if record.seconds.total < 0:
        raise ValueError("it has a negative time")
    return record


def _without_none(table: dict[str, Any]) -> dict[str, Any]:
    """Drop the keys whose value is None, as TOML has no null."""
    return {
        key: _without_none(value) if isinstance(value, dict) else value
        for key, value in table.items()
        if value is not None
    }
