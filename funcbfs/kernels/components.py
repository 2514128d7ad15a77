"""The passes of a merge of groups. An arc between groups is a row of its two ends.

Whether a vertex has a row, or is a root, is as good as random. So no branch depends on it.
"""

from typing import Any

from numba import types

from funcbfs.checks import Array
from funcbfs.kernels.bits import ONE, ZERO, bit, i64, u32, u64
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.machine import I1, Emitter, instruction, larger, smaller


def _select(e: Emitter) -> Any:
    chosen = e.builder.select(e.builder.trunc(e.value(0), I1), e.value(1), e.value(2))
    chosen.set_metadata("unpredictable", e.builder.module.add_metadata([]))
    return chosen


@instruction(types.uint64, _select)
def _either(flag: Any, if_one: Any, if_zero: Any) -> Any:
    """A choice that LLVM does not turn into a branch, as it would any other in a loop."""
    return u64(if_one if flag else if_zero)


@kernel
def hook_to_first(
    heads: Array, longer: Array, busy: Array, hooks: Array, low: int, high: int
) -> None:
    """Hook each `busy` vertex on to the first of its row, if that is smaller, and the rest to 0."""
    firsts, has_first = heads[0], longer[0]
    for vertex in range(u64(low), u64(high)):
        first = _either(bit(has_first, vertex), firsts[vertex], vertex)
        hooks[vertex] = _either(bit(busy, vertex), _either(first < vertex, first, vertex), ZERO)


@kernel
def hook(arcs: Array, hooks: Array) -> None:
    for at in range(u64(len(arcs))):
        low = smaller(arcs[at, 0], arcs[at, 1])
        high = u32(arcs[at, 0] ^ arcs[at, 1] ^ low)
        hooks[high] = smaller(hooks[high], low)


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


@kernel
def rename(items: Array, names: Array, low: int, high: int) -> None:
    for at in range(u64(low), u64(high)):
        items[at] = names[items[at]]


@kernel
def label(groups: Array, leaders: Array, busy: Array, low: int, high: int) -> None:
    """Overwrite each `busy` vertex's group with its leader, and any other's with itself."""
    for vertex in range(u64(low), u64(high)):
        groups[vertex] = _either(bit(busy, vertex), leaders[groups[vertex]], vertex)


@helper
def _keep(arcs: Array, count: Any, one: Any, other: Any) -> Any:
    arcs[count, 0], arcs[count, 1] = one, other
    return count + u64(one != other)


@kernel
def second_arcs(
    heads: Array, longer: Array, groups: Array, arcs: Array, low: int, high: int
) -> int:
    """List the arcs between groups, of those from each vertex to the second or last of its row."""
    count, firsts, seconds, has_first, has_second = ZERO, heads[0], heads[1], longer[0], longer[1]
    for vertex in range(u64(low), u64(high)):
        first = _either(bit(has_first, vertex), firsts[vertex], vertex)
        other = _either(bit(has_second, vertex), seconds[vertex], first)
        arcs[vertex - u64(low), 1] = other
    for at in range(u64(high - low)):  # in a loop of their own, the reads at random overlap
        arcs[at, 1] = groups[arcs[at, 1]]
    for at in range(u64(high - low)):
        count = _keep(arcs, count, groups[u64(low) + at], arcs[at, 1])
    return int(i64(count))


@kernel
def still_between(arcs: Array, groups: Array) -> int:
    """Rename the ends of `arcs`, and pack those that then join two groups."""
    count = ZERO
    for at in range(u64(len(arcs))):
        count = _keep(arcs, count, groups[arcs[at, 0]], groups[arcs[at, 1]])
    return int(i64(count))


@kernel
def list_rest(
    offsets: Array, groups: Array, giant: int, rest: Array, low: int, high: int
) -> tuple[int, int, int]:
    """List the vertices outside `giant` that have a row.

    Returns how many those are, how many are outside in all, and their arcs.
    """
    listed, outside, arcs = ZERO, 0, 0
    for vertex in range(u64(low), u64(high)):
        is_outside = i64(groups[vertex] != giant)
        length = is_outside * (offsets[vertex + ONE] - offsets[vertex])
        rest[listed] = vertex
        listed, outside, arcs = listed + u64(length > 0), outside + is_outside, arcs + length
    return int(i64(listed)), outside, arcs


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
