"""A run that is short of time leaves out what would not fit, and still has a proven bound."""

import networkx as nx
import numpy as np
import pytest

import lstui
from in_process import call
from lsengine.budget import Budget
from lsengine.methods import pacing
from lsengine.methods.solve import solve
from lsengine.model.graph import Graph
from lsengine.presolve import components
from lsengine.relaxations import RELAXATIONS
from lsengine.tuning.formulations import LARGE_GRAPHS
from lsengine.tuning.methods import PACING, SHARING
from lsengine.tuning.shared import SHARED
from lstui.inputs.constructions import gnp
from truth import alpha

SPENT = Budget(deadline=0)


def weighted_cycles(count):
    source = nx.disjoint_union_all([nx.cycle_graph(7)] * count)
    weights = np.random.default_rng(0).integers(50, 99, 7 * count).tolist()
    nx.set_node_attributes(source, dict(enumerate(weights)), "weight")
    return source, Graph.from_edges(7 * count, source.edges, weights)


def verifies():
    return call("verify", "--all").code == 0


def test_components_that_there_is_no_time_for_share_one_bound(runs, monkeypatch):
    monkeypatch.setattr(SHARING, "always_split", 5)
    monkeypatch.setattr(SHARING, "splitting_share", 0)
    source, graph = weighted_cycles(12)
    record = lstui.solve(source, "cover", runs=runs)
    optimum = sum(alpha(graph.induced(np.arange(start, start + 7))) for start in range(0, 84, 7))
    assert (record.status, record.partial, record.structure.components) == ("time_limit", False, 12)
    assert optimum <= record.bound < 1.4 * optimum
    assert verifies()

    states, saved = [], None
    while not states or states[-1].stop_reason != "converged":
        states.append(solve(graph, RELAXATIONS["cover"], budget=Budget(1e12), checkpoint=saved))
        saved = states[-1]
        assert len(states) <= 3
    assert states[-1].bound == pytest.approx(optimum, rel=1e-4)


def test_the_search_for_isomorphic_components_ends_with_its_budget():
    source = nx.disjoint_union_all([nx.random_regular_graph(3, 20, seed) for seed in range(150)])
    checks = []
    budget = Budget(stop_requested=lambda: checks.append(1) or True)
    graph = Graph.from_edges(3000, source.edges)
    assert len(components.distinct_components(graph, budget, up_to_isomorphism=True)) == 150
    assert len(checks) <= 300


@pytest.mark.parametrize("name", ["theta", "level-2", "cover"])
def test_a_step_that_would_pass_the_limit_is_not_begun(name, runs, monkeypatch):
    monkeypatch.setattr(PACING, "sample_order", 0)
    monkeypatch.setattr(pacing, "seconds_per_multiplication", lambda: 1.0)
    record = lstui.solve("paley:29", name, runs=runs, reduce="none")
    assert record.status == "time_limit"
    assert record.bound == pytest.approx(29 / 4, rel=1e-4)
    assert "would pass the time limit" in record.notes[-1]
    assert verifies()


@pytest.mark.parametrize(("name", "bound"), [("theta", 11), ("cover", 11), ("lp-edge", 21)])
def test_a_huge_graph_without_time_for_presolve_gets_a_first_bound(name, bound, runs, monkeypatch):
    monkeypatch.setattr("lsengine.methods.components.before_passes", lambda *_: SPENT)
    record = lstui.solve("cycle:21", name, runs=runs)
    assert (record.status, record.bound) == ("time_limit", bound)
    assert verifies()


@pytest.mark.parametrize("name", ["lp-cover", "lp-clique"])
def test_the_rows_of_a_dense_graph_are_built_in_slices(name, monkeypatch):
    monkeypatch.setattr(SHARED, "steps_per_slice", 1000)
    graph = gnp(60, 0.5, 1)
    short = solve(graph, RELAXATIONS[name], budget=SPENT)
    assert (short.stop_reason, short.build_report.cut_short) == ("time_limit", True)
    assert short.row_count < 20
    assert solve(graph, RELAXATIONS[name]).stop_reason == "converged"


def test_the_second_level_resumes_with_no_time_at_all():
    source = nx.convert_node_labels_to_integers(nx.circulant_graph(67, [1, 5, 11, 14]))
    graph, seen = Graph.from_edges(67, source.edges), [0]
    until_blocks = Budget(stop_requested=lambda: seen[-1] > 0)
    level = RELAXATIONS["level-2"]
    first = solve(
        graph, level, budget=until_blocks, observe=lambda state: seen.append(state.blocks)
    )
    second = solve(graph, level, budget=SPENT, checkpoint=first)
    assert (first.stop_reason, second.stop_reason) == ("stopped", "time_limit")
    assert second.bound <= first.bound * (1 + 1e-9)


def test_a_resume_without_time_for_its_reductions_keeps_the_stored_parts(monkeypatch):
    _, graph = weighted_cycles(3)
    first = solve(graph, RELAXATIONS["theta"])
    monkeypatch.setattr(LARGE_GRAPHS, "most_dense_vertices", 0)
    second = solve(graph, RELAXATIONS["theta"], budget=SPENT, checkpoint=first)
    assert (second.stop_reason, second.parts) == ("time_limit", first.parts)
    assert len(first.parts) == 3
