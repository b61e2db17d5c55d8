"""The coefficients of `nodal-theta`: θ of induced subgraphs, proven and rounded down."""

import math

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers
from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.incumbent import IncumbentSearch
from lsengine.combinatorics.neighbour_lists import induced_adjacency, is_large
from lsengine.formulations.theta.factored import FactoredPoint, FactoredSolver
from lsengine.formulations.theta.floor import FloorSearch
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.proof.prover import Prover
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.tuning.formulations import FORMULATIONS, THETA_FLOOR


class ThetaFloorCalculator:
    """Computes ⌊θ⌋ for induced subgraphs of one graph, each only as closely as rounding needs."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._whole_solution: FactoredPoint | None = None

    def solve_whole_graph(self, sizes: Integers, budget: Budget) -> None:
        """Solve the whole graph roughly, if that pays as a start for subgraphs of these sizes.

        It saves about one round on each of them. Its own rounds cost more, as each refactors.
        """
        work = ((sizes / max(self._graph.n, 1)) ** 3).sum()
        cost = THETA_FLOOR.whole_graph_rounds * THETA_FLOOR.rounds_per_refactoring
        if is_large(self._graph) or work < cost:
            return
        adjacency = self._graph.adjacency
        solver = FactoredSolver(adjacency, FactoredPoint.guess(adjacency))
        for _ in range(THETA_FLOOR.whole_graph_rounds):
            solver.advance()
            if budget.spent() or solver.has_diverged:
                return
            solver.refactor()
        self._whole_solution = solver.point

    def floor(self, vertices: Integers, budget: Budget) -> tuple[int, bool]:
        """A proven upper bound on ⌊θ⌋ among these vertices, and whether it is the final one.

        It is final once a lower bound on θ shows that it cannot fall to the next whole number. The
        few subgraphs that the quick search cannot settle are left to the general solver.
        """
        adjacency = induced_adjacency(self._graph, vertices)
        # A vertex without neighbours adds 1 to θ.
        has_neighbours = adjacency.any(axis=1)
        isolated = len(vertices) - int(has_neighbours.sum())
        if isolated == len(vertices):
            return isolated, True
        if isolated:
            vertices = vertices[has_neighbours]
            adjacency = induced_adjacency(self._graph, vertices)

        search = FloorSearch(adjacency, self._start(vertices, adjacency))
        search.run(budget)
        if search.is_settled or budget.spent():
            return isolated + search.upper, search.is_settled
        floor, is_final = _floor_by_admm(adjacency, search.upper, budget)
        return isolated + floor, is_final

    def _start(self, vertices: Integers, adjacency: Booleans) -> FactoredPoint:
        if self._whole_solution is None:
            return FactoredPoint.guess(adjacency)
        return self._whole_solution.restricted_to(vertices)


def _floor_by_admm(adjacency: Booleans, upper: int, budget: Budget) -> tuple[int, bool]:
    """An upper bound on ⌊θ⌋ that is at most the known one, and whether it is final."""
    graph = Graph(adjacency, np.ones(len(adjacency)))
    moments = MomentMatrix.of(graph)
    model = theta_model(graph, moments, nonnegative=False)
    solver = AdmmSolver(model)
    prover = Prover(model, FORMULATIONS.theta_tolerance)
    stable_sets = IncumbentSearch(graph, seed=0)
    for iterate in prover.follow(solver, budget):
        upper = min(upper, math.floor(prover.bound))
        products = moments.products(iterate.point)
        if stable_sets.is_due(iterate.iterations):
            stable_sets.improve(products, iterate.iterations, budget)
        if stable_sets.value >= upper or prover.error <= FORMULATIONS.theta_tolerance:
            return upper, True
        # The test of the Lagrangian saves most of the eigenvalue computations.
        if iterate.lagrangian >= upper and _theta_from_below(products) >= upper:
            return upper, True
    return upper, prover.has_stalled(solver)


def _theta_from_below(products: Floats) -> float:
    """A lower bound on θ, from a matrix X that is 0 on the edges.

    Every M that is 0 on the diagonal and the edges has θ ≥ 1 - λ_max(M) / λ_min(M). See Lovász, "On
    the Shannon capacity of a graph" (1979), theorem 6. Equality holds for the optimal X, once it is
    scaled to a unit diagonal and that diagonal is removed.
    """
    x = np.abs(products.diagonal())
    scale = (x + 0.01 * x.mean() + 1e-12) ** -0.5  # entries of x may be 0
    matrix = products * scale * scale[:, None]
    np.fill_diagonal(matrix, 0)
    values = np.linalg.eigvalsh(matrix)
    return 1 - float(values[-1] / values[0]) if values[0] < 0 else 1.0
