from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lsengine.budget import Budget
from lsengine.methods.solve import solve as solve_in_full
from lsengine.methods.step import StopReason
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from lsengine.solvers import graph_solver
from lsengine.solvers.graph_solver import low_rank_pays
from lsengine.solvers.low_rank.constraints import EntryConstraints
from lsengine.solvers.low_rank.lagrangian import AugmentedLagrangian, BarrierObjective
from lsengine.solvers.low_rank.rank import on_spheres, random_vectors
from lsengine.solvers.low_rank.solver import LowRankSolver
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import LOW_RANK_SOLVER, SOLVER_CHOICE
from truth import alpha, graphs, random_graph, written_out_value
from unreduced import solve


def begin_with_low_rank(patch, *, most_iterations=1e9):
    patch.setattr(graph_solver, "low_rank_pays", lambda *_: True)
    patch.setattr(SOLVER_CHOICE, "steps_to_go_on", 0)
    patch.setattr(SOLVER_CHOICE, "most_iterations", most_iterations)


def after(checks):
    calls = count()
    return Budget(stop_requested=lambda: next(calls) >= checks)


@pytest.mark.parametrize("name", ["theta", "theta-plus"])
@pytest.mark.parametrize(
    ("n", "p", "weights"), [(24, 0.2, "unit"), (20, 0.4, "unit"), (22, 0.3, "near one")]
)
def test_it_converges_to_the_value_of_the_written_out_model(name, n, p, weights, monkeypatch):
    begin_with_low_rank(monkeypatch)
    graph = random_graph(n, p, 3)
    if weights != "unit":
        graph = Graph(graph.adjacency, 7 + np.random.default_rng(0).random(n))
    no_rows = (np.zeros((0, n)), np.zeros(0))
    value = written_out_value(graph.weights, graph.edges(), *no_rows, name == "theta-plus")
    state = solve(graph, RELAXATIONS[name])
    assert state.stop_reason is StopReason.CONVERGED
    assert value * (1 - 1e-7) <= state.bound <= value * (1 + 2e-4)


@settings(max_examples=60)
@given(
    graphs(largest=13),
    st.sampled_from(["theta", "theta-plus", "cover"]),
    st.sampled_from([0, 3, 40, 300, 3000]),
)
def test_every_bound_is_at_least_alpha_whenever_the_run_is_stopped(graph, name, checks):
    with pytest.MonkeyPatch.context() as patch:
        begin_with_low_rank(patch)
        state = solve(graph, RELAXATIONS[name], budget=after(checks))
    assert state.incumbent.value * (1 - 1e-12) <= alpha(graph) <= state.bound


@pytest.mark.parametrize(("name", "most_iterations"), [("cover", 1e9), ("theta-plus", 0)])
def test_admm_takes_over_for_cuts_and_after_too_much_work(name, most_iterations, monkeypatch):
    graph = random_graph(60, 0.12, 1)
    by_admm = solve(graph, RELAXATIONS[name]).bound
    begin_with_low_rank(monkeypatch, most_iterations=most_iterations)
    iterations = []
    state = solve(
        graph, RELAXATIONS[name], observe=lambda now: iterations.append(now.effort.iterations)
    )
    assert state.stop_reason is StopReason.CONVERGED
    assert state.bound == pytest.approx(by_admm, rel=2e-4)
    assert iterations == sorted(iterations)


def test_a_resumed_run_goes_on_from_its_iterate(monkeypatch):
    begin_with_low_rank(monkeypatch)
    graph, relaxation = random_graph(90, 0.1, 2), RELAXATIONS["theta-plus"]
    whole = solve(graph, relaxation)
    rough = solve(graph, relaxation, Settings(tol=1e-3))
    errors = []
    resumed = solve_in_full(
        graph,
        relaxation,
        Settings(reduce="none"),
        checkpoint=rough,
        observe=lambda state: errors.append(state.error),
    )
    assert next(error for error in errors if error is not None) < 1e-2
    assert resumed.stop_reason is StopReason.CONVERGED
    assert resumed.bound == pytest.approx(whole.bound, rel=1e-4)


def test_a_rank_that_starts_too_low_grows_until_the_bound_converges(monkeypatch):
    graph = random_graph(80, 0.3, 5)
    by_admm = solve(graph, RELAXATIONS["theta"]).bound
    begin_with_low_rank(monkeypatch)
    monkeypatch.setattr(LOW_RANK_SOLVER, "first_rank_share", 0.01)
    state = solve(graph, RELAXATIONS["theta"])
    assert state.stop_reason is StopReason.CONVERGED
    assert state.bound == pytest.approx(by_admm, rel=2e-4)


def test_the_gradient_is_that_of_the_value_along_the_spheres():
    random, graph = np.random.default_rng(0), random_graph(15, 0.3, 0)
    multipliers = np.where(graph.adjacency, 1, -1) * random.random((15, 15))
    constraints = EntryConstraints.with_multipliers(graph, multipliers, nonnegative=True)
    penalties, slacks = 1 + random.random(len(constraints)), np.zeros(len(constraints))
    objective = BarrierObjective(graph.weights, 0.1, 0.05)
    function = AugmentedLagrangian(objective, constraints, penalties, slacks)
    vectors = random_vectors(15, 8, 0.2, random)
    gradient, unused = np.empty((2, 15, 8), dtype=np.float32)
    function.evaluate(vectors, gradient)
    step = 1e-3 * random.standard_normal(vectors.shape)
    ahead = function.evaluate(on_spheres(vectors + step), unused)
    behind = function.evaluate(on_spheres(vectors - step), unused)
    assert (ahead - behind) / 2 == pytest.approx(np.sum(gradient * step), rel=1e-2)


def test_two_threads_give_the_same_iterate_as_one(monkeypatch):
    monkeypatch.setattr(SHARED, "least_steps_for_threads", 0)
    graph = random_graph(50, 0.2, 1)
    model = theta_model(graph, MomentMatrix.of(graph))
    one, two = (LowRankSolver(graph, model, 1e-4).advance(Budget(threads=k)) for k in (1, 2))
    assert np.array_equal(one.dual, two.dual)


def test_it_is_chosen_for_large_sparse_graphs_at_a_tolerance_that_it_can_reach():
    assert low_rank_pays(2000, 20_000, 1e-4)
    assert not low_rank_pays(2000, 1_000_000, 1e-4)
    assert not low_rank_pays(100, 300, 1e-4)
    assert not low_rank_pays(2000, 20_000, 1e-7)
