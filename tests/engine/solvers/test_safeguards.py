"""The solvers converge on degenerate graphs, recover if they diverge, and can be interrupted."""

import os
import signal
import threading
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from degenerate import degenerate_graph
from lsengine.budget import Budget
from lsengine.methods.solve import solve
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from lsengine.solvers.admm import solver as admm
from lsengine.solvers.admm.anderson import AndersonAcceleration
from lsengine.solvers.low_rank.solver import LowRankSolver
from lsengine.solvers.scs import ScsSolver
from lsengine.tuning.solvers import ADMM, SCS
from truth import random_graph, theta_of_odd_cycle, written_out_value

DIVERGES = nx.read_graph6(Path(__file__).parents[2] / "fixtures" / "diverges.g6")
WHOLE = Settings(reduce="none")


def cycle(n):
    return Graph.from_edges(n, list(nx.cycle_graph(n).edges))


@pytest.mark.parametrize("seed", range(10))
def test_a_leap_of_the_acceleration_is_not_followed(seed):
    order = np.random.default_rng(seed).permutation(36) if seed else np.arange(36)
    state = solve(Graph.from_edges(36, order[np.array(DIVERGES.edges)]), RELAXATIONS["theta"])
    assert state.stop_reason == "converged"
    assert 9 <= state.bound <= 9.001
    assert state.effort.iterations < 100


@pytest.mark.parametrize("name", ["theta", "theta-plus"])
def test_hundreds_of_degenerate_graphs_converge(name):
    for seed in range(400, 600):
        assert solve(degenerate_graph(seed), RELAXATIONS[name]).stop_reason == "converged", seed


@pytest.mark.parametrize("blow", [np.nan, 1e4])
def test_a_solver_that_has_diverged_starts_again(blow, monkeypatch):
    def blow_up(self, state, step):
        state[:] = blow

    monkeypatch.setattr(AndersonAcceleration, "extrapolate", blow_up)
    monkeypatch.setattr(ADMM, "usual_iterations", np.inf)
    state = solve(cycle(9), RELAXATIONS["theta"], WHOLE)
    assert state.stop_reason == "converged"
    assert state.bound == pytest.approx(theta_of_odd_cycle(9), rel=1e-4)


def test_admm_takes_over_from_a_low_rank_method_that_has_diverged(monkeypatch):
    advance = LowRankSolver.advance
    monkeypatch.setattr(
        LowRankSolver, "advance", lambda *given: replace(advance(*given), lagrangian=np.nan)
    )
    state = solve(cycle(251), RELAXATIONS["theta"], Settings(reduce="none", tol=1e-2))
    assert state.stop_reason == "converged"
    assert state.bound == pytest.approx(theta_of_odd_cycle(251), rel=1e-2)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["theta", "theta-plus", "edge"])
def test_the_interior_point_method_agrees_with_the_written_out_model(name, seed, monkeypatch):
    monkeypatch.setattr(ADMM, "usual_iterations", 0)
    monkeypatch.setattr(admm, "cost_in_admm_iterations", lambda model: 0)
    graph = random_graph(13, 0.3, seed, "real")
    rows = np.eye(13)[graph.edges()].sum(axis=1)[: graph.m if name == "edge" else 0]
    value = written_out_value(
        graph.weights, graph.edges(), rows, np.ones(len(rows)), nonnegative=name != "theta"
    )
    state = solve(graph, RELAXATIONS[name], Settings(reduce="none", tol=1e-7))
    assert state.stop_reason == "converged"
    assert state.bound == pytest.approx(value, rel=1e-6)
    assert state.effort.iterations <= 30 or name == "edge"


def test_ctrl_c_during_scs_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(SCS, "least_slice_seconds", 20)
    graph = random_graph(120, 0.05, 0)
    solver = ScsSolver(theta_model(graph, MomentMatrix.of(graph)), 1e-14)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            solver.advance(Budget())
    finally:
        signal.signal(signal.SIGINT, before)
