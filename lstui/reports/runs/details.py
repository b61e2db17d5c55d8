"""All that is known of one run, in sections, for `lstui show` and the TUI's record pane."""

from msgspec.structs import asdict

from lsengine.relaxations import EXACT
from lsengine.settings import SETTING_INFO
from lstui.records.schema import Record, Status
from lstui.records.store import SavedRun
from lstui.records.terms import terms_of
from lstui.reports.labels import run_title
from lstui.reports.marks import UNPROVEN
from lstui.reports.numbers import (
    counted,
    duration_text,
    gap_text,
    incumbent_text,
    limit_text,
    listed,
    proved_text,
    record_bound,
    size_text,
    value_text,
    violation_text,
)
from lstui.reports.runs.section import Fact, Section
from lstui.reports.runs.solution_details import solution_sections
from lstui.reports.runs.structure import structure_text
from lstui.reports.runs.verdicts import interval_text
from lstui.reports.series import setting_text

# A solution may have a million vertices. So many of them are listed.
LISTED_LABELS = 100


def run_details(run: SavedRun, *, with_solution: bool = True) -> list[Section]:
    """Describe a run, with its result first. What the run does not have is left out.

    Without its solution, this needs no file but the record, and no heavy import.
    """
    record = run.record
    sections = [
        Section(run_title(record), _run_facts(run)),
        Section("Result", _result_facts(record)),
        *(solution_sections(run) if with_solution else ()),
        Section("Instance", _instance_facts(record)),
        Section("Work", _work_facts(record)),
        Section("Settings", _setting_facts(record)),
        Section("Machine", _machine_facts(record)),
    ]
    return [section for section in sections if section.facts]


def gap_reference(record: Record) -> str:
    """Say in a word or two what the run's gap is measured to."""
    instance = record.instance
    if record.gap_to != "alpha":
        return "best found"
    if not (instance.alpha_proven or record.proved):
        return f"known {value_text(instance.alpha)}"
    return terms_of(instance).optimum


def _run_facts(run: SavedRun) -> list[Fact]:
    record = run.record
    facts = [("status", record.outcome)]
    if record.error:
        facts.append(("error", record.error))
    for number, line in enumerate((record.traceback or "").splitlines()):
        facts.append(("" if number else "traceback", line))
    facts += [("note", note) for note in record.notes]
    facts.append(("id", record.id))
    if record.revision > 1:
        facts.append(("revision", str(record.revision)))
    if record.source_sha256 is not None:
        facts.append(("source sha256", record.source_sha256))
    facts.append(("folder", str(run.folder.path)))
    return facts


def _result_facts(record: Record) -> list[Fact]:
    facts = []
    if record.status is Status.INFEASIBLE:
        facts.append(("proven", "there is no solution"))
    if record.bound is not None:
        facts.append(("proven", _proven_text(record)))
        label = "upper bound" if record.instance.sign > 0 else "lower bound"
        facts.append((label, record_bound(record)))
    if record.objective is not None:
        facts.append(("estimate", f"{record.objective:.6g}, which is not a bound"))
    if record.gap_percent is not None:
        facts.append(("gap", f"{gap_text(record).rstrip(UNPROVEN)} to {gap_reference(record)}"))
    return facts + _incumbent_facts(record)


def _proven_text(record: Record) -> str:
    """State what is known of the optimum, with the bound rounded to a whole number if it may be."""
    if record.proved:
        return proved_text(record)
    bound = record_bound(record) if record.integer_bound is None else str(record.integer_bound)
    found = float(record.incumbent.value) if record.incumbent else None
    return interval_text(record.instance, found, bound)


def _incumbent_facts(record: Record) -> list[Fact]:
    if record.incumbent is None:
        return []
    instance = record.instance
    terms = terms_of(instance)
    labels = record.incumbent.vertices
    size = f"{len(labels)} {terms.element if len(labels) == 1 else terms.elements}"
    if instance.kind == "program":
        size += f" at 1, of value {incumbent_text(record)}"
    elif instance.weighted:
        size += f", of weight {incumbent_text(record)}"
    if record.proved:
        size += ", optimal"
    facts = [(terms.solution, size)]
    if labels:
        facts.append(("", listed(labels, LISTED_LABELS)))
    return facts


def _instance_facts(record: Record) -> list[Fact]:
    instance = record.instance
    size = size_text(instance.n, instance.m, is_program=instance.kind == "program")
    if instance.kind == "program":
        facts = [("program", f"{size}, {instance.sense}imise")]
    else:
        if instance.weighted:
            size += ", weighted"
        facts = [("complement" if instance.complemented else "graph", size)]
    if record.structure is not None:
        facts.append(("structure", structure_text(record.structure) or "none found"))
    if instance.alpha is not None:
        source = "as given" if instance.alpha_proven else "the best known"
        facts.append((terms_of(instance).optimum, f"{value_text(instance.alpha)}, {source}"))
    facts.append(("sha256", instance.sha256))
    return facts


def _work_facts(record: Record) -> list[Fact]:
    seconds = asdict(record.seconds)
    total = duration_text(seconds.pop("total"))
    parts = ", ".join(f"{name} {duration_text(time)}" for name, time in seconds.items() if time)
    facts = [
        ("time", f"{total} ({parts})" if parts else total),
        ("nodes" if record.relaxation == EXACT else "iterations", str(record.iterations)),
    ]
    if record.rows:
        facts.append(("rows", f"{record.rows} listed"))
    if record.rounds:
        facts.append(("rounds", str(record.rounds)))
    if record.trace:
        last = record.trace[-1]
        violations = (
            f"{last.violated} violated, largest violation {violation_text(last.max_violation)}"
        )
        facts.append(("last round", violations))
    if record.blocks:
        facts.append(("blocks", f"{record.blocks} of the second level"))
    if record.cuts:
        facts.append(("cuts", ", ".join(f"{count} {name}" for name, count in record.cuts.items())))
    for one in record.coefficients:
        counts = f"{one.computed} computed, {one.cached} cached, {one.bounded} only bounded"
        facts.append(("coefficients", f"{one.kind}: {counts}; mean {1000 * one.mean:.2f} ms"))
    if record.resumes:
        facts.append(("resumed", counted(record.resumes, "time")))
    return facts


def _setting_facts(record: Record) -> list[Fact]:
    """List the settings, apart from those that only another schedule reads."""
    settings = record.settings
    texts = {
        key: setting_text(value)
        for key, value in asdict(settings).items()
        if SETTING_INFO[key].schedule in (None, settings.schedule)
    }
    texts["time_limit"] = limit_text(settings.time_limit)
    return [(key.replace("_", " "), text) for key, text in texts.items()]


def _machine_facts(record: Record) -> list[Fact]:
    environment = record.environment
    if environment is None:
        return []
    versions = ", ".join(f"{name} {version}" for name, version in environment.versions.items())
    facts = [
        ("started", environment.started),
        ("host", environment.host),
        ("cpu", environment.cpu),
        ("peak memory", f"{environment.peak_memory_mb:.0f} MB"),
        ("blas", environment.blas),
        ("versions", versions),
    ]
    if environment.slurm_job:
        facts.append(("Slurm job", environment.slurm_job))
    return facts
