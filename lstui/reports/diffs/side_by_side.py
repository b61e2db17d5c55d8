"""Comparing a few runs side by side, with a line for each quantity."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from lstui.errors import printable
from lstui.records.schema import PARTIAL, Environment, Record
from lstui.reports.labels import instance_key, instance_labels
from lstui.reports.marks import MARK_MEANINGS, STATUS_MARKS, UNPROVEN
from lstui.reports.matrix import best_bounds
from lstui.reports.notes import revision_warnings
from lstui.reports.numbers import (
    GAP_NOTE,
    UNKNOWN,
    duration_text,
    incumbent_text,
    limit_text,
    record_bound,
    speed_up_text,
    time_text,
    value_text,
)
from lstui.reports.optimum import Optimum, ThetaPlus, optimum_of, theta_plus_of
from lstui.reports.series import differing_settings, group_by_problem, setting_text

GAP_CLOSED = "theta+ gap closed"
APPROXIMATE = "~"
# The paper prints θ⁺ with two decimals.
PUBLISHED_PRECISION = 0.01


@dataclass(frozen=True)
class DiffLine:
    """One quantity, with a cell for each run. `best` holds the indices of the best cells."""

    label: str
    cells: tuple[str, ...]
    best: frozenset[int] = frozenset()

    @property
    def differs(self) -> bool:
        return len(set(self.cells)) > 1


@dataclass(frozen=True)
class RunDiff:
    """Runs side by side: a column for each run id, a line for each quantity, and remarks."""

    ids: tuple[str, ...]
    lines: tuple[DiffLine, ...]
    remarks: tuple[str, ...]


def compare(records: Sequence[Record], others: Sequence[Record] = ()) -> RunDiff:
    """List the runs' results, and then the settings and machine facts in which they differ.

    Those of the `others` that are runs of the same problems help to determine θ⁺ and α.
    """
    hashes = {record.instance.sha256 for record in records}
    same_problem = len(hashes) == 1
    related = [*records, *(other for other in others if other.instance.sha256 in hashes)]
    gaps, gaps_closed = _gap_lines(records, related)

    lines = [*_identity_lines(records), *_bound_lines(records, same_problem), gaps]
    if any(record.instance.kind == "graph" for record in records):
        lines.append(gaps_closed)
    lines += _effort_lines(records, same_problem)
    lines += [line for line in _setting_lines(records) + _machine_lines(records) if line.differs]

    remarks = [] if same_problem else ["the instances differ, so these bounds do not compare"]
    remarks += revision_warnings(records)
    if any(record.partial for record in records):
        remarks.append(MARK_MEANINGS[STATUS_MARKS[PARTIAL]])
    if any(cell.endswith(UNPROVEN) for cell in gaps.cells):
        remarks.append(GAP_NOTE)
    if any(cell.startswith(APPROXIMATE) for cell in gaps_closed.cells):
        remarks.append(f"{APPROXIMATE} from the paper's theta-plus, which has two decimals")
    remarks += [printable(f"{record.id}: {record.error}") for record in records if record.error]
    ids = tuple(printable(record.id) for record in records)
    return RunDiff(ids, tuple(lines), tuple(remarks))


def machine_facts(environment: Environment | None) -> dict[str, str]:
    """Return the host, processor and library versions of a run, by name."""
    if environment is None:
        return {}
    blas = ", ".join(sorted(environment.blas.split(", ")))  # they load in any order
    return {"host": environment.host, "cpu": environment.cpu, "blas": blas, **environment.versions}


def _line(records: Sequence[Record], label: str, text: Callable[[Record], str]) -> DiffLine:
    return DiffLine(printable(label), tuple(printable(text(record)) for record in records))


def _identity_lines(records: Sequence[Record]) -> list[DiffLine]:
    """Say what was run, and how it ended."""
    labels = instance_labels(records)
    lines = [
        _line(records, "instance", lambda record: labels[instance_key(record)]),
        _line(records, "n, m", lambda record: f"{record.instance.n}, {record.instance.m}"),
        _line(records, "relaxation", lambda record: record.relaxation),
    ]
    if revision_warnings(records):
        lines.append(_line(records, "revision", lambda record: str(record.revision)))
    lines.append(_line(records, "status", lambda record: record.outcome))
    return lines


def _bound_lines(records: Sequence[Record], same_problem: bool) -> list[DiffLine]:
    def found(record: Record) -> str:
        return f"{incumbent_text(record)} (optimal)" if record.proved else incumbent_text(record)

    bounds = _line(records, "bound", record_bound)
    if same_problem and bounds.differs:
        bounds = replace(bounds, best=best_bounds(records))
    return [
        bounds,
        _line(records, "integer bound", lambda record: value_text(record.integer_bound)),
        _line(records, "found", found),
    ]


def _gap_lines(records: Sequence[Record], related: Sequence[Record]) -> tuple[DiffLine, DiffLine]:
    """Return the gaps to α, and the shares of the gap between θ⁺ and α that are closed."""
    by_problem = group_by_problem(related)

    def gap(record: Record) -> str:
        return _gap_text(record, optimum_of(by_problem[record.instance.sha256]))

    def gap_closed(record: Record) -> str:
        runs = by_problem[record.instance.sha256]
        return _gap_closed_text(record, theta_plus_of(runs), optimum_of(runs))

    return _line(records, "gap", gap), _line(records, GAP_CLOSED, gap_closed)


def _effort_lines(records: Sequence[Record], same_problem: bool) -> list[DiffLine]:
    """Give the times, and the numbers of iterations, rounds and cuts."""

    def phase_time(name: str) -> DiffLine:
        return _line(records, f"  {name}", lambda run: duration_text(getattr(run.seconds, name)))

    def cuts(name: str) -> DiffLine:
        return _line(records, f"cuts {name}", lambda record: str(record.cuts.get(name, 0)))

    lines = [_line(records, "time", time_text)]
    if all(record.environment for record in records):
        lines += map(phase_time, ("build", "solve", "separate"))
    if same_problem:
        lines.append(_line(records, "speed-up", lambda record: speed_up_text(records[0], record)))
    lines.append(_line(records, "iterations", lambda record: str(record.iterations)))
    lines.append(_line(records, "rounds", lambda record: str(record.rounds)))
    lines += map(cuts, sorted({name for record in records for name in record.cuts}))
    return lines


def _setting_lines(records: Sequence[Record]) -> list[DiffLine]:
    def setting(key: str) -> DiffLine:
        label = "tolerance" if key == "tol" else key.replace("_", " ")
        if key == "time_limit":
            return _line(records, label, lambda record: limit_text(record.settings.time_limit))
        return _line(records, label, lambda record: setting_text(getattr(record.settings, key)))

    keys = differing_settings(record.settings for record in records)
    return [
        _line(records, "variant", lambda record: record.variant or UNKNOWN),
        *map(setting, keys),
    ]


def _machine_lines(records: Sequence[Record]) -> list[DiffLine]:
    """Give the machine facts that differ among the runs that have started."""
    machines = [machine_facts(record.environment) for record in records]
    lines = []
    for key in dict.fromkeys(key for facts in machines for key in facts):
        if len({facts.get(key) for facts in machines if facts}) > 1:
            cells = tuple(printable(facts.get(key, UNKNOWN)) for facts in machines)
            lines.append(DiffLine(printable(key), cells))
    return lines


def _gap_text(record: Record, optimum: Optimum | None) -> str:
    if optimum is None or record.bound is None:
        return UNKNOWN
    gap = optimum.gap_percent(record.bound)
    mark = "" if optimum.proven else UNPROVEN
    return UNKNOWN if gap is None else f"{gap:.2f}%{mark}"


def _gap_closed_text(record: Record, theta: ThetaPlus | None, optimum: Optimum | None) -> str:
    """Format (θ⁺ − bound) / (θ⁺ − α), unless θ⁺ − α is within the error of θ⁺."""
    if theta is None or optimum is None or record.bound is None:
        return UNKNOWN
    gap = theta.value - optimum.value
    solver_error = 2 * record.settings.tol * theta.value
    printing_error = PUBLISHED_PRECISION if theta.published else 0
    if gap <= max(solver_error, printing_error):
        return UNKNOWN
    percent = 100 * (theta.value - record.bound) / gap
    prefix = APPROXIMATE if theta.published else ""
    mark = "" if optimum.proven else UNPROVEN
    return f"{prefix}{percent:z.1f}%{mark}"
