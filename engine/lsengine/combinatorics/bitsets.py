"""Vertex sets as arrays of 64-bit words. Vertex v is bit `v & 63` of word `v >> 6`.

`lowest_bit`, `highest_bit` and `bit_count` each become one instruction of the processor, and can
be called from compiled code only.
"""

import math
from typing import Any

import numpy as np
from numba import boolean, int64
from numba.extending import intrinsic

from lsengine.arrays import Booleans, Words
from lsengine.jit import compiled


def word_count(n: int) -> int:
    """The length of a bitset over n vertices."""
    return math.ceil(n / 64)


def pack(members: Booleans) -> Words:
    """One bitset for each row of a Boolean matrix."""
    rows, columns = members.shape
    padded = np.zeros((rows, 64 * word_count(columns)), dtype=np.bool_)
    padded[:, :columns] = members
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)


@compiled
def fill_first(bitset: Words, count: int) -> None:
    """Make this the set of the first `count` vertices."""
    for word in range(len(bitset)):
        bits_used = min(count - 64 * word, 64)
        bitset[word] = 0
        if bits_used > 0:
            bitset[word] = ~np.uint64(0) >> np.uint64(64 - bits_used)


def _lowest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        never_zero = context.get_constant_generic(builder, boolean, True)
        return builder.cttz(arguments[0], never_zero)

    return int64(word), emit


def _highest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the highest set bit of a word that is not 0."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        never_zero = context.get_constant_generic(builder, boolean, True)
        leading_zeros = builder.ctlz(arguments[0], never_zero)
        return builder.sub(context.get_constant(int64, 63), leading_zeros)

    return int64(word), emit


def _bit_count(typing_context: Any, word: Any) -> Any:
    """The number of set bits in a word."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return int64(word), emit


lowest_bit: Any = intrinsic(_lowest_bit)
highest_bit: Any = intrinsic(_highest_bit)
bit_count: Any = intrinsic(_bit_count)
