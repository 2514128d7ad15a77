"""A top-down level on several threads, in two ways that give the same parents.

Threads can divide the destinations, and then share no cache line; but each must look into every
frontier row. So unless the rows are long or the threads few, they divide the frontier.
"""

from typing import Any

from funcbfs.algorithms.kernels.top_down import HALF, fresh_offers
from funcbfs.checks import Array
from funcbfs.jit import helper, kernel
from funcbfs.jit.bits import (
    ONE,
    WORD_MASK,
    WORD_SHIFT,
    ZERO,
    bit,
    i64,
    list_bits,
    set_bit,
    u32,
    u64,
)
from funcbfs.jit.machine import atomic_add, atomic_min, atomic_or, prefetch, smaller
from funcbfs.run.frontier import (
    AHEAD,
    CELLS_PER_LINE,
    NEXT_WORD,
    UNSEEN,
    Edges,
    Workspace,
    append_new,
    count_edges,
)


@helper
def _first_at_least(targets: Array, low: Any, high: Any, bound: Any) -> Any:
    while high - low > u64(4 * CELLS_PER_LINE):
        middle = (low + high) >> ONE
        low, high = (middle + ONE, high) if targets[middle] < bound else (low, middle)
    below = ZERO
    for edge in range(low, high):  # counting has no branch to mispredict
        below += u64(targets[edge] < bound)
    return low + below


@kernel
def sort_frontier(order: Array, low: int, high: int, spare: Array, out: Array) -> None:
    spare[:] = 0
    for position in range(low, high):
        set_bit(spare, order[position])
    end = ZERO
    for word in range(u64(len(spare))):
        end = list_bits(spare[word], word, out, end)


@kernel
def expand_into(
    edges: Edges, space: Workspace, cursors: Array, frontier: Array, first_word: int, last_word: int
) -> tuple[int, int, int]:
    """The part of a level that lands on the vertices of words `first_word` to `last_word`.

    Threads own disjoint vertices, so they share no cache line and need no atomic minimum: the
    `frontier` is ascending, which makes a vertex's first offer its smallest.
    Returns the offers made, and the out- and in-edges of the vertices discovered.
    """
    offsets, targets = edges.offsets, edges.targets
    parents, _, visited, after = space
    first, last, size = u64(first_word), u64(last_word), u64(len(frontier))
    floor, ceiling = first << WORD_SHIFT, last << WORD_SHIFT
    for word in range(first, last):
        after[word] = visited[word]
    offers = ZERO
    for position in range(size):
        prefetch(offsets, frontier[smaller(position + AHEAD, size - ONE)])
        upcoming = offsets[frontier[smaller(position + (AHEAD >> ONE), size - ONE)]]
        for line in range(3):
            prefetch(targets, upcoming + line * CELLS_PER_LINE)
        parent = frontier[position]
        edge, stop = u64(offsets[parent]), u64(offsets[u64(parent) + ONE])
        if floor:
            edge = _first_at_least(targets, edge, stop, floor)
        while edge < stop and targets[edge] < ceiling:
            child = targets[edge]
            edge += ONE
            offers += bit(visited, child) ^ ONE
            if not bit(after, child):
                parents[child] = parent
                set_bit(after, child)
    out_edges, in_edges = settle_words(edges, space, cursors, first_word, last_word)
    return i64(offers), out_edges, in_edges


@kernel
def expand_from(
    edges: Edges, space: Workspace, cursors: Array, batch: Array, low: int, high: int, claim: int
) -> int:
    """Take `claim` vertices of the frontier `order[low:high]` at a time, until none is left.

    `space.spare` must equal `visited`, and gains the vertices discovered. Returns the offers made.
    """
    parents, _, _, after = space
    offers = 0
    while True:
        at, skip = u64(low + atomic_add(cursors, NEXT_WORD, claim)), ZERO
        stop = smaller(at + u64(claim), high)
        if at >= stop:
            return offers
        while at < stop:
            kept, at, skip = fresh_offers(edges, space, batch, at, skip, stop)
            lower = ZERO
            for position in range(kept):  # a locked instruction would wait for each miss in turn
                prefetch(parents, batch[smaller(position + AHEAD + AHEAD, kept - ONE)] >> HALF)
                batch[lower] = offer = batch[position]
                lower += u64(u32(offer) < parents[offer >> HALF])
            for position in range(lower):
                child = batch[position] >> HALF
                if atomic_min(parents, child, u32(batch[position])) == UNSEEN:
                    atomic_or(after, child >> WORD_SHIFT, ONE << (child & WORD_MASK))
            offers += i64(kept)


@kernel
def settle_words(
    edges: Edges, space: Workspace, cursors: Array, first: int, last: int
) -> tuple[int, int]:
    """Take into `order` and `visited` what words `first` to `last` of `spare` have gained.

    They go in ascending, so that the next level reads their rows in order. Returns their out- and
    in-edges.
    """
    start, end = append_new(space, u64(first), u64(last), cursors)
    for word in range(u64(first), u64(last)):
        space.visited[word] = space.spare[word]
    out_edges = count_edges(edges.offsets, space.order, start, end)
    if edges.directed:
        return out_edges, count_edges(edges.in_offsets, space.order, start, end)
    return out_edges, out_edges
