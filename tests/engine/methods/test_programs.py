from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from lsengine.budget import Budget
from lsengine.methods.step import StopReason
from lsengine.model.program import Program
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from truth import best_weight, random_program, written_out_program
from unreduced import solve

PROGRAMS = st.builds(random_program, st.sampled_from(range(10, 0, -1)), st.integers(0, 10**6))


def program(costs, matrix, lower, upper):
    rows = csr_array(np.array(matrix, dtype=float))
    return Program(
        np.array(costs, float), 0.0, True, rows, np.array(lower, float), np.array(upper, float)
    )


@settings(max_examples=200)
@given(PROGRAMS, st.sampled_from(["lift", "lift", "lp-lift"]), st.sampled_from([10**9, 3, 30, 90]))
def test_no_bound_cuts_off_the_optimum(problem, name, checks):
    calls = count()
    budget = Budget(stop_requested=lambda: next(calls) >= checks)
    state, truth = solve(problem, RELAXATIONS[name], budget=budget), best_weight(problem)
    if truth is None:
        assert state.incumbent is None
    else:
        assert state.stop_reason is not StopReason.INFEASIBLE
        assert state.bound >= truth
        assert state.incumbent is None or state.incumbent.value <= truth + 1e-9


@pytest.mark.parametrize("solver", ["admm", "scs"])
@pytest.mark.parametrize("seed", range(16))
def test_the_bound_is_that_of_the_written_out_model(seed, solver):
    problem = random_program(8, seed)
    state, truth = (
        solve(problem, RELAXATIONS["lift"], Settings(solver=solver)),
        written_out_program(problem),
    )
    if truth == -np.inf:
        assert state.stop_reason is StopReason.INFEASIBLE
    else:
        assert state.stop_reason is StopReason.CONVERGED
        unit = np.abs(problem.costs).max()
        assert state.bound == pytest.approx(truth, rel=2e-4, abs=2e-5 * unit)


@pytest.mark.parametrize("solver", ["admm", "scs"])
@pytest.mark.parametrize("costs", [[1, 1, 1], [0, 0, 0], [-5, 2, 0.5]])
def test_lifting_shows_infeasibility_that_the_lp_misses(costs, solver):
    odd_cycle = program(costs, [[1, 1, 0], [0, 1, 1], [1, 0, 1]], [1] * 3, [1] * 3)
    assert solve(odd_cycle, RELAXATIONS["lp-lift"]).stop_reason is StopReason.CONVERGED
    assert (
        solve(odd_cycle, RELAXATIONS["lift"], Settings(solver=solver)).stop_reason
        is StopReason.INFEASIBLE
    )


@pytest.mark.parametrize("name", ["lift", "lp-lift"])
@pytest.mark.parametrize(("row", "least"), [([1, 1], 3), ([0, 0], 1), ([1e-9, 1e-9], 1e9)])
def test_rows_that_nothing_meets(name, row, least):
    problem = program([1, 2], [row], [least], [np.inf])
    assert solve(problem, RELAXATIONS[name]).stop_reason is StopReason.INFEASIBLE


@pytest.mark.parametrize("name", ["lift", "lp-lift"])
def test_rounding_of_decimal_data_does_not_exclude_a_point(name):
    assert 0.1 + 0.2 > 0.3
    for lower in (-np.inf, 0.3):
        state = solve(program([1, 1], [[0.1, 0.2]], [lower], [0.3]), RELAXATIONS[name])
        assert state.bound >= 2 == state.incumbent.value


@given(PROGRAMS, st.floats(-1e6, 1e6))
def test_the_constant_is_added_with_outward_rounding(problem, bound):
    sign = 1 if problem.maximise else -1
    exact = sign * Fraction(bound) + Fraction(problem.constant)
    assert sign * Fraction(problem.outer_bound(bound)) >= sign * exact
