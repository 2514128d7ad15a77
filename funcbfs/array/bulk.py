"""Whole-array moves on plain arrays with checked indices.

Short or exotic arrays go to NumPy, long numeric ones to kernels, on threads where the active
joblib configuration has them.
"""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array.kernels import history, sequences
from funcbfs.array.values import INDEX_TYPES, as_indices, as_words, kernel_input, read_only
from funcbfs.checks import Array
from funcbfs.jit.bits import words_for

# Below this many items a kernel saves less than its call, let alone its compilation, costs.
KERNEL_FROM = 4096
_PACK_FROM = 4 * KERNEL_FROM  # that takes three calls
ROW_KERNEL_FROM = 32  # NumPy needs several passes for ragged rows


def kernel_words(array: Array, moved: int) -> Array | None:
    """`array` as a kernel's input, or None if NumPy should move these items."""
    words = as_words(array) if moved >= KERNEL_FROM else None
    return None if words is None else read_only(words)


def row_cuts(offsets: Array) -> list[int]:
    """Cuts between rows that give each share about as many items."""
    inner = np.searchsorted(offsets, parallel.cuts(int(offsets[-1]))[:-1])
    return [*inner.tolist(), len(offsets) - 1]


def take(source: Array, indices: Any) -> Array:
    """`gather`, for a caller's indices. Those that are plainly in range are checked on the way."""
    if type(indices) is np.ndarray and indices.ndim == 1 and indices.dtype in INDEX_TYPES:
        if len(indices) < KERNEL_FROM and source.flags.c_contiguous:
            try:
                return source.take(indices)
            except IndexError:
                pass  # explained below
        elif (found := _gathered(source, indices)) is not None:
            return found
    return gather(source, as_indices(indices, len(source)))


def gather(source: Array, indices: Array) -> Array:
    found = _gathered(source, indices)
    return np.asarray(source[indices]) if found is None else found


def _gathered(source: Array, indices: Array) -> Array | None:
    """By the kernel, if it suits the source and takes every index."""
    words = kernel_words(source, len(indices)) if source.flags.c_contiguous else None
    if words is None:
        return None
    out = np.empty(len(indices), source.dtype)
    shared = (words, kernel_input(indices), out.view(words.dtype))
    if len(out) <= parallel.GRAIN.get():
        return out if sequences.gather(*shared, 0, len(out)) else None
    whole = all(parallel.over_ranges(sequences.gather, shared, parallel.cuts(len(out))))
    return out if whole else None


def place_rows(starts: Array, offsets: Array, rows: Any) -> tuple[Array, Array]:
    """The `starts` of the rows that a caller picks, and the offsets that lay them end to end."""
    if (
        type(rows) is np.ndarray
        and rows.ndim == 1
        and rows.dtype in INDEX_TYPES
        and len(rows) >= ROW_KERNEL_FROM
    ):
        picked = np.empty(len(rows), np.int64), np.empty(len(rows) + 1, np.int64)
        if sequences.place_rows(starts, offsets, rows, *picked):
            return picked
    rows = as_indices(rows, len(starts))
    ends = np.zeros(len(rows) + 1, np.int64)
    np.add.accumulate(offsets[1:].take(rows) - offsets.take(rows), out=ends[1:])
    return starts.take(rows), ends


def tag_rows(source: Array, starts: Array, offsets: Array, tags: Array) -> tuple[Array, Array]:
    """`gather_rows` and `repeat`."""
    total = offsets.item(-1)
    alike = source.dtype == tags.dtype and tags.dtype in INDEX_TYPES
    if not alike or len(tags) < ROW_KERNEL_FROM:
        return gather_rows(source, starts, offsets), repeat(tags, offsets)
    both = np.empty((2, total), tags.dtype)
    if total <= parallel.GRAIN.get():
        sequences.tag_rows(source, starts, offsets, tags, both, 0, len(tags))
    else:
        parallel.over_ranges(
            sequences.tag_rows, (source, starts, offsets, tags, both), row_cuts(offsets)
        )
    return both[0], both[1]


