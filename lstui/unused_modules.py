"""Putting off the modules that libraries import and a run never uses.

This changes the whole process, so it is for our own processes and not for the Python functions.
"""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import LazyLoader

# scipy or numba imports each of these, although a run seldom or never uses it.
UNUSED_MODULES = (
    "importlib.metadata",
    "numba.experimental",
    "numba.typed",
    "numpy.ctypeslib",
    "numpy.f2py",
    "numpy.testing",
)


class _UnusedModuleFinder:
    """An import hook that spares the time of the modules that libraries import for nothing."""

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        if name == "matplotlib" and _is_being_imported("igraph"):
            raise ModuleNotFoundError(name)  # igraph then does without it
        if name not in UNUSED_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is not None and spec.loader is not None:
            spec.loader = LazyLoader(spec.loader)
        return spec


def defer_unused_modules() -> None:
    """From here on, a module that a library imports for nothing is loaded only if it is used."""
    sys.meta_path.insert(0, _UnusedModuleFinder())


def _is_being_imported(name: str) -> bool:
    module = sys.modules.get(name)
    return module is not None and getattr(module.__spec__, "_initializing", False)
