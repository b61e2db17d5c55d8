"""Depth-first search for a stable set that weighs more than a threshold.

A node of the tree has *chosen* vertices, and *candidates* that may join them. Its *allowance* is
the threshold less the weight of the chosen ones. If some of the candidates are known to hold no
stable set heavier than the allowance, then a set that beats the threshold has one of the others.
These are the node's *branches*. Each is tried in turn, and then dropped from the candidates.

Two bounds supply such candidates, and a node takes the one that leaves fewer branches:

- A stable set has at most one vertex of a clique. So if cliques C_k have weights y_k, and those
  that contain a vertex together weigh as much as it does, no stable set weighs more than Σ y_k.
  See Babel, "A fast algorithm for the maximum weight clique problem" (1994).
- A *prefix bound* is a known bound for all vertices up to some place in the order.

With equal weights, the first is the colouring bound of Tomita and Seki (2003), in the form on
bitsets of San Segundo, Rodríguez-Losada and Jiménez (2011), for the complement graph.

A search is nothing but its open nodes, so it can be paused, stored, and divided among threads.
Weights are only added, subtracted and compared. On a grid, all of that is exact.
"""

from typing import NamedTuple, Self

import numpy as np

from lsengine.arrays import Booleans, Floats, Integers, Words
from lsengine.budget import Budget
from lsengine.combinatorics.bitsets import bit_count, fill_first, highest_bit, lowest_bit, pack
from lsengine.combinatorics.exact.small_subgraph import (
    LARGEST_SMALL_SUBGRAPH,
    NODE_LENGTH,
    copy_subgraph,
    refute,
)
from lsengine.jit import compiled
from lsengine.threads import parallel_map
from lsengine.tuning.methods import THREADS
from lsengine.tuning.shared import SHARED

# A node is three bitsets, in this order.
CHOSEN, CANDIDATES, BRANCHES = range(3)

# Work is counted in units of about a nanosecond. These are the costs, apart from loops over words.
_WORK_PER_NODE = 30
_WORK_PER_MEMBER = 4


class OrderedGraph(NamedTuple):
    """A graph with its vertices renumbered. The search tries the last ones first.

    Attributes:
        order: The original number of each vertex. It may leave some out.
        neighbours: A bitset for each vertex.
        uniform: Whether all weights are equal.
    """

    order: Integers
    neighbours: Words
    weights: Floats
    uniform: bool

    @classmethod
    def of(cls, adjacency: Booleans, weights: Floats, order: Integers) -> Self:
        neighbours = pack(adjacency.take(order, axis=0).take(order, axis=1))
        ordered_weights = weights[order]
        uniform = bool((ordered_weights == ordered_weights[0]).all())
        return cls(order, neighbours, ordered_weights, uniform)

    def span(self, start: int, stop: int) -> Words:
        """The bitset of the vertices in range(start, stop), as a new array."""
        bits = (1 << stop) - (1 << start)
        content = bits.to_bytes(8 * self.neighbours.shape[1], "little")
        return np.frombuffer(content, dtype="<u8").astype(np.uint64)

    def original_vertices(self, bitset: Words) -> Integers:
        return self.order[_members(bitset)]

    def cover(self, allowance: float) -> tuple[float, Words]:
        """Cover vertices by cliques within the allowance; return their weight, and what is left."""
        n = len(self.order)
        uncovered = self.span(0, n)
        scratch = (np.empty(n, dtype=np.uint64), np.empty(n))
        total, _ = cover_by_cliques(
            self.neighbours, self.weights, self.uniform, uncovered, float(allowance), *scratch
        )
        return total, uncovered


class _Outcome(NamedTuple):
    """The state of one thread after a slice of work."""

    open_nodes: Words
    threshold: float
    found: Words
    nodes: int
    work: int


