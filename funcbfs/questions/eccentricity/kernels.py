"""Passes over the bounds on eccentricity. `schedule.one_round` defines them.

Each component is a slice of every array, so these loops run as vectors.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import i64, u32, u64
from funcbfs.jit.machine import larger, smaller

TOP = 2**31 - 1  # no bound or degree is larger


def _python_seconds(offsets: Array, *_: Any) -> float:
    return 1e-5 * int(offsets[-1])


@stand_in(lambda order, *_: 1e-6 * len(order))
@kernel
def write_levels(order: Array, ends: Array, depths: Array) -> None:
    depth = 0
    for position in range(u64(len(order))):
        depth += i64(position == u64(ends[u64(depth)]))
        depths[u32(order[position])] = depth


@stand_in(_python_seconds)
@kernel
def tighten(
    offsets: Array, out: Array, back: Array, old: Any, new: Any, floor: int, by_pairs: bool
) -> None:
    """Write the `new` lower bounds, upper bounds and cores, given a search's depths both ways."""
    (lower, upper, _), (new_lower, new_upper, core) = old, new
    for row in range(len(offsets) - 1):
        low, high, farthest, farthest_open = u64(offsets[row]), u64(offsets[row + 1]), 0, 0
        for at in range(low, high):
            farthest = larger(farthest, out[at])
            farthest_open = larger(farthest_open, out[at] * (upper[at] > floor))
        reach = farthest_open if by_pairs else farthest
        for at in range(low, high):
            joined = (out[at] >= 0) & (back[at] >= 0)
            core[at] = joined
            new_lower[at] = larger(larger(lower[at], back[at]), (farthest - out[at]) * joined)
        for at in range(low, high):
            new_upper[at] = smaller(i64(upper[at]), reach + back[at] if core[at] else TOP)


@helper
def _outer(lower: Any, upper: Any, loose: Any, floor: int) -> Any:
    return (i64(upper) << 31 | i64(lower)) * (loose & (upper > floor))


@helper
def _inner(lower: Any, degree: Any, loose: Any) -> Any:
    return (TOP - i64(lower) << 31 | i64(degree)) * loose


@stand_in(_python_seconds)
@kernel
def pick(offsets: Array, degrees: Array, bounds: Any, floor: int, places: Array) -> tuple[int, int]:
    """List the inner and outer place of each component that is open. Returns how many, and the
    open pairs."""
    (lower, upper, core), count, open_pairs = bounds, 0, 0
    for row in range(len(offsets) - 1):
        low, high = u64(offsets[row]), u64(offsets[row + 1])
        inner = outer = size = waiting = 0
        for at in range(low, high):
            loose = core[at] & (lower[at] < upper[at])
            inner = larger(inner, _inner(lower[at], degrees[at], loose))
            outer = larger(outer, _outer(lower[at], upper[at], loose, floor))
            size, waiting = size + i64(core[at]), waiting + i64(loose & (upper[at] > floor))
        if waiting:
            first = last = i64(low)
            while not _holds(bounds, first, TOP - (inner >> 31), degrees, inner & TOP):
                first += 1
            while not _holds(bounds, last, outer & TOP, upper, outer >> 31):
                last += 1
            places[0, count], places[1, count] = first, last
            count, open_pairs = count + 1, open_pairs + size * waiting
    return count, open_pairs


@helper
def _holds(bounds: Any, place: int, least: int, column: Array, wanted: int) -> Any:
    """Whether a loose vertex of the core has this lower bound, and `wanted` in `column`."""
    (lower, upper, core), at = bounds, u64(place)
    return lower[at] == least and column[at] == wanted and core[at] and least < upper[at]


@stand_in(lambda forest, *_: 4e-6 * len(forest[0]))
@kernel
def sweep(forest: Any, roots: int, lengths: Array, farthest: Array) -> None:
    """`lengths` comes as zeros. A row gets a vertex's two longest ways down, and its way up."""
    order, parents, down, up = forest
    for position in range(len(order) - 1, roots - 1, -1):
        vertex = u32(order[position])
        parent, length = u32(parents[vertex]), (lengths[vertex, 0] + 1) * down[vertex]
        lengths[parent, 1] = larger(
            i64(lengths[parent, 1]), smaller(i64(lengths[parent, 0]), length)
        )
        lengths[parent, 0] = larger(i64(lengths[parent, 0]), length)
    for position in range(len(order)):
        vertex = u32(order[position])
        if position >= roots and up[vertex]:
            parent, length = u32(parents[vertex]), (lengths[vertex, 0] + 1) * down[vertex]
            aside = lengths[parent, i64(length == lengths[parent, 0])]
            lengths[vertex, 2] = larger(aside, lengths[parent, 2]) + 1
        farthest[vertex] = larger(lengths[vertex, 0], lengths[vertex, 2])
