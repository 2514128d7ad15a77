"""Passes over finished rows: copying someone else's, and tidying them."""

from typing import Any

import numpy as np
from numba import types

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, u32, u64
from funcbfs.jit.hashing import scramble
from funcbfs.jit.machine import I64, Emitter, instruction, larger, smaller
from funcbfs.jit.simd import spread

_BLOCK = 2048  # arcs, whose rows and targets stay in the nearest cache
_STRIDE = 16


def new_owners() -> Array:
    """Room for the row of each arc of a block, and of the arc before."""
    return np.empty(1 + _BLOCK + _STRIDE, np.uint32)


def _fill_stride(e: Emitter) -> None:
    copies = spread(e, e.item(2), _STRIDE)
    e.checked_address(0, e.builder.add(e.value(1), I64(_STRIDE - 1)))
    place = e.builder.bitcast(e.address(0, e.value(1)), copies.type.as_pointer())
    e.builder.store(copies, place, align=4)


@instruction(types.none, _fill_stride)
def fill_stride(words: Array, index: Any, value: Any) -> None:
    words[int(index) : int(index) + _STRIDE] = value


def _copy_rows_in_numpy(
    offsets: Array, given: Array, out: Array, _: Array, key: Any, low: int, high: int
) -> tuple[bool, int, int, Any]:
    rows = np.arange(low, high).repeat(np.diff(offsets[low : high + 1]))
    targets = given[offsets[low] : offsets[high]].astype(np.int64)
    out[offsets[low] : offsets[high]] = targets
    falls = (rows[1:] == rows[:-1]) & (targets[1:] <= targets[:-1])
    edges = scramble(np.minimum(rows, targets), np.maximum(rows, targets), key)
    asymmetry = edges[targets > rows].sum() - edges[targets < rows].sum()
    in_range = ((targets >= 0) & (targets < len(offsets) - 1)).all()
    return bool(in_range), int(falls.sum()), int((targets == rows).sum()), asymmetry


@stand_in(lambda _, given, *__: 2e-7 * len(given), _copy_rows_in_numpy)
@kernel
def copy_rows(
    offsets: Array, given: Array, out: Array, owners: Array, key: Any, low: int, high: int
) -> tuple[bool, int, int, Any]:
    """Copy rows `low` to `high` from outside, and check them on the way.

    Returns whether they are in range, their items out of order or repeated, their loops, and a hash
    sum that is 0 modulo 2**64 over a whole graph in which every arc has its reverse.

    Rows are too short for vector instructions, so each arc of a block is first given its row, and
    the block is then checked as one list.
    """
    greatest, falls, loops, asymmetry = ZERO, 0, 0, ZERO
    row, begin, end = u64(low), u64(offsets[low]), u64(offsets[high])
    start, owners[0] = begin, u32(0xFFFFFFFF)
    while start < end:
        size = smaller(end - start, _BLOCK)
        row = _list_owners(offsets, row, start, size, owners)
        for at in range(start, start + size):
            out[at] = u32(i64(given[at]) & 0xFFFFFFFF)
            greatest = larger(greatest, u64(i64(given[at])))
        block_falls = block_loops = u32(0)
        for at in range(u64(start == begin), size):
            same_row = owners[at] == owners[at + ONE]
            fell = out[start + at] <= out[start + at - ONE]
            block_falls = u32(block_falls + u32(same_row & fell))
        for at in range(size):
            owner, target = owners[at + ONE], out[start + at]
            block_loops = u32(block_loops + u32(target == owner))
            edge = scramble(smaller(owner, target), larger(owner, target), key)
            asymmetry += (edge if target > owner else ZERO) - (edge if target < owner else ZERO)
        falls, loops = falls + i64(block_falls), loops + i64(block_loops)
        start, owners[0] = start + size, owners[size]
    return begin == end or greatest < u64(len(offsets) - 1), falls, loops, asymmetry


@helper
def _list_owners(offsets: Array, row: Any, start: Any, size: Any, owners: Array) -> Any:
    """Write the rows of `size` arcs to `owners[1:]`. Returns the row to go on from."""
    at = ZERO
    while True:
        stop = smaller(u64(offsets[row + ONE]) - start, size)
        fill_stride(owners, at + ONE, row)  # what lies past the row's end is overwritten next
        while at + u64(_STRIDE) < stop:
            at += u64(_STRIDE)
            fill_stride(owners, at + ONE, row)
        if stop == size:
            return row
        row, at = row + ONE, stop


@helper
def pack_rows(offsets: Array, targets: Array) -> None:
    """Drop the loops and repeats of ascending rows, in place."""
    start = kept = ZERO
    for row in range(u64(len(offsets) - 1)):
        stop, previous = u64(offsets[row + ONE]), row
        for at in range(start, stop):
            targets[kept] = target = targets[at]
            kept += u64((u64(target) != row) & (u64(target) != previous))
            previous = u64(target)
        start, offsets[row + ONE] = stop, kept


def _drop_loops_in_numpy(offsets: Array, targets: Array) -> None:
    proper = targets != np.arange(len(offsets) - 1).repeat(np.diff(offsets))
    offsets[:] = np.append(0, proper.cumsum())[offsets]
    targets[: offsets[-1]] = targets[proper]


@stand_in(lambda _, targets: 2e-7 * len(targets), _drop_loops_in_numpy)
@kernel
def drop_loops(offsets: Array, targets: Array) -> None:
    """Pack strictly ascending rows in place."""
    pack_rows(offsets, targets)
