"""Writing what searches find into their rows of an answer: four sums, or each target's depth."""

from typing import NamedTuple

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, WORD_SHIFT, ZERO, u32, u64
from funcbfs.jit.machine import count_ones, trailing_zeros
from funcbfs.questions.distances.kernels.vectors import WORDS

REACHED, TOTAL, HARMONIC, FARTHEST = range(4)


class Records(NamedTuple):
    """The answer is `sums` or `depths`, and the other has no rows."""

    sums: Array
    fractions: Array  # the same memory as floats, which HARMONIC is
    depths: Array
    first: Array  # each vertex's columns, as `chain` lists them; empty if each has its own
    later: Array


@stand_in(lambda vertices, *_: 2e-6 * len(vertices))
@kernel
def chain(vertices: Array, first: Array, later: Array) -> None:
    """List where each vertex comes in `vertices`, counting from 1 so that 0 can end a list.

    `first`, which was all zero, gets its first place, and `later[place - 1]` the one after that.
    """
    for place in range(len(vertices), 0, -1):
        vertex = u32(vertices[place - 1])
        later[place - 1], first[vertex] = first[vertex], place


@helper
def blank(records: Records, row: int) -> None:
    if len(records.sums):
        for column in range(u64(4)):
            records.sums[u64(row), column] = 0
    else:
        for column in range(u64(records.depths.shape[1])):
            records.depths[u64(row), column] = -1


@helper
def add_level(records: Records, row: int, depth: int, size: int) -> None:
    if size:
        records.sums[u64(row), REACHED] += size
        records.sums[u64(row), TOTAL] += size * depth
        records.fractions[u64(row), HARMONIC] += size / depth if depth else 0.0
        records.sums[u64(row), FARTHEST] = depth


@helper
def write_level(records: Records, row: int, depth: int, vertices: Array) -> int:
    """Give `vertices` this depth in one row. Returns how many cells that took."""
    cells, written = records.depths[u64(row)], 0
    if not len(records.first):
        for position in range(u64(len(vertices))):
            cells[u32(vertices[position])] = depth
        return len(vertices)
    for position in range(u64(len(vertices))):
        place = records.first[u32(vertices[position])]
        while place:
            cells[u32(place - 1)], written = depth, written + 1
            place = records.later[u32(place - 1)]
    return written


@helper
def write_lanes(records: Records, rows: Array, depth: int, vertices: Array, front: Array) -> int:
    """`write_level` in `rows[lane]`, for each lane that `front` has on each of `vertices`."""
    written, chained = 0, len(records.first) > 0
    for word in range(u64(WORDS)):
        for position in range(u64(len(vertices))):
            vertex = u32(vertices[position])
            place = u64(records.first[vertex]) if chained else u64(vertex) + ONE
            while place:
                lanes = front[position, word]
                written += count_ones(lanes)
                while lanes:
                    row = rows[(word << WORD_SHIFT) + trailing_zeros(lanes)]
                    records.depths[u32(row), place - ONE] = depth
                    lanes &= lanes - ONE
                place = u64(records.later[place - ONE]) if chained else ZERO
    return written
