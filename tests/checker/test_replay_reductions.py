from dataclasses import replace

import numpy as np
import pytest

from checking import checkers_problem
from lscheck.check import check
from lscheck.context import Facts
from lscheck.errors import Refuted
from lscheck.rules.reduction import Step
from lscheck.tree import Node
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.reductions.reduce import reduce_graph
from lstui.claims.relaxation import RelaxationRules
from reducible import exact_alpha, planted_graph, replay

SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0)]
PATH = [(0, 1), (1, 2), (2, 3)]
TRIANGLE = [(0, 1), (1, 2), (2, 0)]


def one_step(rule, vertices, flows=()):
    return {
        "step_kinds": np.array([rule]),
        "step_sizes": np.array([len(vertices)]),
        "step_vertices": np.array(vertices, dtype=int),
        "step_flows": np.array(flows, dtype=float),
    }


def is_accepted(graph, steps, alpha):
    """Whether the checker accepts the steps. If it does, they must keep α."""
    try:
        kernel, offset = replay(graph, steps)
    except Refuted:
        return False
    assert offset + exact_alpha(kernel) == alpha
    return True


def test_an_edited_step_is_refused_or_still_keeps_alpha():
    random = np.random.default_rng(0)
    refusals = 0
    for seed in range(60):
        graph = planted_graph(seed)
        alpha = exact_alpha(graph)
        steps = reduce_graph(graph, Budget(), keep_theta=seed % 3 == 0).steps
        for key in [key for key in steps if len(steps[key])] * 5:
            edited = steps[key].astype(float if key == "step_flows" else int)
            position = random.integers(len(edited))
            edited[position] += random.choice([-3, -2, -1, 1, 2, 3])
            refusals += not is_accepted(graph, steps | {key: edited}, alpha)
    assert refusals > 500


