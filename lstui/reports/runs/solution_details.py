"""The sections of a run's description on its point x, and on the rows that carry its bound."""

import heapq
from collections.abc import Hashable, Mapping
from itertools import islice

from lstui.errors import InputError
from lstui.records.solution import Cut, Solution
from lstui.records.store import SavedRun
from lstui.reports.numbers import counted, listed
from lstui.reports.runs.section import Fact, Section
from lstui.reports.series import group_by

# x is shown with so many decimals. Vertices with the same value share a line.
X_DECIMALS = 3
# So many values of x, labels for each, rows, and terms of a row are listed.
LISTED_VALUES = 10
LISTED_LABELS = 12
LISTED_ROWS = 10
LISTED_TERMS = 12
# The multipliers of at most so many cuts are added up, the largest first, so that it stays quick.
SUMMED_CUTS = 20_000

# The family, the coefficients by label and the right-hand side of a row.
RowKey = tuple[str, tuple[tuple[Hashable, float], ...], float]


def solution_sections(run: SavedRun) -> list[Section]:
    """Describe x and the active cuts, or say why the run has none."""
    try:
        solution = run.solution()
    except InputError as error:
        reason = str(error).removeprefix(f"{run.folder.path}: ")
        return [Section("The point x", [("none", reason)])]
    return [
        Section("The point x", _point_facts(solution)),
        Section("Rows that carry the bound", _row_facts(solution)),
    ]


def _point_facts(solution: Solution) -> list[Fact]:
    """Give the objective at x, and the largest values of x with the labels that have them."""
    labels_by_value = group_by(solution.x, lambda label: round(solution.x[label], X_DECIMALS))
    zeros = len(labels_by_value.pop(0.0, ()))
    ones = len(labels_by_value.get(1.0, ()))
    fractional = len(solution.x) - zeros - ones
    facts = [
        ("objective", f"{solution.value:.6g}"),
        ("entries", f"{ones} at 1, {fractional} in between, {zeros} at 0"),
    ]
    for value in heapq.nlargest(LISTED_VALUES, labels_by_value):
        labels = listed(labels_by_value.pop(value), LISTED_LABELS)
        facts.append((f"x = {value:.{X_DECIMALS}f}", labels))
    if smaller := sum(map(len, labels_by_value.values())):
        facts.append(("smaller", f"{smaller} more; show --json lists them all"))
    return facts


def _row_facts(solution: Solution) -> list[Fact]:
    """List the rows whose cuts have the largest sum of multipliers, with their shares of it."""
    if not solution.cut_count:
        return []
    cuts_by_row = group_by(islice(solution.iter_cuts(), SUMMED_CUTS), _row_key)
    weights = {row: sum(cut.multiplier for cut in cuts) for row, cuts in cuts_by_row.items()}
    total = sum(weights.values())
    cuts = counted(solution.cut_count, "cut")
    if solution.cut_count > SUMMED_CUTS:
        cuts = f"the largest {SUMMED_CUTS} of {cuts}"
    facts = [("active", f"{cuts}, of {counted(len(weights), 'row')}; shares of their multipliers:")]
    rows_by_family = group_by(weights, lambda row: row[0])
    by_family = {name: sum(weights[row] for row in rows) for name, rows in rows_by_family.items()}
    families = sorted(by_family, key=lambda family: -by_family[family])
    shares = [f"{family} {by_family[family] / total:.1%}" for family in families]
    facts.append(("by family", ", ".join(shares)))
    for row in heapq.nlargest(LISTED_ROWS, weights, key=lambda row: weights[row]):
        family, terms, rhs = row
        about = f"{family}, {counted(len(cuts_by_row[row]), 'cut')}"
        facts.append((f"{weights[row] / total:.1%}", f"{row_text(dict(terms), rhs)} ({about})"))
    return facts


def _row_key(cut: Cut) -> RowKey:
    coefficients, rhs = cut.row
    return cut.family, tuple(coefficients.items()), rhs


def row_text(coefficients: Mapping[Hashable, float], rhs: float) -> str:
    """Write a row. As usual, x(a, b) is the sum of x over a and b.

    >>> row_text({"a": 1.0, "b": 1.0, "c": 2.0, "d": -1.0}, 2.0)
    '2 x(c) + x(a, b) - x(d) <= 2'
    """
    labels_by_coefficient = group_by(coefficients, lambda label: coefficients[label])
    ordered = sorted(labels_by_coefficient, reverse=True)
    text = ""
    for coefficient in ordered[:LISTED_TERMS]:
        labels = listed(labels_by_coefficient[coefficient], LISTED_LABELS)
        sign = "-" if coefficient < 0 else "+"
        factor = "" if abs(coefficient) == 1 else f"{abs(coefficient):g} "
        text += f" {sign} {factor}x({labels})"
    if len(ordered) > LISTED_TERMS:
        text += " + ..."
    return f"{text.removeprefix(' +').strip() or 0} <= {rhs:g}"
