"""The passes of a merge of groups. An arc between groups is a row of its two ends.

Whether a vertex has a row, or is a root, is as good as random. So no branch depends on it.
"""

from typing import Any

import numpy as np
from numba import types

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, u32, u64
from funcbfs.jit.machine import I1, Emitter, instruction, larger, smaller

_BLOCK = u64(64)


def _select(e: Emitter) -> Any:
    chosen = e.builder.select(e.builder.trunc(e.value(0), I1), e.value(1), e.value(2))
    chosen.set_metadata("unpredictable", e.builder.module.add_metadata([]))
    return chosen


@instruction(types.uint64, _select)
def _either(flag: Any, if_one: Any, if_zero: Any) -> Any:
    """A choice that LLVM does not turn into a branch, as it would any other in a loop."""
    return u64(if_one if flag else if_zero)


def _seconds_in_python(*args: Any) -> float:
    """Each kernel is one pass over its longest array."""
    return 1e-5 * max(len(arg) for arg in args if isinstance(arg, np.ndarray))


@helper
def _length(offsets: Array, vertex: Any) -> Any:
    return offsets[vertex + ONE] - offsets[vertex]


@stand_in(_seconds_in_python)
@kernel
def pick_two(
    offsets: Array,
    in_offsets: Array,
    heads: Array,
    hooks: Array,
    others: Array,
    low: int,
    high: int,
) -> None:
    """Each vertex's hook, and the second or last of its in-row. It compiles to vector code."""
    firsts, seconds = heads[0], heads[1]
    for vertex in range(u64(low), u64(high)):
        own, first, second = u32(vertex), firsts[vertex], seconds[vertex]
        length = _length(in_offsets, vertex)
        first = first if length > 0 else own
        others[vertex] = second if length > 1 else first
        hooks[vertex] = smaller(own, first) if length + _length(offsets, vertex) else u32(0)


@stand_in(_seconds_in_python)
@kernel
def hook(arcs: Array, hooks: Array) -> None:
    for at in range(u64(len(arcs))):
        low = smaller(arcs[at, 0], arcs[at, 1])
        high = u32(arcs[at, 0] ^ arcs[at, 1] ^ low)
        hooks[high] = smaller(hooks[high], low)


@stand_in(_seconds_in_python)
@kernel
def number_trees(hooks: Array, depths: Array, roots: Array) -> tuple[int, int]:
    """Overwrite each hook with the number of its tree. Returns how many `roots`, and the height.

    Hooks lead down, so one pass upward does what pointer jumping would.
    """
    count, height = ZERO, ZERO
    for item in range(u64(len(hooks))):
        above = u64(hooks[item])
        is_root = u64(above == item)
        depth = _either(is_root, ZERO, u64(depths[above]) + ONE)
        hooks[item], depths[item], roots[count] = _either(is_root, count, hooks[above]), depth, item
        count, height = count + is_root, larger(height, depth)
    return int(i64(count)), int(i64(height))


@stand_in(_seconds_in_python)
@kernel
def rename(items: Array, names: Array, low: int, high: int) -> None:
    for at in range(u64(low), u64(high)):
        items[at] = names[items[at]]


@stand_in(_seconds_in_python)
@kernel
def label(
    offsets: Array, in_offsets: Array, groups: Array, leaders: Array, low: int, high: int
) -> None:
    """Overwrite each vertex's group with its leader, or with itself if it has no arc."""
    for vertex in range(u64(low), u64(high)):
        busy = _length(offsets, vertex) + _length(in_offsets, vertex) > 0
        groups[vertex] = _either(busy, leaders[groups[vertex]], vertex)


@helper
def _keep(arcs: Array, count: Any, one: Any, other: Any) -> Any:
    arcs[count, 0], arcs[count, 1] = one, other
    return count + u64(one != other)


@stand_in(_seconds_in_python)
@kernel
def differing(ones: Array, others: Array, arcs: Array) -> int:
    """List each two groups in the same place that are not the same."""
    count = ZERO
    for at in range(u64(len(ones))):
        count = _keep(arcs, count, ones[at], others[at])
    return int(i64(count))


@stand_in(_seconds_in_python)
@kernel
def still_between(arcs: Array, groups: Array) -> int:
    """Rename the ends of `arcs`, and pack those that then join two groups."""
    count = ZERO
    for at in range(u64(len(arcs))):
        count = _keep(arcs, count, groups[arcs[at, 0]], groups[arcs[at, 1]])
    return int(i64(count))


@stand_in(_seconds_in_python)
@kernel
def list_rest(
    offsets: Array, groups: Array, giant: int, rest: Array, low: int, high: int
) -> tuple[int, int, int]:
    """List the vertices outside `giant` that have a row.

    Returns how many those are, how many are outside in all, and their arcs.
    """
    listed, outside, arcs = ZERO, 0, 0
    for start in range(u64(low), u64(high), _BLOCK):
        stop, before = smaller(start + _BLOCK, high), arcs
        for vertex in range(start, stop):  # in vectors, and mostly to find that there are none
            is_outside = i64(groups[vertex] != giant)
            outside, arcs = outside + is_outside, arcs + (_length(offsets, vertex) & -is_outside)
        for vertex in range(start, stop if arcs > before else start):
            rest[listed] = vertex
            listed += u64(groups[vertex] != giant) & u64(_length(offsets, vertex) > 0)
    return int(i64(listed)), outside, arcs


@stand_in(_seconds_in_python)
@kernel
def arcs_of(offsets: Array, targets: Array, groups: Array, rest: Array, arcs: Array) -> int:
    """List the arcs between groups, of those in the rows of `rest`."""
    count = ZERO
    for at in range(u64(len(rest))):
        vertex = u64(rest[at])
        own = groups[vertex]
        for edge in range(u64(offsets[vertex]), u64(offsets[vertex + ONE])):
            count = _keep(arcs, count, own, groups[u32(targets[edge])])
    return int(i64(count))
