"""The result of verifying a run, in words."""

from decimal import Decimal

from msgspec.structs import replace
from rich.text import Text

from lstui.claims.findings import VerificationReport
from lstui.errors import printable
from lstui.records.schema import InstanceInfo, Record, Status
from lstui.records.terms import terms_of
from lstui.reports.labels import instance_text, relaxation_text
from lstui.reports.numbers import bound_text, counted, record_bound


def verdict_text(record: Record | None, findings: VerificationReport) -> Text:
    """Give the verdict on one line, and below it what else is proven and what is not checked.

    `record` is None if it could not be read.
    """
    text = Text()
    verdict = findings.verdict
    if record is not None:
        name = findings.name or instance_text(record)
        text.append(printable(f"{name} {relaxation_text(record)} ({record.id}): "))
    if record is None or not findings.verified:
        return text.append("NOT VERIFIED", "bold red").append(printable(f": {verdict.reason}"))
    basis = f"{counted(verdict.cuts, 'cut')}, {record.instance.kind} {record.instance.sha256[:12]}"
    if verdict.blocks:
        basis = f"{counted(verdict.blocks, 'block')}, {basis}"
    text.append("verified", "green").append(f": {claim_text(record, findings)} ({basis})")
    for title, phrases, style in (
        ("warning", findings.warnings, "yellow"),
        ("also proven", findings.proven, "dim"),
        ("not checked", findings.not_checked, "dim"),
    ):
        if phrases:
            text.append(f"\n  {title}: {printable('; '.join(phrases))}", style)
    return text


def claim_text(record: Record, findings: VerificationReport) -> str:
    """State what a verified run proves of the optimum, with the numbers rounded outwards."""
    if record.status is Status.INFEASIBLE:
        return "infeasible"
    instance = record.instance
    if findings.name:  # the claim is about the graph of that name, whatever the record says
        instance = replace(instance, complemented=findings.name_is_of_complement)
    claim = interval_text(instance, findings.verdict.found, record_bound(record))
    return f"{claim}, so the incumbent is optimal" if record.proved else claim


def interval_text(instance: InstanceInfo, found: float | None, bound: str) -> str:
    """Put the optimum between the value of a solution and a bound, as in `3 <= alpha <= 4`."""
    terms = [terms_of(instance).optimum, bound]
    if found is not None:
        terms.insert(0, _found_text(found, instance.sign))
    if instance.sign < 0:
        terms.reverse()
    return " <= ".join(terms)


def _found_text(found: float, sign: int) -> str:
    """Format the value of a solution, which bounds the optimum from the other side."""
    value = Decimal(repr(found))
    return str(int(value)) if found.is_integer() else bound_text(value, -sign)
