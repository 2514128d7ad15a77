"""Passes over finished rows: copying someone else's, tidying them, and indexing their starts."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from funcbfs.checks import Array
from funcbfs.kernels.audit import scramble
from funcbfs.kernels.bits import ONE, WORD_SHIFT, ZERO, i64, u32, u64
from funcbfs.kernels.bottom_up import HEADS
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.machine import I32, I64, Emitter, instruction, larger, prefetch, smaller
from funcbfs.kernels.stand_ins import stand_in

_BLOCK = 2048  # arcs, whose rows and targets stay in the nearest cache
_STRIDE = 16
_AHEAD = u64(512)


def new_owners() -> Array:
    """Room for the row of each arc of a block, and of the arc before."""
    return np.empty(1 + _BLOCK + _STRIDE, np.uint32)


def _spread(e: Emitter, value: Any, count: int) -> Any:
    first = e.builder.insert_element(ir.VectorType(value.type, count)(None), value, I32(0))
    return e.builder.shuffle_vector(first, first, ir.VectorType(I32, count)(None))


def _fill_stride(e: Emitter) -> None:
    copies = _spread(e, e.item(2), _STRIDE)
    e.checked_address(0, e.builder.add(e.value(1), I64(_STRIDE - 1)))
    place = e.builder.bitcast(e.address(0, e.value(1)), copies.type.as_pointer())
    e.builder.store(copies, place, align=4)


@instruction(types.none, _fill_stride)
def fill_stride(words: Array, index: Any, value: Any) -> None:
    words[int(index) : int(index) + _STRIDE] = value


def _rows_longer(e: Emitter) -> Any:
    vector, build = ir.VectorType(I64, 64), e.builder
    e.checked_address(0, build.add(e.value(1), I64(64)))
    starts, stops = (
        build.load(build.bitcast(e.address(0, at), vector.as_pointer()), align=8)
        for at in (e.value(1), build.add(e.value(1), I64(1)))
    )
    limit = _spread(e, e.value(2), 64)
    return build.bitcast(build.icmp_signed(">", build.sub(stops, starts), limit), I64)


@instruction(types.uint64, _rows_longer)
def rows_longer(offsets: Array, first: Any, limit: Any) -> Any:
    """A bit for each of 64 rows, which is set if it has more than `limit` items."""
    lengths = np.diff(offsets[int(first) : int(first) + 65])
    return np.packbits(lengths > int(limit), bitorder="little").view("<u8")[0]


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


def _index_rows_in_numpy(
    offsets: Array, targets: Array, heads: Array, longer: Array, first: int, last: int
) -> None:
    for word in range(first, last, 128):  # so that the starts of these rows stay in cache
        low, high = 64 * word, min(64 * min(word + 128, last), len(offsets) - 1)
        starts = offsets[low:high]
        has = offsets[low + 1 : high + 1] - starts > np.arange(HEADS + 1)[:, None]
        bits = np.packbits(has, axis=1, bitorder="little")
        longer[:, (high - 1) // 64] = 0  # the last word may have bytes past the last vertex
        longer.view(np.uint8)[:, low // 8 : (high + 7) // 8] = bits
        for head in range(HEADS):
            targets.take(starts + head, out=heads[head, low:high], mode="clip")


@stand_in(lambda *args: 1e-6 * (args[-1] - args[-2]), _index_rows_in_numpy)
@kernel
def index_rows(
    offsets: Array, targets: Array, heads: Array, longer: Array, first: int, last: int
) -> None:
    """Fill a `ScanIndex` for the vertices in words `first` to `last`. There must be an arc."""
    vertices, last_arc = u64(len(offsets) - 1), u64(len(targets) - 1)
    for word in range(u64(first), u64(last)):
        low = word << WORD_SHIFT
        high = smaller(low + u64(64), vertices)
        if high - low == u64(64) and offsets[high] + HEADS <= len(targets):
            for head in range(u64(HEADS + 1)):
                longer[head, word] = rows_longer(offsets, low, head)
            for vertex in range(low, high):
                start = u64(offsets[vertex])
                prefetch(targets, start + _AHEAD)  # which also keeps LLVM from using slow gathers
                for head in range(u64(HEADS)):
                    heads[head, vertex] = targets[start + head]
            continue
        for head in range(u64(HEADS + 1)):  # the last rows, past which nothing may be read
            longer[head, word] = ZERO
            for vertex in range(low, high):
                has = offsets[vertex + ONE] - offsets[vertex] > i64(head)
                longer[head, word] |= u64(has) << vertex - low
                if head < u64(HEADS):
                    heads[head, vertex] = targets[smaller(u64(offsets[vertex]) + head, last_arc)]
