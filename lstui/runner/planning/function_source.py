"""The functions that are handed to `lstui.solve`: their names, their source and a hash of them."""

import contextlib
import hashlib
import inspect
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from lsengine.relaxations import AUTO, LINEAR
from lstui.errors import InputError
from lstui.runner.planning.relaxation_names import relaxation_name, relaxation_named
from lstui.runner.planning.user_terms import IN_PYTHON, UserTerm

Functions = dict[str, Callable[..., Any]]
# The text of an object often has its address, which differs from one process to the next.
ADDRESS = re.compile(r" at 0x[0-9a-f]+")
# The copy of a function begins with this, and the hash that the run's id covers.
HASH_HEADING = b"# SHA-256 of this source with the values that are left out: "


class _Piece(NamedTuple):
    """A piece of a function's description, as it is hashed and as it is stored."""

    hashed: str
    stored: str


def named_relaxation(relaxation: object) -> tuple[str, Functions]:
    """The name for a name, a function, or a list of these to add up; and the functions in it.

    >>> named_relaxation(["lp-", sorted, "Edge"])
    ('lp-edge+python:sorted', {'sorted': <built-in function sorted>})
    """
    terms: list[Any] = list(relaxation) if isinstance(relaxation, list | tuple) else [relaxation]
    prefix = terms.pop(0) if len(terms) > 1 and terms[0] == LINEAR else ""
    texts = []
    functions: Functions = {}
    for term in terms:
        if not callable(term):
            texts.append(relaxation_name(term))
            continue
        name = name_of(term)
        if functions.get(name, term) is not term:
            name = f"{name}_{len(functions) + 1}"
        functions[name] = term
        texts.append(UserTerm(IN_PYTHON, name).text)
    if not texts:
        raise InputError("the list of relaxations is empty")
    text = prefix + "+".join(texts)
    return text if text == AUTO else relaxation_named(text).name, functions


def name_of(function: Callable[..., Any]) -> str:
    """The function's name as an identifier.

    >>> name_of(lambda graph: []), name_of(partial(sorted, reverse=True))
    ('lambda', 'sorted')
    """
    while isinstance(function, partial):
        function = function.func
    name = re.sub(r"\W", "", getattr(function, "__name__", type(function).__name__))
    return name if name.isidentifier() else "function"


def copy_of(function: Callable[..., Any]) -> bytes:
    """The function's source and that of its module's functions that it uses, under a hash.

    The hash also covers the values that they use, as two functions that give different rows should
    differ in it. The values may be secret, so the copy only names them. It is not meant to be run.
    """
    pieces = list(_descriptions(function, set()))
    digest = hashlib.sha256(_lines(piece.hashed for piece in pieces)).hexdigest()
    return HASH_HEADING + _lines([digest, *(piece.stored for piece in pieces)])


def stated_hash(copy: bytes) -> str | None:
    """The hash at the top of a function's copy. Earlier releases stored the hashed text itself."""
    heading = copy.partition(b"\n")[0]
    if not heading.startswith(HASH_HEADING):
        return None
    return heading.removeprefix(HASH_HEADING).decode(errors="replace")


def _lines(texts: Iterable[str]) -> bytes:
    return "".join(f"{text}\n" for text in texts).encode(errors="backslashreplace")


def _descriptions(function: Any, seen: set[int]) -> Iterator[_Piece]:
    if id(function) in seen:
        return
    seen.add(id(function))
    if isinstance(function, partial):
        yield _value("arguments", (function.args, function.keywords))
        yield from _descriptions(function.func, seen)
    elif inspect.ismethod(function):
        yield _value("self", getattr(function.__self__, "__dict__", function.__self__))
        yield from _descriptions(function.__func__, seen)
    elif isinstance(function, FunctionType):
        yield from _function_descriptions(function, seen)
    elif inspect.ismethod(function.__call__):
        yield from _descriptions(function.__call__, seen)
    else:
        yield _value("function", function)


def _function_descriptions(function: FunctionType, seen: set[int]) -> Iterator[_Piece]:
    try:
        source = textwrap.dedent(inspect.getsource(function))
        yield _Piece(hashed=source, stored=source)
    except (OSError, SyntaxError):  # it was typed in, or made by `exec`
        for code in _nested_codes(function.__code__):
            constants = [one for one in code.co_consts if not isinstance(one, CodeType)]
            yield _value(code.co_name, (code.co_code.hex(), code.co_names, constants))
    if function.__defaults__ or function.__kwdefaults__:
        yield _value("defaults", (function.__defaults__, function.__kwdefaults__))
    for name, value in _values_used(function).items():
        if isinstance(value, FunctionType) and value.__module__ == function.__module__:
            yield from _descriptions(value, seen)
        elif not isinstance(value, ModuleType):
            yield _value(name, value)


def _values_used(function: FunctionType) -> dict[str, Any]:
    """The global variables that the function names, and those of the functions around it."""
    names = [name for code in _nested_codes(function.__code__) for name in code.co_names]
    values = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # the variable has no value yet
            values[name] = cell.cell_contents
    return values


def _nested_codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested_codes(constant)


def _value(name: str, value: object) -> _Piece:
    text = ADDRESS.sub("", repr(value)).replace("\n", " ")
    return _Piece(hashed=f"# {name} = {text}", stored=f"# {name} = ...")