class TreeSearch:
    """A search that goes on in slices. Each set that beats the threshold raises it to its weight.

    Once the search is finished, no stable set below its first nodes weighs more than `threshold`.
    The caller may raise the threshold between slices.

    Attributes:
        open_nodes: An array of nodes, of which the last is explored first.
        prefix_bounds: For each vertex, a bound for the candidates up to it, or infinity.
        ceiling: A known bound. The search is finished if the threshold reaches it.
        found: The bitset of the last set that raised the threshold.
        nodes: The number of nodes that were visited.
        work: A measure of the time taken, which does not depend on the machine.
    """

    def __init__(
        self,
        graph: OrderedGraph,
        open_nodes: Words,
        threshold: float,
        prefix_bounds: Floats,
        ceiling: float = np.inf,
    ) -> None:
        self.graph = graph
        self.open_nodes = open_nodes
        self.threshold = threshold
        self.prefix_bounds = prefix_bounds
        self.ceiling = ceiling
        self.found: Words | None = None
        self.nodes = 0
        self.work = 0

    @classmethod
    def of_whole_graph(cls, graph: OrderedGraph, threshold: float) -> Self:
        n = len(graph.order)
        _, branches = graph.cover(threshold)
        return cls(graph, root_node(graph.span(0, n), branches), threshold, np.full(n, np.inf))

    @property
    def finished(self) -> bool:
        return len(self.open_nodes) == 0 or self.threshold >= self.ceiling

    def advance(self, work: int, nodes: float = np.inf, threads: int = 1) -> None:
        """Go on for about this much work on each thread, and at most about `nodes` in all."""
        if threads == 1 or self.work < SHARED.least_steps_for_threads:
            outcomes = [self._explore(self.open_nodes, work, nodes)]
            self.open_nodes = outcomes[0].open_nodes
        else:
            divided = _divide_shallowest(self.open_nodes, threads)
            outcomes = parallel_map(
                lambda share: self._explore(share, work, nodes / threads),
                [divided[thread::threads] for thread in range(threads)],
                Budget(threads=threads),
            )
            left = np.concatenate([outcome.open_nodes for outcome in outcomes])
            self.open_nodes = left[np.argsort(_depths(left), kind="stable")]
        self.work += max(outcome.work for outcome in outcomes)
        for outcome in outcomes:
            self.nodes += outcome.nodes
            if outcome.threshold > self.threshold:
                self.threshold = outcome.threshold
                self.found = outcome.found

    def _explore(self, open_nodes: Words, work: int, nodes: float) -> _Outcome:
        n, words = self.graph.neighbours.shape
        stack = np.empty((len(open_nodes) + n + 1, 3, words), dtype=np.uint64)
        stack[: len(open_nodes)] = open_nodes
        found = np.empty(words, dtype=np.uint64)
        height, threshold, nodes_done, work_done = depth_first(
            self.graph.neighbours,
            self.graph.weights,
            self.graph.uniform,
            self.prefix_bounds,
            stack,
            len(open_nodes),
            float(self.threshold),
            float(self.ceiling),
            float(nodes),
            work,
            found,
        )
        left = stack[:height]
        if height:
            left = left[left[:, BRANCHES].any(axis=1)]
        return _Outcome(left, threshold, found, nodes_done, work_done)


def root_node(candidates: Words, branches: Words) -> Words:
    """An array of one node, in which nothing is chosen."""
    nodes = np.zeros((1, 3, len(candidates)), dtype=np.uint64)
    nodes[0, CANDIDATES] = candidates
    nodes[0, BRANCHES] = branches
    return nodes


def are_valid_nodes(graph: OrderedGraph, nodes: Words) -> bool:
    """Whether in each node the chosen set is stable, and each branch may join it."""
    if (nodes & ~graph.span(0, len(graph.order))).any():
        return False
    for chosen, candidates, branches in nodes:
        blocked = np.bitwise_or.reduce(graph.neighbours[_members(chosen)])
        conflicts = blocked & (chosen | candidates) | chosen & candidates
        if conflicts.any() or (branches & ~candidates).any():
            return False
    return True


def _members(bitset: Words) -> Integers:
    return np.flatnonzero(np.unpackbits(bitset.astype("<u8").view(np.uint8), bitorder="little"))


def _depths(nodes: Words) -> Integers:
    depths: Integers = np.bitwise_count(nodes[:, CHOSEN]).sum(axis=1)
    return depths


