"""Clique rows: Σ_{i ∈ C} x_i ≤ 1, for cliques C that together cover all edges."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Integers
from lsengine.combinatorics.heuristic.covers import clique_cover
from lsengine.combinatorics.heuristic.sparse_cliques import sparse_clique_cover
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.formulations.context import FormulationContext
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, Family, Rows

CLIQUE = Family("clique", ("clq1", "clq1", "clq2"), ("clq3", "clq3", "clq4"))


def cover_rows(graph: Graph, context: FormulationContext) -> Rows:
    """The rows of a greedy cover of the edges by maximal cliques."""
    return _edge_cover_rows(graph, context, disjoint=False)


def partition_rows(graph: Graph, context: FormulationContext) -> Rows:
    """The rows of a greedy cover of the edges by cliques that share no edge."""
    return _edge_cover_rows(graph, context, disjoint=True)


def _edge_cover_rows(graph: Graph, context: FormulationContext, *, disjoint: bool) -> Rows:
    if is_large(graph):
        starts, members, leftover = sparse_clique_cover(graph, context.budget, disjoint=disjoint)
    else:
        starts, members, leftover = clique_cover(graph.adjacency, context.budget, disjoint=disjoint)
    rows = set_packing_rows(CLIQUE, graph.n, starts, members)
    if not leftover:
        return rows
    note = (
        f"the cover by cliques was cut short, with {leftover} edges to go; "
        "the bound is proven but may be weaker"
    )
    return replace(rows, report=BuildReport(cut_short=True, notes=(note,)))


def set_packing_rows(family: Family, n: int, starts: Integers, members: Integers) -> Rows:
    """The rows x(C_k) ≤ 1, where C_k is `members[starts[k] : starts[k + 1]]`."""
    count = len(starts) - 1
    # scipy keeps 32-bit indices, which take half the memory, only if both arrays have them.
    indices = (members.astype(np.int32), starts.astype(np.int32))
    matrix = csr_array((np.ones(len(members)), *indices), shape=(count, n))
    return Rows.of(family, matrix, np.ones(count))
