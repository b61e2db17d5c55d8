"""Nodal rows: Σ_{k ∈ Γ(i)} x_k + r_i x_i ≤ r_i, where Γ(i) is the neighbourhood of vertex i.

A stable set that holds i holds no neighbour of i, and any other holds at most α(G[Γ(i)]) of them.
So the row is valid for every coefficient r_i that is at least that number.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, diags_array

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.exact.stable_set import AlphaBounds, stability_number
from lsengine.combinatorics.neighbour_lists import induced_adjacency
from lsengine.formulations.context import FormulationContext
from lsengine.formulations.nodal_coefficients import neighbourhood_coefficients
from lsengine.formulations.theta_coefficients import ThetaFloorCalculator
from lsengine.model.graph import Graph
from lsengine.model.rows import BuildReport, Family, Rows

NODAL = Family("nodal", ("nod1", "nod2", "nod3"), ("nod4", "nod5", "nod6"))


def degree_rows(graph: Graph, context: FormulationContext) -> Rows:
    """The nodal rows with r_i = |Γ(i)|."""
    return _nodal_rows(graph, graph.degrees.astype(np.float64), BuildReport())


def theta_rows(graph: Graph, context: FormulationContext) -> Rows:
    """The nodal rows with r_i = ⌊θ(G[Γ(i)])⌋."""
    theta = ThetaFloorCalculator(graph)
    if context.store is None or len(context.store.load("theta")) < graph.n:
        degrees = graph.degrees
        if context.representatives is not None:
            degrees = degrees[np.unique(context.representatives)]
        theta.solve_whole_graph(degrees, context.budget)
    return _nodal_rows(graph, *neighbourhood_coefficients(graph, "theta", theta.floor, context))


def alpha_rows(graph: Graph, context: FormulationContext) -> Rows:
    """The nodal rows with r_i = α(G[Γ(i)])."""
    search: Callable[[Booleans, Callable[[], bool]], AlphaBounds] = stability_number
    kind = "alpha"
    if context.settings.alpha_solver == "networkx":
        from lsengine.combinatorics.exact.reference import networkx_stability_number

        search = networkx_stability_number
        kind = "alpha-networkx"

    def alpha(vertices: Integers, budget: Budget) -> tuple[int, bool]:
        lower, upper = search(induced_adjacency(graph, vertices), budget.spent)
        return upper, lower == upper

    return _nodal_rows(graph, *neighbourhood_coefficients(graph, kind, alpha, context))


def _nodal_rows(graph: Graph, coefficients: Floats, report: BuildReport) -> Rows:
    centres = np.flatnonzero(coefficients)  # an isolated vertex has no row
    matrix = csr_array(graph.neighbours + diags_array(coefficients))[centres]
    return Rows.of(NODAL, matrix, coefficients[centres], centres, report)
