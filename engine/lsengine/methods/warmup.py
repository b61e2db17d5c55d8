"""Compiling or loading the engine's compiled loops before a run, by running tiny examples."""

import sys
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numba.core import event

from lsengine.budget import Budget
from lsengine.combinatorics.exact.branch_and_bound import BranchAndBound
from lsengine.combinatorics.exact.russian_doll import order_by_clusters
from lsengine.combinatorics.heuristic.annealing import anneal
from lsengine.combinatorics.heuristic.first_fit import greedy_clique_partition, greedy_stable_set
from lsengine.combinatorics.heuristic.local_search import LocalSearch
from lsengine.combinatorics.heuristic.rounding import round_solution
from lsengine.cuts.lifting import lift
from lsengine.cuts.searches.protocol import SeparationRequest
from lsengine.cuts.separation import separate
from lsengine.formulations.context import FormulationContext, build_rows
from lsengine.formulations.edges import edge_rows
from lsengine.formulations.user.validity import search_in_floats
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.proof.prover import Prover
from lsengine.relaxations import RELAXATIONS, SEMIDEFINITE, Relaxation
from lsengine.settings import DEFAULTS, Settings
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.solvers.low_rank.solver import LowRankSolver
from lsengine.solvers.lp.pdhg import PdhgSolver
from lsengine.threads import blas_threads
from lsengine.tuning.methods import LINEAR
from lsengine.tuning.solvers import ADMM, SOLVER_CHOICE

# After this many advances, the solver has come to use the derivative of its projection.
SOLVER_ADVANCES = 2


def warm_up(
    relaxation: Relaxation | None = None,
    on_compile: Callable[[], None] = lambda: None,
    settings: Settings = DEFAULTS,
    n: int = sys.maxsize,
) -> None:
    """Load the compiled loops that this relaxation needs, or all, so that no run pays for it.

    `on_compile` is called once if there is no machine code on disk yet, which takes some seconds.
    The loops that serve only larger problems than one of `n` vertices are left out.
    """
    announce_once = cache(on_compile)

    class CompileListener(event.Listener):
        def on_start(self, _: Any) -> None:
            announce_once()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", CompileListener()):
        for one in RELAXATIONS.values() if relaxation is None else [relaxation]:
            for example in examples(one, settings, n):
                example()


def examples(relaxation: Relaxation, settings: Settings, n: int) -> list[Callable[[], object]]:
    """The examples that together call all the compiled loops that a run may need.

    They can be run in any order, so two processes can take them from both ends. Both compile the
    example at which they meet. So the slow ones are at the ends, and the quick ones in the middle.
    """
    needed: list[Callable[[], object]] = []
    rules = relaxation.presolve_rules(settings)
    is_solved = relaxation.branches != "always" and (relaxation.lifted or relaxation.for_programs)
    if rules.reductions:
        needed.append(partial(_reduction_example, rules.keep_theta))
    if is_solved:
        needed += [_solver_example, _lifting_example]
    if not relaxation.for_programs:
        needed += _graph_examples(relaxation)
    if is_solved and n >= SOLVER_CHOICE.fewest_vertices:
        needed.append(_low_rank_example)
    if is_solved and n >= LINEAR.fewest_vertices_for_cliques:
        needed += [partial(_build_example, "lp-clique"), _linear_example]
    if is_solved:
        needed += [_rounding_example, _separation_example, _local_search_example]
    if relaxation.branches != "never":
        needed.append(_branch_example)
    return needed


def _graph_examples(relaxation: Relaxation) -> list[Callable[[], object]]:
    needed: list[Callable[[], object]] = []
    for name in relaxation.part_names:
        needed.append(partial(_build_example, name) if name in RELAXATIONS else _user_row_example)
    if relaxation.row_sources().searches:
        needed.append(_search_examples)
    if not relaxation.lifted:
        needed.append(_linear_example)
    pentagon = _cycle(5)
    needed += [partial(greedy_clique_partition, pentagon), partial(greedy_stable_set, pentagon)]
    return needed


def _reduction_example(keep_theta: bool) -> None:
    from lsengine.presolve.reductions.reduce import warm_up_reductions  # slow to import

    warm_up_reductions(keep_theta)


@cache
def _user_row_example() -> None:
    search_in_floats(_cycle(5), (1,) * 5, 2)


@cache
def _branch_example() -> None:
    search = BranchAndBound.of(_cycle(5))
    while not search.state.finished:
        search.take_turn()
    order_by_clusters(_cycle(5))


@cache
def _linear_example() -> None:
    pentagon = _cycle(5)
    rows = build_rows(pentagon, [edge_rows], FormulationContext())
    PdhgSolver(pentagon.weights, rows).advance(1, Budget())
    anneal(pentagon, np.zeros(5, dtype=np.bool_), np.random.default_rng(0), Budget())


@cache
def _solver_example() -> None:
    cycle = _cycle(ADMM.least_order_for_derivative + 1)
    model = theta_model(cycle, MomentMatrix.of(cycle), nonnegative=False)
    solver, prover = AdmmSolver(model), Prover(model, DEFAULTS.tol)
    with blas_threads(1, cycle.n):
        for _ in range(SOLVER_ADVANCES):
            prover.update(solver.advance(Budget()))


@cache
def _low_rank_example() -> None:
    pentagon = _cycle(5)
    model = theta_model(pentagon, MomentMatrix.of(pentagon))
    LowRankSolver(pentagon, model, DEFAULTS.tol).advance(Budget())


@cache
def _lifting_example() -> None:
    pentagon = _cycle(5)
    rows = build_rows(pentagon, [edge_rows], FormulationContext())
    lift(MomentMatrix.of(pentagon), rows, np.arange(2))


@cache
def _separation_example() -> None:
    pentagon = _cycle(5)
    rows = build_rows(pentagon, [edge_rows], FormulationContext())
    moments = MomentMatrix.of(pentagon)
    separate(moments, rows, np.ones(moments.size), known=np.arange(0), threshold=1e-3, limit=10)


@cache
def _rounding_example() -> None:
    round_solution(_cycle(5), np.eye(5), np.random.default_rng(0))


@cache
def _local_search_example() -> None:
    LocalSearch(_cycle(5), np.random.default_rng(0)).improve(np.arange(5) == 0, steps=2)


@cache
def _build_example(name: str) -> None:
    graph = _cycle(5)
    if name == "nodal-theta":  # its solver runs only on neighbourhoods that have edges
        graph = Graph(~_cycle(8).adjacency & ~np.eye(8, dtype=np.bool_), np.ones(8))
        _rounding_example()
    build_rows(graph, RELAXATIONS[name].row_sources().formulations, FormulationContext())
    if name == "clique":  # on a graph with many cliques, it falls back on these rows
        _build_example("cover-cut")


@cache
def _search_examples() -> None:
    _build_example("cover-cut")
    _build_example("nodal-alpha")
    pentagon = _cycle(5)
    request = SeparationRequest(
        products=np.where(pentagon.adjacency, 0.0, 0.5),
        cuts=Cuts.none(MomentMatrix.of(pentagon).size),
        threshold=1e-3,
        limit=10,
        effort=2.0,
        seed=0,
        budget=Budget(),
    )
    for search in {search for entry in SEMIDEFINITE for search in entry.row_sources().searches}:
        search(pentagon).find(request)


def _cycle(n: int) -> Graph:
    return Graph.from_edges(n, [(vertex, (vertex + 1) % n) for vertex in range(n)])
