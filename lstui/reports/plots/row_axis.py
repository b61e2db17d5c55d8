"""A vertical axis for a terminal, on which round values lie a whole number of rows apart.

A label can only stand in a row. If the range were fixed first and the labels were rounded to rows,
they would be unevenly spaced. So the range is widened a little to fit the labels.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

# More labels than this would only clutter the axis.
MAX_TICKS = 8
# From this height on, labels have a blank row between them. From twice this, there are three.
MIN_ROWS_FOR_GAPS = 5


class RowAxis(NamedTuple):
    """An axis whose rows are numbered from the bottom.

    Attributes:
        low, high: The values at the lower edge of the first row and the upper edge of the last.
        ticks: The round values by their rows. Each lies in the middle of its row.
        step: The difference between neighbouring ticks.
    """

    low: float
    high: float
    ticks: dict[int, float]
    step: float


def row_axis(low: float, high: float, rows: int, min_step: float = 0.0) -> RowAxis:
    """Return the shortest axis of so many rows that covers `low` < `high` and has enough ticks.

    >>> row_axis(12.87, 13.6, rows=8).ticks
    {1: 13.0, 3: 13.2, 5: 13.4, 7: 13.6}
    """
    closest = max(2, math.ceil(rows / MAX_TICKS)) if rows >= MIN_ROWS_FOR_GAPS else 1
    wanted_ticks = 3 if rows >= 2 * MIN_ROWS_FOR_GAPS else 2
    axes = [
        _axis_with_spacing(low, high, rows, spacing, min_step)
        for spacing in range(closest, max(closest + 1, rows))
    ]
    return min(axes, key=lambda axis: (len(axis.ticks) < wanted_ticks, axis.high - axis.low))


def round_steps(minimum: float) -> Iterator[float]:
    """Yield the numbers from `minimum` up that are 1, 2 or 5 times a power of ten."""
    exponent = math.floor(math.log10(minimum))
    while True:
        steps = (float(f"{digit}e{exponent}") for digit in (1, 2, 5))
        yield from (step for step in steps if step >= minimum)
        exponent += 1


def decimals_of(step: float) -> int:
    """Return how many decimals the multiples of a round step need."""
    return max(0, -math.floor(math.log10(step) + 1e-9))


def _axis_with_spacing(
    low: float, high: float, rows: int, spacing: int, min_step: float
) -> RowAxis:
    """Return the shortest axis that covers the range, and has a tick every `spacing` rows."""
    for step in round_steps(max(min_step, spacing * (high - low) / rows)):
        per_row = step / spacing
        # The middle of each row is a whole multiple of `per_row`.
        first = math.floor(low / per_row + 0.5)
        last = math.ceil(high / per_row - 0.5)
        spare = rows - (last - first + 1)
        if spare >= 0:
            break
    first -= spare // 2
    ticks = {
        row: float(f"{(first + row) // spacing * step:.15g}")
        for row in range(rows)
        if (first + row) % spacing == 0
    }
    return RowAxis((first - 0.5) * per_row, (first + rows - 0.5) * per_row, ticks, step)
