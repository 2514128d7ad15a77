"""A level of 256 searches at once. Each vertex has a row of four words, with a bit for each lane.

`seen` has the lanes that have reached a vertex. `fresh` is clear between levels, and collects the
lanes that reach a vertex on this one. `front[k]` has those that reached `active[k]` on the last.
"""

from typing import Any, NamedTuple

from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, ZERO, i64, set_bit, u32, u64
from funcbfs.jit.machine import larger, prefetch, smaller
from funcbfs.questions.distances.kernels.vectors import (
    WORDS,
    add_bits,
    any_bit,
    load,
    store,
    union,
    without,
)

LANES = 64 * WORDS

_MOST_IN_A_BYTE = u64(255)
_EDGES_AHEAD, _ROWS_AHEAD = u64(24), u64(8)
_SWEEP_FROM = 4  # clearing this many rows in a row takes as long as clearing one at random


class LaneSpace(NamedTuple):
    """One batch's scratch. `seen` and `fresh` are all zero before and after."""

    seen: Array
    fresh: Array
    front: Array
    lists: Array  # two, of vertices, which take turns as the last level and this one
    touched: Array  # the vertices that any lane has seen
    counters: Array  # eight rows, in which byte k of row j counts lane 8k + j
    counter_bytes: Array  # the same memory
    sizes: Array  # of the level, for each lane, in the order of those bytes


@helper
def size_of(sizes: Array, lane: int) -> int:
    size: int = sizes[u64(lane % 8 * (LANES // 8) + lane // 8)]
    return size


@helper
def seed(sources: Array, fresh: Array, found: Array) -> int:
    """Put lane k on `sources[k]`. Returns how many distinct vertices `found` lists."""
    count = ZERO
    for lane in range(u64(len(sources))):
        vertex = u64(sources[lane])
        found[count] = vertex
        count += u64(not any_bit(load(fresh, vertex)))
        set_bit(fresh[vertex], lane)
    return int(i64(count))


@helper
def push(offsets: Array, targets: Array, space: LaneSpace, active: Array, found: Array) -> int:
    """Offer each active vertex's lanes to its neighbours. Returns how many `found` lists."""
    seen, fresh, count, last = space.seen, space.fresh, ZERO, u64(len(active)) - ONE
    for position in range(u64(len(active))):
        prefetch(targets, offsets[u32(active[smaller(position + _ROWS_AHEAD, last)])])
        vertex, lanes = u64(u32(active[position])), load(space.front, position)
        for edge in range(u64(offsets[vertex]), u64(offsets[vertex + ONE])):
            child = u32(targets[edge])
            before = load(fresh, child)
            after = union(before, without(lanes, load(seen, child)))
            store(fresh, child, after)
            found[count] = child
            count += u64(any_bit(after) > any_bit(before))
    return int(i64(count))


@helper
def pull(
    offsets: Array, sources: Array, space: LaneSpace, active: int, found: Array
) -> tuple[int, int, int]:
    """Each vertex scans its in-neighbours until it has heard every lane of `front` that it lacks.

    It reads them two at a time, to test half as often. Returns how many `found` lists, the probes
    made, and the longest scan.
    """
    seen, alive = space.seen, load(space.front, 0)
    for position in range(u64(active)):
        alive = union(alive, load(space.front, position))
    count, probes, longest, last = ZERO, 0, 0, u64(len(sources)) - ONE
    for vertex in range(u64(len(seen))):
        lacking = unheard = without(alive, load(seen, vertex))
        start = edge = u64(offsets[vertex])
        stop = u64(offsets[vertex + ONE])
        while edge < stop and any_bit(unheard):
            prefetch(seen, WORDS * i64(sources[smaller(edge + _EDGES_AHEAD, last)]))
            prefetch(seen, WORDS * i64(sources[smaller(edge + _EDGES_AHEAD + ONE, last)]))
            first, second = sources[edge], sources[smaller(edge + ONE, stop - ONE)]
            unheard = without(unheard, union(load(seen, first), load(seen, second)))
            edge += ONE + ONE
        store(space.fresh, vertex, without(lacking, unheard))
        found[count] = vertex
        count += u64(any_bit(without(lacking, unheard)))
        length = smaller(edge, stop) - start
        probes, longest = probes + i64(length), larger(longest, length)
    return int(i64(count)), probes, longest


@helper
def settle(offsets: Array, space: LaneSpace, found: Array, touched: int) -> tuple[int, int, int]:
    """Move the rows of `found` from `fresh` to `seen` and `front`, and count them by lane.

    Returns their out-edges, the sum of the counts, and the new length of `touched`.
    """
    seen, fresh, sizes = space.seen, space.fresh, space.sizes
    edges, total, listed, nothing = 0, 0, u64(touched), _nothing(space)
    for lane in range(u64(LANES)):
        sizes[lane] = 0
    for low in range(ZERO, u64(len(found)), _MOST_IN_A_BYTE):
        c0 = c1 = c2 = c3 = c4 = c5 = c6 = c7 = nothing  # by name, so that they stay in registers
        for position in range(low, smaller(low + _MOST_IN_A_BYTE, len(found))):
            vertex = u64(u32(found[position]))
            edges += offsets[vertex + ONE] - offsets[vertex]
            lanes, before = load(fresh, vertex), load(seen, vertex)
            store(seen, vertex, union(before, lanes))
            store(fresh, vertex, nothing)
            store(space.front, position, lanes)
            space.touched[listed] = vertex
            listed += u64(not any_bit(before))
            c0, c1 = add_bits(c0, lanes, 0), add_bits(c1, lanes, 1)
            c2, c3 = add_bits(c2, lanes, 2), add_bits(c3, lanes, 3)
            c4, c5 = add_bits(c4, lanes, 4), add_bits(c5, lanes, 5)
            c6, c7 = add_bits(c6, lanes, 6), add_bits(c7, lanes, 7)
        counted = c0, c1, c2, c3, c4, c5, c6, c7
        for row in range(8):
            store(space.counters, row, counted[row])
        for lane in range(u64(LANES)):
            sizes[lane] += space.counter_bytes[lane]
    for lane in range(u64(LANES)):
        total += i64(sizes[lane])
    return edges, total, int(i64(listed))


@helper
def forget(space: LaneSpace, touched: int) -> None:
    """Clear `seen`."""
    nothing = _nothing(space)
    if touched > len(space.seen) // _SWEEP_FROM:
        for vertex in range(u64(len(space.seen))):
            store(space.seen, vertex, nothing)
    else:
        for position in range(u64(touched)):
            store(space.seen, space.touched[position], nothing)


@helper
def _nothing(space: LaneSpace) -> Any:
    row = load(space.counters, 0)
    return without(row, row)
