"""Splitting a graph into its connected components, and grouping those that are the same."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from lsengine.arrays import Integers, Words
from lsengine.budget import Budget
from lsengine.model.graph import Graph
from lsengine.presolve.symmetry.automorphisms import isomorphism, search_budget
from lsengine.presolve.symmetry.refinement import refined_colours, scrambled
from lsengine.tuning.methods import SHARING


@dataclass(frozen=True, eq=False)
class Part:
    """A graph that has to be solved only once, however many components are copies of it.

    Attributes:
        copies: A row for each component, with its vertices in the order of those of `graph`.
        unsplit: If not 0, the graph has this many components, or more, that there was no time to
            tell apart. It gets no work.
    """

    graph: Graph
    copies: Integers
    unsplit: int = 0

    @classmethod
    def whole(cls, graph: Graph) -> "Part":
        return cls(graph, np.arange(graph.n)[None])

    @cached_property
    def key(self) -> str:
        """A hash of the graph, by which a resumed run finds the part in its checkpoint."""
        if self.unsplit:  # it has no work to resume
            return "unsplit"
        neighbours = self.graph.neighbours
        arrays = (neighbours.indptr, neighbours.indices, self.graph.weights)
        digest = hashlib.sha256()
        for array in arrays:
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()[:32]


def distinct_components(
    graph: Graph, budget: Budget, *, up_to_isomorphism: bool, least_parts: int = 0
) -> list[Part]:
    """The connected components, grouped into parts, from the smallest to the largest.

    Components are the same if they have equal edges and weights with their vertices taken in
    order or, with `up_to_isomorphism`, in any order.

    If there are far more than `least_parts` and their share of the budget is spent, the remaining
    components become one unsplit part, which comes first. These are the smallest ones.
    """
    # In a symmetric matrix the strong components are the components, and are quicker to find.
    count, component = connected_components(graph.neighbours, connection="strong")
    if count <= 1:
        return [Part.whole(graph)] * count
    _, first_vertices = np.unique(component, return_index=True)
    component = np.argsort(np.argsort(first_vertices))[component]  # numbered by first vertex
    members = np.argsort(component, kind="stable")
    sizes = np.bincount(component)
    starts = np.cumsum(sizes) - sizes
    index_within = np.empty(graph.n, dtype=np.int32)
    index_within[members] = np.arange(graph.n) - np.repeat(starts, sizes)

    hashes = np.add.reduceat(_hashes_in_order(graph, index_within)[members], starts)
    parts: list[Part] = []
    is_left = np.ones(count, dtype=np.bool_)
    splitting = budget.share(SHARING.splitting_share)
    for group in _groups(hashes, -sizes):
        if len(parts) >= least_parts + SHARING.always_split and splitting.spent():
            break
        copies = members[starts[group, None] + np.arange(sizes[group[0]])]
        parts += _equal_copies(graph, copies, index_within)
        is_left[group] = False
    if up_to_isomorphism:
        parts = _merge_isomorphic(parts, search_budget(budget))
    parts.sort(key=lambda part: (part.graph.n, part.copies[0].min()))
    if not is_left.any():
        return parts
    rest = np.flatnonzero(is_left[component])
    return [Part(graph.induced(rest), rest[None], int(is_left.sum())), *parts]


def _hashes_in_order(graph: Graph, index_within: Integers) -> Words:
    """For each vertex, a hash of its index in its component, its weight, and its neighbours'."""
    indices = scrambled(index_within.astype(np.uint64))
    neighbourhoods = graph.neighbours.astype(np.uint64) @ indices
    return scrambled(scrambled(indices ^ graph.weights.view(np.uint64)) + neighbourhoods)


def _groups(hashes: Words, ranks: Integers) -> Iterator[Integers]:
    """The rising indices of each set that is equal in both arrays, from the lowest rank on."""
    order = np.lexsort((hashes, ranks))
    is_first = (np.diff(hashes[order]) != 0) | (np.diff(ranks[order]) != 0)
    starts = [0, *(np.flatnonzero(is_first) + 1).tolist(), len(order)]
    return (order[start:end] for start, end in pairwise(starts))


def _equal_copies(graph: Graph, copies: Integers, index_within: Integers) -> list[Part]:
    """One part for these components, which have the same hash, or one each if they differ."""
    count, n = copies.shape
    rows = graph.neighbours[copies.ravel()]
    columns = index_within[rows.indices]
    degrees = np.diff(rows.indptr).reshape(count, n)
    weights = graph.weights[copies]
    entries = rows.indptr[n]
    are_equal = (
        (degrees == degrees[0]).all()
        and (weights == weights[0]).all()
        and (columns.reshape(count, entries) == columns[:entries]).all()
    )
    if not are_equal:
        return [part for copy in copies for part in _equal_copies(graph, copy[None], index_within)]
    matrix = csr_array((rows.data[:entries], columns[:entries], rows.indptr[: n + 1]), shape=(n, n))
    return [Part(Graph(matrix.copy(), weights[0].copy()), copies)]


def _merge_isomorphic(parts: list[Part], budget: Budget) -> list[Part]:
    """Merge the parts that are found in time to be isomorphic.

    Only those can be that have the same size, and the same colours after refinement.
    """
    sizes = Counter((part.graph.n, part.graph.m) for part in parts)
    classes: dict[object, list[tuple[Graph, list[Integers]]]] = defaultdict(list)
    unmerged = []
    for part in sorted(parts, key=lambda part: part.copies[0, 0]):
        size = (part.graph.n, part.graph.m)
        if sizes[size] == 1 or budget.spent():
            unmerged.append(part)
            continue
        candidates = classes[size, int(refined_colours(part.graph).sum())]
        for graph, copies in takewhile(lambda _: not budget.spent(), candidates):
            images = isomorphism(graph, part.graph, budget)
            if images is not None:
                copies.append(part.copies[:, images])
                break
        else:
            candidates.append((part.graph, [part.copies]))
    merged = (Part(graph, np.vstack(copies)) for kind in classes.values() for graph, copies in kind)
    return [*unmerged, *merged]
