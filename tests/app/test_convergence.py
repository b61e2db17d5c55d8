import math

import networkx as nx

import lstui


def test_a_torus_on_which_the_residual_stands_still_converges_soon():
    """θ⁺ of the product of an odd and an even cycle is θ of the odd one times the even length."""
    odd, even = 23, 56
    torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(odd, even, periodic=True))
    cosine = math.cos(math.pi / odd)
    value = even * odd * cosine / (1 + cosine)
    record = lstui.solve(torus, "theta-plus", threads=1, cache=False)
    assert record.status == "converged"
    assert value <= record.bound <= value * (1 + 2e-4)
    assert record.iterations < 1400
