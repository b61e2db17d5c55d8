import numpy as np
import pytest

from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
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


@pytest.mark.parametrize("weights", [np.ones(6), np.zeros(6), np.array([0, 1e9, 1, 0, -3, 1e-9])])
@pytest.mark.parametrize("edges", [[], [(0, k) for k in range(1, 6)]])
def test_the_start_is_finite_with_isolated_vertices_hubs_and_any_weights(edges, weights):
    assert np.isfinite(matrices(Graph.from_edges(6, edges, weights))).all()
