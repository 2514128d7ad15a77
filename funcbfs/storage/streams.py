"""Loops over the buffers of the external sort and search.

An item is a 64-bit word. Its key is `item >> shift`: the whole of it, or the vertex of a pair
that has its vertex in the upper half and its parent in the lower.
"""

from funcbfs.checks import Array
from funcbfs.jit import kernel
from funcbfs.jit.bits import ONE, WORD_MASK, WORD_SHIFT, ZERO, bit, i64, set_bit, u64
from funcbfs.jit.machine import count_ones, larger, smaller

PAIR_SHIFT = 32

# The columns of a merge's `cursors`, which has a row for each run. A run that has ended has -1.
AT, END = range(2)


@kernel
def drop_repeats(items: Array, shift: int) -> int:
    """Pack the first item of each key of sorted `items` at the front, and return how many."""
    if not len(items):
        return 0
    kept, last = ONE, items[0] >> shift
    for position in range(ONE, u64(len(items))):
        items[kept] = item = items[position]
        kept, last = kept + u64(item >> shift != last), item >> shift
    return int(i64(kept))


@kernel
def split_at(items: Array, pivot: int) -> int:
    """Move the items below `pivot` to the front, and return how many. It has no branch to miss."""
    below = ZERO
    for position in range(u64(len(items))):
        item = items[position]
        items[position], items[below] = items[below], item
        below += u64(item < pivot)
    return int(i64(below))


@kernel
def drop_seen(pairs: Array, seen: Array) -> int:
    """Pack the pairs whose vertex is not in `seen` at the front, and return how many."""
    kept = ZERO
    for position in range(u64(len(pairs))):
        pairs[kept] = pair = pairs[position]
        kept += bit(seen, pair >> PAIR_SHIFT) ^ ONE
    return int(i64(kept))


@kernel
def mark_seen(pairs: Array, seen: Array) -> None:
    for pair in pairs:
        set_bit(seen, pair >> PAIR_SHIFT)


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


@kernel
def take_least(buffers: Array, cursors: Array, out: Array, count: int) -> tuple[int, int]:
    """Move to `out[count:]` items of the runs' buffers that no item left behind is below.

    It stops when a buffer is empty, or `out` is nearly full. Returns the new count, and that
    buffer's run or -1.
    """
    for run in range(len(cursors)):
        if cursors[run, AT] == cursors[run, END] >= 0:
            return count, run
    while count < len(out) - len(out) // 8:
        quota, bound, live = larger((len(out) - count) // len(cursors), 1), 0, False
        for run in range(len(cursors)):
            if cursors[run, END] >= 0:
                item = buffers[smaller(cursors[run, AT] + quota, cursors[run, END]) - 1]
                bound, live = item if item < bound or not live else bound, True
        emptied = -1
        for run in range(len(cursors)):
            at = cursors[run, AT]
            stop = smaller(smaller(at + quota, at + len(out) - count), cursors[run, END])
            while at < stop and buffers[u64(at)] <= bound:
                out[u64(count)], at, count = buffers[u64(at)], at + 1, count + 1
            cursors[run, AT], emptied = at, run if at == cursors[run, END] >= 0 else emptied
        if emptied >= 0 or not live:
            return count, emptied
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
def join_blocks(numbers: Array, block: int, wrap: int, length: int, pieces: Array) -> int:
    """Join ascending blocks that are neighbours both in a file and in its cache.

    A piece is its place in the file, its place in the cache and its length. Returns how many.
    """
    count, end = 0, -1
    for number in numbers:
        start, place = number * block, number * block % wrap
        if start != end or not place:
            pieces[count, 0], pieces[count, 1] = start, place
            count += 1
        end = min(start + block, length)
        pieces[count - 1, 2] = end - pieces[count - 1, 0]
    return count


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
