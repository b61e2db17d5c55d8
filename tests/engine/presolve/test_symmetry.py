"""The orbitals and the blocks of small groups, against enumeration and full eigenvalues."""

import signal
import sys
import time
from itertools import product

import networkx as nx
import numpy as np
import pytest

from lscheck.squares.orbitals import orbitals_of
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.symmetry import automorphisms
from lsengine.presolve.symmetry.automorphisms import PermutationGroup, automorphism_group
from lsengine.presolve.symmetry.orbitals import Orbitals
from lsengine.presolve.symmetry.reduced_model import reduce_by_symmetry

# Multiplying the quaternions 1, i, j, k, -1, -i, -j, -k by i, and by j.
QUATERNIONS = np.array([[1, 4, 3, 6, 5, 0, 7, 2], [2, 7, 4, 1, 6, 3, 0, 5]])
GROUPS = {
    "cyclic, complex": [[1, 2, 3, 4, 0, 6, 7, 8, 9, 5, 10]],
    "dihedral": [np.roll(np.arange(12), 1), np.arange(12)[::-1]],
    "quaternionic": np.hstack([QUATERNIONS, QUATERNIONS + 8, QUATERNIONS + 16]),
    "swaps": [[1, 0, 2, 3, 4, 5], [0, 1, 3, 2, 4, 5]],
    "symmetric": [[1, 0, 2, 3, 5, 4, 6, 7], [1, 2, 3, 0, 5, 6, 7, 4]],
}


def of_networkx(source):
    return Graph(nx.to_numpy_array(source, weight=None) > 0, np.ones(len(source)))


def same_partition(first, second):
    pairs = set(zip(first.ravel().tolist(), second.ravel().tolist(), strict=True))
    return len(pairs) == len(np.unique(first)) == len(np.unique(second))


@pytest.mark.parametrize("name", GROUPS)
def test_orbitals_are_those_of_a_search_over_all_pairs(name):
    generators = np.array(GROUPS[name])
    permutations = np.pad(generators + 1, ((0, 0), (1, 0)))
    links = nx.Graph()
    for i, j in product(range(permutations.shape[1]), repeat=2):
        links.add_edges_from(
            ((i, j), image) for image in [(j, i), *map(tuple, permutations[:, [i, j]])]
        )
    truth = np.zeros((permutations.shape[1],) * 2, dtype=int)
    for number, orbital in enumerate(nx.connected_components(links)):
        truth[tuple(np.array(list(orbital)).T)] = number
    for ours in (Orbitals.of(PermutationGroup(generators)).symmetrised(), orbitals_of(generators)):
        assert same_partition(ours.labels, truth)
        assert ours.sizes.tolist() == np.bincount(ours.labels.ravel()).tolist()
        assert ours.labels[ours.rows, ours.columns].tolist() == list(range(len(ours.sizes)))


@pytest.mark.parametrize("name", GROUPS)
def test_the_blocks_have_the_eigenvalues_of_the_whole_matrix(name):
    generators = np.array(GROUPS[name])
    graph = Graph.from_edges(generators.shape[1], [])
    reduction = reduce_by_symmetry(graph, PermutationGroup(generators), Budget(), nonnegative=True)
    transform, layout = reduction.transform, reduction.transform.layout
    values = np.random.default_rng(0).normal(size=len(reduction.orbitals))
    whole = np.linalg.eigvalsh(values[reduction.orbitals.labels])
    blocks = zip(layout.unpack(transform.to_blocks(values)), layout.row_spans, strict=True)
    ours = np.concatenate(
        [np.linalg.eigvalsh(block / transform.row_weights[span]) for block, span in blocks]
    )
    distances = np.abs(ours[:, None] - whole)
    assert distances.min(axis=0).max() < 1e-9
    assert distances.min(axis=1).max() < 1e-9


@pytest.mark.parametrize(
    ("source", "order", "orbits"),
    [
        (nx.petersen_graph(), 120, 1),
        (nx.path_graph(41), 2, 21),
        (nx.frucht_graph(), 1, 12),
        (nx.gnp_random_graph(30, 0.5, seed=1), 1, 30),
    ],
)
def test_known_groups(source, order, orbits):
    group = automorphism_group(of_networkx(source), Budget())
    assert (group.order, group.orbit_count) == (order, orbits)


def test_weights_break_symmetry():
    graph = of_networkx(nx.cycle_graph(6)).with_weights(np.array([1.0, 2, 1, 2, 1, 2]))
    assert automorphism_group(graph, Budget()).order == 6


def test_a_search_is_interrupted_when_its_time_is_up():
    """bliss needs minutes for a group that is this large."""
    cliques = automorphisms._as_igraph(Graph.from_edges(60_000, np.arange(60_000).reshape(-1, 2)))
    budget = Budget(deadline=time.monotonic() + 0.1)
    assert automorphisms._within_time(cliques.count_automorphisms, 60_000, budget) is None


def test_ctrl_c_during_a_search_stays_a_keyboard_interrupt():
    cliques = automorphisms._as_igraph(Graph.from_edges(60_000, np.arange(60_000).reshape(-1, 2)))
    before = signal.signal(signal.SIGPROF, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_PROF, 0.1)
        with pytest.raises(KeyboardInterrupt):
            automorphisms._within_time(cliques.count_automorphisms, 60_000, Budget())
    finally:
        signal.signal(signal.SIGPROF, before)


def test_an_order_with_more_digits_than_python_converts():
    """A star with 320 leaves has 320! automorphisms, which is a number of 665 digits."""
    star = Graph.from_edges(321, [(0, leaf) for leaf in range(1, 321)])
    before = sys.get_int_max_str_digits()
    try:
        sys.set_int_max_str_digits(640)
        group = automorphism_group(star, Budget())
    finally:
        sys.set_int_max_str_digits(before)
    assert (group.orbit_count, group.order) == (2, sys.float_info.max)
