"""A hash of all that goes into the machine code of a function."""

import hashlib
import inspect
import pickle
from collections.abc import Callable, Iterator
from enum import EnumType
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args


def fingerprint(function: Callable[..., Any]) -> str:
    """Hash the function, and the functions, constants and classes that it names, in any file.

    The bytecode in memory is hashed, and not the source, which an upgrade may have replaced since
    the import. Of another package's objects, only the names count.
    """
    package = _package_of(function.__module__)
    digest = hashlib.sha256()
    pending: list[object] = [function]
    seen: set[object] = set()
    while pending:
        value = pending.pop()
        module = getattr(value, "__module__", None) or ""
        if not (callable(value) and _package_of(module) == package):
            digest.update(_as_bytes(value))
            pending.extend(get_args(value))  # the classes in an annotation such as `tuple[A, B]`
        elif value not in seen:
            seen.add(value)
            pending.extend(_ingredients(inspect.unwrap(value), package))
    return digest.hexdigest()[:16]


def _ingredients(definition: Any, package: str) -> Iterator[object]:
    """Yield what a class or a function is made of. A class gives the layout of an argument."""
    yield definition.__module__, definition.__qualname__
    for name, annotation in inspect.get_annotations(definition).items():
        yield name
        yield annotation
    if isinstance(definition, EnumType):
        yield repr(definition.__members__)
    if not isinstance(definition, FunctionType):
        return
    yield definition.__defaults__
    yield from (cell.cell_contents for cell in definition.__closure__ or ())
    for code in _code_objects(definition.__code__):
        yield code.co_code, code.co_names, code.co_varnames
        yield from (constant for constant in code.co_consts if not isinstance(constant, CodeType))
        yield from _named_values(code.co_names, definition.__globals__, package)


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    """Yield the code, and that of its comprehensions and inner functions."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def _named_values(names: tuple[str, ...], scope: dict[str, Any], package: str) -> Iterator[object]:
    """Yield the values of these names, both in the scope and in the package's modules there."""
    for value in (scope[name] for name in names if name in scope):
        yield value
        if isinstance(value, ModuleType) and _package_of(value.__name__) == package:
            yield from _named_values(names, vars(value), package)


def _as_bytes(value: object) -> bytes:
    """A module stands for its name. Unlike `repr`, a pickle has every entry of a long array."""
    return pickle.dumps(value.__name__ if isinstance(value, ModuleType) else value)


def _package_of(module: str) -> str:
    return module.partition(".")[0]
