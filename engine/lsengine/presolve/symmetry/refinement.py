"""Colour refinement: a quick invariant that tells most vertices of most graphs apart."""

import numpy as np

from lsengine.arrays import Words
from lsengine.model.graph import Graph


def refined_colours(graph: Graph) -> Words:
    """A number for each vertex that every isomorphism keeps.

    A vertex starts with its weight. In each round, its colour is hashed together with the sum of
    its neighbours' colours. This is the one-dimensional algorithm of Weisfeiler and Leman. It ends
    after log n rounds. A long path would take n / 2, and bliss is quicker at that.
    """
    neighbours = graph.neighbours.astype(np.uint64)
    colours = scrambled((graph.weights + 0.0).view(np.uint64))  # adding 0.0 turns -0.0 into 0.0
    count = 0
    for _ in range(graph.n.bit_length()):
        colours = scrambled(scrambled(colours) + neighbours @ colours)
        previous_count, count = count, len(np.unique(colours))
        if count in (previous_count, graph.n):
            break
    return colours


def scrambled(words: Words) -> Words:
    """A hash of each 64-bit word, by the output function of the SplitMix64 generator."""
    words = words + np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))
