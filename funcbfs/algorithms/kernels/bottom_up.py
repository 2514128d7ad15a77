"""One bottom-up level: each unvisited vertex scans its in-neighbours for one in the frontier.

A probe tests `visited`, not the frontier. The two agree here: a vertex with an in-neighbour on an
earlier level would itself have been visited by now.
"""

from typing import Any, NamedTuple

from funcbfs.checks import Array
from funcbfs.graph.scan_kernels import HEADS
from funcbfs.jit import helper, kernel
from funcbfs.jit.bits import ONE, WORD_SHIFT, ZERO, bit, i64, list_bits, set_bit, u64
from funcbfs.jit.machine import atomic_add, count_ones, larger, prefetch, smaller, trailing_zeros
from funcbfs.run.frontier import AHEAD, CELLS_PER_LINE, NEXT_WORD, Edges, Workspace, append_new

BLOCK_WORDS = 128  # words of the bitmap that a thread claims at a time

_WORDS_AHEAD = u64(8)


class Scans(NamedTuple):
    probes: int
    wasted: int  # the probes of vertices that stay unvisited
    longest: int


@helper
def _scan_heads(
    edges: Edges, space: Workspace, among: Array, pending: Array, low: Any, high: Any
) -> tuple[Scans, Any]:
    """Probe from the index, and list in `pending` the vertices that must go on to their rows."""
    (parents, _, visited, after), heads, longer = space, edges.heads, edges.longer
    probes = wasted = longest = 0
    waiting = ZERO
    for word in range(low, high):
        soon = smaller(word + _WORDS_AHEAD, high - ONE)
        if among[soon] & ~visited[soon]:
            for cell in range(ZERO, u64(64), u64(CELLS_PER_LINE)):
                prefetch(parents, (soon << WORD_SHIFT) + cell)
                prefetch(heads, (soon << WORD_SHIFT) + cell)
        seekers, found, head = among[word] & ~visited[word], ZERO, ZERO
        while seekers and head < HEADS:
            hits, left, column = ZERO, seekers, heads[head]
            while left:  # with no branch on the outcome of a probe
                place = trailing_zeros(left)
                left &= left - ONE
                vertex = (word << WORD_SHIFT) + place
                parent = column[vertex]
                hit = bit(visited, parent)
                parents[vertex] = parent | (hit - ONE)  # a miss writes all ones: still blank
                hits |= hit << place
            head += ONE
            probes += count_ones(seekers)
            wasted += i64(head) * count_ones(seekers & ~hits & ~longer[head, word])
            seekers &= ~hits & longer[head, word]
            found |= hits
        longest = larger(longest, head)
        after[word] = visited[word] | found
        waiting = list_bits(seekers, word, pending, waiting)
    return Scans(probes, wasted, longest), waiting


@helper
def _scan_rows(
    offsets: Array, sources: Array, space: Workspace, pending: Array, count: Any
) -> Scans:
    parents, _, visited, after = space
    probes = wasted = longest = 0
    for position in range(count):
        prefetch(offsets, pending[smaller(position + AHEAD + AHEAD, count - ONE)])
        upcoming = offsets[pending[smaller(position + AHEAD, count - ONE)]] + HEADS
        prefetch(sources, upcoming)
        prefetch(sources, upcoming + CELLS_PER_LINE - 1)
        vertex = u64(pending[position])
        start, stop = u64(offsets[vertex]), u64(offsets[vertex + ONE])
        edge = start + u64(HEADS)
        while edge < stop and not bit(visited, sources[edge]):
            edge += ONE
        if edge < stop:
            parents[vertex] = sources[edge]
            set_bit(after, vertex)
            edge += ONE
        else:
            wasted += i64(stop - start)
        probes += i64(edge - start) - HEADS
        longest = larger(longest, edge - start)
    return Scans(probes, wasted, longest)


@helper
def scan_blocks(
    edges: Edges, space: Workspace, among: Array, cursors: Array, pending: Array
) -> tuple[int, int, int]:
    """Claim blocks of vertices until none is left. `space.spare` becomes the next `visited`.

    Only vertices in the bitmap `among` scan, and they must have rows. It may be `spare` itself.
    The scan ends where `spare` does. Returns the fields of `Scans`.
    """
    probes = wasted = longest = 0
    while True:
        low = u64(atomic_add(cursors, NEXT_WORD, BLOCK_WORDS))
        high = smaller(low + u64(BLOCK_WORDS), len(space.spare))
        if low >= high:
            return probes, wasted, longest
        in_heads, waiting = _scan_heads(edges, space, among, pending, low, high)
        in_rows = _scan_rows(edges.in_offsets, edges.sources, space, pending, waiting)
        append_new(space, low, high, cursors)
        probes += in_heads.probes + in_rows.probes
        wasted += in_heads.wasted + in_rows.wasted
        longest = larger(longest, larger(in_heads.longest, in_rows.longest))


@kernel
def scan(edges: Edges, space: Workspace, cursors: Array, pending: Array) -> tuple[int, int, int]:
    """`scan_blocks` for one thread of a large level."""
    return scan_blocks(edges, space, edges.longer[ZERO], cursors, pending)
