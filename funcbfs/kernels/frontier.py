"""What both directions do with the vertices that a level discovers.

A search's arrays are `parents` (unsigned, so that a blank cell is larger than any parent),
`order` (the vertices as they were discovered), and the bitmap `visited`.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.kernels.bits import ONE, list_bits, u32, u64
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.machine import atomic_add, count_ones, prefetch

UNSEEN = 0xFFFFFFFF
AHEAD = u64(16)  # vertices between a prefetch and its use
CELLS_PER_LINE = 16

# The cells of `cursors`, which the threads of one level share. They are a cache line apart.
NEXT_WORD, FILLED, CURSORS = 0, 8, 16


@helper
def append_new(
    before: Array, after: Array, low: Any, high: Any, order: Array, cursors: Array
) -> tuple[Any, Any]:
    """Append the vertices that words `low` to `high` have gained to `order`, and return where."""
    gained = 0
    for word in range(low, high):
        gained += count_ones(after[word] ^ before[word])
    start = end = u64(atomic_add(cursors, FILLED, gained))
    for word in range(low, high):
        end = list_bits(after[word] ^ before[word], word, order, end)
    return start, end


@kernel
def count_edges(offsets: Array, vertices: Array, low: Any, high: Any) -> int:
    """The total length of the rows of `vertices[low:high]`."""
    total = 0
    for position in range(u64(low), u64(high)):
        prefetch(offsets, vertices[min(position + AHEAD, u64(high) - ONE)])
        vertex = u64(u32(vertices[position]))
        total += offsets[vertex + ONE] - offsets[vertex]
    return total
