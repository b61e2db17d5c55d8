from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix, theta_model
from lsengine.proof.certificate import certify, trivial_certificate
from lsengine.proof.repair import DualRepair
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from lsengine.solvers.admm.solver import AdmmSolver
from truth import alpha, graphs, random_graph
from unreduced import solve

exact = np.vectorize(Fraction, otypes=[object])


def is_definite_in_rationals(matrix):
    while len(matrix):
        if matrix[0, 0] <= 0:
            return False
        matrix = matrix[1:, 1:] - np.outer(matrix[1:, 0], matrix[0, 1:]) / matrix[0, 0]
    return True


@pytest.mark.parametrize("weights", ["unit", "real"])
@pytest.mark.parametrize("name", ["theta", "cover", "nodal-alpha"])
@pytest.mark.parametrize("seed", [2, 5])
def test_a_certificate_holds_in_exact_arithmetic(name, weights, seed):
    graph = random_graph(14, 0.35, seed, weights)
    model = theta_model(graph, MomentMatrix.of(graph))
    proof = solve(graph, RELAXATIONS[name], Settings(tol=1e-7)).proof
    (lower,) = model.layout.unpack(proof.dual)
    dual = exact(lower + np.tril(lower, -1).T)
    assert is_definite_in_rationals(dual)

    costs = exact(model.objective)
    costs[: graph.n] += dual.diagonal()[1:] + 2 * dual[0, 1:]
    costs[graph.n :] += 2 * dual[1:, 1:][np.triu(~graph.adjacency, 1)]
    total = dual[0, 0]
    rows = zip(proof.cuts.matrix.toarray(), proof.cuts.rhs, proof.multipliers, strict=True)
    for row, rhs, multiplier in rows:
        assert multiplier >= 0
        costs -= Fraction(multiplier) * exact(row)
        total += Fraction(multiplier) * Fraction(rhs)
    total += sum(abs(cost) if name == "theta" else max(cost, 0) for cost in costs)
    assert Fraction(proof.bound) >= total
    assert proof.bound == pytest.approx(float(total), rel=1e-9)


@given(graphs(smallest=2), st.booleans(), st.sampled_from([1e-6, 1e-2, 0.3, 10.0]))
def test_any_noise_on_the_dual_still_gives_a_valid_bound(graph, nonnegative, size):
    graph = Graph(graph.adjacency, np.abs(graph.weights) + 0.1)
    model = theta_model(graph, MomentMatrix.of(graph), nonnegative=nonnegative)
    solver = AdmmSolver(model)
    iterate = [solver.advance(Budget()) for _ in range(6)][-1]
    noise = size * np.random.default_rng(0).normal(size=iterate.dual.shape)
    noisy = replace(iterate, dual=iterate.dual + noise)
    assert DualRepair(model).improve(noisy, trivial_certificate(model)).bound >= alpha(graph)


def test_forged_duals_prove_nothing():
    graph = Graph.from_edges(5, [(i, (i + 1) % 5) for i in range(5)])
    model = theta_model(graph, MomentMatrix.of(graph))
    proof = solve(graph, RELAXATIONS["edge"]).proof
    assert certify(model, proof.cuts, proof.dual, proof.multipliers).bound == proof.bound

    lowered = proof.dual.copy()
    lowered[0] -= 0.01
    assert certify(model, proof.cuts, lowered, proof.multipliers) is None
    assert certify(model, proof.cuts, proof.dual, -proof.multipliers) is None
    assert certify(model, proof.cuts, proof.dual * np.nan, proof.multipliers) is None
    assert certify(model, proof.cuts, proof.dual / 2, proof.multipliers / 2).bound >= 2
