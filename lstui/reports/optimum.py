"""The reference values α and θ⁺ of a problem, from all of its runs and from the manifests."""

from collections.abc import Sequence
from typing import NamedTuple

from lstui.inputs.known import known_instance
from lstui.records.derived import proves_optimal, refutes, start_time
from lstui.records.schema import Record, Status


class Optimum(NamedTuple):
    """The optimal value α if `proven`, and else the value of the best solution known."""

    value: float
    proven: bool

    def gap_percent(self, bound: float) -> float | None:
        """Return 100 |bound − value| / |value|, or None if the value is zero."""
        return 100 * abs(bound - self.value) / abs(self.value) if self.value else None


class ThetaPlus(NamedTuple):
    """The bound θ⁺ of a graph. It is `published` if it is the paper's and not from a run."""

    value: float
    published: bool


def optimum_of(records: Sequence[Record]) -> Optimum | None:
    """Combine what the runs of one problem know of its optimum, so that their gaps compare.

    An α given by the user may be mistyped. So one that some run refutes is ignored, and that of a
    later run is preferred.
    """
    sign = records[0].instance.sign
    known = known_instance(records[0].instance.sha256)
    if known and known.alpha_proven:
        return Optimum(known.alpha, proven=True)
    values = [record.incumbent.value for record in records if record.incumbent]
    if known:
        values.append(known.alpha)
    latest_first = sorted(records, key=start_time, reverse=True)
    claims = [(record.instance.alpha, record.instance.alpha_proven) for record in latest_first]
    for alpha, proven in dict.fromkeys(claims):
        if alpha is None or any(refutes(record, alpha, proven=proven) for record in records):
            continue
        if proven:
            return Optimum(alpha, proven=True)
        values.append(alpha)
    if not values:
        return None
    best = max(values) if sign > 0 else min(values)
    return Optimum(best, proven=any(proves_optimal(record, best) for record in records))


def theta_plus_of(records: Sequence[Record]) -> ThetaPlus | None:
    """Return θ⁺ of the runs' graph, from a converged run if there is one, else from the paper."""
    bounds = [
        record.bound
        for record in records
        if record.relaxation == "theta-plus"
        and record.settings.reduce != "all"
        and record.status is Status.CONVERGED
        and record.bound is not None
    ]
    if bounds:
        return ThetaPlus(min(bounds), published=False)
    known = known_instance(records[0].instance.sha256)
    paper = known.published.get("theta-plus") if known else None
    return ThetaPlus(paper.bound, published=True) if paper else None
