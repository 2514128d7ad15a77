"""The loop that fills a scan index."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from funcbfs.checks import Array
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import ONE, WORD_SHIFT, ZERO, i64, u64
from funcbfs.jit.machine import I64, Emitter, instruction, prefetch, smaller
from funcbfs.jit.simd import spread

HEADS = 3  # in-neighbours of each vertex that the scan index holds


_AHEAD = u64(512)


def _rows_longer(e: Emitter) -> Any:
    vector, build = ir.VectorType(I64, 64), e.builder
    e.checked_address(0, build.add(e.value(1), I64(64)))
    starts, stops = (
        build.load(build.bitcast(e.address(0, at), vector.as_pointer()), align=8)
        for at in (e.value(1), build.add(e.value(1), I64(1)))
    )
    limit = spread(e, e.value(2), 64)
    return build.bitcast(build.icmp_signed(">", build.sub(stops, starts), limit), I64)


@instruction(types.uint64, _rows_longer)
def rows_longer(offsets: Array, first: Any, limit: Any) -> Any:
    """A bit for each of 64 rows, which is set if it has more than `limit` items."""
    lengths = np.diff(offsets[int(first) : int(first) + 65])
    return np.packbits(lengths > int(limit), bitorder="little").view("<u8")[0]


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
