"""The estimate of a run's error, and the guess at its time left."""

import math
import random

import networkx
import pytest
from msgspec.structs import replace

import lstui
from lsengine.methods.step import Phase, Step
from lsengine.model.graph import Graph
from lsengine.proof.linear import trivial_linear_certificate
from lstui.runner.worker.forecast import Forecast
from lstui.runner.worker.reporter import ProgressReporter
from synthetic import made_up


def guesses(error_at, seconds=60):
    forecast = Forecast(1e-4)
    return [forecast.seconds_left(t, error_at(t)) for t in range(1, seconds + 1)]


def test_a_noisy_power_law_is_extrapolated():
    noise = random.Random(1)
    last = guesses(lambda t: noise.uniform(0.9, 1.1) / t**2)[-1]
    assert last == pytest.approx(40, rel=0.25)


@pytest.mark.parametrize(
    "error_at",
    [
        lambda t: 1e-2,
        lambda t: 1e-3 * t,
        lambda t: 1 / math.sqrt(t),
        lambda t: 1 / min(t, 45) ** 2,
        lambda t: 1e-6 / t,
        lambda t: 0.0,
    ],
    ids=["flat", "rising", "too slow", "stalling", "reached", "zero"],
)
def test_there_is_no_guess_without_a_steady_fall_to_the_tolerance(error_at):
    assert guesses(error_at)[-1] is None


def last_event(relaxation, schedule="fast", **state):
    graph = Graph.from_edges(2, [(0, 1)])
    record = made_up(relaxation=relaxation)
    settings = replace(record.settings, schedule=schedule)
    record = replace(record, settings=settings, seconds=replace(record.seconds, total=0))
    events = []
    reporter = ProgressReporter(graph, events.append, record)
    certificate = trivial_linear_certificate(graph.weights)
    for t in range(1, 41):
        reporter(Step(graph.n, certificate, seconds=t, **{"error": 1 / t**2} | state))
    return events[-1]


def test_time_is_guessed_only_for_the_last_model_of_a_run():
    assert last_event("theta-plus").seconds_left == pytest.approx(60)
    assert last_event("cover", phase=Phase.CUTTING).seconds_left == pytest.approx(60)
    assert last_event("cover").seconds_left is None
    assert last_event("cover", "paper", phase=Phase.CUTTING).seconds_left is None
    assert last_event("level-2", phase=Phase.CUTTING).seconds_left is None
    assert last_event("theta-plus", parts=dict.fromkeys("ab", Step(1, None))).seconds_left is None
    assert last_event("theta-plus", error=math.inf).error is None


@pytest.mark.parametrize("relaxation", ["theta-plus", "lp-edge"])
@pytest.mark.parametrize("sizes", [(7,), (5, 9)])
def test_a_run_that_converges_ends_with_its_error_within_the_tolerance(relaxation, sizes):
    graph = networkx.disjoint_union_all(map(networkx.cycle_graph, sizes))
    events = []
    record = lstui.solve(graph, relaxation, on_progress=events.append)
    assert record.status == "converged"
    assert 0 <= events[-1].error <= record.settings.tol
    assert events[-1].seconds_left is None
