"""Checks of rows and bounds against the incumbent, which expose a formulation that is not valid."""

import numpy as np

from lsengine.model.problem import Solution
from lsengine.model.rows import NEAR_CLIQUE, Rows

# The rows of a program are rounded, so they may be violated by this share of their size.
ROW_TOLERANCE = 1e-9


class InvalidRowError(RuntimeError):
    """A row cuts off a feasible point, so no bound of the run can be trusted."""


def check_rows(rows: Rows | None, incumbent: Solution | None) -> None:
    """Raise InvalidRowError if the incumbent violates one of these rows.

    Near-cliques are left out, since only their products are valid.
    """
    if rows is None or incumbent is None:
        return
    point = np.zeros(rows.n)
    point[list(incumbent.vertices)] = 1
    activity = rows.matrix @ point
    violated = (activity - rows.rhs > ROW_TOLERANCE * rows.sizes) & ~rows.is_of(NEAR_CLIQUE)
    if violated.any():
        row = int(np.argmax(violated))
        family = rows.families[rows.family_of[row]].name
        raise InvalidRowError(
            f"the formulation is not valid: a feasible point gives {activity[row]:g} in a row of "
            f"the family '{family}' that allows at most {rows.rhs[row]:g}, so there is no bound"
        )


def check_bound(bound: float, incumbent: Solution | None) -> None:
    """Raise InvalidRowError if the bound is below the incumbent's weight."""
    if incumbent is not None and bound < incumbent.value:
        raise InvalidRowError(
            f"the formulation is not valid: its rows give {bound:.12g}, which is below the weight "
            f"{incumbent.value:.12g} of a feasible point, so there is no bound"
        )
