"""The search of `tree_search.py`, for at most 128 vertices that all weigh the same.

It visits the same nodes, about twice as quickly, because a vertex set is just a low and a high
word, which stay in registers. Most nodes of a large search tree have that few candidates left.

It only refutes: it pauses just before it would choose more vertices than are allowed.
"""

import numpy as np

from lsengine.arrays import Integers, Words
from lsengine.combinatorics.bitsets import bit_count, highest_bit, lowest_bit
from lsengine.jit import compiled

LARGEST_SMALL_SUBGRAPH = 2 * 64
# A node of the small search has two words of candidates, two of branches, and its last branch.
NODE_LENGTH = 5


@compiled
def copy_subgraph(neighbours: Words, vertices: Words, members: Integers, small: Words) -> int:
    """List the vertices of a bitset in `members`, copy their subgraph, and return their number.

    `small` gets the low words of all neighbourhoods, and then the high words.
    """
    one = np.uint64(1)
    size = 0
    for word in range(len(vertices)):
        bits = vertices[word]
        while bits:
            members[size] = 64 * word + lowest_bit(bits)
            small[0, size] = small[1, size] = 0
            bits &= bits - one
            size += 1

    # One word of all members' neighbourhoods is gathered at a time, so the last loop vectorises.
    gathered = np.empty(LARGEST_SMALL_SUBGRAPH, dtype=np.uint64)
    gathered_word = -1
    for index in range(size):
        if members[index] >> 6 != gathered_word:
            gathered_word = members[index] >> 6
            for row in range(size):
                gathered[row] = neighbours[members[row], gathered_word]
        old_bit = np.uint64(members[index] & 63)
        new_bit = np.uint64(index & 63)
        for row in range(size):
            small[index >> 6, row] |= ((gathered[row] >> old_bit) & one) << new_bit
    return size


@compiled
def refute(
    small: Words, stack: Words, allowed: int, node_limit: float, most_covered: int
) -> tuple[int, int, int]:
    """Show that the candidates of `stack[0]` hold no stable set of more than `allowed` vertices.

    If k more vertices are allowed, k greedy cliques are removed from the candidates, and the others
    are the branches. The search pauses at a larger set, after `node_limit` nodes, or when its
    cliques have had `most_covered` members.

    Returns:
        The number of open nodes on the stack, which is 0 unless it paused; the nodes that it
        visited; and the members of its cliques.
    """
    low_neighbours = small[0]
    high_neighbours = small[1]
    one = np.uint64(1)
    high_offset = np.uint64(64)
    low = stack[0, 0]
    high = stack[0, 1]
    depth = nodes = covered = 0
    while True:
        # Remove the cliques.
        low_branches = low
        high_branches = high
        for _ in range(allowed - depth):
            low_joinable = low_branches
            high_joinable = high_branches
            while low_joinable:
                vertex = np.uint64(lowest_bit(low_joinable))
                low_branches ^= one << vertex
                low_joinable &= low_neighbours[vertex]
                high_joinable &= high_neighbours[vertex]
            while high_joinable:
                vertex = np.uint64(lowest_bit(high_joinable))
                high_branches ^= one << vertex
                high_joinable &= high_neighbours[vertex + high_offset]
            if not (low_branches | high_branches):
                break
        covered += bit_count(low ^ low_branches) + bit_count(high ^ high_branches)

        # Backtrack to a node that has a branch left.
        while not (low_branches | high_branches):
            depth -= 1
            if depth < 0:
                return 0, nodes, covered
            low = stack[depth, 0]
            high = stack[depth, 1]
            low_branches = stack[depth, 2]
            high_branches = stack[depth, 3]

        # Add the last of its branches to the set. The node's later branches leave that vertex out.
        pauses = depth == allowed or nodes >= node_limit or covered >= most_covered
        if pauses:
            vertex = np.uint64(0)
        elif high_branches:
            vertex = np.uint64(highest_bit(high_branches))
            high ^= one << vertex
            high_branches ^= one << vertex
            vertex += high_offset
        else:
            vertex = np.uint64(highest_bit(low_branches))
            low ^= one << vertex
            low_branches ^= one << vertex
        stack[depth, 0] = low
        stack[depth, 1] = high
        stack[depth, 2] = low_branches
        stack[depth, 3] = high_branches
        stack[depth, 4] = vertex
        depth += 1
        if pauses:
            return depth, nodes, covered
        low &= ~low_neighbours[vertex]
        high &= ~high_neighbours[vertex]
        nodes += 1
