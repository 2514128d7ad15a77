"""Loops behind the primitives that NumPy runs slowly with 32-bit indices or ragged rows.

Each does positions `low` to `high` of its input, so that threads can share one call.
"""

from funcbfs.checks import Array
from funcbfs.jit import kernel
from funcbfs.jit.bits import ONE, WORD_SHIFT, ZERO, i64, u64
from funcbfs.jit.machine import prefetch, trailing_zeros


@kernel
def gather(source: Array, indices: Array, out: Array, low: int, high: int) -> bool:
    """False, and so unfinished, if an index is negative or too large."""
    for position in range(u64(low), u64(high)):
        prefetch(source, indices[min(position + u64(32), u64(high) - ONE)])
        index = u64(i64(indices[position]))
        if index >= u64(len(source)):
            return False
        out[position] = source[index]
    return True


@kernel
def copy_rows(source: Array, starts: Array, ends: Array, out: Array, low: int, high: int) -> None:
    """Fill `out[ends[i]:ends[i + 1]]` from `source[starts[i]:]`."""
    for row in range(low, high):
        prefetch(source, starts[min(row + 8, high - 1)])
        start, target = u64(starts[row]), u64(ends[row])
        for step in range(u64(ends[row + 1]) - target):
            out[target + step] = source[start + step]


@kernel
def repeat(tags: Array, ends: Array, out: Array, low: int, high: int) -> None:
    """Fill `out[ends[i]:ends[i + 1]]` with `tags[i]`."""
    for row in range(low, high):
        tag = tags[row]
        for position in range(u64(ends[row]), u64(ends[row + 1])):
            out[position] = tag


@kernel
def pack(source: Array, keep: Array, out: Array, low: int, high: int) -> None:
    """Fill `out` with the items marked in words `low` to `high` of the bitmap `keep`."""
    count = ZERO
    for word in range(u64(low), u64(high)):
        marks = keep[word]
        while marks:
            out[count] = source[(word << WORD_SHIFT) + trailing_zeros(marks)]
            marks &= marks - ONE
            count += ONE


@kernel
def place_rows(old_starts: Array, old_ends: Array, rows: Array, starts: Array, ends: Array) -> bool:
    """Where each of `rows` starts, and their running length. False if one is out of range."""
    ends[0] = total = 0
    for position in range(len(rows)):
        prefetch(old_ends, rows[min(position + 16, len(rows) - 1)])
        row = u64(i64(rows[position]))
        if row >= u64(len(old_starts)):
            return False
        total += old_ends[row + ONE] - old_ends[row]
        starts[position], ends[position + 1] = old_starts[row], total
    return True


@kernel
def tag_rows(
    source: Array, starts: Array, ends: Array, tags: Array, out: Array, low: int, high: int
) -> None:
    """`copy_rows` into `out[0]` and `repeat` into `out[1]`, in one pass."""
    items, marks = out[0], out[1]
    for row in range(low, high):
        prefetch(source, starts[min(row + 8, high - 1)])
        start, target, tag = u64(starts[row]), u64(ends[row]), tags[row]
        for step in range(u64(ends[row + 1]) - target):
            items[target + step], marks[target + step] = source[start + step], tag
