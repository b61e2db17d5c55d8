"""Checking a saved run: its bounds by `lstui.claims`, then what its record says beside them.

The checks that are made here need the table of relaxations, the built-in graphs and the run id's
hash. No bound rests on them.
"""

import math

from msgspec.structs import replace

from lscheck.errors import Refuted, require
from lsengine.presolve.rules import PresolveRules
from lsengine.relaxations import USER, Relaxation
from lstui.claims.findings import Verdict, VerificationReport
from lstui.claims.record import ExpectedInstance, OnProgress, verify
from lstui.claims.relaxation import RelaxationRules
from lstui.errors import InputError, shortened
from lstui.inputs.built_in import is_built_in, is_built_in_name
from lstui.inputs.instance import Instance
from lstui.inputs.known import known_instance
from lstui.records.arrays import read_problem
from lstui.records.derived import alpha_is_refuted, with_bound, without_bound
from lstui.records.folder import RunFolder
from lstui.records.schema import InstanceInfo, Record
from lstui.records.terms import terms_of
from lstui.runner.planning.job import run_id
from lstui.runner.planning.relaxation_names import recorded_name, relaxation_named
from lstui.runner.planning.user_code import UserCode


def verify_run(
    folder: RunFolder,
    record: Record,
    original: ExpectedInstance | None = None,
    *,
    threads: int = 1,
    steps: OnProgress = lambda done, total: None,
) -> VerificationReport:
    """Check all of a run that can be checked. The arguments are those of `verify`."""
    try:
        relaxation = _relaxation_of(record)
        presolve = relaxation.presolve_rules(record.settings)
        allowed = RelaxationRules(
            name=relaxation.name,
            families=relaxation.families,
            lifted=relaxation.lifted,
            nonnegative=relaxation.nonnegative,
            for_programs=relaxation.for_programs,
            reductions=presolve.reductions,
            keep_theta=presolve.keep_theta,
            branches=relaxation.branches != "never",
            second_level=relaxation.second_level != "never",
        )
        verdict = verify(
            folder, record, original, rules=allowed, threads=threads, on_progress=steps
        )
        report = VerificationReport(verdict)
        if report.verified:
            _check_name(folder, record.instance, original, report)
            _describe_relaxation(relaxation, presolve, report)
            _check_id(record, report)
            _check_user_code(folder, record, report)
            _check_gap(record, report)
            _check_alpha(record, report)
            report.not_checked.append("how the run went (revision, status, counts, times)")
    except (Refuted, InputError) as reason:
        return VerificationReport(Verdict(str(reason)))
    return report


def _relaxation_of(record: Record) -> Relaxation:
    """Return the record's relaxation, or refute a name or a revision that cannot be."""
    unknown = f"there is no relaxation '{shortened(record.relaxation)}'"
    try:
        relaxation = relaxation_named(record.relaxation)
    except InputError:
        raise Refuted(unknown) from None
    require(recorded_name(record.relaxation) == record.relaxation, unknown)
    require(record.revision >= 1, f"{relaxation.name} has no revision {record.revision}")
    return relaxation


def _check_name(
    folder: RunFolder,
    info: InstanceInfo,
    given: ExpectedInstance | None,
    report: VerificationReport,
) -> None:
    """Find what the bound is a statement about: the instance given, a built-in graph, or a hash.

    Nothing in the folder vouches for the record's `name` and `complemented`. So they are only
    quoted, and the bound is on ω only if the graph is known to be a complement.
    """
    require(info.kind == "graph" or not info.complemented, "a 0-1 program has no complement")
    recorded = _title(info.name, complemented=info.complemented)
    _compare_with_built_in(folder, info, report)
    if given is not None:
        report.name = _title(given.name, complemented=given.complemented)
        report.name_is_of_complement = given.complemented
        which = "the complement of the one" if given.complemented else "the one"
        report.proven.insert(0, f"the {info.kind} is {which} given")
        if report.name != recorded:
            report.warnings.append(f"the record calls it {recorded!r}")
    elif report.name is None:
        report.name = f"{info.kind} {info.sha256[:12]} (recorded as {recorded!r})"
    if info.kind == "graph" and not info.built_in:
        report.not_checked.append("whether it was complemented when read")


def _title(name: str, *, complemented: bool) -> str:
    return f"{name} (complement)" if complemented else name


