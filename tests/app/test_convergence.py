"""On tori, ADMM drifts at a small residual. It must neither stop there nor stay for long."""

import networkx as nx
import pytest

import lstui
from truth import theta_of_odd_cycle


@pytest.mark.parametrize("sides", [(19, 31), (23, 56), (17, 26), (21, 36), (25, 31)])
def test_a_torus_converges_soon_and_to_its_value(sides):
    """θ⁺ of a torus is θ of its shortest odd cycle, times the length of the other."""
    odd, other = sides
    torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(odd, other, periodic=True))
    value = other * theta_of_odd_cycle(odd)
    record = lstui.solve(torus, "theta-plus", threads=1, cache=False)
    assert record.status == "converged"
    assert value * (1 - 1e-9) <= record.bound <= value * (1 + 2e-4)
    assert record.iterations < 1500
