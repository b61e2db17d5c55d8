"""A function that numba compiles, or loads from disk, when it is first called."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import update_wrapper
from typing import Any, cast

import numba
from numba.extending import overload

from lsjit.folders import CacheFolder, cache_folders

# numba's settings belong to the process, so only one thread at a time may borrow them.
_SETTINGS_LOCK = threading.Lock()


class Kernel:
    """Stands for `numba.njit(cache=True, **options)(function)`.

    Where compiled code calls it, the function is compiled as part of the caller. So machine code
    is read and written only in a call from Python, and a failure to do so can be handled here.
    """

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self._function = function
        self._options = options
        self._dispatcher: Any = None
        self._folder: CacheFolder | None = None
        self._sealed_count = 0
        implement = overload(self, jit_options=cast("Any", options), strict=False)
        implement(lambda *arguments, **keywords: function)

    @property
    def signatures(self) -> list[object]:
        """The types of the arguments with which Python has called it."""
        return getattr(self._dispatcher, "signatures", [])

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if self._dispatcher is None:
            self._open()
        try:
            return self._dispatcher(*arguments, **keywords)
        except OSError:  # it comes from the cache, before any of the function has run
            self._do_without_cache()
            return self._dispatcher(*arguments, **keywords)
        finally:
            signatures = self.signatures
            if self._folder is not None and len(signatures) > self._sealed_count:
                self._sealed_count = len(signatures)
                self._folder.seal(signatures)

    def _open(self) -> None:
        """Make the dispatcher, with its cache in the first folder that can be written to."""
        with _SETTINGS_LOCK:
            if self._dispatcher is not None:  # another thread came first
                return
            for folder in cache_folders(self._function, self._options):
                folder.prepare()
                # numba raises RuntimeError if it cannot write to the folder.
                with suppress(RuntimeError), _caching_in(folder):
                    dispatcher = numba.njit(cache=True, **self._options)(self._function)
                    self._folder = folder
                    self._dispatcher = dispatcher
                    return
            self._do_without_cache()

    def _do_without_cache(self) -> None:
        self._folder = None
        self._dispatcher = numba.njit(**self._options)(self._function)


@contextmanager
def _caching_in(folder: CacheFolder) -> Iterator[None]:
    """Set NUMBA_CACHE_DIR and NUMBA_CACHE_LOCATOR_CLASSES, which numba reads as it decorates."""
    config: Any = numba.config
    users_settings = (config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES)
    config.CACHE_DIR = str(folder.path)
    config.CACHE_LOCATOR_CLASSES = "UserProvidedCacheLocator"
    try:
        yield
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = users_settings
