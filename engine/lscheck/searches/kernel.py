"""Deciding by branch and bound whether a graph has a stable set that weighs more than a bound.

A node has some chosen vertices, *candidates* that may join them, and an *allowance*: the bound less
the weight of the chosen ones. Take a part of the candidates in which no stable set weighs more than
the allowance. A set that beats the bound then has one of the other candidates, the *branches*. Try
each of them in turn, and then drop it from the candidates.

That part is either covered by greedy cliques, or lies in a prefix of the vertices whose bound is
known. The first is the colouring bound of San Segundo, Rodríguez-Losada and Jiménez, "An exact
bit-parallel algorithm for the maximum clique problem" (2011), applied to the complement graph.

Weights are integers, and a set of vertices is a vector of words. With numba, a word has 64 bits.
Without it, the same code runs far more slowly, and one of Python's integers holds the whole set.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from lscheck.arrays import Array

try:
    import numba
    from numba.extending import intrinsic, register_jitable

    def _counting_zeros(instruction: str) -> Any:
        """Make one of LLVM's instructions callable from compiled code."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            zero_is_undefined = context.get_constant(numba.boolean, False)
            return getattr(builder, instruction)(arguments[0], zero_is_undefined)

        return intrinsic(lambda typing_context, word: (word(word), emit))

    WORD: Any = np.uint64
    WORD_BITS = 64
    unsigned: Any = np.uint64  # unsigned indices are faster
    helper: Callable[[Any], Any] = register_jitable
    compiled: Any = cache(numba.njit(nogil=True))
    leading_zeros = _counting_zeros("ctlz")
    trailing_zeros = _counting_zeros("cttz")
except ImportError:
    WORD, WORD_BITS, unsigned = object, 2**32, int
    helper = compiled = lambda function: function

    def leading_zeros(word: int) -> int:
        return WORD_BITS - word.bit_length()

    def trailing_zeros(word: int) -> int:
        return (word & -word).bit_length() - 1


