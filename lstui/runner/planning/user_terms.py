"""The terms of a relaxation's name that stand for a user's function, as `mine.py:holes` does.

Nothing here runs the user's code.
"""

import ast
import os
import re
import warnings
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Self

from lsengine.relaxations import LINEAR
from lstui.errors import InputError, describe_os_error, did_you_mean

# This stands in place of the file for a function that was handed to `lstui.solve`.
IN_PYTHON = "python"
# The copy of such a function has this suffix, as it cannot be run.
FUNCTION_SUFFIX = ".txt"
SEPARATORS = "+,"


class UserTerm(NamedTuple):
    """A function, and the path of its file as the user gave it."""

    path: str
    function: str

    @classmethod
    def parse(cls, text: str) -> Self:
        r"""Read `FILE.py:FUNCTION`, in which a backslash goes before each + or comma.

        >>> UserTerm.parse(r"c\+\+/My rows.py:holes")
        UserTerm(path='c++/My rows.py', function='holes')
        """
        path, _, function = re.sub(rf"\\([{SEPARATORS}])", r"\1", text).rpartition(":")
        is_file = path.lower().endswith(".py") or path == IN_PYTHON
        if not is_file or not function.isidentifier():
            file = text.partition(".py")[0] + ".py" if ".py" in text else "FILE.py"
            raise InputError(f"relaxation '{text}': for rows of your own, write {file}:FUNCTION")
        return cls(path, function)

    @property
    def text(self) -> str:
        """The term as it has to be typed."""
        path = re.sub(f"([{SEPARATORS}])", r"\\\1", self.path)
        if path.lower().startswith(LINEAR) or path != path.lstrip():
            path = f"./{path}"
        return f"{path}:{self.function}"

    @property
    def name(self) -> str:
        """The term as a record has it: with no folder, and with `_` for unusual characters.

        >>> UserTerm("../c++/lp-My rows.py", "holes").name
        'lp_My_rows.py:holes'
        """
        file = re.sub(r"[^\w.-]", "_", self.path.rpartition("/")[2])
        if file.lower().startswith(LINEAR):
            file = file.replace("-", "_", 1)
        return f"{file}:{self.function}"

    @property
    def copy_name(self) -> str:
        """The name of the file in which a run folder keeps the function's source."""
        if self.path == IN_PYTHON:
            return self.function + FUNCTION_SUFFIX
        return self.name.rpartition(":")[0]

    def looked_for_in(self, folder: Path) -> Self:
        """The same term with the path within this folder, if the file is there."""
        if self.path.startswith("~") or not _is_file(folder, self.path):
            return self
        return self._replace(path=str(folder / self.path))

    def read_source(self) -> bytes:
        """Read the file. Refuse it if it is not Python, or clearly lacks the function."""
        if self.path == IN_PYTHON:
            raise InputError(f"{self.name} was a function in Python; only lstui.solve can run it")
        path = Path(os.path.expanduser(self.path))  # noqa: PTH111 (Path's own raises)
        try:
            if path.exists() and not path.is_file():
                raise InputError(f"{self.path}: not a file")
            source = path.read_bytes()
        except FileNotFoundError:
            hint = did_you_mean(path.name, [file.name for file in path.parent.glob("*.py")])
            raise InputError(f"{self.path}: no such file{hint}") from None
        except OSError as error:
            raise InputError(describe_os_error(error)) from None
        except ValueError:
            raise InputError(f"{self.path}: not a file name") from None
        functions, other_names = _names_in(source, self.path)
        if not {self.function, "*"} & {*functions, *other_names}:
            hint = did_you_mean(self.function, functions)
            if functions and not hint:
                hint = f"; choose from {', '.join(functions)}"
            raise InputError(f"{self.path} has no function '{self.function}'{hint}")
        return source


def is_user_term(text: str) -> bool:
    """Whether a term is meant as a user's function, even if it is not written correctly."""
    return ":" in text or text.lower().endswith(".py")


def split_unescaped(text: str, separator: str) -> list[str]:
    """Split the text at each separator that has no backslash before it."""
    return re.split(rf"(?<!\\){re.escape(separator)}", text)


def refuse_unescaped_file(text: str, folder: Path) -> None:
    """If the text names a file that has a separator in its path, say how to write that."""
    starts = [0, *(match.end() for match in re.finditer(f"[{SEPARATORS}]|{LINEAR}", text))]
    for end in re.finditer(r"\.py:(\w+)", text):
        for start in starts:
            term = UserTerm(text[start : end.start()] + ".py", end[1])
            is_misread = start < end.start() and term.text != text[start : end.end()]
            if is_misread and _is_file(folder, term.path):
                raise InputError(f"the path {term.path} would be misread; write '{term.text}'")


def _is_file(folder: Path, path: str) -> bool:
    return os.path.isfile(folder / os.path.expanduser(path))  # noqa: PTH111, PTH113 (never raise)


@lru_cache(maxsize=16)
def _names_in(source: bytes, path: str) -> tuple[list[str], set[str]]:
    """The functions at the top of a file, and all names that it may bind in any other way."""
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(source)
    except SyntaxError as error:
        place = f"{path}, line {error.lineno}" if error.lineno else path
        raise InputError(f"{place}: not Python: {error.msg}") from None
    except (ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"{path}: not Python: {error}") from None
    names = set()
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
    return [node.name for node in module.body if isinstance(node, ast.FunctionDef)], names
