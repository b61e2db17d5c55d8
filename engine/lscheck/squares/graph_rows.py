"""Checking that rows hold for every stable set of a graph. Below, x(U) is the sum of x over U."""

from collections.abc import Iterator

import numpy as np

from lscheck.arrays import Array
from lscheck.context import Context
from lscheck.errors import Refuted, require
from lscheck.graph import Graph
from lscheck.searches.claims import Claims, one_claim, prove
from lscheck.squares.rows import NEAR_CLIQUE, Rows

NODAL = ("nodal", "nodal-pair")
GRAPH_FAMILIES = ("edge", "clique", NEAR_CLIQUE, "odd-hole", "rank", *NODAL, "user")

# The check of a row may make its adjacency matrix, which for this many vertices has 400 MB.
LARGEST_SUBGRAPH = 20_000


def check_graph_rows(graph: Graph, rows: Rows, context: Context) -> None:
    """Raise `Refuted` if a row is not valid by the rule of its family."""
    _check_numbers(graph, rows)
    cliques = np.flatnonzero(rows.is_of("edge", "clique"))
    for owners, first, second in rows.pairs(cliques):
        _check_joined(graph, rows, (cliques[owners], first, second), "it is no clique")
    for row in np.flatnonzero(rows.is_of("odd-hole")).tolist():
        _check_odd_hole(graph, rows, row)
    sizes = np.diff(rows.starts) - np.where(rows.is_of(*NODAL), 1, 0)
    hard = np.flatnonzero((rows.is_of("rank", *NODAL) & (sizes > rows.rhs)) | rows.is_of("user"))
    if len(hard):
        prove(graph, _claims(graph, rows, hard, context), len(hard), context)


def _check_numbers(graph: Graph, rows: Rows) -> None:
    """Reduce every row but a user's to the form x(U) ≤ r, with a whole r ≥ 0.

    A near-clique needs no more, as any set will do. With s = x(U), the slack of its cut, with the
    terms for the pairs, is s(s - 1)/2 or (s - 1)(s - 2)/2. Neither is negative at an integer.
    """
    rhs, lengths = rows.rhs, np.diff(rows.starts)
    owners = np.arange(len(rhs)).repeat(lengths)
    is_users, is_nodal = rows.is_of("user"), rows.is_of(*NODAL)
    is_whole = rhs == np.rint(rhs)
    rows.refuse((rhs < 0) | ~(is_whole | is_users), "its right-hand side is negative or not whole")
    is_clique = rows.is_of("edge", "clique", NEAR_CLIQUE)
    rows.refuse(is_clique & (rhs != 1), "its right-hand side is not 1")
    rows.refuse(rows.is_of("edge") & (lengths != 2), "it does not have two vertices")
    may_differ = is_users[owners]
    if is_nodal.any():
        may_differ |= _checked_centres(graph, rows, owners, is_nodal)
    for row in owners[(rows.coefficients != 1) & ~may_differ][:1]:
        raise Refuted(rows.fault(row, "a coefficient is not 1"))


def _checked_centres(graph: Graph, rows: Rows, owners: Array, is_nodal: Array) -> Array:
    """Return for each entry whether it is the centre i of a nodal row x(U) + r x_i ≤ r.

    That row follows from x(U) ≤ r if U has only neighbours of i.
    """
    is_centre: Array = is_nodal[owners] & (rows.vertices == rows.centres[owners])
    lacks_centre = is_nodal.copy()
    lacks_centre[owners[is_centre & (rows.coefficients == rows.rhs[owners])]] = False
    rows.refuse(lacks_centre, "its centre's coefficient is not its rhs")
    others = is_nodal[owners] & ~is_centre
    pairs = (owners[others], rows.centres[owners[others]], rows.vertices[others])
    _check_joined(graph, rows, pairs, "it is not nodal")
    return is_centre


def _check_joined(graph: Graph, rows: Rows, pairs: tuple[Array, ...], reason: str) -> None:
    owners, first, second = pairs
    for pair in np.flatnonzero(~graph.joined(first, second))[:1]:
        ends = " and ".join(graph.names([first[pair], second[pair]]))
        raise Refuted(rows.fault(owners[pair], f"{reason}, as {ends} are not joined"))


def _check_odd_hole(graph: Graph, rows: Rows, row: int) -> None:
    """If each vertex has two neighbours in U, those edges' rows add up to 2 x(U) ≤ |U|."""
    vertices, _ = _positive_terms(rows, row)
    is_cycle = not len(vertices) or (graph.adjacency(vertices).sum(axis=1) == 2).all()
    require(is_cycle, rows.fault(row, "it is not a cycle without chords"))
    require(rows.rhs[row] >= len(vertices) // 2, rows.fault(row, "its rhs is too small"))


def _claims(graph: Graph, rows: Rows, chosen: Array, context: Context) -> Iterator[Claims]:
    """A subset of a stable set is stable, so only the terms with h_i > 0 need be searched."""
    for row in chosen.tolist():
        vertices, weights = _positive_terms(rows, row)
        if len(vertices):
            failure = rows.fault(row, "its rhs is too small, as {} is stable")
            yield one_claim(graph, vertices, weights, rows.rhs[row], failure, context)


def _positive_terms(rows: Rows, row: int) -> tuple[Array, Array]:
    """Return the vertices whose coefficients are positive, and these, without a nodal centre."""
    span = slice(rows.starts[row], rows.starts[row + 1])
    vertices, coefficients = rows.vertices[span], rows.coefficients[span]
    counts = coefficients > 0
    if rows.families[rows.family[row]] in NODAL:
        counts &= vertices != rows.centres[row]
    require(counts.sum() <= LARGEST_SUBGRAPH, rows.fault(row, "it has too many vertices to check"))
    return vertices[counts], coefficients[counts]
