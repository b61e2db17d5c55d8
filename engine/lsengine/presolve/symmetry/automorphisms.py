"""Automorphisms and isomorphisms of weighted graphs, from bliss by way of igraph.

See Junttila and Kaski, "Engineering an efficient canonical labeling tool for large and sparse
graphs" (2007). Each permutation that the library returns is checked here.
"""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from lsengine.arrays import Integers
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.symmetry.refinement import refined_colours
from lsengine.tuning.presolve import SYMMETRY
from lsengine.tuning.shared import SHARED

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class PermutationGroup:
    """A group of permutations of a graph's vertices that keep its edges and its weights.

    Attributes:
        generators: One permutation in each row.
        order: The number of elements, where that is known.
    """

    generators: Integers
    order: float | None = None

    @classmethod
    def trivial(cls, n: int) -> Self:
        return cls(np.zeros((0, n), dtype=np.int32), 1.0)

    @cached_property
    def representatives(self) -> Integers:
        """For each vertex, the first vertex of its orbit."""
        n = self.generators.shape[1]
        generator, moved = np.nonzero(self.generators != np.arange(n))
        images = self.generators[generator, moved]
        arcs = csr_array((np.ones(len(moved), dtype=np.bool_), (moved, images)), shape=(n, n))
        _, orbit = connected_components(arcs, directed=False)
        _, first = np.unique(orbit, return_index=True)
        representatives: Integers = first[orbit]
        return representatives

    @property
    def orbit_count(self) -> int:
        return len(np.unique(self.representatives))

    def transversal(self) -> Integers:
        """Row v is an element of the group that maps v to the first vertex of its orbit."""
        n = self.generators.shape[1]
        elements = np.empty((n, n), dtype=np.int32)
        is_reached = self.representatives == np.arange(n)
        elements[is_reached] = np.arange(n)
        queue = np.flatnonzero(is_reached).tolist()
        for vertex in queue:  # it grows while it is read
            for generator in self.generators[~is_reached[self.generators[:, vertex]]]:
                image = generator[vertex]
                if not is_reached[image]:
                    is_reached[image] = True
                    elements[image, generator] = elements[vertex]
                    queue.append(image)
        return elements


def automorphism_group(graph: Graph, budget: Budget) -> PermutationGroup | None:
    """The automorphism group of the graph, or None if it was not found in the time allowed."""
    colours, colour_of = np.unique(refined_colours(graph), return_inverse=True)
    if len(colours) == graph.n:
        return PermutationGroup.trivial(graph.n)
    if budget.spent():
        return None
    copy, colour_list = _as_igraph(graph), colour_of.tolist()

    def search() -> tuple[list[list[int]], float]:
        generators = copy.automorphism_group(color=colour_list)
        try:
            return generators, copy.count_automorphisms(color=colour_list) if generators else 1
        except ValueError:  # the order has more digits than Python converts, and than a float has
            return generators, math.inf

    found = _within_time(search, graph.n, budget)
    if found is None:
        return None
    generators = np.array(found[0], dtype=np.int32).reshape(-1, graph.n)
    if not all(is_automorphism(graph, generator) for generator in generators):
        return None
    return PermutationGroup(generators, float(min(found[1], sys.float_info.max)))


def stabiliser(
    graph: Graph, group: PermutationGroup, vertex: int, budget: Budget
) -> PermutationGroup | None:
    """The automorphisms that fix a vertex, or None if they were not found in the time allowed."""
    orbit_size = np.count_nonzero(group.representatives == group.representatives[vertex])
    if orbit_size == group.order:
        return PermutationGroup.trivial(graph.n)
    if orbit_size == 1:
        return group
    colours = np.unique(graph.weights, return_inverse=True)[1].astype(np.float64)
    colours[vertex] = -1
    return automorphism_group(graph.with_weights(colours), budget)


def isomorphism(first: Graph, second: Graph, budget: Budget) -> Integers | None:
    """The image in `second` of each vertex of `first`, or None if no isomorphism was found."""
    weights = np.concatenate([first.weights, second.weights])
    colours = np.unique(weights, return_inverse=True)[1].tolist()
    source, target = _as_igraph(first), _as_igraph(second)

    def search() -> Any:
        return source.isomorphic_bliss(
            target, return_mapping_12=True, color1=colours[: first.n], color2=colours[first.n :]
        )

    found = _within_time(search, first.n, budget)
    if found is None or not found[0]:
        return None
    images = np.array(found[1])
    vertices = np.arange(second.n)
    is_one_to_one = np.array_equal(np.sort(images), vertices)
    return images if is_one_to_one and _keeps_vertices(first, second, images, vertices) else None


def is_automorphism(graph: Graph, images: Integers) -> bool:
    """Whether this map of the vertices is a permutation that keeps the weights and the edges."""
    if not np.array_equal(np.sort(images), np.arange(graph.n)):
        return False
    return _keeps_vertices(graph, graph, images, np.flatnonzero(images != np.arange(graph.n)))


def _keeps_vertices(first: Graph, second: Graph, images: Integers, vertices: Integers) -> bool:
    """Whether the map keeps the weight and the neighbourhood of each of these vertices."""
    rows, targets = first.neighbours[vertices], second.neighbours[images[vertices]]
    mapped = csr_array((rows.data, images[rows.indices], rows.indptr), shape=rows.shape)
    mapped.sort_indices()
    return (
        np.array_equal(first.weights[vertices], second.weights[images[vertices]])
        and np.array_equal(mapped.indptr, targets.indptr)
        and np.array_equal(mapped.indices, targets.indices)
    )


def search_budget(budget: Budget) -> Budget:
    """The part of a budget that may go into looking for symmetry."""
    share = budget.share(SYMMETRY.search_share)
    return replace(share, deadline=min(share.deadline, time.monotonic() + SYMMETRY.search_seconds))


def _as_igraph(graph: Graph) -> Any:
    import igraph  # it is slow to import, and most graphs never get this far

    return igraph.Graph(graph.n, graph.edges())


class _OutOfTimeError(Exception):
    pass


def _within_time(search: Callable[[], Result], n: int, budget: Budget) -> Result | None:
    """The result of a search by igraph on n vertices, or None if the budget ends first.

    Only a signal can interrupt igraph, and only the main thread gets signals. Any other thread
    therefore searches small graphs only.
    """
    if threading.current_thread() is not threading.main_thread():
        return search() if n <= SYMMETRY.largest_uninterrupted_search else None
    is_searching = True

    def interrupt_if_due(*_: object) -> None:
        nonlocal is_searching
        if is_searching and budget.spent():
            is_searching = False
            raise _OutOfTimeError

    previous_handler = signal.signal(signal.SIGVTALRM, interrupt_if_due)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, SHARED.poll_seconds, SHARED.poll_seconds)
        result = search()
        is_searching = False
    except _OutOfTimeError:
        return None
    except SystemError as error:  # igraph wraps what a signal's handler has raised in this
        if not is_searching:
            return None
        raise error.__cause__ or error from None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous_handler or signal.SIG_DFL)
    return result
