"""Parsing JSON, and the lists, tuples, sets and dicts that Python prints. Nothing is executed."""

import ast
import json
import re
import warnings
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate
from typing import Any

from lstui.errors import InputError, shortened
from lstui.inputs.formats.detection import LITERAL_START
from lstui.inputs.formats.document import CUT_OFF, Document
from lstui.inputs.formats.literals.structures import graph_of
from lstui.inputs.instance import Instance

# The memory for each character, as JSON values and as Python's syntax tree.
JSON_BYTES = 40
PYTHON_BYTES = 400
STRING = re.compile(r""""(?:[^"\\\n]++|\\.)*+"?|'(?:[^'\\\n]++|\\.)*+'?|#.*""")
ONLY_NUMBERS = re.compile(r"(?:\w+ ?= ?)?(?:[\s\d\[\](){}.,;eE+-]|true|false)++", re.IGNORECASE)
# These calls stand for their last argument, as in EdgeView([...]) and np.int64(3).
WRAPPERS = re.compile(
    r"\w*view|array|matrix|\w*dict|(?:frozen)?set|list|tuple|(?:u?int|float|str_|bool_?)\d*"
)
# An assignment such as `n = 5` is no title.
START = re.compile(rf"{LITERAL_START}|^\w+ ?= ?\d+$", re.IGNORECASE | re.MULTILINE)
TRUTH = {"true": True, "false": False}


def read(document: Document) -> Instance:
    """Read the graph that the text describes. Its format is `json` if the text is valid JSON."""
    text, notes = document.below_title(START)
    value, name = parse_literal(document, text)
    instance = graph_of(document, value)
    return replace(instance, notes=(*notes, *instance.notes), file_format=name)


def parse_literal(document: Document, text: str) -> tuple[Any, str]:
    """Return the value of the text, and `json` or `python` for its language."""
    document.options.check_memory(JSON_BYTES * len(text), document.place, "so many values")
    brackets = re.sub(r"[^\[\](){}]++", "", STRING.sub("", text))
    depths = list(accumulate((1 if bracket in "[({" else -1 for bracket in brackets), initial=0))
    document.check_nesting(0, max(depths))
    try:
        return _json_value(document, text), "json"
    except json.JSONDecodeError as error:
        if depths[-1] > 0:
            raise document.error(0, f"a bracket is never closed; {CUT_OFF}") from None
        try:
            return _python_value(document, text), "python"
        except InputError:
            if not re.search(r'"\s*:', document.head):
                raise
            cause = (
                "a second value; keep one graph to a file" if "Extra" in error.msg else error.msg
            )
            raise document.error(error.lineno, f"bad JSON: {cause}") from None


def _json_value(document: Document, text: str) -> Any:
    try:
        return json.loads(
            text, parse_float=Decimal, object_pairs_hook=lambda pairs: _as_dict(document, pairs)
        )
    except (json.JSONDecodeError, InputError):
        raise
    except (ValueError, ArithmeticError):
        raise document.error(0, "a number has too many digits") from None


def _as_dict(document: Document, pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    """Make a dict, and refuse a repeated key, which would hide its first value."""
    result = {}
    for key, value in pairs:
        if key in result:
            raise document.error(0, f"the key '{shortened(str(key))}' stands twice in one dict")
        result[key] = value
    return result


def _python_value(document: Document, text: str) -> Any:
    """Evaluate one literal, a tuple on each line, or assignments, which make a dict."""
    document.options.check_memory(PYTHON_BYTES * len(text), document.place, "so many values")
    if "..." in STRING.sub("", text):
        raise document.error(0, "this was printed with entries left out")
    source = _as_python(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(source).body
    except SyntaxError as error:
        raise document.error(error.lineno or 0, f"bad Python: {error.msg[:80]}") from None
    except (ValueError, RecursionError, MemoryError):
        raise document.error(0, "bad Python: this is no plain list or dict") from None
    lines = source.encode().split(b"\n")
    values = []
    names = []
    for statement in statements:
        if not isinstance(statement, ast.Expr | ast.Assign):
            raise document.error(statement.lineno, "expected a list or a dict, and no other code")
        with document.library_errors("Python value"):
            values.append(_evaluate(document, lines, statement.value))
        if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
            names.append(statement.targets[0].id)
    if len(values) == 1:
        return values[0]
    if len(names) == len(values):
        return _as_dict(document, list(zip(names, values, strict=True)))
    if 1 < len({statement.lineno for statement in statements}) < len(statements):
        raise document.error(0, "semicolons make a table of these values, and not a list")
    for statement, value in zip(statements, values, strict=True):
        is_flat = isinstance(value, list) and not any(isinstance(v, list | tuple) for v in value)
        if names or not (isinstance(value, tuple) or is_flat):
            raise document.error(statement.lineno, "several values; keep one graph to a file")
    return values


def _as_python(text: str) -> str:
    """Rewrite what numpy, MATLAB and spreadsheets write in their own way, line for line."""
    text = re.sub(r"<class '\w+'>,", "", text)
    lines = [line.strip() for line in text.split("\n")]
    text = "\n".join("" if not line.strip(",;`") else line for line in lines)
    if ONLY_NUMBERS.fullmatch(text):
        if text.count("[") == 1 and ";" in text.rstrip(";\n") and "(" not in text:
            text = text.rstrip(";\n").replace("[", "[[").replace("]", "]]").replace(";", "],[")
        if "," not in text and "(" in text:
            text = text.replace(";", ",")
        if "," not in text.replace("],[", ""):
            text = re.sub(r"(?<=[\w.\]])(\s++)(?=[\w\[-])", r",\1", text)
    # Lines that end in a comma are the middle of one list.
    is_continued = re.match(r"\s*\(.*\),\n", text)
    return f"[{text}\n]" if is_continued else text


def _evaluate(document: Document, lines: list[bytes], node: ast.expr) -> Any:
    """Return a literal's value. A set becomes a list, and a bare word a string."""
    match node:
        case ast.Constant(value=float()):  # with all its digits, as a weight is checked by them
            return Decimal(lines[node.lineno - 1][node.col_offset : node.end_col_offset].decode())
        case ast.Constant(value=int() | str() | None as value):
            return value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float())):
            value = _evaluate(document, lines, node.operand)
            return value.copy_negate() if isinstance(value, Decimal) else -value
        case ast.Name(id=word):
            return TRUTH.get(word.lower(), word)
        case ast.Tuple(elts=items):
            return tuple(_evaluate(document, lines, item) for item in items)
        case ast.List(elts=items) | ast.Set(elts=items):
            return [_evaluate(document, lines, item) for item in items]
        case ast.Dict(keys=keys, values=values) if None not in keys:
            parts = [
                [_evaluate(document, lines, one) for one in part if one] for part in (keys, values)
            ]
            return _as_dict(document, list(zip(*parts, strict=True)))
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name), args=arguments):
            if WRAPPERS.fullmatch(name.lower()):
                return _evaluate(document, lines, arguments[-1]) if arguments else []
    raise document.error(node.lineno, "expected a list, a tuple, a dict, a number or a string")
