"""Checking everything that a record says is proven against the arrays in its folder."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any, cast

import numpy as np

from lscheck.arrays import Array, Arrays, load
from lscheck.check import check, read_problem
from lscheck.context import Facts
from lscheck.errors import Refuted, require, within
from lscheck.graph import Graph
from lscheck.problem import MANTISSA_BITS, Problem, shortest_decimal
from lscheck.program import Program
from lstui.claims.findings import Verdict
from lstui.claims.relaxation import RelaxationRules
from lstui.records.folder import RunFolder
from lstui.records.proofs import read_proof
from lstui.records.schema import Incumbent, InstanceInfo, Record, Status

# It is called with the number of steps that are done, and the number of all steps.
OnProgress = Callable[[int, int], None]

# A fraction below this converts to a float without overflow.
LARGEST_VALUE = 1e300
# The incumbent's value in a record is a float sum of rounded numbers. It may differ from the exact
# value by this share of the sum of their absolute values.
VALUE_TOLERANCE = Fraction(4, 2**MANTISSA_BITS)


@dataclass(frozen=True)
class ExpectedInstance:
    """The user's own copy of the instance. The hash is that of the complement, if it was taken."""

    sha256: str
    labels: list[str]
    name: str
    complemented: bool


def verify(
    folder: RunFolder,
    record: Record,
    expected: ExpectedInstance | None = None,
    *,
    rules: RelaxationRules | None = None,
    threads: int = 1,
    on_progress: OnProgress = lambda done, total: None,
) -> Verdict:
    """Check the instance, the incumbent and the bounds of a saved run.

    Args:
        expected: If it is given, the run must be of this instance.
        rules: If they are given, the certificate may use only what that relaxation has.
        on_progress: It reports progress, and may end the check by raising an exception.
    """
    try:
        require(not record.status.active, f"the run is still {record.status.value}")
        require(record.bound is not None or record.status is Status.INFEASIBLE, "it has no bound")

        problem = checked_problem(folder)
        labels = tuple(map(str, problem.labels.tolist()))
        _check_instance(problem, record.instance)
        if expected is not None:
            _check_expected(record.instance, labels, expected)
        value = None
        if record.incumbent is not None:
            value = _checked_incumbent_value(problem, record.incumbent)

        facts = Facts()
        options = {"threads": threads, "on_progress": on_progress, "compiler": cached_compiler}
        if rules is not None:
            rules.check_problem(problem)
        proven_bound = partial(check, problem, read_proof(folder.certificate), **options)
        bound = proven_bound(facts=facts, nonnegative=rules is None or rules.nonnegative)
        if rules is not None:
            rules.check_facts(facts)
        try:
            _check_bounds(problem, record, bound, value)
        except Refuted:
            if rules is None or rules.nonnegative:
                raise
            _check_bounds(problem, record, proven_bound(), value)
            raise Refuted(f"the bound rests on X >= 0, which {rules.name} does not have") from None
    except Refuted as reason:
        return Verdict(str(reason))
    found = None if value is None else _rounded_objective(problem, value)
    return Verdict(None, facts.rows.total() + facts.cuts.total(), found, labels, facts.blocks)


def checked_problem(folder: RunFolder) -> Problem:
    """Read the run's problem with the checker's own code."""
    arrays = Arrays(load(folder.problem))
    with within(folder.problem.name):
        return read_problem(arrays)


