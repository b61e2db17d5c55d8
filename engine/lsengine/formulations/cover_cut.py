"""The rows of a clique cover, and of the cliques that an LP cutting-plane method adds to it."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Floats, Words
from lsengine.combinatorics.heuristic.greedy_cliques import greedy_cliques
from lsengine.combinatorics.heuristic.sparse_cliques import sparse_greedy_cliques
from lsengine.combinatorics.neighbour_lists import is_large
from lsengine.formulations.cliques import CLIQUE, cover_rows, set_packing_rows
from lsengine.formulations.context import FormulationContext
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, Rows
from lsengine.solvers.lp.pdhg import PdhgSolver
from lsengine.threads import parallel_map
from lsengine.tuning.formulations import FORMULATIONS


def cover_cut_rows(graph: Graph, context: FormulationContext) -> Rows:
    """Solve the LP over the cliques so far roughly, add those that it violates, and repeat.

    Those that the last solution nearly fills are added too, as their products are often violated.
    """
    budget, random = context.budget, np.random.default_rng(0)
    rows = cover_rows(graph, context)
    degree = min(2 * graph.m / max(graph.n, 1), FORMULATIONS.degree_for_most_clique_rounds)
    most_rounds = math.ceil(FORMULATIONS.clique_rounds * math.sqrt(degree))
    keys = random.integers(2**64, size=graph.n, dtype=np.uint64)

    def with_cliques(rows: Rows, point: Floats, least_weight: float) -> Rows:
        search = partial(_heavy_cliques, graph, point, least_weight)
        found = parallel_map(search, random.spawn(math.ceil(most_rounds / 2)), budget)
        return _without_repeats(Rows.stack([rows, *found]), keys)

    solver = PdhgSolver(graph.weights, rows)
    for done in range(most_rounds):
        context.report_steps(done, most_rounds)
        solver.advance(FORMULATIONS.iterations_per_clique_round, budget)
        count = len(rows)
        rows = with_cliques(rows, solver.point, FORMULATIONS.violated_clique)
        if len(rows) == count:
            break
        earlier, solver = solver, PdhgSolver(graph.weights, rows)
        solver.start_from(earlier)
    rows = with_cliques(rows, solver.point, FORMULATIONS.nearly_tight_clique)
    if budget.spent():
        note = "the search for cliques was cut short; the bound is proven but may be weaker"
        return replace(rows, report=BuildReport(cut_short=True, notes=(note,)))
    return rows


def _heavy_cliques(
    graph: Graph, point: Floats, least_weight: float, random: np.random.Generator
) -> Rows:
    """One pass of greedy cliques. With a dense matrix it can look ahead, and finds heavier ones."""
    if is_large(graph):
        cliques = sparse_greedy_cliques(graph, point, least_weight, random)
        return set_packing_rows(CLIQUE, graph.n, *cliques)
    members = csr_array(greedy_cliques(graph.adjacency, point, least_weight, random))
    return set_packing_rows(CLIQUE, graph.n, members.indptr, members.indices)


def _without_repeats(rows: Rows, keys: Words) -> Rows:
    """Rows are told apart by the sum of their vertices' random keys. A collision would lose one."""
    sums = np.add.reduceat(keys[rows.matrix.indices], rows.matrix.indptr[:-1])
    return rows.take(np.sort(np.unique(sums, return_index=True)[1]))
