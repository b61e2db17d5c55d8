"""The LP over a graph's cliques, as the first bound of a semidefinite relaxation.

Clique rows follow from Y ⪰ 0, so this bound is never below the relaxation's value. On a nearly
perfect graph it meets the weight of a stable set, which ends the run. Those are the graphs on which
the semidefinite program is most degenerate.
"""

from dataclasses import replace

from lsengine.driver.graph_lp import greedy_bounds, solve_graph_lp
from lsengine.driver.progress import Observer, RunState
from lsengine.formulations.context import FormulationContext
from lsengine.model.graph import Graph
from lsengine.proof.linear import trivial_linear_certificate
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from lsengine.solvers.graph_solver import low_rank_pays
from lsengine.tuning.driver import PARTS


def clique_bound_is_promising(graph: Graph, settings: Settings) -> bool:
    """Whether the graph is large and sparse, and greedy bounds already lie close together."""
    if graph.n < PARTS.fewest_vertices_for_cliques:
        return False
    if not low_rank_pays(graph.n, graph.m, settings.tol):
        return False
    certificate, solution = greedy_bounds(graph)
    return certificate.bound <= PARTS.largest_greedy_ratio * solution.value


def prove_clique_bound(graph: Graph, context: FormulationContext, observe: Observer) -> None:
    """Show the observer the LP's bounds and stable sets.

    The LP's rows, iterations and estimate are not shown, as they are not the relaxation's.
    """
    shown = RunState(trivial_linear_certificate(graph.weights))

    def show_bounds(state: RunState) -> None:
        shown.certificate = state.certificate
        shown.incumbent = state.incumbent
        shown.solve_seconds = state.build_seconds + state.solve_seconds
        shown.incumbent_seconds = state.incumbent_seconds
        observe(shown)

    cliques = RELAXATIONS["lp-clique"].row_sources().formulations
    brief = replace(context, budget=context.budget.share(PARTS.clique_share))
    solve_graph_lp(graph, cliques, brief, show_bounds)
