"""The rule for each kind of node. It returns an upper bound on cᵀx, or raises `Refuted`."""

from lscheck.context import Rule
from lscheck.rules import components, reduction, search, sum_of_squares

RULES: dict[str, Rule] = {
    "components": components.bound,
    "reduction": reduction.bound,
    "search": search.bound,
    "sum of squares": sum_of_squares.bound,
}
