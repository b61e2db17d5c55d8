"""The numbers of vertices and edges that a list of edges may have above it."""

import re
from typing import NamedTuple

import numpy as np

from lsengine.arrays import Integers
from lstui.inputs.formats.graph_builder import sorted_distinct
from lstui.inputs.formats.tables.cells import all_counts, whole_number
from lstui.inputs.formats.tables.table import AmbiguousError, Table
from lstui.inputs.formats.tables.vertices import span

DECLARED = r"\b(?:{})[\s,;]?[:=][\s,;]{{0,9}}(\d{{1,18}})(?![.,]?\d)"
# KONECT's comment has m, n and n, and that of Network Repository n, n and m.
THREE_COUNTS = re.compile(r"%\W*(\d{1,18})\W+(\d{1,18})\W+(\d{1,18})\W*")


class Counts(NamedTuple):
    """The declared numbers of vertices and edges, and their line."""

    n: int | None = None
    m: int | None = None
    line: int = 0


def is_two_sided(table: Table) -> bool:
    """Whether each column numbers its own vertices, as in KONECT's bipartite graphs."""
    return any(re.match(r"%\W*bip\b", text.lower()) for _, text in table.remarks[:3])


def counts_in_remarks(table: Table) -> Counts:
    """Read SNAP's `# Nodes: N Edges: M`, or a comment of three numbers."""
    counts = Counts()
    for line, text in table.remarks[:20]:
        if n := re.search(DECLARED.format("nodes|vertices"), text.lower()):
            counts = counts._replace(n=int(n[1]), line=line)
        if m := re.search(DECLARED.format("edges"), text.lower()):
            counts = counts._replace(m=int(m[1]), line=line)
        if line < table.lines[0] and (three := THREE_COUNTS.fullmatch(text)):
            first, second, third = map(int, three.groups())
            if is_two_sided(table):
                counts = Counts(second + third, first, line)
            elif second in (first, third):
                counts = Counts(second, third if first == second else first, line)
    return counts


def below_counts(table: Table) -> tuple[Table, Counts | None]:
    """Take off `N`, `N M` or `N N M` where they are not as long as an edge, or N above M."""
    cells = table.row(0)
    if cells[2:3] in (["u"], ["d"], ["U"], ["D"]) and len(cells) > 3:  # as Graphs.jl writes
        cells = [cells[0], *cells[:2]]
    is_square = len(cells) == 3 and cells[0] == cells[1]
    if len(table) < 2 or not (all_counts(cells) and all(cells)):
        return table, None
    is_as_long = len(cells) == len(table.row(1)) > 1
    if is_square and (not is_as_long or cells[2] == str(len(table) - 1)):
        cells = cells[1:]
    elif is_as_long or len(cells) > 2:
        return table, None
    rows = 1
    if len(cells) == len(table.row(1)) == 1 and whole_number(table.row(1)[0]) is not None:
        cells.append(str(whole_number(table.row(1)[0])))
        rows = 2
    line = int(table.lines[0])
    m = table.document.count(line, cells[1]) if cells[1:] else None
    return table.below(rows), Counts(table.document.vertex_count(line, cells[0]), m, line)


def may_be_counts(pairs: Integers) -> bool:
    """Whether the first pair, of two numbers, comes near enough to counting the others."""
    n, m = map(int, pairs[0])
    rest = pairs[1:]
    rows = len(rest)
    if rest.min(initial=0) < 0:  # the vertices have names
        return not np.isin(pairs[0], rest).any()
    top = int(rest.max(initial=0))
    if m == rows:
        return rows > 3 or n >= len(sorted_distinct(rest))
    is_apart = min(n, m) >= top and (max(n, m) > top + 1 or n == m)
    is_cut_off = n >= top and rows < m <= n * (n - 1)
    has_more = n + 1 < m < rows and span(rest[:m]) <= n
    return rows > 0 and (is_apart or is_cut_off or has_more or _are_several_graphs(pairs))


def _are_several_graphs(pairs: Integers) -> bool:
    """Whether the pairs are counts and that many edges, again and again."""
    start = 0
    while start < len(pairs):
        n, m = pairs[start].tolist()
        if m < 2 or span(pairs[start + 1 : start + 1 + m]) > n:
            return False
        start += 1 + m
    return start == len(pairs)


def are_counts(pairs: Integers) -> bool:
    """Whether the first pair counts the others, and as an edge would be a loop or leave a gap."""
    n, m = map(int, pairs[0])
    rest = pairs[1:]
    if rest.min(initial=0) < 0:
        return m == len(rest) and n >= len(sorted_distinct(rest))
    is_only_loop = n == m and bool((rest[:, 0] != rest[:, 1]).all())
    return span(rest) <= n and m in (len(rest), len(rest) / 2) and (m > n + 1 or is_only_loop)


def check_no_vertex_rows(table: Table, above: Counts | None) -> None:
    """Refuse a table that has a row for each of its n vertices between the counts and the edges."""
    if above is None and table.widths[0] == 2 and table.codes(0).sum() == len(table) - 1:
        above = Counts(*table.codes(0).tolist())
        table = table.below(1)
    if above is None or not above.n or above.m == len(table) or not 2 < above.n < len(table):
        return
    n = above.n
    firsts = table.column(0)[:n]
    is_numbered = np.array_equal(firsts - firsts[:1], np.arange(n)) and firsts[0] in (0, 1)
    if is_numbered or (table.widths[:n] == 1).all():
        cause = (
            f"the next {n} rows, one for each vertex, may be no edges; "
            "if they are weights, put them in a file of their own for --weights"
        )
        skipping = {"skip_rows": int(table.lines[n - 1]), "vertices": n}
        raise AmbiguousError(table.error(0, cause), skipping)
