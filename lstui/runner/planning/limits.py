"""Time and memory limits: reading them with their units, and the size that they leave room for."""

import math
import re

from lsengine.relaxations import SEMIDEFINITE
from lsengine.settings import DEFAULTS, Settings
from lstui.errors import InputError
from lstui.inputs.options import BYTES_PER_MATRIX_ENTRY, WORKER_BYTES
from lstui.machine import usable_memory
from lstui.records.schema import Record

DEFAULT_TIME_LIMIT = 7200.0
# A matrix of this order would take 475 GB. A larger graph can only be meant to fall into parts.
LARGEST_PLANNED_ORDER = 50_000
SECONDS_PER_UNIT = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
MEGABYTES_PER_UNIT = {"m": 1, "g": 1024, "t": 1024**2}


def time_limit_seconds(limit: str | float | None) -> float | None:
    """Return the limit in seconds, or None for no limit.

    >>> [time_limit_seconds(limit) for limit in ("90s", "2h", 7200, "none")]
    [90.0, 7200.0, 7200.0, None]
    """
    text = str(limit).strip().lower()
    if text in ("none", "inf"):
        return None
    match = re.fullmatch(r"(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+) ?([a-z]*)", text)
    seconds = float(match[1]) * SECONDS_PER_UNIT.get(match[2], 0) if match else 0
    if not 0 < seconds < math.inf:
        raise InputError(f"time limit '{limit}': expected a time like 7200, 90s, 5m or 2h, or none")
    return seconds


def memory_limit_mb(limit: object) -> int | None:
    """Return the limit in megabytes, or None for no limit. Units are powers of two, as in Slurm.

    >>> [memory_limit_mb(limit) for limit in ("500M", "1.5 GB", "none")]
    [500, 1536, None]
    """
    text = str(limit).strip().lower()
    if text == "none":
        return None
    match = re.fullmatch(r"(\d{1,9}(?:\.\d*)?) ?([mgt])(?:i?b)?", text)
    megabytes = round(float(match[1]) * MEGABYTES_PER_UNIT[match[2]]) if match else 0
    if not megabytes:
        raise InputError(f"memory limit '{limit}': expected a size like 500M or 4G, or none")
    return megabytes


def largest_part_that_fits(settings: Settings) -> int:
    """Return the most vertices of a part that gets a semidefinite bound on this machine.

    That is `max_part`, or less if such a model would not fit in the memory that the run may use.

    >>> largest_part_that_fits(Settings(memory_limit_mb=500))
    1352
    """
    memory = usable_memory()
    if settings.memory_limit_mb is not None:
        memory = min(memory, settings.memory_limit_mb * 2**20)
    entries = max(1, (memory - WORKER_BYTES) // BYTES_PER_MATRIX_ENTRY)
    return min(settings.max_part, math.isqrt(entries))


def planned_order(record: Record) -> int:
    """Return the order of the largest matrix to allow for, before a run's parts are known."""
    if record.instance.kind == "program":
        return record.instance.n
    order = min(record.instance.n, record.settings.max_part)
    return order if order <= LARGEST_PLANNED_ORDER else DEFAULTS.max_part


def planned_block_entries(record: Record) -> int:
    """Return about how many entries the blocks of the second level have at most, in this run."""
    instance, names = record.instance, record.relaxation.split("+")
    if not any(entry.name in names for entry in SEMIDEFINITE if entry.second_level != "never"):
        return 0
    non_edges = instance.n * (instance.n - 1) - 2 * instance.m
    # Each vertex has a block for its non-neighbours. The degrees are not known, so take the worst.
    largest_order = min(record.settings.max_part, LARGEST_PLANNED_ORDER)
    return min(instance.n * non_edges, largest_order**2)
