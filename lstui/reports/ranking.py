"""Choosing the best of several numbers that are known only to a tolerance."""

import math
from collections.abc import Mapping
from typing import NamedTuple


class Score(NamedTuple):
    """A number of which less is better.

    Attributes:
        shown: The value as it is printed.
        margin: By how much a more accurate run could have lowered the value.
    """

    shown: float
    value: float
    margin: float = 0.0


def winners(scores: Mapping[int, Score]) -> frozenset[int]:
    """Return the keys of the scores that no other beats, if two or more compete.

    To beat a score takes a lower number in print, and a difference that is beyond its margin.

    >>> sorted(winners({0: Score(9.0, 9.0), 1: Score(9.1, 9.1, 0.2), 2: Score(9.3, 9.3, 0.2)}))
    [0, 1]
    """
    if len(scores) < 2 or (best := min(scores.values())).value == math.inf:
        return frozenset()
    return frozenset(
        key
        for key, score in scores.items()
        if score.shown == best.shown or score.value - score.margin <= best.value
    )
