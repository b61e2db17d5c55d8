"""The rows of a clique cover, and of the cliques that an LP cutting-plane method adds to it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from lsengine.arrays import Floats, Words
from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.greedy_cliques import greedy_cliques
from lsengine.combinatorics.heuristic.sparse_cliques import sparse_greedy_cliques
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.formulations.cliques import CLIQUE, cover_rows, rows_of_cliques, set_packing_rows
from lsengine.formulations.context import FormulationContext
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, Rows
from lsengine.solvers.lp.projected_gradient import ProjectedGradientSolver
from lsengine.threads import parallel_map
from lsengine.tuning.formulations import FORMULATIONS, LARGE_GRAPHS

# It takes a point and a weight, and returns cliques that are heavier than that at the point. None
# of them is in the cover, or has been returned before.
Separator = Callable[[Floats, float], Rows]


def cover_cut_rows(graph: Graph, context: FormulationContext) -> Rows:
    """Solve the LP over the cliques so far, add those that its solution violates, and repeat.

    Those that the last solution nearly fills are added too, as their products are often violated.
    """
    cover = cover_rows(graph, context)
    solver = ProjectedGradientSolver(graph.weights, cover)
    if is_large(graph):
        separate = _sparse_separator(graph, cover, context.budget)
        most_rounds = LARGE_GRAPHS.most_clique_rounds
    else:
        separate = _dense_separator(graph, cover, context.budget)
        most_rounds = FORMULATIONS.most_clique_rounds

    for done in range(most_rounds):
        context.report_steps(done, most_rounds)
        point = solver.solve(context.budget)
        violated = separate(point, FORMULATIONS.violated_clique)
        solver.add_rows(violated)
        if not len(violated):
            break
    solver.add_rows(separate(point, FORMULATIONS.nearly_tight_clique))
    if context.budget.spent():
        note = "the search for cliques was cut short; the bound is proven but may be weaker"
        return replace(solver.rows, report=BuildReport(cut_short=True, notes=(note,)))
    return solver.rows


def _dense_separator(graph: Graph, cover: Rows, budget: Budget) -> Separator:
    random = np.random.default_rng(0)
    members = cover.matrix.indices.astype(np.int64)
    known = {clique.tobytes() for clique in np.split(members, cover.matrix.indptr[1:-1])}

    def separate(point: Floats, least_weight: float) -> Rows:
        search = partial(greedy_cliques, graph.adjacency, point, least_weight)
        passes = parallel_map(search, random.spawn(FORMULATIONS.clique_passes), budget)
        found = (np.flatnonzero(row) for cliques in passes for row in cliques)
        new = []
        for clique in found:
            if clique.tobytes() not in known:
                known.add(clique.tobytes())
                new.append(clique.tolist())
        return rows_of_cliques(graph.n, new)

    return separate


def _sparse_separator(graph: Graph, cover: Rows, budget: Budget) -> Separator:
    """It tells cliques apart by a sum of random keys. A collision would only lose a clique."""
    random = np.random.default_rng(0)
    keys = random.integers(2**64, size=graph.n, dtype=np.uint64)

    def hashes(rows: Rows) -> Words:
        return np.add.reduceat(keys[rows.matrix.indices], rows.matrix.indptr[:-1])

    known = hashes(cover)

    def separate(point: Floats, least_weight: float) -> Rows:
        nonlocal known
        search = partial(sparse_greedy_cliques, graph, point, least_weight)
        passes = parallel_map(search, random.spawn(LARGE_GRAPHS.clique_passes), budget)
        parts = [set_packing_rows(CLIQUE, graph.n, *cliques) for cliques in passes]
        found = Rows.stack([Rows.none(graph.n), *parts])
        known_count = len(known)
        known, first_places = np.unique(np.append(known, hashes(found)), return_index=True)
        return found.take(first_places[first_places >= known_count] - known_count)

    return separate
