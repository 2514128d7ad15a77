"""Whole-array moves on plain arrays with checked indices.

Short or exotic arrays go to NumPy, long numeric ones to kernels, on threads where the active
joblib configuration has them.
"""

import itertools

import numpy as np

from funcbfs import parallel
from funcbfs.array.values import as_words, read_only
from funcbfs.checks import Array
from funcbfs.kernels import history, sequences
from funcbfs.kernels.bits import empty_bitmap, words_for

# Below this many items a kernel saves less than its call, let alone its compilation, costs.
KERNEL_FROM = 2048


def kernel_words(array: Array, moved: int) -> Array | None:
    """`array` as a kernel's input, or None if NumPy should move these items."""
    words = as_words(array) if moved >= KERNEL_FROM else None
    return None if words is None else read_only(words)


def _row_cuts(offsets: Array) -> list[int]:
    """Cuts between rows that give each share about as many items."""
    inner = np.searchsorted(offsets, parallel.cuts(int(offsets[-1]))[:-1])
    return [*inner.tolist(), len(offsets) - 1]


def gather(source: Array, indices: Array) -> Array:
    out = np.empty(len(indices), source.dtype)
    words = kernel_words(source, len(indices)) if source.flags.c_contiguous else None
    if words is None:
        out[:] = source[indices]
    else:
        shared = (words, read_only(indices), out.view(words.dtype))
        parallel.over_ranges(sequences.gather, shared, parallel.cuts(len(indices)))
    return out


def gather_rows(source: Array, starts: Array, offsets: Array) -> Array:
    """Rows that begin at `starts` in `source`, laid end to end at `offsets`."""
    total = int(offsets[-1])
    words = kernel_words(source, total)
    if words is None:
        shifts = np.repeat(starts - offsets[:-1], np.diff(offsets))
        return source[np.arange(total) + shifts]  # type: ignore[no-any-return]
    out = np.empty(total, source.dtype)
    shared = (words, read_only(starts), read_only(offsets), out.view(words.dtype))
    parallel.over_ranges(sequences.copy_rows, shared, _row_cuts(offsets))
    return out


def repeat(tags: Array, offsets: Array) -> Array:
    """Each tag as many times as its row has items."""
    words = kernel_words(tags, int(offsets[-1]))
    if words is None:
        return np.repeat(tags, np.diff(offsets))
    out = np.empty(offsets[-1], tags.dtype)
    shared = (words, read_only(offsets), out.view(words.dtype))
    parallel.over_ranges(sequences.repeat, shared, _row_cuts(offsets))
    return out


def pack(source: Array, keep: Array) -> Array:
    """The items whose flag is set."""
    words = kernel_words(source, len(source))
    if words is None:
        return source[keep]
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
