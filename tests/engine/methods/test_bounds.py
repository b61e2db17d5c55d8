import time
from itertools import count

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from lsengine.budget import Budget
from lsengine.formulations import cliques, nodal
from lsengine.formulations.context import FormulationContext, build_rows
from lsengine.formulations.edges import edge_rows
from lsengine.methods.step import Phase, StopReason
from lsengine.model.graph import Graph
from lsengine.relaxations import RELAXATIONS, SEMIDEFINITE, combined
from lsengine.settings import Settings
from lsengine.tuning.formulations import FORMULATIONS
from truth import alpha, graphs, random_graph, theta_of_odd_cycle, written_out_value
from unreduced import solve

NAMES = [row.name for row in SEMIDEFINITE if not row.for_programs and row.name != "exact"]
LINEAR_NAMES = [name for name, row in RELAXATIONS.items() if not (row.lifted or row.for_programs)]


def bound(graph, name, **options):
    return solve(graph, RELAXATIONS[name], Settings(**options)).bound


def of_networkx(source):
    return Graph(nx.to_numpy_array(source, weight=None) > 0, np.ones(len(source)))


@settings(max_examples=250)
@given(
    graphs(largest=13),
    st.sampled_from(NAMES + LINEAR_NAMES),
    st.sampled_from([0, 1, 2, 3, 7, 25, 60, 150, 10**9]),
    st.sampled_from(["fast", "paper"]),
)
def test_every_bound_ever_reported_is_at_least_alpha(graph, name, checks, schedule):
    seen, calls = [], count()
    state = solve(
        graph,
        RELAXATIONS[name],
        Settings(schedule=schedule),
        budget=Budget(stop_requested=lambda: next(calls) >= checks),
        observe=lambda state: seen.append(state.bound),
    )
    truth = alpha(graph)
    assert min(seen + [entry.bound for entry in state.rounds]) >= truth
    assert seen == sorted(seen, reverse=True)
    assert seen[-1] == state.bound
    assert state.incumbent.value <= truth * (1 + 1e-12)


@settings(max_examples=15)
@given(graphs(largest=22))
def test_containments(graph):
    chains = (
        ("clique", "cover-cut", "cover", "edge", "theta-plus", "theta"),
        ("partition", "edge"),
        ("best", "clique"),
        ("best", "nodal-pair", "nodal-alpha", "nodal-theta", "nodal-degree", "theta-plus"),
    )
    bounds = {name: bound(graph, name) for name in set().union(*chains)}
    for chain in chains:
        for stronger, weaker in zip(chain, chain[1:], strict=False):  # noqa: RUF007
            assert bounds[stronger] <= bounds[weaker] * (1 + 2e-4)


@pytest.mark.parametrize("weights", ["unit", "near one"])
@pytest.mark.parametrize(("n", "p", "seed"), [(16, 0.3, 4), (15, 0.5, 11), (18, 0.65, 2)])
def test_bounds_are_those_of_the_written_out_models(n, p, seed, weights):
    graph = random_graph(n, p, seed)
    if weights != "unit":
        graph = Graph(graph.adjacency, 1 + np.random.default_rng(seed).random(n) / 20)
    formulations = {
        "theta": None,
        "theta-plus": None,
        "edge": edge_rows,
        "cover": cliques.cover_rows,
        "nodal-alpha": nodal.alpha_rows,
    }
    for name, formulation in formulations.items():
        matrix, rhs = None, []
        if formulation:
            rows = formulation(graph, FormulationContext())
            matrix, rhs = rows.matrix.toarray(), rows.rhs
        truth = written_out_value(graph.weights, graph.edges(), matrix, rhs, name != "theta")
        assert truth - 1e-5 <= bound(graph, name) <= truth * (1 + 2e-4)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("source", "truth"),
    [
        (nx.empty_graph(0), 0),
        (nx.empty_graph(1), 1),
        (nx.empty_graph(70), 70),
        (nx.complete_graph(2), 1),
        (nx.complete_graph(70), 1),
        (nx.star_graph(30), 30),
        (nx.disjoint_union(nx.path_graph(4), nx.empty_graph(3)), 5),
        # α = θ = 10, and a solver's objective comes out as 9.99999.
        (nx.from_graph6_bytes(b"N~~eeQoiCoM?Y?U?F??"), 10),
    ],
)
def test_degenerate_graphs(source, truth, name):
    state = solve(of_networkx(source), RELAXATIONS[name])
    assert state.stop_reason is StopReason.CONVERGED
    assert truth <= state.bound <= truth * (1 + 1e-4)


