"""Other values for the engine's tuning constants."""

from copy import copy


def tuned(tuning, **changes):
    """A copy of these constants, with some of them changed."""
    assert all(hasattr(tuning, name) for name in changes)
    changed = copy(tuning)
    vars(changed).update(changes)
    return changed
