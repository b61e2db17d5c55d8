"""What records and events hold. One schema serves TOML and JSON; docs/records.md explains it.

Stored data must open in every later release: add keys with defaults, and never change a meaning.
"""

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from msgspec import Meta, Struct, field, to_builtins
from msgspec.structs import replace

from lsengine.settings import Settings
from lstui.errors import InputError
from lstui.records.solution import Solution

FORMAT = 3
RecordFormat = Literal["toml", "json"]
PARTIAL = "partial"
# The keys of a record that hold either a table or nothing.
OPTIONAL_TABLES = ("structure", "incumbent", "environment")


class Status(StrEnum):
    """Where a run stands: waiting, at work, or ended for one of several reasons."""

    QUEUED = "queued"
    RUNNING = "running"
    CONVERGED = "converged"
    STALLED = "stalled"
    TIME_LIMIT = "time_limit"
    STOPPED = "stopped"
    INFEASIBLE = "infeasible"
    FAILED = "failed"

    @property
    def active(self) -> bool:
        """Whether the run is not over yet."""
        return self in (Status.QUEUED, Status.RUNNING)

    @property
    def finished(self) -> bool:
        """Whether running again, within the same limits, would give the same result."""
        return self in (Status.CONVERGED, Status.STALLED, Status.INFEASIBLE)

    @property
    def conclusive(self) -> bool:
        """Whether the run has come to the relaxation's value, or has shown that there is none."""
        return self in (Status.CONVERGED, Status.INFEASIBLE)


class InstanceInfo(Struct, frozen=True, kw_only=True):
    """What a record says about its instance.

    Attributes:
        n, m: The numbers of vertices and edges or, for a program, of variables and rows.
        sha256: The hash of the problem as it was solved.
        built_in: Whether the graph is the built-in or generated one of this name, or its
            complement if `complemented`.
        alpha: The optimum that was given for it; if not `alpha_proven`, the best value known.
        integral: Whether the objective takes only whole values, so that a bound may be rounded.
        decimals: If a graph's weights are not whole, how many decimals they have at most.
    """

    name: str
    n: int
    m: int
    sha256: str
    complemented: bool = False
    built_in: bool = False
    weighted: bool = False
    alpha: int | float | None = None
    alpha_proven: bool = True
    kind: Literal["graph", "program"] = "graph"
    sense: Literal["max", "min"] = "max"
    integral: bool = False
    decimals: Annotated[int, Meta(ge=0, le=22)] | None = None

    @property
    def sign(self) -> int:
        """1 where bounds are upper bounds, -1 where they are lower ones."""
        return 1 if self.sense == "max" else -1


class Structure(Struct, frozen=True, kw_only=True):
    """What presolve found in a graph.

    Attributes:
        fixed, removed: How many vertices the reductions put into the stable set, and took away.
        components, distinct: How many components are left, and how many of them differ.
        largest: The number of vertices in the largest of them.
        orbits, group_order: Of the automorphism group of that component, if it was looked for.
    """

    fixed: int
    removed: int
    components: int
    distinct: int
    largest: int
    orbits: int | None = None
    group_order: float | None = None


class Incumbent(Struct, frozen=True, kw_only=True):
    """The best stable set that was found or, for a program, the variables that are at 1."""

    value: int | float
    vertices: list[Any]


class Round(Struct, frozen=True, kw_only=True):
    """One round of separation, and the time, iteration and bound at which it took place.

    Attributes:
        violated, max_violation: Among the lifted rows that were not cuts yet.
        added, kept: The numbers of new cuts, and of cuts that stayed.
    """

    seconds: float
    iteration: int
    bound: float
    violated: int
    max_violation: float
    added: int
    kept: int


class Coefficients(Struct, frozen=True, kw_only=True):
    """Statistics on the nodal coefficients of one kind.

    Attributes:
        computed, cached, bounded: How many were computed, read from the cache, or only bounded.
        min, mean, max: The CPU seconds that one took, as first measured.
    """

    kind: str
    computed: int
    cached: int
    bounded: int
    min: float
    mean: float
    max: float


class Seconds(Struct, frozen=True, kw_only=True):
    """The time of a run by phase, in all, and on the CPU. Reading and start-up are not counted."""

    build: float = 0.0
    solve: float = 0.0
    separate: float = 0.0
    incumbent: float = 0.0
    total: float = 0.0
    cpu: float = 0.0


class Environment(Struct, frozen=True, kw_only=True):
    """The machine and the software of a run's last attempt."""

    versions: dict[str, str]
    blas: str
    threads: int
    cpu: str
    host: str
    peak_memory_mb: float
    started: str
    slurm_job: str | None = None


