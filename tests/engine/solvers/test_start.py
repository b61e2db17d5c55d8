import numpy as np
import pytest

from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.solvers.admm.scaling import AdaptiveScaling, Scaling, UnscaledIterate
from lsengine.solvers.admm.solver import AdmmSolver
from lsengine.solvers.admm.start import start_from_degrees
from truth import random_graph


def matrices(graph):
    moments = MomentMatrix.of(graph)
    model = theta_model(graph, moments)
    start = start_from_degrees(graph, moments, model)
    (lower,) = model.layout.unpack(start.dual)
    return model.blocks[0].value(start.point), lower + np.tril(lower, -1).T


def test_the_first_column_of_each_matrix_is_nearly_in_the_null_space_of_the_other():
    primal, dual = matrices(random_graph(120, 0.4, 1))
    for one, other in ((primal, dual), (dual, primal)):
        sizes = np.abs(one) @ np.abs(other[0])
        assert np.abs(one @ other[0] / sizes).max() < 0.05


@pytest.mark.parametrize("weights", [np.ones(6), np.geomspace(1, 900, 6), np.full(6, 1e-40)])
@pytest.mark.parametrize("edges", [[], [(0, k) for k in range(1, 6)]])
def test_the_start_is_finite_with_isolated_vertices_and_hubs(edges, weights):
    assert np.isfinite(matrices(Graph.from_edges(6, edges, weights))).all()


@pytest.mark.parametrize("weights", [[0, 0, 0], [1, -1, 1], [1, 1e-9, 1]])
def test_there_is_no_start_for_weights_that_are_not_positive_or_far_apart(weights):
    graph = Graph.from_edges(3, [(0, 1)], np.array(weights, dtype=float))
    moments = MomentMatrix.of(graph)
    assert start_from_degrees(graph, moments, theta_model(graph, moments)) is None


def test_the_scaling_goes_back_to_its_first_guess_once_y_has_collapsed():
    graph = random_graph(30, 0.4, 1)
    moments = MomentMatrix.of(graph)
    model = theta_model(graph, moments)
    start, rule = start_from_degrees(graph, moments, model), AdaptiveScaling(model)
    guess = rule.first_guess()
    poor = Scaling(guess.row_scales, 1e-3 * guess.penalty)
    changed = rule.propose(poor, UnscaledIterate(10, start.point, start.dual, 0.1))
    collapsed = UnscaledIterate(20, 0 * start.point, start.dual, 1.0)
    assert rule.propose(changed, collapsed).penalty == guess.penalty
    assert rule.propose(guess, collapsed) is None


def test_the_first_point_that_a_scaling_rule_sees_is_the_warm_start():
    """The second level takes its penalty from that point, and then waits before any change."""
    graph = random_graph(30, 0.4, 1)
    moments = MomentMatrix.of(graph)
    model = theta_model(graph, moments)
    start, seen = start_from_degrees(graph, moments, model), []

    class RecordingRule(AdaptiveScaling):
        def propose(self, current, now):
            seen.append(now.point)

    AdmmSolver(model, RecordingRule(model)).warm_start(start)
    assert len(seen) == 1
    assert seen[0] is start.point
