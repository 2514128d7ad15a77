"""Loops over the buffers of the external sort and search.

An item is a 64-bit word. Its key is `item >> shift`: the whole of it, or the vertex of a pair
that has its vertex in the upper half and its parent in the lower.
"""

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel
from funcbfs.jit.bits import ONE, WORD_MASK, WORD_SHIFT, bit, i64, set_bit, u64
from funcbfs.jit.machine import count_ones

PAIR_SHIFT = 32

# The columns of a merge's `cursors`, which has a row for each run.
AT, END, HEAP = range(3)


@kernel
def drop_repeats(items: Array, shift: int) -> int:
    """Pack the first item of each key of sorted `items` at the front, and return how many."""
    kept = min(len(items), 1)
    for position in range(1, len(items)):
        if items[position] >> shift != items[kept - 1] >> shift:
            items[kept] = items[position]
            kept += 1
    return kept


@kernel
def drop_seen(pairs: Array, seen: Array) -> int:
    """Pack the pairs whose vertex is not in `seen` at the front, add them, and return how many."""
    kept = 0
    for position in range(len(pairs)):
        if not bit(seen, pairs[position] >> PAIR_SHIFT):
            set_bit(seen, pairs[position] >> PAIR_SHIFT)
            pairs[kept] = pairs[position]
            kept += 1
    return kept


@kernel
def forget_seen(pairs: Array, seen: Array) -> None:
    for pair in pairs:
        seen[u64(pair >> PAIR_SHIFT) >> WORD_SHIFT] = 0


@kernel
def drop_common(left: Array, at: int, kept: int, right: Array, other: int) -> tuple[int, int, int]:
    """Merge `left[at:]` with `right[other:]` until one ends, packing left's own pairs at `kept`."""
    while at < len(left) and other < len(right):
        mine, theirs = left[at] >> PAIR_SHIFT, right[other] >> PAIR_SHIFT
        if theirs < mine:
            other += 1
            continue
        if theirs > mine:
            left[kept] = left[at]
            kept += 1
        at += 1
    return at, kept, other


@helper
def _sift(buffers: Array, cursors: Array, size: int, hole: int) -> None:
    run = cursors[hole, HEAP]
    head = buffers[cursors[run, AT]]
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        least = buffers[cursors[cursors[child, HEAP], AT]]
        if child + 1 < size and buffers[cursors[cursors[child + 1, HEAP], AT]] < least:
            child += 1
            least = buffers[cursors[cursors[child, HEAP], AT]]
        if head <= least:
            break
        cursors[hole, HEAP] = cursors[child, HEAP]
        hole = child
    cursors[hole, HEAP] = run


@kernel
def merge(
    buffers: Array, cursors: Array, out: Array, count: int, shift: int, last: Array
) -> tuple[int, int]:
    """Move the least items of the runs' buffers to `out[count:]`, each key once.

    `last` holds whether a key has gone out, and which. It stops when `out` is full or a buffer is
    empty, and returns the new count, and that buffer's run or -1.
    """
    size = 0
    for run in range(len(cursors)):
        if cursors[run, AT] < cursors[run, END]:
            cursors[size, HEAP] = run
            size += 1
    for hole in range(size // 2 - 1, -1, -1):
        _sift(buffers, cursors, size, hole)
    while size and count < len(out):
        run = cursors[0, HEAP]
        item = buffers[cursors[run, AT]]
        if not last[0] or item >> shift != last[1]:
            out[count], last[0], last[1] = item, 1, item >> shift
            count += 1
        cursors[run, AT] += 1
        if cursors[run, AT] == cursors[run, END]:
            return count, run
        _sift(buffers, cursors, size, 0)
    return count, -1


@kernel
def find_misses(
    starts: Array, ends: Array, row: int, block: int, held: Array, room: int, misses: Array
) -> tuple[int, int]:
    """Plan to fetch up to `room` items of the ascending ranges from `row` on.

    Block b is cached in slot b mod len(held). The plan stops before two blocks need one slot.
    Claims the slots, lists the blocks to read, and returns the number of items and of blocks.
    """
    items = count = 0
    limit = -1
    for index in range(row, len(starts)):
        at = starts[index]
        while at < ends[index]:
            number = at // block
            limit = number + len(held) if limit < 0 else limit
            if items == room or number >= limit:
                return items, count
            if held[number % len(held)] != number:
                if count == len(misses):
                    return items, count
                held[number % len(held)] = misses[count] = number
                count += 1
            taken = min(ends[index] - at, (number + 1) * block - at, room - items)
            at, items = at + taken, items + taken
    return items, count


@kernel
def copy_ranges(
    cache: Array, wrap: int, starts: Array, ends: Array, tags: Array, row: int, out: Array
) -> int:
    """Fill `out` from the planned ranges, advancing `starts`. Returns the row to go on from.

    If there are `tags`, each item is paired with that of its range.
    """
    count = 0
    while count < len(out):
        at = starts[row] % wrap
        taken = min(ends[row] - starts[row], len(out) - count, wrap - at)
        shift, tag = (PAIR_SHIFT, i64(tags[row])) if len(tags) else (0, 0)
        for step in range(u64(taken)):
            out[u64(count) + step] = i64(cache[u64(at) + step]) << shift | tag
        starts[row] += taken
        count += taken
        if starts[row] == ends[row]:
            row += 1
    return row


@kernel
def mark_ids(ids: Array, low: int, present: Array) -> None:
    for value in ids:
        set_bit(present, value - low)


@kernel
def rank_ids(ids: Array, low: int, present: Array, before: Array) -> None:
    """Replace each id by the number of smaller ones. `before` counts those in earlier words."""
    for position in range(len(ids)):
        place = u64(ids[position] - low)
        earlier = present[place >> WORD_SHIFT] & ((ONE << (place & WORD_MASK)) - ONE)
        ids[position] = before[place >> WORD_SHIFT] + count_ones(earlier)
