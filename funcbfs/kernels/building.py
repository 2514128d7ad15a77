"""Counting sorts that turn edges into sorted rows, in linear time.

Grouping arcs by head and then transposing visits the heads in order, so every row comes out
ascending without a comparison. In both passes `cursors[v]` is where row v's next item goes.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.kernels.bits import ONE, ZERO, u32, u64
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.machine import prefetch

_NEAR, _FAR = u64(16), u64(32)


@helper
def _place(rows: Array, at: Any, item: Any, cursors: Array, out: Array) -> None:
    last = u64(len(rows)) - ONE
    prefetch(cursors, rows[min(at + _FAR, last)])
    prefetch(out, cursors[u32(rows[min(at + _NEAR, last)])])
    row = u32(rows[at])
    out[u64(cursors[row])] = item
    cursors[row] += 1


@kernel
def count(rows: Array, lengths: Array) -> None:
    for at in range(u64(len(rows))):
        prefetch(lengths, rows[min(at + _FAR, u64(len(rows)) - ONE)])
        lengths[u32(rows[at])] += 1


@kernel
def group(rows: Array, items: Array, cursors: Array, out: Array) -> None:
    for at in range(u64(len(rows))):
        _place(rows, at, items[at], cursors, out)


@kernel
def transpose(offsets: Array, targets: Array, cursors: Array, out: Array) -> None:
    for row in range(len(offsets) - 1):
        for at in range(u64(offsets[row]), u64(offsets[row + 1])):
            _place(targets, at, row, cursors, out)


@kernel
def drop_loops_and_repeats(offsets: Array, targets: Array) -> None:
    """Pack sorted rows in place."""
    start = kept = ZERO
    for row in range(len(offsets) - 1):
        stop, previous = u64(offsets[row + 1]), -1
        for at in range(start, stop):
            if targets[at] != previous and targets[at] != row:
                targets[kept] = previous = targets[at]
                kept += ONE
        start, offsets[row + 1] = stop, kept
