"""A row for every maximal clique, where these are few enough to list."""

import sys
from dataclasses import replace

from lsengine.combinatorics.exact.maximal_cliques import maximal_cliques
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.formulations.cliques import CLIQUE, cover_rows, set_packing_rows
from lsengine.formulations.context import FormulationContext
from lsengine.formulations.cover_cut import cover_cut_rows
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, Rows
from lsengine.tuning.formulations import FORMULATIONS


def maximal_clique_rows(graph: Graph, context: FormulationContext) -> Rows:
    """The rows of all maximal cliques or, if these are too many, those of a smaller formulation.

    That is `cover` if a search will add to it. In an LP bound or an export it is `cover-cut`.
    """
    limit = sys.maxsize if is_large(graph) else FORMULATIONS.most_listed_cliques
    if context.has_search:
        limit = FORMULATIONS.most_cliques_before_search
    starts, members, is_complete = maximal_cliques(graph, limit, context.budget)
    count = len(starts) - 1
    if is_complete:
        listed = set_packing_rows(CLIQUE, graph.n, starts, members)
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