def _divide_shallowest(nodes: Words, threads: int) -> Words:
    """Divide the nodes nearest the root, which hold most work, if there are too few to share."""
    depths = _depths(nodes)
    is_shallowest = depths == depths.min()
    if np.count_nonzero(is_shallowest) >= THREADS.batches_per_thread * threads:
        return nodes
    pieces = []
    for node in nodes[is_shallowest]:
        branches = _members(node[BRANCHES])
        count = min(len(branches), THREADS.batches_per_thread * threads)
        groups = np.zeros((count, 64 * nodes.shape[2]), dtype=np.bool_)
        groups[np.arange(len(branches)) * count // len(branches), branches] = True
        # Each piece gets a run of the branches, and does without the runs that come after it.
        copies = np.repeat(node[None], count, axis=0)
        copies[:, BRANCHES] = pack(groups)
        copies[:, CANDIDATES] &= ~node[BRANCHES]
        copies[:, CANDIDATES] |= np.bitwise_or.accumulate(copies[:, BRANCHES])
        pieces.append(copies)
    return np.concatenate([*pieces, nodes[~is_shallowest]])


@compiled
def depth_first(
    neighbours: Words,
    weights: Floats,
    uniform: bool,
    prefix_bounds: Floats,
    stack: Words,
    height: int,
    threshold: float,
    ceiling: float,
    node_limit: float,
    work_limit: int,
    found: Words,
) -> tuple[int, float, int, int]:
    """Explore the first `height` nodes of the stack, which needs room for n + 1 more.

    Returns the new height and threshold, and the nodes and the work that were spent.
    """
    n, words = neighbours.shape
    one = np.uint64(1)
    clique = np.empty(n, dtype=np.uint64)
    residuals = np.empty(n)
    uncovered = np.empty(words, dtype=np.uint64)
    chosen_weights = np.empty(len(stack))
    for level in range(height):
        chosen_weights[level] = 0.0
        for word in range(words):
            bits = stack[level, CHOSEN, word]
            while bits:
                chosen_weights[level] += weights[64 * word + lowest_bit(bits)]
                bits &= bits - one

    nodes = work = 0
    while height > 0 and nodes < node_limit and work < work_limit and threshold < ceiling:
        parent = height - 1
        branch_word = words - 1
        while branch_word >= 0 and stack[parent, BRANCHES, branch_word] == 0:
            branch_word -= 1
        if branch_word < 0:
            height -= 1
            continue
        position = highest_bit(stack[parent, BRANCHES, branch_word])
        vertex = 64 * branch_word + position
        bit = one << np.uint64(position)
        stack[parent, BRANCHES, branch_word] &= ~bit
        stack[parent, CANDIDATES, branch_word] &= ~bit

        nodes += 1
        work += _WORK_PER_NODE + 2 * words
        last_word = -1
        for word in range(words):
            bits = stack[parent, CANDIDATES, word] & ~neighbours[vertex, word]
            stack[height, CANDIDATES, word] = bits
            stack[height, CHOSEN, word] = stack[parent, CHOSEN, word]
            uncovered[word] = bits
            if bits:
                last_word = word
        stack[height, CHOSEN, branch_word] |= bit
        weight = chosen_weights[parent] + weights[vertex]
        if weight > threshold:
            threshold = weight
            for word in range(words):
                found[word] = stack[height, CHOSEN, word]

        allowance = threshold - weight
        if last_word < 0:
            continue
        if prefix_bounds[64 * last_word + highest_bit(uncovered[last_word])] <= allowance:
            continue
        cover_weight, cover_work = cover_by_cliques(
            neighbours, weights, uniform, uncovered, allowance, clique, residuals
        )
        work += cover_work
        branch_count = candidate_count = 0
        for word in range(words):
            candidate_count += bit_count(stack[height, CANDIDATES, word])
            stack[height, BRANCHES, word] = uncovered[word]
            branch_count += bit_count(uncovered[word])
        if branch_count == 0:
            continue

        # A copy of the subgraph pays if the node has many branches, but loses the prefix bounds.
        is_small = uniform and candidate_count <= LARGEST_SMALL_SUBGRAPH
        pays = cover_weight > 0 and branch_count**2 > candidate_count
        if is_small and pays and prefix_bounds[0] == np.inf:
            allowed = round(cover_weight / weights[0])
            levels, small_nodes, small_work = _explore_small(
                neighbours, stack[height:], allowed, node_limit - nodes, work_limit - work
            )
            nodes += small_nodes
            work += small_work
            for level in range(levels):
                chosen_weights[height + level] = weight + level * weights[0]
            height += levels
            continue

        # Drop candidates from the end. If a prefix bound covers the rest soon enough, use that.
        word = last_word
        bits = stack[height, CANDIDATES, word]
        while branch_count >= 0 and word >= 0:
            if bits == 0:
                word -= 1
                bits = stack[height, CANDIDATES, word]
            elif prefix_bounds[64 * word + highest_bit(bits)] > allowance:
                bits ^= one << np.uint64(highest_bit(bits))
                branch_count -= 1
            else:
                for other in range(words):
                    stack[height, BRANCHES, other] = stack[height, CANDIDATES, other]
                    if other < word:
                        stack[height, BRANCHES, other] = 0
                stack[height, BRANCHES, word] ^= bits
                break
        chosen_weights[height] = weight
        height += 1
    return height, threshold, nodes, work


@compiled
def _explore_small(
    neighbours: Words, stack: Words, allowed: int, node_limit: float, work_limit: int
) -> tuple[int, int, int]:
    """Leave the first node of the stack to the small search, and put its open nodes in its place.

    Returns the number of those, and the nodes and the work that were spent.
    """
    one = np.uint64(1)
    members = np.empty(LARGEST_SMALL_SUBGRAPH, dtype=np.int64)
    small = np.empty((2, LARGEST_SMALL_SUBGRAPH), dtype=np.uint64)
    path = np.empty((allowed + 1, NODE_LENGTH), dtype=np.uint64)
    size = copy_subgraph(neighbours, stack[0, CANDIDATES], members, small)
    fill_first(path[0, :2], size)
    levels, nodes, covered = refute(
        small, path, allowed, node_limit, work_limit // _WORK_PER_MEMBER
    )
    for level in range(levels):
        for word in range(stack.shape[2]):
            stack[level, CHOSEN, word] = stack[max(level - 1, 0), CHOSEN, word]
            stack[level, CANDIDATES, word] = stack[level, BRANCHES, word] = 0
        for index in range(size):
            word = members[index] >> 6
            bit = one << np.uint64(members[index] & 63)
            own_bit = one << np.uint64(index & 63)
            if level > 0 and path[level - 1, 4] == index:
                stack[level, CHOSEN, word] |= bit
            if path[level, index >> 6] & own_bit:
                stack[level, CANDIDATES, word] |= bit
            if path[level, 2 + (index >> 6)] & own_bit:
                stack[level, BRANCHES, word] |= bit
    return levels, nodes, _WORK_PER_MEMBER * (covered + size)


@compiled
def cover_by_cliques(
    neighbours: Words,
    weights: Floats,
    uniform: bool,
    uncovered: Words,
    allowance: float,
    clique: Words,
    residuals: Floats,
) -> tuple[float, int]:
    """Take greedy cliques from `uncovered` while their weights add up to at most the allowance.

    The residual of a vertex is its weight less that of the cliques that contain it. A clique weighs
    the least residual of its members, and a vertex is covered once its residual is 0. `clique` and
    `residuals` are scratch space. Returns the weight of the cliques, and the work.

    The indices are unsigned, which spares each access a test for a negative index.
    """
    zero = np.uint64(0)
    one = np.uint64(1)
    six = np.uint64(6)
    low_bits = np.uint64(63)
    first = zero
    end = np.uint64(len(uncovered))
    while end > zero and uncovered[end - one] == 0:
        end -= one
    if not uniform:
        for word in range(end):
            bits = uncovered[word]
            while bits:
                vertex = word << six | np.uint64(lowest_bit(bits))
                residuals[vertex] = weights[vertex]
                bits &= bits - one

    total = 0.0
    work = 0
    while first < end:
        if uncovered[first] == 0:
            first += one
            continue
        if uniform and total + weights[0] > allowance:
            break
        size = zero
        for word in range(first, end):
            bits = uncovered[word]
            for index in range(size):
                bits &= neighbours[clique[index], word]
            while bits:
                position = np.uint64(lowest_bit(bits))
                vertex = word << six | position
                clique[size] = vertex
                size += one
                bits &= neighbours[vertex, word]
                if uniform:
                    uncovered[word] ^= one << position
        work += int(np.int64(size) * (_WORK_PER_MEMBER + np.int64(end - first)))
        if uniform:
            total += weights[0]
            continue
        least = np.inf
        for index in range(size):
            least = min(least, residuals[clique[index]])
        if total + least > allowance:
            break
        total += least
        for index in range(size):
            vertex = clique[index]
            residuals[vertex] -= least
            is_covered = np.uint64(residuals[vertex] <= 0)  # a jump here would be hard to predict
            uncovered[vertex >> six] ^= is_covered << (vertex & low_bits)
    return total, work
