"""One top-down level: each frontier vertex offers itself to its unvisited out-neighbours.

The frontier is `order[low:high]`. `visited` changes only between levels, so a vertex that is
offered several parents keeps the smallest, whatever the order of the offers.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, ZERO, bit, i64, set_bit, u32, u64
from funcbfs.jit.machine import prefetch, smaller
from funcbfs.run.frontier import AHEAD, UNSEEN, Edges, Workspace

BATCH = 1024  # edges that `expand` takes through its passes at a time
GULP = 4  # edges copied from a row whatever its length, since a short loop mispredicts

_FEW = u64(8)  # frontier vertices, below which batching costs more than it saves
HALF = u64(32)  # an offer is one word: the child above, the parent below


@helper
def _expand_directly(edges: Edges, space: Workspace, low: Any, high: Any) -> tuple[Any, Any]:
    """`expand` in a single loop, for a frontier of a few vertices or of a regular mesh."""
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
    return offers, end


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
    parents, order, visited, _ = space
    size, last_edge = ZERO, u64(len(targets)) - ONE
    while at < high and size < u64(BATCH):
        prefetch(offsets, order[smaller(at + AHEAD + AHEAD, high - ONE)])
        _prefetch_row(offsets, targets, parents, order[smaller(at + AHEAD, high - ONE)])
        parent = u64(order[at])
        start, stop = u64(offsets[parent]) + skip, u64(offsets[parent + ONE])
        taken = smaller(stop - start, u64(BATCH) - size)
        for step in range(u64(GULP)):
            batch[size + step] = u64(targets[smaller(start + step, last_edge)]) << HALF | parent
        for step in range(u64(GULP), taken):
            batch[size + step] = u64(targets[start + step]) << HALF | parent
        size += taken
        at, skip = (at, skip + taken) if start + taken < stop else (at + ONE, ZERO)
    kept = ZERO
    for position in range(size):
        batch[kept] = offer = batch[position]
        kept += bit(visited, offer >> HALF) ^ ONE
    return kept, at, skip


@helper
def expand(
    edges: Edges, space: Workspace, batch: Array, low: Any, high: Any, regular: bool
) -> tuple[int, int]:
    """A whole level on one thread, in time that does not grow with the graph.

    It tags, filters and injects a batch at a time: on an irregular graph a single loop would
    mispredict at every other edge. Returns the offers made, and the new end of `order`.
    """
    parents, order, offers, end, skip = space.parents, space.order, ZERO, high, ZERO
    if regular or high - low < _FEW:
        offers, end = _expand_directly(edges, space, low, high)
        low = high
    while low < high:
        kept, low, skip = fresh_offers(edges, space, batch, low, skip, high)
        won = ZERO
        for position in range(kept):  # with no branch on who wins
            prefetch(parents, batch[smaller(position + AHEAD, kept - ONE)] >> HALF)
            child, parent = batch[position] >> HALF, u32(batch[position])
            held = parents[child]
            parents[child], batch[won] = smaller(held, parent), child
            prefetch(edges.offsets, child)
            won += u64(held == UNSEEN)
        for position in range(won):
            order[end + position] = batch[position]
        offers, end = offers + kept, end + won
    return i64(offers), i64(end)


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
