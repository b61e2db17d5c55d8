"""Compilation of the checker's exhaustive search."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from lsjit.kernel import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL."""
    return cast("Function", Kernel(function, nogil=True))
