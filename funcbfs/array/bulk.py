"""Whole-array moves on plain arrays with checked indices.

Short or exotic arrays go to NumPy, long numeric ones to kernels, on threads where the active
joblib configuration has them.
"""

import itertools
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array.kernels import history, sequences
from funcbfs.array.values import INDEX_TYPES, as_indices, as_words, read_only
from funcbfs.checks import Array
from funcbfs.jit.bits import empty_bitmap, words_for

# Below this many items a kernel saves less than its call, let alone its compilation, costs.
KERNEL_FROM = 4096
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
    """`gather`, for a caller's indices. NumPy checks short arrays of them as it goes."""
    short = type(indices) is np.ndarray and indices.ndim == 1 and len(indices) < KERNEL_FROM
    if short and indices.dtype.kind == "i" and source.flags.c_contiguous:
        try:
            return source.take(indices)  # type: ignore[no-any-return]
        except IndexError:
            pass  # explained below
    return gather(source, as_indices(indices, len(source)))


def gather(source: Array, indices: Array) -> Array:
    if not source.flags.c_contiguous:
        return np.asarray(source[indices])
    words = kernel_words(source, len(indices))
    if words is None:
        return source.take(indices)
    out = np.empty(len(indices), source.dtype)
    shared = (words, read_only(indices), out.view(words.dtype))
    parallel.over_ranges(sequences.gather, shared, parallel.cuts(len(indices)))
    return out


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
    if not alike or len(tags) < ROW_KERNEL_FROM or total > parallel.GRAIN.get():
        return gather_rows(source, starts, offsets), repeat(tags, offsets)
    both = np.empty((2, total), tags.dtype)
    sequences.tag_rows(source, starts, offsets, tags, both)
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


def pack(source: Array, keep: Array) -> Array:
    """The items whose flag is set."""
    words = kernel_words(source, len(source))
    if words is None:
        return source.compress(keep)
    bitmap = empty_bitmap(len(keep))
    bitmap.view(np.uint8)[: (len(keep) + 7) // 8] = np.packbits(keep, bitorder="little")
    ranges = list(itertools.pairwise(words_for(cut) for cut in parallel.cuts(len(keep))))
    ends = np.cumsum([int(np.bitwise_count(bitmap[low:high]).sum()) for low, high in ranges])
    out = np.empty(ends[-1], source.dtype)
    parts = np.split(out.view(words.dtype), ends[:-1])
    calls = [(words, bitmap, part, *span) for part, span in zip(parts, ranges, strict=True)]
    parallel.on_threads(sequences.pack, calls)
    return out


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
