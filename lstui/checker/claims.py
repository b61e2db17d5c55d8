"""Checking everything that a record says is proven against the arrays in its folder."""

import json
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lstui.checker.arrays import Array, ArrayFile
from lstui.checker.errors import Refuted, require
from lstui.checker.findings import Verdict
from lstui.checker.inequalities import shortest_decimal
from lstui.checker.problem import READING_ERROR, Problem, read_problem
from lstui.checker.proof import check_proof
from lstui.checker.relaxation import RelaxationRules
from lstui.checker.rows import OnRowChecked
from lstui.records.folder import RunFolder
from lstui.records.schema import Incumbent, InstanceInfo, Record, Status

# A fraction below this converts to a float without overflow.
LARGEST_VALUE = 1e300
# The incumbent's value in a record is a float sum of rounded numbers. It may differ from the exact
# value by this share of the sum of their absolute values.
VALUE_TOLERANCE = 4 * READING_ERROR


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
    on_row_checked: OnRowChecked = lambda done, total: None,
) -> Verdict:
    """Check the instance, the incumbent and the bounds of a saved run.

    Args:
        expected: If it is given, the run must be of this instance.
        rules: If they are given, the certificate may use only what that relaxation has.
        on_row_checked: It reports progress, and may end the check by raising an exception.
    """
    try:
        require(not record.status.active, f"the run is still {record.status.value}")
        require(record.bound is not None or record.status is Status.INFEASIBLE, "it has no bound")

        problem = read_problem(ArrayFile.read(folder.problem))
        labels = tuple(map(str, problem.labels))
        _check_instance(problem, record.instance)
        if expected is not None:
            _check_expected(problem, record.instance, expected)
        value = None
        if record.incumbent is not None:
            value = _checked_incumbent_value(problem, record.incumbent)

        certificate = ArrayFile.read(folder.certificate)
        proof = check_proof(problem, certificate, rules, threads, on_row_checked)
        _check_bounds(problem, record, proof.bound, value)
        if rules is not None and not rules.nonnegative:
            require(
                record.bound is not None and record.bound >= proof.within_rules,
                f"the bound rests on X >= 0, which {rules.name} does not have",
            )
    except Refuted as reason:
        return Verdict(str(reason))
    found = None if value is None else _rounded_objective(problem, value)
    return Verdict(None, proof.cuts, found, labels, proof.blocks)


def _check_instance(problem: Problem, claimed: InstanceInfo) -> None:
    """Check that the record describes the problem in the folder."""
    kind = "program" if problem.is_program else "graph"
    require(
        claimed.sha256 == problem.sha256,
        f"the {kind} in instance.npz does not have the record's hash",
    )
    actual = {
        "kind": kind,
        "n": problem.n,
        "m": problem.m,
        "sense": "max" if problem.sign > 0 else "min",
        "weighted": not problem.is_program and bool((problem.objective != 1).any()),
    }
    for key, value in actual.items():
        require(getattr(claimed, key) == value, f"instance.{key} should be {value}")
    require(problem.integral or not claimed.integral, "the objective is not integral")


def _check_expected(problem: Problem, claimed: InstanceInfo, expected: ExpectedInstance) -> None:
    """Check that the problem in the folder is the one that the user means."""
    hint = "; the record says that it is complemented" if claimed.complemented else ""
    require(expected.sha256 == problem.sha256, f"the run is not of the instance given{hint}")
    require(
        list(expected.labels) == list(map(str, problem.labels)),
        "the instance given has other names for its vertices",
    )


def _checked_incumbent_value(problem: Problem, incumbent: Incumbent) -> Fraction:
    """Return cᵀx of the incumbent, which must be feasible and have the value in the record."""
    x = _incidence_vector(problem, incumbent)
    _check_feasible(problem, x)
    terms = [problem.exact_objective[index] for index in np.flatnonzero(x).tolist()]
    value = Fraction(sum(terms))
    objective = problem.sign * value + problem.constant
    magnitude = Fraction(sum(max(term, -term) for term in terms)) + abs(problem.constant)
    require(magnitude < LARGEST_VALUE, "the incumbent's value is too large")
    exact_in_floats = problem.integral and magnitude < 2**53
    tolerance = 0 if exact_in_floats else VALUE_TOLERANCE * magnitude
    require(
        abs(Fraction(incumbent.value) - objective) <= tolerance,
        f"the incumbent's value is {_number_text(objective)}, not {incumbent.value}",
    )
    return value


def _incidence_vector(problem: Problem, incumbent: Incumbent) -> Array:
    """Turn the incumbent's labels into a 0-1 point."""
    index_of = {_label_key(label): index for index, label in enumerate(problem.labels)}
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


def _check_feasible(problem: Problem, x: Array) -> None:
    if problem.is_program:
        for inequality in problem.inequalities:
            require(inequality.holds_at(x), "the incumbent violates a row of the program")
        return
    members = np.flatnonzero(x)
    rows, columns = problem.neighbours[members][:, members].nonzero()
    if len(rows):
        first = problem.label(members[rows[0]])
        second = problem.label(members[columns[0]])
        raise Refuted(f"the incumbent is not stable: {first} and {second} are joined")


def _check_bounds(
    problem: Problem, record: Record, bound: Fraction, incumbent_value: Fraction | None
) -> None:
    """Check that the record's bounds, and a claim of optimality or infeasibility, follow.

    `bound` and `incumbent_value` are for cᵀx, without the sign and the constant of the objective.
    """
    if record.status is Status.INFEASIBLE:
        least_value = sum(c for c in problem.exact_objective if c < 0)  # over all 0-1 points
        require(bound < least_value, "the certificate does not prove infeasibility")

    sign = problem.sign
    proven = bound + sign * problem.constant
    proven_rounded = math.floor(proven) if problem.integral else proven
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
        # All values are multiples of this step.
        step = Fraction(
            1, math.lcm(*(Fraction(c).denominator for c in set(problem.exact_objective)))
        )
        require(
            incumbent_value is not None and bound < incumbent_value + step,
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