def test_a_tight_tolerance_is_reached():
    theta = theta_of_odd_cycle(101)
    found = bound(of_networkx(nx.cycle_graph(101)), "theta", tol=1e-8)
    assert theta <= found <= theta * (1 + 2e-8)


@pytest.mark.parametrize("scale", [1e-20, 1e-3, 1e6, 1e20])
def test_the_unit_of_the_weights_does_not_matter(scale):
    graph = random_graph(30, 0.3, 3)
    scaled = Graph(graph.adjacency, graph.weights * scale)
    assert bound(scaled, "cover") / scale == pytest.approx(bound(graph, "cover"), rel=2e-4)


@pytest.mark.parametrize("seed", range(6))
def test_weights_of_very_different_sizes_do_not_stall(seed):
    state = solve(random_graph(40, 0.1, seed, "real"), RELAXATIONS["theta-plus"])
    assert state.stop_reason is StopReason.CONVERGED
    assert state.effort.iterations < 1500


@pytest.mark.parametrize("seed", range(100, 180))
def test_weights_of_any_spread_converge(seed):
    random = np.random.default_rng(seed)
    graph = random_graph(int(random.integers(5, 14)), 0.35, seed)
    sizes = 10.0 ** random.uniform(-1, 1, graph.n)
    sizes **= random.choice([2, 5, 9, 30])
    graph = Graph(graph.adjacency, sizes * random.choice([1, 1, 1, -1], graph.n))
    state = solve(graph, RELAXATIONS[random.choice(["theta", "theta-plus", "edge", "cover"])])
    assert state.stop_reason is StopReason.CONVERGED
    assert state.bound >= alpha(graph)


@pytest.mark.parametrize("weight", [-1e6, -1e30, 0.0, 1e-30])
@pytest.mark.parametrize("name", ["theta", "cover", "lp-cover"])
def test_a_worthless_vertex_leaves_the_bound_as_it_is(name, weight):
    petersen = of_networkx(nx.petersen_graph())
    graph = Graph(np.pad(petersen.adjacency, (0, 1)), np.append(petersen.weights, weight))
    state = solve(graph, RELAXATIONS[name])
    assert state.stop_reason is StopReason.CONVERGED
    assert state.bound == pytest.approx(bound(petersen, name), rel=2e-4)


def test_a_penalty_that_the_first_iterates_overstate_comes_down_again():
    edges = [(0, 6), (1, 2), (1, 4), (1, 5), (1, 6), (1, 7), (2, 4), (2, 5), (2, 6), (2, 8)]
    edges += [(3, 6), (4, 6), (4, 7), (5, 6), (5, 8), (6, 7), (6, 8)]
    weights = [5.93e-3, 6.33e-4, 6.93e-4, -7.24, -4464, 0.1656, 7.13e-3, 2.74e-3, 662.05]
    state = solve(Graph.from_edges(9, edges, weights), RELAXATIONS["edge"])
    assert state.stop_reason is StopReason.CONVERGED
    assert state.effort.iterations < 1000


def test_a_deadline_that_has_passed_still_gives_a_bound():
    graph = random_graph(12, 0.4, 1)
    state = solve(graph, RELAXATIONS["cover"], budget=Budget(deadline=time.monotonic()))
    assert (state.stop_reason, state.effort.iterations) == (StopReason.TIME_LIMIT, 1)
    assert alpha(graph) <= state.bound <= graph.n


