"""Checking the generators of a group, and computing its orbits on the entries of a matrix.

The matrix has a row and a column 0 for the constant 1, and then one for each vertex. Its entries
(a, b) and (b, a) count as one. An orbit of entries is called an orbital.
"""

from typing import NamedTuple

import numpy as np

from lscheck.arrays import ENTRIES_PER_BATCH, Array, Arrays, batches
from lscheck.errors import require
from lscheck.graph import as_graph
from lscheck.problem import Problem

# Up to this order, 32 bits can number all entries.
LARGEST_ORDER = 46_340


class Orbitals(NamedTuple):
    """The number of each entry's orbital, and the first entry and the size of each orbital.

    The orbitals are numbered in the order of their first entries, row by row.
    """

    labels: Array
    rows: Array
    columns: Array
    sizes: Array


def checked_generators(problem: Problem, arrays: Arrays) -> Array:
    """Read the generators, if any, one in each row. Each must keep the weights and the edges."""
    if "generators" not in arrays:
        return np.zeros((0, problem.n), dtype=np.int64)
    graph = as_graph(problem, "generators")
    images = arrays.indices("generators", None, below=graph.n)
    require(graph.n > 0 and len(images) % graph.n == 0, "the generators have the wrong length")
    generators = images.reshape(-1, graph.n)
    vertices = np.arange(graph.n)
    for number, generator in enumerate(generators):
        name = f"generator {number}"
        require(np.array_equal(np.sort(generator), vertices), f"{name} is not a permutation")
        require((graph.weights[generator] == graph.weights).all(), f"{name} changes a weight")
        moved = np.flatnonzero(generator != vertices)  # a pair that changes has a moved vertex
        mapped = graph.matrix[generator[moved]].take(generator, axis=1)
        require((mapped == graph.matrix[moved]).all(), f"{name} is not an automorphism")
    return generators


def first_row(n: int) -> Orbitals:
    """Return the entries of row 0 alone, which are all that a linear polynomial needs."""
    columns = np.arange(n + 1)
    return Orbitals(columns[None], np.zeros_like(columns), columns, np.where(columns > 0, 2, 1))


def orbitals_of(generators: Array) -> Orbitals:
    """Compute the orbitals of the group that these permutations of the vertices generate.

    First each entry gets a label that it shares only with images of itself. Then the label of each
    entry is joined with those of its transpose and of its image under each generator.
    """
    order = generators.shape[1] + 1
    require(order <= LARGEST_ORDER, "the matrix is too large")
    if not len(generators):
        return _single_entries(order)
    permutations = np.pad(generators + 1, ((0, 0), (1, 0)))
    labels, sources = _first_labels(permutations)
    leaders = np.arange(len(sources) * order, dtype=np.int32)
    spans = batches(order, 1 + ENTRIES_PER_BATCH // order)
    for span in spans:
        _join(leaders, labels[span], labels[:, span].T)
    for permutation in permutations:
        moved = np.flatnonzero(permutation != np.arange(order))
        for span in batches(len(moved), 1 + ENTRIES_PER_BATCH // order):
            images = labels[permutation[moved[span]]].take(permutation, axis=1)
            _join(leaders, labels[moved[span]], images)

    everything = np.arange(len(leaders), dtype=np.int32)
    is_first = _find(leaders, everything) == everything
    numbers = (np.cumsum(is_first, dtype=np.int32) - 1)[leaders]
    sizes = np.zeros(np.count_nonzero(is_first), dtype=np.int64)
    for span in spans:
        labels[span] = numbers[labels[span]]
        np.add.at(sizes, labels[span].ravel(), 1)
    rows, columns = np.divmod(everything[is_first], order)
    return Orbitals(labels, sources[rows], columns, sizes)


def _single_entries(order: int) -> Orbitals:
    """Without a group, each entry of the upper triangle is an orbital."""
    index = np.arange(order, dtype=np.int32)
    offsets = np.cumsum(order - index, dtype=np.int32) - order
    labels = offsets[:, None] + index
    rows = np.repeat(index, order - index)
    columns = np.arange(len(rows), dtype=np.int32) - offsets[rows]
    sizes = np.where(rows == columns, np.int8(1), np.int8(2))
    return Orbitals(np.minimum(labels, labels.T), rows, columns, sizes)


def _first_labels(permutations: Array) -> tuple[Array, Array]:
    """Label the first row of each orbit, and carry that to the others. Return those rows too."""
    order = permutations.shape[1]
    labels = np.full((order, order), -1, dtype=np.int32)
    sources: list[int] = []
    for source in range(order):
        if labels[source, 0] >= 0:
            continue
        labels[source] = len(sources) * order + np.arange(order)
        sources.append(source)
        stack = [source]
        while stack:
            row = stack.pop()
            for permutation in permutations[labels[permutations[:, row], 0] < 0]:
                if labels[permutation[row], 0] < 0:
                    labels[permutation[row], permutation] = labels[row]
                    stack.append(permutation[row])
    return labels, np.array(sources, dtype=np.int32)


def _join(leaders: Array, first: Array, second: Array) -> None:
    """Unite the sets of each pair. Each element points to a lesser one of its set, if any."""
    first, second = leaders.take(first), leaders.take(second)
    while (differ := first != second).any():
        first, second = _find(leaders, first[differ]), _find(leaders, second[differ])
        np.minimum.at(leaders, np.maximum(first, second), np.minimum(first, second))


def _find(leaders: Array, elements: Array) -> Array:
    """Return the least element of each one's set, and let each point to that."""
    found: Array = leaders.take(elements)
    while not np.array_equal(above := leaders.take(found), found):
        found = leaders[elements] = above
    return found
