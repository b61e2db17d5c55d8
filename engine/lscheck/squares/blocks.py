"""The squares of degree three, and a quadratic polynomial that stands in for them.

The block of a vertex j, its *centre*, has a row 0 and a row for each of its *members*. With
v = (1, x), the sum Σ_j x_j vᵀG_j v is not negative at any 0-1 point. Multiply it out, put
x_i² = x_i, and drop the products that hold an edge. Spread the coefficient of each x_j x_a x_b
evenly over the entries in which that product stands, and call the results E_j. At a stable set of
at most k vertices,

    Σ_b E_j[a, b] x_j x_a x_b ≤ x_j x_a · (the sum of the k - 2 largest positive E_j[a, b]).

So a quadratic polynomial is left, which is not negative at these sets. Everything is rounded up,
which keeps that true. With symmetry, the polynomial is first averaged over all automorphisms, and
products that an automorphism maps to each other count as one.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from lscheck.arrays import ENTRIES_PER_BATCH, Array, batches
from lscheck.context import Context
from lscheck.errors import require, within
from lscheck.graph import Graph, as_graph
from lscheck.problem import Problem
from lscheck.squares.gram import gram_of_factor, gram_of_root
from lscheck.squares.orbitals import Orbitals, checked_generators, orbitals_of
from lscheck.tree import Node

# The entries are rounded so that their sizes add up to at most 2^TOTAL_BITS, in 64-bit integers.
TOTAL_BITS = 61
NONE = -1


class QuadraticTerms(NamedTuple):
    """The polynomial 2^exponent Σ_t integers[t] v_a v_b, with a = rows[t] and b = columns[t]."""

    most_vertices: int
    rows: Array
    columns: Array
    integers: Array
    exponent: int


class _Block(NamedTuple):
    """A block whose G_j has the values 2^exponent `integers` on the orbitals `entries`.

    Attributes:
        orbitals: Those of some automorphisms that fix the centre. Each is a union of `entries`.
    """

    centre: int
    members: Array
    orbitals: Orbitals
    entries: Orbitals
    integers: Array
    exponent: int


def quadratic_terms(
    problem: Problem, node: Node, generators: Array, context: Context
) -> QuadraticTerms:
    """Check the node's children as blocks, and reduce their sum to a quadratic polynomial."""
    graph = as_graph(problem, "blocks")
    most_vertices = node.indices("most_vertices", 1, below=graph.n + 1).item()
    multiplier, denominator = node.floats("block_multiplier", 1).item().as_integer_ratio()
    require(multiplier >= 0, "the multiplier of the blocks is negative")
    context.facts.blocks += len(node.children)
    single_entries = cache(lambda count: orbitals_of(np.zeros((0, count), dtype=np.int64)))
    blocks: list[_Block] = []
    for child in node.children:
        with within(f"block {len(blocks)}"):
            blocks.append(_checked_block(graph, child, single_entries))
        context.on_progress(len(blocks), len(node.children))
    require(len({block.centre for block in blocks}) == len(blocks), "two blocks have one centre")

    # The orbitals of all blocks are numbered one after another.
    starts = np.cumsum([0, *(len(block.orbitals.sizes) for block in blocks)])
    exponent = _common_exponent(blocks)
    sums = [_sums_on_orbitals(block, exponent) for block in blocks]
    classes = _classes_of_products(graph, blocks, starts, generators)
    means, counts = np.zeros((2, starts[-1] + 1), dtype=np.int64)
    for block, block_sums, block_classes in zip(blocks, sums, classes, strict=True):
        np.add.at(means, block_classes, block_sums)
        np.add.at(counts, block_classes, block.orbitals.sizes.astype(np.int64))
    means = -(-np.maximum(means, 0) // np.maximum(counts, 1))
    means[NONE] = 0

    terms = []
    for block, block_sums, block_classes in zip(blocks, sums, classes, strict=True):
        labels = block.orbitals.labels
        _, rows, copies = np.unique(labels[0], return_index=True, return_counts=True)
        excesses = np.sort(means[block_classes].take(labels[rows]), axis=1)
        charges = excesses[:, max(len(labels) - (most_vertices - 2), 0) :].sum(axis=1)
        integers = block_sums[labels[0, rows]] + copies * charges
        integers[1:] += block_sums[labels[rows[1:], rows[1:]]]
        columns = np.append(block.centre, block.members)[rows] + 1
        terms.append(np.stack([np.full(len(rows), block.centre + 1), columns, integers]))
    rows, columns, integers = np.concatenate(terms, axis=1)
    exponent += 1 - denominator.bit_length()  # that is a power of two
    integers = integers.astype(object) * multiplier
    return QuadraticTerms(most_vertices, rows, columns, integers, exponent)


def _checked_block(graph: Graph, node: Node, single_entries: Callable[[int], Orbitals]) -> _Block:
    require(node.tag == "block", "it is another kind of node")
    centre = node.indices("centre", 1, below=graph.n).item()
    members = node.indices("members", None, below=graph.n)
    require(len(members) and (np.diff(members) > 0).all(), "its members are not in rising order")
    is_joined = graph.matrix[centre, members] | (members == centre)
    require(not is_joined.any(), "a member is its centre, or a neighbour of that")
    generators = checked_generators(graph, node)
    require((generators[:, centre] == centre).all(), "a generator moves its centre")
    images = generators[:, members]
    require((np.sort(images, axis=1) == members).all(), "a generator does not keep its members")
    if len(generators):
        orbitals = orbitals_of(np.searchsorted(members, images))
    else:
        orbitals = single_entries(len(members))
    if "root" in node:
        entries, gram = orbitals, gram_of_root(node, orbitals)
    else:
        entries, gram = single_entries(len(members)), gram_of_factor(node, len(members) + 1)
    spans = batches(len(entries.sizes), ENTRIES_PER_BATCH)
    integers = [gram.entries(entries.rows[span], entries.columns[span]) for span in spans]
    return _Block(centre, members, orbitals, entries, np.concatenate(integers), gram.exponent)


def _common_exponent(blocks: list[_Block]) -> int:
    """Return the power of two in whose units all entries of all blocks are small enough."""
    exponents = []
    for block in blocks:
        if size := (np.abs(block.integers.astype(np.float64)) * block.entries.sizes).sum():
            exponents.append(math.frexp(size)[1] + block.exponent)
    return max(exponents, default=0) + len(blocks).bit_length() - TOTAL_BITS


def _sums_on_orbitals(block: _Block, exponent: int) -> Array:
    """Round each entry of G_j up to a multiple of 2^exponent, and add up those of each orbital."""
    shift = exponent - block.exponent
    # numpy defines shifts by any number of places. One to the right rounds down.
    rounded = -(-block.integers >> shift) if shift >= 0 else block.integers << -shift
    sums = np.zeros(len(block.orbitals.sizes), dtype=np.int64)
    labels = block.orbitals.labels[block.entries.rows, block.entries.columns]
    np.add.at(sums, labels, rounded.astype(np.int64) * block.entries.sizes)
    return sums


def _classes_of_products(
    graph: Graph, blocks: list[_Block], starts: Array, generators: Array
) -> list[Array]:
    """Return a class for each orbital of each block; NONE unless it stands for a stable triple.

    A class is the least number of an orbital that is seen to hold the triple, or an image of it.
    """
    block_of, to_centre = _maps_to_centres(graph.n, blocks, generators)
    rows_of = np.full((len(blocks) + 1, graph.n), NONE, dtype=np.int32)  # the last is for NONE
    for number, block in enumerate(blocks):
        rows_of[number, block.members] = np.arange(1, len(block.members) + 1)
    orders = np.array([len(block.members) + 1 for block in blocks])
    offsets = np.cumsum(orders**2) - orders**2
    labels = np.concatenate([block.orbitals.labels.ravel() for block in blocks])

    classes = []
    for block, start in zip(blocks, starts, strict=False):
        _, rows, columns, _ = block.orbitals
        a, b = block.members[rows - 1], block.members[columns - 1]
        triples = np.flatnonzero((rows > 0) & (rows != columns) & ~graph.matrix[a, b])
        a, b, least = a[triples], b[triples], start + triples
        for vertex, third in ((a, b), (b, a)):  # look for the triple in the block of the vertex
            other = block_of[vertex]
            row = rows_of[other, to_centre[vertex, block.centre]]
            column = rows_of[other, to_centre[vertex, third]]
            entries = offsets[other] + row * orders[other] + column
            found = starts[other] + labels.take(entries, mode="clip")
            least = np.where((row != NONE) & (column != NONE), np.minimum(least, found), least)
        classes.append(np.full(len(rows), NONE))
        classes[-1][triples] = least
    return classes


def _maps_to_centres(n: int, blocks: list[_Block], generators: Array) -> tuple[Array, Array]:
    """Return each vertex's block or NONE, and an automorphism that maps it to that one's centre."""
    centres = [block.centre for block in blocks]
    block_of = np.full(n, NONE)
    block_of[centres] = np.arange(len(blocks))
    to_centre = np.tile(np.arange(n, dtype=np.int32), (n, 1))
    inverses = np.argsort(generators, axis=1)
    while centres:
        vertex = centres.pop()
        for number in np.flatnonzero(block_of[generators[:, vertex]] == NONE):
            image = generators[number, vertex]
            if block_of[image] == NONE:
                block_of[image] = block_of[vertex]
                to_centre[image] = to_centre[vertex, inverses[number]]
                centres.append(image)
    return block_of, to_centre
