"""The rule by which a table is read: a plain layout must account for all of it.

If none does, or two do and differ, the message shows the first rows and the options that settle it.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from lstui.errors import InputError
from lstui.inputs.format_names import format_of_extension
from lstui.inputs.formats.document import HEAD_BYTES, Document, quoted
from lstui.inputs.formats.tables import edges, lists, matrix, metis
from lstui.inputs.formats.tables.splitting import BLANKS, WHOLE, split
from lstui.inputs.formats.tables.table import SAMPLE_ROWS, AmbiguousError, Table
from lstui.inputs.formats.tables.titles import below_titles
from lstui.inputs.instance import Instance
from lstui.inputs.options import NAMED, TooLargeError

LAYOUTS: dict[str, Callable[[Table], Instance]] = {
    "edgelist": edges.read,
    "matrix": matrix.read,
    "adjlist": lists.read,
    "metis": metis.read,
    "lgl": lists.read_lgl,
    "sif": lists.read_sif,
}
# These check their rows against each other, and so seldom fit by chance.
SELF_CHECKING = ("matrix", "metis", "adjlist")
# The ways out of a suspected fault, which only overrule the suspicion.
OVERRULING = (({"vertices": NAMED},), (lists.AS_THEY_STAND,))
SHOWN_ROWS = 3

Choice = dict[str, Any]


def read_text(document: Document) -> Instance:
    """Read a table of text, unless blanks part its rows as well as its separator does."""
    table = split(document, has_edge_weights=not document.options.columns)
    instance = read_table(table)
    rows = islice(below_titles(table).rows(), SAMPLE_ROWS)
    has_blanks = any(" " in re.sub(WHOLE, "", cell) for _, cells in rows for cell in cells)
    is_clear = instance.file_format == "matrix" or document.head.lstrip().startswith('"')
    if table.separator in (",", ";", "|") and has_blanks and not is_clear:
        start = replace(document, data=document.data[:HEAD_BYTES])
        if isinstance(_attempt(_read, split(start, separator=BLANKS)), Instance):
            cause = f"blanks or '{table.separator}' may part the cells of {quoted(table.row(0))}"
            raise table.error(0, f"{cause}; put a tab between them")
    return instance


def read_table(table: Table) -> Instance:
    """Return the one graph that the table can be, or say why there is none or more than one."""
    if not len(table):
        raise table.document.error(0, "no graph here: it is empty, or all comments")
    try:
        return _read(table)
    except TooLargeError:
        raise
    except AmbiguousError as doubt:
        offers = [
            f"{_flags(choice)} (n = {instance.problem.n}, m = {instance.problem.m})"
            for choice, instance in _readings(table, {}, doubt)
        ]
        cause = f"{doubt}; give {' or '.join(offers[:4])}" if offers else str(doubt)
    except InputError as error:
        cause = str(error)
    rows = " / ".join(quoted(table.row(place)) for place in range(min(len(table), SHOWN_ROWS)))
    raise InputError(f"{cause}{'' if cause.endswith('?') else '.'} The first rows: {rows}")


def _read(table: Table) -> Instance:
    """Read the table in the layout that is asked for or declared, or in the only one that fits."""
    if not len(table):
        raise table.document.error(0, "no graph here: there is no row")
    hint = format_of_extension(table.document.extension)
    if name := _declared_layout(table, hint):
        return _in_layout(name, table)
    outcomes = {name: _attempt(_in_layout, name, table) for name in SELF_CHECKING}
    fitting = [name for name in SELF_CHECKING if _fits(outcomes[name])]
    # An edge list is no rival if it leaves columns over, nor where a matrix has a fault.
    is_matrix = matrix.is_like_matrix(table)
    is_narrow = all(len(list(filter(None, cells))) == 2 for cells in table.sample)
    if is_narrow or not (fitting or is_matrix):
        outcomes["edgelist"] = edge_list = _attempt(_in_layout, "edgelist", table)
        if isinstance(edge_list, Instance) or (fitting and _fits(edge_list) and table.is_even):
            fitting.append("edgelist")
    likeliest = _likeliest(table, hint, is_matrix)
    if hint in fitting or (hint == likeliest == "metis" and "edgelist" not in fitting):
        fitting = [name for name in fitting if name == hint]
    if len(fitting) > 1 and not _are_same([outcomes[name] for name in fitting]):
        error = table.document.error(0, f"the rows may be those of {' or of '.join(fitting)}")
        raise AmbiguousError(error, *({"input_format": name} for name in fitting))
    outcome = outcomes[fitting[0] if fitting else likeliest]
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _declared_layout(table: Table, hint: str | None) -> str | None:
    """Return the layout that the options, the extension or the rows' own marks call for."""
    options = table.document.options
    if options.input_format in LAYOUTS:
        return options.input_format
    if options.columns:
        return "edgelist"
    if hint in ("lgl", "sif", "adjlist"):
        return hint
    if lists.are_declared(table):
        return "adjlist"
    return "lgl" if lists.is_lgl(table) else None


def _likeliest(table: Table, hint: str | None, is_matrix: bool) -> str:
    """Name the layout whose fault is most likely the true one, where none fits."""
    table = below_titles(table, has_columns=False)
    first = table.row(0)
    is_ragged = not table.without_empty_cells().below(1).is_even
    is_ragged |= len(first) > len(table.sample[-1])
    is_counted = re.fullmatch(r"\d+ \d+( [01]{1,3}( \d+)?)?", " ".join(first))
    has_few_rows = is_counted and len(table) - 1 <= int(first[0][:18])
    if has_few_rows and (hint == "metis" or (is_ragged and not is_matrix)):
        return "metis"
    is_square = len(first) > matrix.NARROW and abs(len(table) - len(first)) < 2
    return "matrix" if is_matrix or is_square or hint == "matrix" else "edgelist"


def _in_layout(name: str, table: Table) -> Instance:
    return replace(LAYOUTS[name](table), file_format=name)


def _attempt(read: Callable[..., Instance], *arguments: Any) -> Instance | InputError:
    """Return what is read, or else the error."""
    try:
        return read(*arguments)
    except InputError as error:
        return error


def _fits(outcome: Instance | InputError) -> bool:
    """Whether a layout accounts for the table, if need be in more than one way."""
    return isinstance(outcome, Instance | AmbiguousError)


def _are_same(outcomes: list[Instance | InputError]) -> bool:
    graphs = [one for one in outcomes if isinstance(one, Instance)]
    if len(graphs) < len(outcomes) or len({(one.problem.n, one.problem.m) for one in graphs}) > 1:
        return False
    return len({one.sha256 for one in graphs}) == 1


def _readings(
    table: Table, made: Choice, doubt: AmbiguousError
) -> Iterator[tuple[Choice, Instance]]:
    """Yield each graph to which the ways out of a doubt lead, with the options that it takes."""
    for choice in (made | one for one in doubt.choices if not one.keys() <= made.keys()):
        outcome = _attempt(lambda one: _read(table.with_options(**one)), choice)
        if isinstance(outcome, Instance):
            yield choice, outcome
        # A suspected fault is a sign that this choice is wrong.
        elif isinstance(outcome, AmbiguousError) and outcome.choices not in OVERRULING:
            yield from _readings(table, choice, outcome)


def _flags(choice: Choice) -> str:
    """Write options as they are typed.

    >>> _flags({"skip_rows": 2, "header": False})
    '--skip-rows 2 --no-header'
    """
    switches = {True: "--header", False: "--no-header"}
    return " ".join(
        switches[value] if key == "header" else f"--{key.replace('_', '-')} {value}"
        for key, value in choice.items()
    )