def _compare_with_built_in(
    folder: RunFolder, info: InstanceInfo, report: VerificationReport
) -> None:
    """Compare the graph with the built-in one of its name, and name it if there is such a one.

    A user's file may have any name, so a difference refutes only a record that says `built_in`.
    """
    name = info.name
    named_as_built_in = info.kind == "graph" and is_built_in_name(name)
    is_same = is_complement = False
    if named_as_built_in:
        instance = Instance(name, *read_problem(folder.problem))
        is_same = is_built_in(instance, complement=False)
        is_complement = is_built_in(instance, complement=True)
    complement = f"the complement of the built-in {name}"
    if info.built_in and info.complemented:
        require(is_complement, f"the graph is not {complement}, as the record says")
    elif info.built_in:
        require(is_same, f"the graph is not the built-in {name}, as the record says")

    if is_same:
        report.name = name
        report.proven.append(f"the graph is the built-in {name}")
    elif is_complement:
        report.name = _title(name, complemented=True)
        report.name_is_of_complement = True
        report.proven.append(f"the graph is {complement}")
    else:
        if known := known_instance(info.sha256):
            report.proven.append(f"the graph is the built-in {known.name}")
        if named_as_built_in:
            report.name = f"graph {info.sha256[:12]}"
            report.warnings.append(
                f"the record calls it {name}, but it differs from the built-in graph of that name, "
                "if only in its weights or the order of its vertices"
            )
        report.not_checked.append("the name")


def _describe_relaxation(
    relaxation: Relaxation, presolve: PresolveRules, report: VerificationReport
) -> None:
    """Report what the proof says about the value of the relaxation.

    A relaxation with edge rows has every one. Of any other family it may have only some.
    """
    name = relaxation.name
    if relaxation.branches == "always":
        return
    is_first_level = relaxation.second_level == "never"
    if set(relaxation.families) <= {"edge"} and presolve.keep_theta and is_first_level:
        report.proven.append(f"the value of {name} is at most the bound")
        report.not_checked.append(f"that the bound is close to the value of {name}")
    elif USER in relaxation.families:
        report.proven.append("each row holds for every stable set")
        report.not_checked.append(f"that the rows come from {name}, whose code was not run")
    else:
        if relaxation.has_rows:
            report.proven.append(f"each row is of a family that {name} has")
        report.not_checked.append(f"that the bound is the value of {name}")


def _check_id(record: Record, report: VerificationReport) -> None:
    """Refute a record whose id is not the hash of what it says was run."""
    sha256 = record.instance.sha256
    labels = report.verdict.labels
    expected = run_id(
        sha256, labels, record.relaxation, record.settings, record.variant, record.source_sha256
    )
    require(
        record.id == expected,
        "the id is not that of this instance, its labels, the relaxation and the settings",
    )
    report.proven.append("the id fits the instance, relaxation and settings")


def _check_user_code(folder: RunFolder, record: Record, report: VerificationReport) -> None:
    """Compare the copy of the user's code with the hash that the id covers. No bound needs it."""
    try:
        code = UserCode.of_run(folder, record)
    except InputError as error:
        report.warnings.append(str(error))
        return
    if code.stated_hashes:
        report.not_checked.append("the copy of the function, which leaves out the values it used")
    elif code.sources:
        report.proven.append("the copy of the code has the record's hash")


def _check_gap(record: Record, report: VerificationReport) -> None:
    """Refute a finished run whose gap does not follow from its other numbers.

    A run that was killed may have a gap to a later incumbent than its record holds.
    """
    if record.bound is None:
        expected = without_bound(record)
    else:
        found = record.incumbent.value if record.incumbent else None
        expected = with_bound(record, record.bound, found)
    if not _same_gap(record, expected):
        reason = "the gap does not follow from the bound, the incumbent and the alpha given"
        require(not record.status.finished, reason)
        report.not_checked.append("the gap")
    elif record.gap_percent is not None:
        report.proven.append("the gap follows from the record's numbers")


def _same_gap(first: Record, second: Record) -> bool:
    if first.gap_to != second.gap_to:
        return False
    if first.gap_percent is None or second.gap_percent is None:
        return first.gap_percent == second.gap_percent
    return math.isclose(first.gap_percent, second.gap_percent, rel_tol=1e-9)


def _check_alpha(record: Record, report: VerificationReport) -> None:
    """Report whether the result confirms or contradicts the α that was given.

    A user may give a wrong α. The record keeps it, and `_check_gap` sees that it is not used.
    """
    alpha = record.instance.alpha
    if alpha is None:
        return
    terms = terms_of(replace(record.instance, complemented=report.name_is_of_complement))
    given = f"the {terms.optimum} given, {alpha}"
    exact = record.instance.integral and abs(alpha) < 2**53
    if record.proved and exact and alpha == report.verdict.found:
        report.proven.append(f"{given}, is the optimum")
    elif alpha_is_refuted(record):
        report.warnings.append(f"{given}, contradicts this result")
    else:
        report.not_checked.append(given)
