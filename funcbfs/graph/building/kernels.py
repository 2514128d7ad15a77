"""Loops that turn edges into sorted rows: directly if they fit in cache, or else through buckets.

In a large graph, writing each arc straight to its row would miss the cache every time. So arcs are
dealt to buckets of 2**shift rows, each as one word: its row within the bucket, and below that its
target in `width` bits. A bucket is then sorted in cache, and unpacked. Threads share each stage.
"""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.graph.building.row_kernels import pack_rows
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, u64
from funcbfs.jit.machine import prefetch

DIGIT_BITS = 11  # at most, so that a pass's cursors stay in the nearest cache

_WORDS_AHEAD = u64(16)


def _sort_directly_in_numpy(
    tails: Array, heads: Array, mirrored: bool, offsets: Array, targets: Array, *_: Array
) -> None:
    if mirrored:
        tails, heads = np.append(tails, heads), np.append(heads, tails)
    words = np.sort((u64(tails) << u64(32) | u64(heads))[tails != heads])
    words = words[np.diff(words, prepend=~ZERO) != 0]
    offsets[:] = words.searchsorted(np.arange(len(offsets), dtype=u64) << u64(32))
    targets[: len(words)] = words & u64(0xFFFFFFFF)


@stand_in(lambda tails, *_: 2e-7 * len(tails), _sort_directly_in_numpy)
@kernel
def sort_directly(
    tails: Array,
    heads: Array,
    mirrored: bool,
    offsets: Array,
    targets: Array,
    cursors: Array,
    by_head: Array,
) -> None:
    """The rows of these arcs, and of their reverses if `mirrored`, without loops or repeats.

    Two counting sorts: by head, and then by tail, which keeps the heads in order. `cursors` comes
    as two rows of zeros, one for each sort, and ends up holding where each vertex's arcs stop.
    """
    of_heads, of_tails = cursors[0], cursors[1]
    of_both = of_heads if mirrored else of_tails
    for at in range(u64(len(tails))):
        of_heads[heads[at]] += 1
        of_both[tails[at]] += 1
    into = out = ZERO
    for vertex in range(u64(len(offsets) - 1)):
        more_in, more_out, offsets[vertex] = u64(of_heads[vertex]), u64(of_both[vertex]), out
        of_heads[vertex], of_tails[vertex] = into, out
        into, out = into + more_in, out + more_out
    offsets[-1] = out
    for at in range(u64(len(tails))):
        _append(of_heads, by_head, heads[at], tails[at])
        if mirrored:
            _append(of_heads, by_head, tails[at], heads[at])
    start = ZERO
    for head in range(u64(len(offsets) - 1)):
        for at in range(start, u64(of_heads[head])):
            _append(of_tails, targets, by_head[at], head)
        start = u64(of_heads[head])
    if _may_need_packing(tails, heads, targets):
        pack_rows(offsets, targets)


@helper
def _append(cursors: Array, rows: Array, row: Any, item: Any) -> None:
    place = u64(cursors[row])
    rows[place], cursors[row] = item, place + ONE


@helper
def _may_need_packing(tails: Array, heads: Array, targets: Array) -> bool:
    """Two vector passes, which are far quicker than packing."""
    found = False
    for at in range(u64(len(tails))):
        found |= tails[at] == heads[at]
    for at in range(ONE, u64(len(targets))):
        found |= targets[at] == targets[at - ONE]
    return found


@kernel
def count(rows: Array, shift: int, sizes: Array) -> None:
    for at in range(u64(len(rows))):
        sizes[u64(rows[at]) >> u64(shift)] += 1


@kernel
def deal(rows: Array, targets: Array, shift: int, width: int, cursors: Array, words: Array) -> None:
    """`cursors[b]` is where bucket b's next word goes."""
    within = (ONE << u64(shift)) - ONE
    for at in range(u64(len(rows))):
        row = u64(rows[at])
        place = u64(cursors[row >> u64(shift)])
        prefetch(words, place + _WORDS_AHEAD)
        words[place] = (row & within) << u64(width) | u64(targets[at])
        cursors[row >> u64(shift)] = place + ONE


@kernel
def sort_buckets(
    words: Array, bounds: Array, layout: Any, room: Any, rows: Any, first: int, last: int
) -> int:
    """Sort buckets `first` to `last`, and lay them end to end from where the first began.

    `layout` is `shift`, `width`, the lowest bit that needs sorting, and how many passes that takes.
    A bucket too large for the spare words of `room` must come sorted. Returns where the last ends.
    """
    (shift, width, lowest, passes), (spare, cursors), (ends, targets) = layout, room, rows
    kept, bits = bounds[first], shift + width - lowest
    for bucket in range(first, last):
        own = words[bounds[bucket] : bounds[bucket + 1]]
        if 1 < len(own) <= len(spare):
            other = spare[: len(own)]
            for done in range(passes):
                low, high = lowest + bits * done // passes, lowest + bits * (done + 1) // passes
                _sort_by_digit(own, low, high, cursors, other)
                own, other = other, own
        kept = _unpack(own, bucket << shift, width, targets, kept, ends)
    return int(kept)


@helper
def _sort_by_digit(words: Array, low: int, high: int, cursors: Array, out: Array) -> None:
    """One pass of a radix sort: into `out` by bits `low` to `high`, and otherwise in order."""
    place, mask = u64(low), (ONE << u64(high - low)) - ONE
    for digit in range(mask + ONE):
        cursors[digit] = 0
    for at in range(u64(len(words))):
        cursors[u64(words[at]) >> place & mask] += 1
    total = 0
    for digit in range(mask + ONE):
        cursors[digit], total = total, total + cursors[digit]
    for at in range(u64(len(words))):
        _append(cursors, out, u64(words[at]) >> place & mask, words[at])


@helper
def _unpack(
    words: Array, first_row: int, width: int, targets: Array, kept: int, ends: Array
) -> Any:
    """Append a sorted bucket to `targets[:kept]`, without loops or repeats, and return the new end.

    `ends` gets where each row ends, unless the row has no word. `words` may lie in `targets`.
    """
    mask, end, previous = (ONE << u64(width)) - ONE, u64(kept), ~ZERO
    for at in range(u64(len(words))):
        word = u64(words[at])
        row, target = u64(first_row) + (word >> u64(width)), word & mask
        targets[end] = target
        end += u64((word != previous) & (target != row))
        ends[row], previous = end, word
    return i64(end)