def gather_rows(source: Array, starts: Array, offsets: Array) -> Array:
    """Rows that begin at `starts` in `source`, laid end to end at `offsets`."""
    total = int(offsets[-1])
    words = kernel_words(source, total)
    if words is None:
        positions = (starts - offsets[:-1]).repeat(offsets[1:] - offsets[:-1])
        positions += np.arange(total)
        return np.asarray(source[positions])
    out = np.empty(total, source.dtype)
    shared = (words, read_only(starts), read_only(offsets), out.view(words.dtype))
    parallel.over_ranges(sequences.copy_rows, shared, row_cuts(offsets))
    return out


def repeat(tags: Array, offsets: Array) -> Array:
    """Each tag as many times as its row has items."""
    words = kernel_words(tags, int(offsets[-1]))
    if words is None:
        return tags.repeat(offsets[1:] - offsets[:-1])
    out = np.empty(offsets[-1], tags.dtype)
    shared = (words, read_only(offsets), out.view(words.dtype))
    parallel.over_ranges(sequences.repeat, shared, row_cuts(offsets))
    return out


def pack(columns: Sequence[Array], keep: Array) -> list[Array]:
    """Of each column, the items whose flag is set."""
    if len(keep) < _PACK_FROM:
        places = keep.nonzero()[0]
        return [column.take(places) for column in columns]
    words = [kernel_words(column, len(keep)) for column in columns]
    if any(column is None for column in words):
        return [column.compress(keep) for column in columns]
    cuts = [words_for(cut) for cut in parallel.cuts(len(keep))]
    bitmap = np.zeros(cuts[-1], np.uint64)

    def count(low: int, high: int) -> int:
        packed = np.packbits(keep[64 * low : 64 * high], bitorder="little")
        bitmap[low:high].view(np.uint8)[: len(packed)] = packed
        return int(np.bitwise_count(bitmap[low:high]).sum())

    ends = [0, *itertools.accumulate(parallel.over_ranges(count, (), cuts))]
    outs = [np.empty(ends[-1], column.dtype) for column in columns]

    def move(share: int) -> None:
        for column, out in zip(words, outs, strict=True):
            assert column is not None
            part = out.view(column.dtype)[ends[share] : ends[share + 1]]
            sequences.pack(column, bitmap, part, cuts[share], cuts[share + 1])

    parallel.on_threads(move, [(share,) for share in range(len(cuts) - 1)])
    return outs


def fills_blanks(buffer: Array, indices: Array, values: Array) -> bool:
    """`history.fills_blanks`."""
    if len(indices) <= parallel.GRAIN.get():
        return history.fills_blanks(buffer, indices, values)
    spans = itertools.pairwise(parallel.cuts(len(indices)))
    calls = [(buffer, indices[low:high], values[low:high]) for low, high in spans]
    return all(parallel.on_threads(history.fills_blanks, calls))


def fill(
    buffer: Array, order: Array, filled: int, indices: Array, values: Array, keeps: int
) -> int:
    """`history.fill`. Threads can share it if the smallest stays, which no order changes."""
    cuts = parallel.cuts(len(indices)) if len(indices) > parallel.GRAIN.get() else [0, 0]
    if len(cuts) == 2 or keeps != history.SMALLEST or values.min() < 0:
        return history.fill(buffer, order, filled, indices, values, keeps)

    def share(low: int, high: int) -> Array:
        found = np.empty(min(high - low, len(buffer)), order.dtype)
        updates = indices[low:high], values[low:high].view(np.uint32)
        return found[: history.fill_at_once(buffer.view(np.uint32), found, *updates)]

    for found in parallel.over_ranges(share, (), cuts):
        order[filled : (filled := filled + len(found))] = found
    return filled


def scatter(buffer: Array, indices: Array, values: Array, combine: str | None) -> None:
    """Write `values` in place. `combine` chooses among the values for one index."""
    words = kernel_words(values, len(values))
    if words is None:
        buffer[indices] = values
    else:
        history.scatter(buffer.view(words.dtype), read_only(indices), words)
    if combine is None:
        return
    if words is not None and buffer.dtype.kind in "iu" and buffer.dtype.isnative:
        history.scatter_extreme(
            buffer, read_only(indices), words.view(buffer.dtype), combine == "min"
        )
    elif buffer.dtype.kind in "SU":
        boxed = buffer[indices].astype(object)
        slots = np.unique(indices, return_inverse=True)[1]
        scatter(boxed, slots, values.astype(object), combine)
        buffer[indices] = boxed[slots]
    else:
        with np.errstate(invalid="ignore"):
            (np.minimum if combine == "min" else np.maximum).at(buffer, indices, values)
