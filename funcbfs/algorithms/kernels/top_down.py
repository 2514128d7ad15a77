"""One top-down level: each frontier vertex offers itself to its unvisited out-neighbours.

The frontier is `order[low:high]`. `visited` changes only between levels, so a vertex that is
offered several parents keeps the smallest, whatever the order of the offers.
"""

from typing import Any

import numpy as np
from numba import types

from funcbfs.checks import Array
from funcbfs.jit import helper, subroutine
from funcbfs.jit.bits import ONE, ZERO, bit, i64, list_bits, set_bit, u32, u64
from funcbfs.jit.machine import I32, I64, Emitter, instruction, prefetch, smaller
from funcbfs.jit.simd import Vector
from funcbfs.run.frontier import AHEAD, CELLS_PER_LINE, UNSEEN, Edges, Workspace

BATCH = 512  # edges that go through the passes at a time
STRIDE = 8  # edges copied from a row at once, even past its end, since a short loop mispredicts

_CACHED = 3 << 16  # parents that stay in a core's cache
HALF = u64(32)  # an offer is one word: the child above, the parent below

_STRIDE, _TARGETS, _OFFERS = u64(STRIDE), Vector(I32, STRIDE), Vector(I64, STRIDE)


def _tag_stride(e: Emitter) -> None:
    build = e.builder
    children = build.zext(build.load(_TARGETS.address(e, e.value(3), 2), align=4), _OFFERS.llvm)
    offers = build.or_(build.shl(children, _OFFERS.filled(32)), _OFFERS.repeated(e, e.value(4)))
    build.store(offers, _OFFERS.address(e, e.value(1)), align=8)


@instruction(types.none, _tag_stride)
def tag_stride(batch: Array, at: Any, targets: Array, edge: Any, parent: Any) -> None:
    batch[at : at + _STRIDE] = targets[edge : edge + _STRIDE].astype(np.uint64) << HALF | parent


@helper
def expand_directly(edges: Edges, space: Workspace, low: Any, high: Any) -> tuple[Any, Any]:
    """`expand` in a single loop, for a frontier of a few vertices or of a lattice."""
    offsets, targets = edges.offsets, edges.targets
    parents, order, visited, _ = space
    offers, end = ZERO, high
    for position in range(low, high):
        _prefetch_row(offsets, targets, parents, order[smaller(position + AHEAD, high - ONE)])
        parent = order[position]
        edge, stop = u64(offsets[parent]), u64(offsets[u64(parent) + ONE])
        while edge < stop:
            child, edge = targets[edge], edge + ONE
            if not bit(visited, child):
                offers, held = offers + ONE, parents[child]
                if parent < held:
                    parents[child] = parent
                    if held == UNSEEN:
                        prefetch(offsets, child)
                        order[end], end = child, end + ONE
    return i64(offers), i64(end)


@helper
def _prefetch_row(offsets: Array, targets: Array, parents: Array, vertex: Any) -> None:
    """Load around a vertex: in meshes and maps, neighbours have nearby numbers."""
    prefetch(targets, offsets[vertex] - 4)
    prefetch(targets, offsets[vertex] + 8)
    prefetch(parents, vertex)


@helper
def fresh_offers(
    edges: Edges, space: Workspace, batch: Array, at: Any, skip: Any, high: Any
) -> tuple[Any, Any, Any]:
    """Tag and filter a batch: the row of `order[at]`, less `skip` edges, and the rows after.

    Returns the offers that are left in `batch`, and the `at` and `skip` to go on from.
    """
    offsets, targets = edges.offsets, edges.targets
    order, visited, size = space.order, space.visited, ZERO
    while at < high and size < u64(BATCH):
        upcoming = offsets[order[smaller(at + AHEAD + AHEAD, high - ONE)]]
        prefetch(targets, upcoming)
        prefetch(targets, upcoming + CELLS_PER_LINE - 1)
        parent, at = u64(order[at]), at + ONE
        edge, stop, skip = u64(offsets[parent]) + skip, u64(offsets[parent + ONE]), ZERO
        if stop - edge <= u64(BATCH) and stop + _STRIDE <= u64(len(targets)):
            tag_stride(batch, size, targets, edge, parent)
            step = _STRIDE
            while step < stop - edge:
                tag_stride(batch, size + step, targets, edge + step, parent)
                step += _STRIDE
            size += stop - edge
        else:
            taken = smaller(stop - edge, BATCH)
            for step in range(taken):
                batch[size + step] = u64(targets[edge + step]) << HALF | parent
            size += taken
            if edge + taken < stop:
                at, skip = at - ONE, edge + taken - u64(offsets[parent])
    kept = ZERO
    for position in range(size):
        batch[kept] = offer = batch[position]
        kept += bit(visited, offer >> HALF) ^ ONE
    return kept, at, skip


@helper
def inject(edges: Edges, space: Workspace, offers: Array, count: Any, end: int, way: int) -> int:
    """Give each child its smallest offer. List the new ones in `order` from `end`, going `way`.

    It overwrites `offers`, and returns the new end. No branch depends on who wins.
    """
    parents, won = space.parents, ZERO
    if len(parents) > _CACHED:
        for position in range(count):
            prefetch(parents, offers[position] >> HALF)
    for position in range(count):
        child, parent = offers[position] >> HALF, u32(offers[position])
        held = parents[child]
        parents[child], offers[won] = smaller(held, parent), child
        won += u64(held == UNSEEN)
    start = u64(end if way > 0 else end - i64(won))
    for position in range(won):
        space.order[start + position] = offers[position]
        prefetch(edges.offsets, offers[position])
    return int(end + way * i64(won))


@subroutine
def expand(edges: Edges, space: Workspace, batch: Array, low: Any, high: Any) -> tuple[int, int]:
    """A whole level on one thread, in time that does not grow with the graph.

    It tags, filters and injects a batch at a time: on an irregular graph a single loop would
    mispredict at every other edge. Returns the offers made, and the new end of `order`.
    """
    offers, end, skip = 0, i64(high), ZERO
    while low < high:
        kept, low, skip = fresh_offers(edges, space, batch, low, skip, high)
        offers, end = offers + i64(kept), inject(edges, space, batch, kept, end, 1)
    return offers, end


@subroutine
def ascend(space: Workspace, low: int, high: int, first_word: int, last_word: int) -> None:
    """Sort `order[low:high]`, whose vertices lie in these words of a bitmap."""
    order, spare, end = space.order, space.spare, u64(low)
    for word in range(u64(first_word), u64(last_word)):
        spare[word] = ZERO
    for position in range(u64(low), u64(high)):
        set_bit(spare, order[position])
    for word in range(u64(first_word), u64(last_word)):
        end = list_bits(spare[word], word, order, end)


@helper
def settle(edges: Edges, space: Workspace, low: int, high: int) -> tuple[int, int]:
    """Mark the vertices `order[low:high]` as visited, and return their out- and in-edges."""
    out_edges = in_edges = 0
    for position in range(u64(low), u64(high)):
        child = u64(space.order[position])
        set_bit(space.visited, child)
        out_edges += edges.offsets[child + ONE] - edges.offsets[child]
        if edges.directed:
            in_edges += edges.in_offsets[child + ONE] - edges.in_offsets[child]
    return out_edges, in_edges if edges.directed else out_edges