def bitsets(matrix: Array) -> Array:
    """Turn each row of a Boolean matrix into a set of vertices."""
    padded = np.zeros((len(matrix), (matrix.shape[1] + 63) // 64 * 64), dtype=np.bool_)
    padded[:, : matrix.shape[1]] = matrix
    packed = np.packbits(padded, axis=1, bitorder="little")
    if WORD is object:
        return np.array([[int.from_bytes(row.tobytes(), "little")] for row in packed], dtype=object)
    return packed.view("<u8").astype(np.uint64)


def search_order(adjacency: Array) -> Array:
    """Order the vertices from the back, each time taking one of largest remaining degree.

    This only makes the search quick. Any order would give the right answer.
    """
    degrees = adjacency.sum(axis=1)
    order = np.arange(len(degrees))
    for place in range(len(degrees) - 1, -1, -1):
        order[place] = np.argmax(degrees)
        degrees[order[place]] = -1
        degrees -= adjacency[order[place]]
    return order


def search(
    neighbours: Array,
    weights: Array,
    prefix_bounds: Array,
    path: Array,
    allowances: Array,
    candidates: Array,
    branches: Array,
    is_new_node: bool,
    operations: int,
) -> int:
    """Search depth first, from the node in row 0 of `allowances`, `candidates` and `branches`.

    The node in row d + 1 comes from that in row d by choosing the vertex `path[d]`. Entry i of
    `prefix_bounds`, if there is one, is known to bound the vertices 0 to i. Returns the row at
    which the operations ran out or the allowance fell below 0, or -1 if the search is complete.
    """
    n, width = neighbours.shape
    clique = np.empty(n, dtype=WORD)
    weights_left = np.empty(n, dtype=np.int64)
    uncovered = np.empty(width, dtype=WORD)
    equal_weights = weights.min() == weights.max()
    has_prefixes = len(prefix_bounds) > 0 and prefix_bounds.min() < weights.sum()

    depth = 0
    while depth >= 0 and allowances[depth] >= 0:
        if is_new_node:
            allowance = allowances[depth]
            for word in range(width):
                uncovered[word] = candidates[depth, word]
            last = _last_vertex(uncovered, n)
            if last < 0 or (last < len(prefix_bounds) and prefix_bounds[last] <= allowance):
                depth -= 1
                is_new_node = False
                continue
            operations -= _remove_cliques(
                neighbours, weights, equal_weights, uncovered, allowance, clique, weights_left
            )
            for word in range(width):
                branches[depth, word] = uncovered[word]
            if has_prefixes:
                _use_prefix(prefix_bounds, allowance, candidates[depth], branches[depth], n)
        if operations <= 0:
            break
        operations -= 30 + width

        vertex = _last_vertex(branches[depth], n)
        is_new_node = vertex >= 0
        if not is_new_node:
            depth -= 1
            continue
        path[depth] = vertex
        others = ~(unsigned(1) << unsigned(vertex % WORD_BITS))
        branches[depth, vertex // WORD_BITS] &= others
        candidates[depth, vertex // WORD_BITS] &= others
        for word in range(width):
            candidates[depth + 1, word] = candidates[depth, word] & ~neighbours[vertex, word]
        allowances[depth + 1] = allowances[depth] - weights[vertex]
        depth += 1
    return depth


@helper
def _up_to(vertex: int) -> Any:
    """The bits of a vertex's word, up to and with its own."""
    return (unsigned(2) << unsigned(vertex & (WORD_BITS - 1))) - unsigned(1)


@helper
def _last_vertex(vertices: Array, end: int) -> int:
    """The last vertex of the set that comes before `end`, or -1."""
    if end == 0:
        return -1
    word = (end - 1) // WORD_BITS
    bits = vertices[word] & _up_to(end - 1)
    while not bits and word > 0:
        word -= 1
        bits = vertices[word]
    return WORD_BITS * (word + 1) - 1 - int(np.int64(leading_zeros(bits))) if bits else -1


@helper
def _use_prefix(bounds: Array, allowance: int, candidates: Array, branches: Array, n: int) -> None:
    """Branch on the candidates after a prefix within the allowance, unless they are more."""
    last = branch = n
    while branch >= 0:  # go back by one candidate for each branch, and by one more
        last = _last_vertex(candidates, last)
        if last < 0:
            return
        if last < len(bounds) and bounds[last] <= allowance:
            for word in range(len(candidates)):
                branches[word] = candidates[word] if word >= last // WORD_BITS else unsigned(0)
            branches[last // WORD_BITS] &= ~_up_to(last)
            return
        branch = _last_vertex(branches, branch)


@helper
def _remove_cliques(
    neighbours: Array,
    weights: Array,
    equal_weights: bool,
    vertices: Array,
    allowance: int,
    clique: Array,
    weights_left: Array,
) -> int:
    """Remove vertices among which no stable set outweighs the allowance; return the operations.

    Each step finds a clique, and takes the least weight that any member has left from all members
    and from the allowance. A stable set has at most one member, so it loses no more than the
    allowance does. A vertex is removed when it has no weight left. The last two arrays are scratch.
    """
    one = unsigned(1)
    word_size = unsigned(WORD_BITS)
    width = unsigned(len(vertices))
    if not equal_weights:
        for word in range(width):
            bits = vertices[word]
            while bits:
                vertex = word_size * word + trailing_zeros(bits)
                weights_left[vertex] = weights[vertex]
                bits &= bits - one

    operations = 0
    first_word = unsigned(0)
    while first_word < width:
        if not vertices[first_word]:
            first_word += one
            continue
        size = unsigned(0)
        for word in range(first_word, width):
            joinable = vertices[word]
            for member in range(size):
                joinable &= neighbours[clique[member], word]
            while joinable:
                vertex = word_size * word + trailing_zeros(joinable)
                joinable &= neighbours[vertex, word]
                clique[size] = vertex
                size += one
        operations += int(np.int64(size)) * (4 + len(vertices))

        least = weights[clique[0]]
        if not equal_weights:
            for member in range(size):
                least = min(least, weights_left[clique[member]])
        allowance -= least
        if allowance < 0:
            break
        for member in range(size):
            vertex = clique[member]
            if not equal_weights:
                weights_left[vertex] -= least
            if equal_weights or weights_left[vertex] == 0:
                vertices[vertex // word_size] ^= one << vertex % word_size
    return operations
