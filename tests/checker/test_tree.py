"""Trees are stored and read back, and a node holds only where its rule says so."""

import numpy as np
import pytest

from checking import checkers_problem
from lscheck.arrays import Arrays
from lscheck.check import check
from lscheck.errors import Refuted
from lscheck.tree import Node, read_tree
from lsengine.model.graph import Graph
from lstui.records.trees import tree_arrays
from truth import random_program

LEAF = Node({}, "sum of squares")
TWO_EDGES = Graph.from_edges(4, [(0, 1), (2, 3)])


def node(tag, *children, **vectors):
    return Node({name: np.array(vector) for name, vector in vectors.items()}, tag, children)


def random_tree(random, depth):
    vectors = {name: random.integers(9, size=random.integers(200)) for name in "abc"[:depth]}
    children = [random_tree(random, depth - 1) for _ in range(random.integers(3) if depth else 0)]
    return Node(vectors, random.choice(["first", "second"]).item(), children)


def as_lists(root):
    vectors = {name: vector.tolist() for name, vector in root.content.items()}
    return [root.tag, vectors, list(map(as_lists, root.children))]


def test_a_tree_is_read_as_it_was_written():
    random = np.random.default_rng(0)
    for _ in range(30):
        root = random_tree(random, 4)
        assert as_lists(read_tree(Arrays(tree_arrays(root)))) == as_lists(root)


@pytest.mark.parametrize(
    "change",
    [
        {"node_children": [0, 0, 1]},
        {"node_children": [1, 0, 2]},
        {"node_tags": [0, 0, 2]},
        {"node_tags": np.zeros(0, int), "node_children": np.zeros(0, int)},
        {"lengths_of_a": [-1, -1, 3]},
        {"lengths_of_a": [-2, 1, 1]},
        {"lengths_of_a": [2**63 - 1, 2**63 - 1, 4]},
        {"a": [[1, 2]]},
    ],
    ids=str,
)
def test_a_malformed_tree_is_refused(change):
    arrays = tree_arrays(node("root", LEAF, LEAF, a=[1, 2]))
    with pytest.raises(Refuted):
        read_tree(Arrays(arrays | {name: np.array(value) for name, value in change.items()}))


def parts(vertices, sizes=(2,), copies=(2,)):
    children = [LEAF] * len(sizes)
    return node(
        "components", *children, part_vertices=vertices, part_sizes=sizes, part_copies=copies
    )


def test_nodes_nest_in_any_order():
    raised = node("reduction", parts([0, 1, 2, 3]), grid_weights=[1, 2, 1, 2])
    whole = node("components", raised, part_vertices=range(4), part_sizes=[4], part_copies=[1])
    assert check(checkers_problem(TWO_EDGES), whole) == 6


@pytest.mark.parametrize(
    ("problem", "root", "reason"),
    [
        (TWO_EDGES, node("guess"), "no rule"),
        (TWO_EDGES, node("block"), "no rule"),
        (TWO_EDGES, node("reduction"), "one child"),
        (TWO_EDGES, node("reduction", LEAF, grid_weights=[1, 1, 1, 0.5]), "rounded down"),
        (Graph.from_edges(1, [], [0.1]), node("reduction", LEAF, grid_weights=[0.1]), "down"),
        (Graph.from_edges(1, [], [0.1]), node("search"), "not rounded up"),
        (TWO_EDGES, parts([0, 1, 2, 2]), "exactly once"),
        (TWO_EDGES, parts([0, 1, 2, 3], copies=[1]), "exactly once"),
        (TWO_EDGES, parts([0, 2, 1, 3], [2, 2], [1, 1]), "an edge joins two parts"),
        (Graph.from_edges(4, [(0, 1)]), parts([0, 1, 2, 3]), "differ in their edges"),
        (TWO_EDGES.with_weights(np.arange(4.0)), parts([0, 1, 2, 3]), "differ in weights"),
        (TWO_EDGES, node("sum of squares", generators=[1, 0, 2, 3], dual=[0] * 15), "a root"),
        (random_program(4, 0), parts([0, 1, 2, 3]), "a 0-1 program has no parts"),
        (random_program(4, 0), node("sum of squares", generators=range(4)), "no generators"),
    ],
)
def test_a_false_node_is_refused(problem, root, reason):
    with pytest.raises(Refuted, match=reason):
        check(checkers_problem(problem), root)


def test_a_very_deep_tree_is_refused():
    root = LEAF
    for _ in range(5000):
        root = node("reduction", root)
    with pytest.raises(Refuted, match="too deep"):
        check(checkers_problem(TWO_EDGES), root)
