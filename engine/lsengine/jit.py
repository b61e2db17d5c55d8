"""Compiling with numba the loops that numpy and the BLAS cannot do quickly."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np

from lsjit.kernel import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])
Tuning = TypeVar("Tuning")


def compiled(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Sums may be reordered so that they vectorise. So a proof may depend on compiled floating-point
    code only where every sum is exact, as for weights on a grid.
    """
    fastmath = {"reassoc", "contract", "nsz"}
    return cast("Function", Kernel(function, nogil=True, fastmath=fastmath, error_model="numpy"))


def as_struct(tuning: Tuning) -> Tuning:
    """Tuning constants that are ints and floats, in a form that compiled code can take.

    Compiled code must get tuning constants as an argument. A global's value would become part of
    the machine code, so a test or an experiment could no longer change it.
    """
    tuning_class: type = type(tuning)
    values = tuple(getattr(tuning, name) for name in tuning_class.__annotations__)
    return cast("Tuning", _struct(tuning_class, values))


@cache
def _struct(tuning_class: type, values: tuple[float, ...]) -> Any:
    layout = np.dtype(list(tuning_class.__annotations__.items()), align=True)
    return np.array(values, dtype=layout)[()]