def test_whatever_step_is_accepted_keeps_alpha():
    random = np.random.default_rng(0)
    accepted = set()
    for _ in range(150):
        pairs = random.integers(0, 6, (random.integers(4, 12), 2))
        graph = Graph.from_edges(6, pairs, random.choice([0, 1, 1, 2, 2, 3], 6))
        alpha = exact_alpha(graph)
        for rule in [*Step] * 3:
            walk = [random.integers(6)]
            neighbours = random.permutation(np.flatnonzero(graph.adjacency[walk[0]]))
            if rule in (Step.TRANSFER, Step.FOLD):
                walk += neighbours.tolist()
            elif rule in (Step.DOMINATION, Step.TWIN):
                walk += [random.integers(6)]
            elif rule == Step.UNCONFINED:
                walk += [*neighbours[:1], *random.integers(0, 6, random.integers(3))]
            elif rule == Step.CROWN:
                walk = pairs[: random.integers(1, 4)].ravel()
            flows = random.integers(1, 3, len(walk) // 2) if rule == Step.CROWN else ()
            if is_accepted(graph, one_step(rule, walk, flows), alpha):
                accepted.add(rule)
    assert accepted == set(Step)


@pytest.mark.parametrize(
    ("edges", "weights", "step", "reason"),
    [
        (PATH, [1, 1, 1, 1], (Step.ZERO_WEIGHT, [0]), "not 0"),
        (PATH, [1, 1, 1, 1], (Step.NEIGHBOURHOOD, [1]), "outweigh"),
        (PATH, [1, 1, 1, 1], (Step.NEIGHBOURHOOD, [0, 1]), "wrong number"),
        (PATH, [1, 2, 1, 1], (Step.DOMINATION, [1, 0]), "outweighs"),
        (SQUARE, [1, 1, 1, 1], (Step.DOMINATION, [0, 2]), "not nested"),
        (SQUARE, [1, 1, 1, 1], (Step.DOMINATION, [0, 0]), "not nested"),
        (TRIANGLE, [1, 1, 1], (Step.CROWN, [0, 1, 1, 2, 2, 0], [1, 1, 1]), "not stable"),
        (PATH, [1, 1, 1, 1], (Step.CROWN, [0, 3, 2, 1], [1, 1]), "along an edge"),
        (SQUARE, [1, 1, 1, 1], (Step.CROWN, [0, 1, 0, 3], [1, 1]), "sends more"),
        (SQUARE, [1, 1, 1, 1], (Step.CROWN, [0, 1], [1]), "receives less"),
        (PATH, [1, 2, 1, 1], (Step.CROWN, [0, 1, 0, 1], [-1, 2]), "grid"),
        (PATH, [1, 1, 1, 1], (Step.CROWN, [0, 1, 0, 1], [2.0**-60, 1]), "grid"),
        (PATH, [1, 1, 1, 1], (Step.UNCONFINED, [0, 3]), "no neighbour"),
        (PATH, [1, 1, 1, 1], (Step.UNCONFINED, [0, 1]), "too light"),
        (PATH, [2, 1, 1, 1], (Step.UNCONFINED, [0, 1, 3]), "too light"),
        (PATH, [1, 1, 1, 1], (Step.UNCONFINED, [1, 0, 2]), "force one"),
        (PATH, [2, 1, 2, 1], (Step.TRANSFER, [1, 0, 2]), "not a clique"),
        (PATH, [2, 1, 2, 1], (Step.TRANSFER, [1, 0]), "does not list"),
        (PATH, [2, 1, 1, 1], (Step.TRANSFER, [0, 1]), "outweighs"),
        (TRIANGLE, [1, 1, 1], (Step.FOLD, [0, 1, 2]), "not stable"),
        (PATH, [2, 1, 1, 1], (Step.FOLD, [1, 0, 2]), "weights"),
        (PATH, [1, 3, 1, 1], (Step.FOLD, [1, 0, 2]), "weights"),
        (PATH, [1, 1, 1, 1], (Step.FOLD, [1, 0, 2, 2]), "does not list"),
        (PATH, [1, 1, 1, 1], (Step.TWIN, [0, 2]), "not twins"),
        (PATH, [1, 1, 1, 1], (Step.TWIN, [0, 0]), "not twins"),
        (PATH, [1, 1, 1, -1], (Step.NEIGHBOURHOOD, [0]), "weights are not on a grid"),
        (PATH, [1, 1, 1, 2**53], (Step.NEIGHBOURHOOD, [0]), "weights are not on a grid"),
        (PATH, [1e308] * 4, (Step.NEIGHBOURHOOD, [0]), "weights are not on a grid"),
    ],
)
def test_a_false_step_is_refused_with_its_reason(edges, weights, step, reason):
    with pytest.raises(Refuted, match=reason):
        replay(Graph.from_edges(len(weights), edges, weights), one_step(*step))


@pytest.mark.parametrize(
    "step",
    [
        (Step.UNCONFINED, [0, 1, 3]),
        (Step.TRANSFER, [0, 1]),
        (Step.FOLD, [1, 0, 2]),
        (Step.TWIN, [4, 5]),
    ],
)
def test_the_stronger_rules_are_refused_where_theta_must_be_kept(step):
    graph = Graph.from_edges(6, PATH)
    assert is_accepted(graph, one_step(*step), alpha=4)
    facts = Facts()
    proof = Node(one_step(*step), "reduction", [Node({}, "sum of squares")])
    check(checkers_problem(graph), proof, facts=facts)
    rules = RelaxationRules("theta", (), True, False, False, reductions=True)
    replace(rules, keep_theta=False).check_facts(facts)
    with pytest.raises(Refuted, match="relaxation's value"):
        rules.check_facts(facts)


def test_malformed_arrays_are_refused():
    graph = Graph.from_edges(4, SQUARE)
    steps = one_step(Step.CROWN, [0, 1, 2, 3], [1, 1])
    assert replay(graph, steps)[1] == 2
    twice = {key: np.tile(array, 2) for key, array in steps.items()}
    malformed = [twice, one_step(Step.CROWN, []), one_step(Step.CROWN, [0, 1, 2], [1])]
    for key, array in steps.items():
        malformed.append({other: steps[other] for other in steps if other != key})
        for wrong in array[1:], array[None], array.astype(str), array * np.nan, -array, array + 99:
            malformed.append(steps | {key: wrong})
    for arrays in malformed:
        with pytest.raises(Refuted):
            replay(graph, arrays)