@cache
def cached_compiler(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function of the checker on first use, and keep the machine code on disk."""
    from lsjit.kernel import Kernel  # it imports numba

    return Kernel(function, nogil=True)


def _check_instance(problem: Problem, claimed: InstanceInfo) -> None:
    """Check that the record describes the problem in the folder."""
    kind = "graph" if isinstance(problem, Graph) else "program"
    require(
        claimed.sha256 == problem.sha256(),
        f"the {kind} in instance.npz does not have the record's hash",
    )
    actual = {
        "kind": kind,
        "n": problem.n,
        "m": len(problem.edges) if isinstance(problem, Graph) else cast("Program", problem).m,
        "sense": "max" if problem.sign > 0 else "min",
        "weighted": kind == "graph" and bool((problem.weights != 1).any()),
    }
    for key, value in actual.items():
        require(getattr(claimed, key) == value, f"instance.{key} should be {value}")
    require(_is_integral(problem) or not claimed.integral, "the objective is not integral")


def _is_integral(problem: Problem) -> bool:
    """Whether all the numbers of the objective are whole, so that a bound may be rounded."""
    return problem.step() == 1 and problem.constant % 1 == 0


def _check_expected(
    claimed: InstanceInfo, labels: tuple[str, ...], expected: ExpectedInstance
) -> None:
    """Check that the problem in the folder is the one that the user means."""
    hint = "; the record says that it is complemented" if claimed.complemented else ""
    require(expected.sha256 == claimed.sha256, f"the run is not of the instance given{hint}")
    require(tuple(expected.labels) == labels, "the instance given has other names for its vertices")


def _checked_incumbent_value(problem: Problem, incumbent: Incumbent) -> Fraction:
    """Return cᵀx of the incumbent, which must be feasible and have the value in the record."""
    x = incidence_vector(problem, incumbent)
    problem.check_feasible(x)
    terms = problem.written_weights(np.flatnonzero(x))
    value = Fraction(sum(terms))
    objective = problem.sign * value + problem.constant
    magnitude = Fraction(sum(max(term, -term) for term in terms)) + abs(problem.constant)
    require(magnitude < LARGEST_VALUE, "the incumbent's value is too large")
    exact_in_floats = _is_integral(problem) and magnitude < 2**53
    tolerance = 0 if exact_in_floats else VALUE_TOLERANCE * magnitude
    require(
        abs(Fraction(incumbent.value) - objective) <= tolerance,
        f"the incumbent's value is {_number_text(objective)}, not {incumbent.value}",
    )
    return value


def incidence_vector(problem: Problem, incumbent: Incumbent) -> Array:
    """Turn the incumbent's labels into a 0-1 point."""
    index_of = {_label_key(label): index for index, label in enumerate(problem.labels.tolist())}
    x = np.zeros(problem.n, dtype=np.bool_)
    for label in incumbent.vertices:
        index = index_of.get(_label_key(label))
        if index is None:
            raise Refuted(f"the incumbent holds {label}, which the instance does not")
        if x[index]:
            raise Refuted(f"the incumbent holds {label} twice")
        x[index] = True
    return x


def _label_key(label: object) -> object:
    """Return a hashable form of a label, in which 1, 1.0, true and "1" stay distinct."""
    return label if type(label) in (int, str) else (json.dumps(label, default=str),)


def _check_bounds(
    problem: Problem, record: Record, bound: Fraction, incumbent_value: Fraction | None
) -> None:
    """Check that the record's bounds, and a claim of optimality or infeasibility, follow.

    `bound` and `incumbent_value` are for cᵀx, without the sign and the constant of the objective.
    """
    if record.status is Status.INFEASIBLE:
        require(bound < problem.least_value(), "the certificate does not prove infeasibility")

    sign = problem.sign
    proven = bound + sign * problem.constant
    proven_rounded = math.floor(proven) if _is_integral(problem) else proven
    claims: list[tuple[str, float | None, Fraction | int]] = [
        ("bound", record.bound, proven),
        ("integer_bound", record.integer_bound, proven_rounded),
        *(("bound in the trace", entry.bound, proven) for entry in record.trace),
    ]
    hint = "" if record.status.finished else "; resume the run for a certificate of it"
    for name, claim, limit in claims:
        if claim is not None and not sign * claim >= limit:  # written so that NaN fails
            raise Refuted(
                f"the record's {name} is {claim}, but the certificate proves only "
                f"{_number_text(sign * limit)}{hint}"
            )

    if record.proved:
        require(
            incumbent_value is not None and bound < incumbent_value + problem.step(),
            "the record says proved, but the incumbent does not meet the bound",
        )


def _rounded_objective(problem: Problem, value: Fraction) -> float:
    """Convert cᵀx to the user's objective, as a float that never prints as better than it is."""
    exact = value + problem.sign * problem.constant
    rounded = float(exact)
    if shortest_decimal(rounded) > exact:
        rounded = math.nextafter(rounded, -math.inf)
    return problem.sign * rounded + 0.0  # adding 0.0 turns -0.0 into 0.0


def _number_text(number: Fraction | int) -> str:
    if -LARGEST_VALUE < number < LARGEST_VALUE:
        return f"{float(number):.16g}"
    return "a number beyond 1e300"