class Record(Struct, frozen=True, kw_only=True, dict=True):
    """The result of a run. `bound` is proven whatever `status` is; `objective` is not a bound.

    A record is also a flat mapping, with keys such as "bound" and "instance.name". So a list of
    records is a table, as `pandas.DataFrame` takes one.
    """

    format: int = FORMAT
    id: str
    relaxation: str
    revision: int = 1
    source_sha256: str | None = None
    variant: str | None = None
    status: Status
    partial: bool = False
    part_limit: int | None = None
    error: str | None = None
    traceback: str | None = None
    bound: float | None = None
    integer_bound: int | None = None
    objective: float | None = None
    proved: bool = False
    gap_percent: float | None = None
    gap_to: str | None = None
    rounds: int = 0
    iterations: int = 0
    resumes: int = 0
    rows: int | None = None
    blocks: int | None = None
    notes: list[str] = field(default_factory=list)
    instance: InstanceInfo
    settings: Settings
    structure: Structure | None = None
    incumbent: Incumbent | None = None
    cuts: dict[str, int] = field(default_factory=dict)
    trace: list[Round] = field(default_factory=list)
    coefficients: list[Coefficients] = field(default_factory=list)
    seconds: Seconds = Seconds()
    environment: Environment | None = None

    @property
    def outcome(self) -> str:
        """The status, or "partial" for a run that has ended on less than its relaxation."""
        has_ended_well = not self.status.active and self.status is not Status.FAILED
        return PARTIAL if self.partial and has_ended_well else self.status.value

    def with_origin(self, path: Path | None, load_solution: Callable[[], Solution]) -> Self:
        """Return a copy that knows its run folder and its solution. Neither is a stored key."""
        record = replace(self)
        vars(record).update(_path=path, _load_solution=load_solution)
        return record

    @property
    def path(self) -> Path | None:
        """The run's folder, or None if it was not saved."""
        return vars(self).get("_path")

    @cached_property
    def solution(self) -> Solution:
        """The point x, the matrix Y and the active cuts. An InputError says why there are none."""
        if "_load_solution" not in vars(self):
            raise InputError("only a record from lstui.solve or lstui.load_runs has a solution")
        solution: Solution = vars(self)["_load_solution"]()
        return solution

    def to_dict(self) -> dict[str, Any]:
        """Return the record and its `path` as plain dicts and lists, with the keys of `--json`."""
        path = None if self.path is None else str(self.path)
        return {**to_builtins(self, enc_hook=_plain_label), "path": path}

    def __reduce__(self) -> tuple[Any, ...]:
        """Keep the origin when pickled, as on the way back from another process."""
        origin = {key: vars(self)[key] for key in ("_path", "_load_solution") if key in vars(self)}
        return (*super().__reduce__(), origin)

    @cached_property
    def _flat(self) -> dict[str, Any]:
        flat: dict[str, Any] = {}
        for key, value in self.to_dict().items():
            if isinstance(value, dict):
                flat |= _with_prefix(key, value)
            elif key not in OPTIONAL_TABLES:
                flat[key] = value
        return flat

    def __getitem__(self, key: str) -> Any:
        return self._flat[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._flat)

    def __len__(self) -> int:
        return len(self._flat)

    def __bool__(self) -> bool:
        return True  # without this, testing a record would flatten it

    def get(self, key: str, default: Any = None) -> Any:
        return self._flat.get(key, default)

    def keys(self) -> KeysView[str]:
        return self._flat.keys()

    def values(self) -> ValuesView[Any]:
        return self._flat.values()

    def items(self) -> ItemsView[str, Any]:
        return self._flat.items()


Mapping.register(Record)


def _plain_label(label: Any) -> Any:
    """A label of a type that JSON lacks, as a number if it is one of numpy's, and else as text."""
    return label.item() if hasattr(label, "item") else str(label)


def _with_prefix(prefix: str, table: dict[str, Any]) -> dict[str, Any]:
    """The values of a table and of those within it, under keys such as `prefix.outer.inner`."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        name = f"{prefix}.{key}"
        flat |= _with_prefix(name, value) if isinstance(value, dict) else {name: value}
    return flat


class Progress(Struct, frozen=True, kw_only=True, tag_field="event", tag="progress"):
    """A run at one moment. `bound` is proven; `objective` is the solver's estimate.

    `error` is an estimate too. It is relative to the bound, and has to fall to the tolerance.
    `seconds_left` is a guess at when it will.
    """

    seconds: float
    phase: str
    bound: float
    objective: float | None = None
    incumbent: int | float | None = None
    iteration: int = 0
    round: int = 0
    violated: int | None = None
    max_violation: float | None = None
    cuts: dict[str, int] = field(default_factory=dict)
    blocks: int | None = None
    steps: tuple[int, int] | None = None
    structure: Structure | None = None
    error: float | None = None
    seconds_left: float | None = None


class RoundEvent(Round, frozen=True, kw_only=True, tag_field="event", tag="round"):
    """The event that a round of separation has ended."""


class Started(Struct, frozen=True, kw_only=True, tag_field="event", tag="started"):
    """The event that a worker has begun an attempt at the run."""

    format: int = FORMAT
    host: str
    pid: int


class Queued(Struct, frozen=True, tag_field="event", tag="queued"):
    """The event that the run waits to be resumed."""


class Compiling(Struct, frozen=True, tag_field="event", tag="compiling"):
    """The event that the worker compiles the solver's loops before it starts."""


class Ended(Struct, frozen=True, kw_only=True, tag_field="event", tag="ended"):
    """The event that the run is over, with the value of its `Status`."""

    status: str


Event = Queued | Started | Compiling | Progress | RoundEvent | Ended
