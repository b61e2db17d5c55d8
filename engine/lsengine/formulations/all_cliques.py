"""A row for every maximal clique, where these are few enough to list."""

from dataclasses import replace

import networkx

from lsengine.budget import Budget
from lsengine.combinatorics.exact.maximal_cliques import sparse_maximal_cliques
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.formulations.cliques import CLIQUE, cover_rows, rows_of_cliques, set_packing_rows
from lsengine.formulations.context import FormulationContext
from lsengine.formulations.cover_cut import cover_cut_rows
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, Rows
from lsengine.tuning.formulations import FORMULATIONS


def maximal_clique_rows(graph: Graph, context: FormulationContext) -> Rows:
    """The rows of all maximal cliques or, if these are too many, those of a smaller formulation.

    That is `cover` if a search will add to it. In an LP bound or an export it is `cover-cut`.
    """
    count, listed = _list_cliques(graph, context)
    if listed is not None:
        note = f"all {count} maximal cliques were enumerated"
        return replace(listed, report=BuildReport(notes=(note,), all_cliques=True))
    if context.has_search:
        return cover_rows(graph, context)

    rows = cover_cut_rows(graph, context)
    note = (
        f"gave up listing the maximal cliques after {count}, and took those of cover-cut; "
        "the bound is proven but may be above that of all cliques"
    )
    report = replace(rows.report, cut_short=True, notes=(note, *rows.report.notes))
    return replace(rows, report=report)


def _list_cliques(graph: Graph, context: FormulationContext) -> tuple[int, Rows | None]:
    """How many maximal cliques were listed, and their rows if these are all."""
    if is_large(graph) and not context.has_search:
        starts, members, is_complete = sparse_maximal_cliques(graph, context.budget)
        rows = set_packing_rows(CLIQUE, graph.n, starts, members) if is_complete else None
        return len(starts) - 1, rows

    limit = FORMULATIONS.most_listed_cliques
    if context.has_search:
        limit = FORMULATIONS.most_cliques_before_search
    cliques, is_complete = _maximal_cliques(graph, limit, context.budget)
    rows = rows_of_cliques(graph.n, sorted(cliques)) if is_complete else None
    return len(cliques), rows


def _maximal_cliques(graph: Graph, limit: int, budget: Budget) -> tuple[list[list[int]], bool]:
    """Maximal cliques of two or more vertices, up to the limits, and whether these are all."""
    cliques: list[list[int]] = []
    operations = 0
    copy, edges = networkx.Graph(), graph.edges()
    for start in range(0, len(edges), FORMULATIONS.edges_per_slice):
        if start and budget.spent():
            return cliques, False
        copy.add_edges_from(edges[start : start + FORMULATIONS.edges_per_slice].tolist())
    for clique in networkx.find_cliques(copy):
        cliques.append(sorted(clique))
        operations += graph.n * len(clique)
        too_many = operations > FORMULATIONS.most_clique_operations or len(cliques) > limit
        if too_many or budget.spent():
            return cliques, False
    return cliques, True
