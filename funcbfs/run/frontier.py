"""The arrays of a search, and what both directions do with the vertices that a level discovers."""

from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, list_bits, u32, u64
from funcbfs.jit.machine import atomic_add, count_ones, prefetch, smaller

UNSEEN = 0xFFFFFFFF
AHEAD = u64(16)  # vertices between a prefetch and its use
CELLS_PER_LINE = 16

# The cells of `cursors`, which the threads of one level share. They are a cache line apart.
NEXT_WORD, FILLED, CURSORS = 0, 8, 16


class Edges(NamedTuple):
    """A graph's out-rows, in-rows and scan index. Vertices are unsigned."""

    offsets: Array
    targets: Array
    in_offsets: Array
    sources: Array
    heads: Array
    longer: Array
    directed: bool


class Workspace(NamedTuple):
    """An open draft of the parents."""

    parents: Array  # unsigned, so that a blank cell is larger than any parent
    order: Array  # the vertices as they were discovered
    visited: Array  # a bitmap
    spare: Array  # another, which a level may overwrite


@helper
def append_new(space: Workspace, low: Any, high: Any, cursors: Array) -> tuple[Any, Any]:
    """Append what words `low` to `high` of `spare` add to `visited` to `order`. Returns where."""
    _, order, before, after = space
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
        prefetch(offsets, vertices[smaller(position + AHEAD, u64(high) - ONE)])
        vertex = u64(u32(vertices[position]))
        total += offsets[vertex + ONE] - offsets[vertex]
    return total


def _write_depths_in_numpy(_: Array, order: Array, ends: Array, depths: Array) -> None:
    depths.fill(-1)
    depths[order] = np.arange(len(ends), dtype=np.int32).repeat(np.diff(ends, prepend=0))


@stand_in(lambda parents, *_: 1e-6 * len(parents), _write_depths_in_numpy)
@kernel
def write_depths(parents: Array, order: Array, ends: Array, depths: Array) -> None:
    """Level k is `order[ends[k - 1]:ends[k]]`. The largest is written in one sequential pass."""
    largest = size = 0
    for level in range(1, len(ends)):
        if ends[level] - ends[level - 1] > size:
            largest, size = level, ends[level] - ends[level - 1]
    for vertex in range(u64(len(depths))):
        depths[vertex] = largest if parents[vertex] >= 0 else -1
    start = ZERO
    for level in range(len(ends)):
        stop = u64(ends[level])
        if level != largest:
            for position in range(start, stop):
                prefetch(depths, order[smaller(position + AHEAD + AHEAD, stop - ONE)])
                depths[u32(order[position])] = level
        start = stop


@helper
def first_step(offsets: Array, targets: Array, vertex: Any) -> Any:
    """From a vertex to its first neighbour, which in a lattice is the same everywhere."""
    start, stop = offsets[u32(vertex)], offsets[u64(u32(vertex)) + ONE]
    return i64(targets[u64(start)]) - i64(vertex) if start < stop else 0