def test_phases_and_steps_are_reported():
    seen = []
    graph = random_graph(40, 0.6, 1)
    solve(graph, RELAXATIONS["nodal-alpha"], observe=lambda s: seen.append((s.phase, s.rows_built)))
    assert list(dict.fromkeys(phase for phase, _ in seen)) == [
        Phase.SOLVING,
        Phase.BUILDING_ROWS,
        Phase.CUTTING,
    ]
    assert (Phase.BUILDING_ROWS, (40, 40)) in seen


@given(graphs(largest=25), st.sampled_from(LINEAR_NAMES))
def test_lp_bounds_are_those_of_the_rows(graph, name):
    rows = build_rows(graph, RELAXATIONS[name].row_sources().formulations, FormulationContext())
    truth = -linprog(-graph.weights, rows.matrix, rows.rhs, bounds=(0, 1)).fun
    state = solve(graph, RELAXATIONS[name])
    assert state.stop_reason is StopReason.CONVERGED
    assert state.bound == pytest.approx(truth, rel=1e-7)


def test_a_sum_is_at_least_as_strong_as_its_parts():
    graph = random_graph(45, 0.6, 2)
    parts = [RELAXATIONS["partition"], RELAXATIONS["nodal-alpha"]]
    state = solve(graph, combined(parts))
    assert {name[:3] for name in state.cuts} == {"clq", "nod"}
    assert state.bound < min(bound(graph, part.name) for part in parts)


def test_an_lp_bound_of_too_many_cliques_falls_back_with_a_note(monkeypatch):
    graph = random_graph(30, 0.4, 2)
    assert "were enumerated" in solve(graph, RELAXATIONS["lp-clique"]).build_report.notes[0]
    monkeypatch.setattr(FORMULATIONS, "most_listed_cliques", 10)
    state = solve(graph, RELAXATIONS["lp-clique"])
    assert "cover-cut" in state.build_report.notes[0]
    assert state.bound == bound(graph, "lp-cover-cut")


def test_the_papers_schedule_takes_one_class_at_a_time_and_drops_nothing():
    graph = random_graph(50, 0.15, 1)
    state = solve(
        graph, RELAXATIONS["cover"], Settings(schedule="paper", delta=1e9, cuts_per_round=7)
    )
    assert state.cuts == {"clq2": 7, "clq4": 7}
    assert [(entry.added, entry.kept) for entry in state.rounds] == [(7, 0), (7, 7)]
    assert solve(graph, RELAXATIONS["cover"], Settings(schedule="paper", epsilon=10)).rounds == ()
    thorough = bound(graph, "cover", schedule="paper", epsilon=1e-4, delta=0)
    assert thorough == pytest.approx(bound(graph, "cover"), rel=3e-4)


@pytest.mark.parametrize("weights", ["unit", "integer", "real"])
@pytest.mark.parametrize(("n", "p", "seed"), [(16, 0.3, 4), (20, 0.5, 11), (22, 0.65, 2)])
def test_the_two_solvers_agree(n, p, seed, weights):
    graph = random_graph(n, p, seed, weights)
    for name in ("theta", "theta-plus", "edge", "cover", "nodal-alpha"):
        assert bound(graph, name, solver="scs") == pytest.approx(bound(graph, name), rel=2e-4)


def test_scs_cut_off_at_once_still_gives_a_bound():
    graph = random_graph(14, 0.3, 4)
    budget = Budget(deadline=time.monotonic())
    state = solve(graph, RELAXATIONS["cover"], Settings(solver="scs"), budget=budget)
    assert state.bound >= alpha(graph)
    assert state.effort.iterations > 0


def test_the_noise_in_scs_multipliers_makes_no_cut_violated():
    graph = random_graph(70, 0.5, 1)
    ours, theirs = (
        solve(graph, RELAXATIONS["nodal-alpha"], Settings(solver=solver, schedule="paper")).cuts
        for solver in ("admm", "scs")
    )
    assert ours
    assert theirs == pytest.approx(ours, abs=2)
