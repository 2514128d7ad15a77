"""One bottom-up level: each unvisited vertex scans its in-neighbours for one in the frontier.

A probe tests `visited`, not the frontier. The two agree here: a vertex with an in-neighbour on an
earlier level would itself have been visited by now.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.kernels.bits import ONE, WORD_SHIFT, ZERO, bit, i64, list_bits, set_bit, u64
from funcbfs.kernels.frontier import AHEAD, CELLS_PER_LINE, NEXT_WORD, append_new
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.machine import atomic_add, count_ones, prefetch, trailing_zeros

HEADS = 3  # in-neighbours of each vertex that the scan index holds
BLOCK_WORDS = 128  # words of the bitmap that a thread claims at a time

_WORDS_AHEAD = u64(8)


@helper
def _probe_heads(heads: Array, visited: Array, parents: Array, word: Any, seekers: Any) -> Any:
    """One probe for each vertex of a word, without a branch on its outcome. Returns the hits."""
    hits = ZERO
    while seekers:
        place = trailing_zeros(seekers)
        seekers &= seekers - ONE
        vertex = (word << WORD_SHIFT) + place
        hit = bit(visited, heads[vertex])
        parents[vertex] = heads[vertex] | (hit - ONE)  # a miss writes all ones: still blank
        hits |= hit << place
    return hits


@helper
def _scan_heads(
    heads: Array,
    longer: Array,
    parents: Array,
    visited: Array,
    after: Array,
    pending: Array,
    low: Any,
    high: Any,
) -> tuple[int, int, int, Any]:
    """Probe from the index, and list in `pending` the vertices that must go on to their rows."""
    probes = wasted = longest = 0
    waiting = ZERO
    for word in range(low, high):
        soon = min(word + _WORDS_AHEAD, high - ONE)
        if longer[0, soon] & ~visited[soon]:
            for cell in range(0, 64, CELLS_PER_LINE):
                prefetch(parents, (soon << WORD_SHIFT) + u64(cell))
                prefetch(heads[0], (soon << WORD_SHIFT) + u64(cell))
        seekers, found = longer[0, word] & ~visited[word], ZERO
        for head in range(HEADS):
            if not seekers:
                break
            hits = _probe_heads(heads[head], visited, parents, word, seekers)
            probes += count_ones(seekers)
            longest = max(longest, head + 1)
            wasted += (head + 1) * count_ones(seekers & ~hits & ~longer[head + 1, word])
            seekers &= ~hits & longer[head + 1, word]
            found |= hits
        after[word] = visited[word] | found
        waiting = list_bits(seekers, word, pending, waiting)
    return probes, wasted, longest, waiting


@helper
def _scan_rows(
    offsets: Array, sources: Array, parents: Array, visited: Array, after: Array, pending: Array
) -> tuple[int, int, int]:
    probes = wasted = longest = 0
    for position in range(u64(len(pending))):
        last = u64(len(pending)) - ONE
        prefetch(offsets, pending[min(position + AHEAD + AHEAD, last)])
        upcoming = offsets[pending[min(position + AHEAD, last)]] + HEADS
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
        longest = max(longest, i64(edge - start))
    return probes, wasted, longest


@kernel
def scan(
    offsets: Array,
    sources: Array,
    heads: Array,
    longer: Array,
    parents: Array,
    order: Array,
    visited: Array,
    after: Array,
    cursors: Array,
    pending: Array,
) -> tuple[int, int, int]:
    """Claim blocks of vertices until none is left. `after` becomes the next `visited`.

    Returns the probes made, those made by vertices that stay unvisited, and the longest scan.
    """
    probes = wasted = longest = 0
    while True:
        low = u64(atomic_add(cursors, NEXT_WORD, BLOCK_WORDS))
        high = min(low + u64(BLOCK_WORDS), u64(len(visited)))
        if low >= high:
            return probes, wasted, longest
        near = _scan_heads(heads, longer, parents, visited, after, pending, low, high)
        far = _scan_rows(offsets, sources, parents, visited, after, pending[: near[3]])
        append_new(visited, after, low, high, order, cursors)
        probes += near[0] + far[0]
        wasted += near[1] + far[1]
        longest = max(longest, near[2], far[2])
