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
    for span, batch in rows.batches(rows.numbers):
        _check_numbers_and_centres(graph, batch)
        for pairs in batch.pairs(batch.is_of("edge", "clique")):
            _check_joined(graph, batch, pairs, "it is no clique")
        context.on_progress(span.stop, len(rows.rhs))
    for row in np.flatnonzero(rows.is_of("odd-hole")).tolist():
        _check_odd_hole(graph, rows, row)
    sizes = np.where(rows.is_of(*NODAL), rows.lengths - 1, rows.lengths)
    hard = np.flatnonzero((rows.is_of("rank", *NODAL) & (sizes > rows.rhs)) | rows.is_of("user"))
    if len(hard):
        prove(graph, _claims(graph, rows, hard, context), len(hard), context)


def _check_numbers_and_centres(graph: Graph, rows: Rows) -> None:
    """Reduce every row but a user's to the form x(U) ≤ r, with a whole r ≥ 0.

    The nodal row x(U) + r x_i ≤ r follows from that if U has only neighbours of its centre i.
    A near-clique needs no more, as any set will do. With s = x(U), the slack of its cut, with the
    terms for the pairs, is s(s - 1)/2 or (s - 1)(s - 2)/2. Neither is negative at an integer.
    """
    owners, rhs = rows.owners(), rows.rhs
    is_users, is_nodal = rows.is_of("user"), rows.is_of(*NODAL)
    is_wrong = (rhs < 0) | ((rhs != np.rint(rhs)) & ~is_users)
    rows.refuse(np.flatnonzero(is_wrong), "its right-hand side is negative or not whole")
    is_centre = is_nodal[owners] & (rows.vertices == rows.centres[owners])
    lacks_centre = is_nodal.copy()
    lacks_centre[owners[is_centre & (rows.coefficients == rhs[owners])]] = False
    rows.refuse(np.flatnonzero(lacks_centre), "its centre's coefficient is not its rhs")
    is_wrong = (rows.coefficients != 1) & ~is_centre & ~is_users[owners]
    rows.refuse(owners[is_wrong], "a coefficient is not 1")
    is_wrong = rows.is_of("edge", "clique", NEAR_CLIQUE) & (rhs != 1)
    rows.refuse(np.flatnonzero(is_wrong), "its right-hand side is not 1")
    is_wrong = rows.is_of("edge") & (rows.lengths != 2)
    rows.refuse(np.flatnonzero(is_wrong), "it does not have two vertices")
    others = np.flatnonzero(is_nodal[owners] & ~is_centre)
    centres = rows.centres[owners[others]]
    _check_joined(graph, rows, (owners[others], centres, rows.vertices[others]), "it is not nodal")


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
