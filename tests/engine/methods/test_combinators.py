"""Methods that call other methods, tried with made-up ones and with real ones."""

import time
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import networkx as nx
import pytest

import lstui
from lsengine.budget import Budget
from lsengine.methods import by_gain as sharing
from lsengine.methods.by_gain import by_gain
from lsengine.methods.components import InComponents
from lsengine.methods.first_bounds import greedy_step, trivial_step
from lsengine.methods.in_turn import in_turn
from lsengine.methods.reduction import reduced
from lsengine.methods.search import exact_search
from lsengine.methods.solve import solve
from lsengine.methods.step import Effort, Step, StopReason
from lsengine.methods.task import Task
from lsengine.model.graph import Graph
from lsengine.model.problem import Solution
from lsengine.presolve.rules import PresolveRules
from lsengine.relaxations import RELAXATIONS
from lsengine.tuning.methods import SHARING
from lstui.inputs.constructions import gnp
from lstui.records.checkpoints import read_checkpoint, write_checkpoint
from truth import alpha, random_graph

GRAPH = random_graph(100, 0.1, 0)


def scripted(bounds, found=0, log=None):
    """A method that claims these bounds in turn, and logs the start and incumbents that it gets."""
    log = [] if log is None else log

    def method(task, start):
        log.append(start.bound)
        for done, bound in enumerate(bounds, start=1):
            reason = StopReason.CONVERGED if done == len(bounds) else None
            proof, incumbent = SimpleNamespace(bound=bound), Solution(found, ())
            log.append((yield Step(start.n, proof, incumbent, reason, effort=Effort(done))))

    return method


def steps_of(method, graph=GRAPH):
    return list(method(Task(graph), trivial_step(graph)))


def test_in_turn_keeps_the_best_and_hands_it_on():
    log = []
    steps = steps_of(in_turn(scripted([50, 40], found=9), scripted([60, 45, 30], 7, log)))
    assert [step.bound for step in steps] == [50, 40, 40, 30]
    assert [step.stop_reason for step in steps] == [None, None, None, "converged"]
    assert (log[0], steps[-1].incumbent.value, steps[-1].effort.iterations) == (40, 9, 5)


def test_in_turn_ends_when_one_s_bound_meets_another_s_incumbent():
    log = []
    method = in_turn(scripted([50], found=30), scripted([40, 30, 29]), scripted([20], log=log))
    last = steps_of(method)[-1]
    assert (last.bound, last.stop_reason, log) == (30, "converged", [])


def test_by_gain_favours_the_method_on_course_and_shares_incumbents(monkeypatch):
    monkeypatch.setattr(sharing, "time", SimpleNamespace(perf_counter=count().__next__))
    stuck, gaining = [], []
    falling = [80 - step / 10 for step in range(301)]
    method = by_gain(
        in_turn(scripted([90] * 999, log=stuck)), scripted(falling, found=50, log=gaining)
    )
    assert steps_of(method)[-1].bound == 50
    assert len(stuck) / len(gaining) == pytest.approx(SHARING.share_if_behind, abs=0.03)
    assert stuck[-1].value == 50


def test_by_gain_goes_on_with_what_is_left():
    last = steps_of(by_gain(scripted([90] * 99 + [20], found=20), scripted([50])))[-1]
    assert (last.bound, last.stop_reason) == (20, "converged")


@pytest.mark.parametrize("seed", range(5))
def test_a_new_method_gets_presolve_and_components_for_nothing(seed):
    def by_brute_force(task, start):
        proof = SimpleNamespace(bound=alpha(task.graph))
        yield replace(start, proof=proof, stop_reason=StopReason.CONVERGED)

    source = nx.disjoint_union_all([nx.gnp_random_graph(n, 0.45, seed + n) for n in (3, 6, 7)])
    graph = Graph.from_edges(16, source.edges)
    rules = PresolveRules(True, True, True, False, True)
    for method in (by_brute_force, exact_search):
        whole = reduced(rules, InComponents(rules, method, greedy_step, finds_groups=False))
        assert steps_of(whole, graph)[-1].bound == alpha(graph)


def test_best_resumes_both_its_search_and_its_solver(tmp_path):
    graph, path, seen = gnp(250, 0.1, 1), tmp_path / "checkpoint.npz", [0]
    budget = Budget(stop_requested=lambda: seen[-1] >= 30)
    watch = {"observe": lambda step: seen.append(step.effort.iterations)}
    first = solve(graph, RELAXATIONS["best"], budget=budget, **watch)
    write_checkpoint(path, first, "id")
    stored = read_checkpoint(path, graph.n, "id")
    (part,) = stored.parts.values()
    assert part.search.bound >= first.bound
    assert len(part.position.iterate.point) == graph.n * (graph.n + 1) // 2 - graph.m
    second = solve(graph, RELAXATIONS["best"], budget=Budget(deadline=0), checkpoint=stored)
    assert (second.stop_reason, second.bound <= first.bound) == ("time_limit", True)


def test_a_slow_separator_leaves_the_solver_time_to_converge():
    def slow(graph, point):
        yield from ()
        time.sleep(0.05)

    value = lstui.solve("gnp:125,0.1,1", "theta-plus").bound
    assert lstui.solve("gnp:125,0.1,1", ["edge", slow], time_limit=2).bound <= 1.005 * value
