"""How a check fails."""

from collections.abc import Iterator
from contextlib import contextmanager


class Refuted(Exception):
    """The proof does not hold. The message gives the reason."""


def require(condition: object, reason: str) -> None:
    """Raise `Refuted` with this reason unless the condition holds."""
    if not condition:
        raise Refuted(reason)


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put the place before the reason of a check that fails in this block."""
    try:
        yield
    except Refuted as reason:
        raise Refuted(f"{place}: {reason}") from None
