"""Compiling with numba the loops that numpy and the BLAS cannot do quickly.

numba's own cache raises an error when it cannot read or write a file, and runs whatever machine
code a file holds. It documents no way to change that, so the classes here extend its internals.
The checker, which shares no code with the engine, has the same in `lstui.checker.jit`.
"""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching
from numba.core.runtime import nrt
from numba.core.serialize import dumps

Function = TypeVar("Function", bound=Callable[..., Any])
Tuning = TypeVar("Tuning")
FunctionCache: Any = caching.FunctionCache


def compiled(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Sums may be reordered so that they vectorise. So a proof may depend on compiled floating-point
    code only where every sum is exact, as for weights on a grid.
    """
    options: dict[str, Any] = {
        "nogil": True,
        "fastmath": {"reassoc", "contract", "nsz"},
        "error_model": "numpy",
        "no_cfunc_wrapper": True,  # nothing calls it from C, and the wrapper takes time to compile
    }
    dispatcher: Any = numba.njit(**options)(function)
    # numba would search all installed packages for extensions even to load code. It does so again
    # before it compiles, and the arguments here are of its own types.
    dispatcher._compilation_chain_init_hook = lambda: None
    with suppress(Exception):  # no folder can be written to, or numba's internals have changed
        dispatcher._cache = _OptionalCache(function)
    return cast("Function", dispatcher)


def as_struct(tuning: Tuning) -> Tuning:
    """Tuning constants that are ints and floats, in a form that compiled code can take.

    Compiled code must get tuning constants as an argument. A global's value would become part of
    the machine code, and the cache would not notice a change to it in another file.
    """
    tuning_class: type = type(tuning)
    values = tuple(getattr(tuning, name) for name in tuning_class.__annotations__)
    return cast("Tuning", _struct(tuning_class, values))


@cache
def _struct(tuning_class: type, values: tuple[float, ...]) -> Any:
    layout = np.dtype(list(tuning_class.__annotations__.items()), align=True)
    return np.array(values, dtype=layout)[()]


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A cache that never fails: what it cannot load is compiled, and saved if that is possible."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source_stamp = self._impl.locator.get_source_stamp()
        self._cache_file: Any = _CheckedFiles(self._cache_file, source_stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file can raise any error
            # numba would first import all that it needs to compile, which takes longer than the
            # loading does. Machine code needs only its runtime, unless it hashes strings.
            with suppress(AttributeError):  # numba's internals have changed
                nrt.rtsys.initialize(context)
                return self._load_overload(signature, context)
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except Exception:
            with suppress(Exception):
                self.flush()  # saving reads the index, so a damaged one must be emptied first
                super().save_overload(signature, result)


class _CheckedFiles:
    """numba's index and data files for one function, with a checksum in each entry.

    The checksum also covers what the code was compiled from. numba writes the index before the
    data, so a disk that fills in between leaves a new index that points to old code.
    """

    def __init__(self, files: Any, source_stamp: object) -> None:
        self._files = files
        self._source_stamp = source_stamp

    def load(self, key: object) -> Any:
        entry = self._files.load((key, "checked"))
        if entry is None:
            return None
        checksum, code = entry
        return pickle.loads(code) if checksum == self._checksum(key, code) else None

    def save(self, key: object, data: object) -> None:
        code = dumps(_without_empty_environments(data))
        # A key of our own keeps these entries from a reader that expects numba's plain ones.
        self._files.save((key, "checked"), (self._checksum(key, code), code))

    def flush(self) -> None:
        self._files.flush()

    def _checksum(self, key: object, code: bytes) -> int:
        origin = repr((numba.__version__, self._source_stamp, key))
        return zlib.crc32(code, zlib.crc32(origin.encode()))


def _without_empty_environments(data: Any) -> Any:
    """A cache entry without the environments of numba's own functions that hold no constants.

    Machine code does not read these. But to load one, numba imports its module, and that of
    `np.empty` takes as long as loading ten functions.
    """
    try:
        *rest, environments = data
        needed = [
            one
            for one in environments
            if one.consts or not one.globals["__name__"].startswith("numba.")
        ]
    except (AttributeError, KeyError, TypeError):  # numba's internals have changed
        return data
    return (*rest, tuple(needed)) if len(needed) < len(environments) else data
