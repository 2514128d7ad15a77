"""From a file's integer ids to indices, in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO

import numpy as np

from funcbfs import progress
from funcbfs.checks import Array
from funcbfs.errors import TooLargeError
from funcbfs.graph.topology import MAX_VERTICES
from funcbfs.jit.bits import words_for
from funcbfs.storage import layout, streams
from funcbfs.storage.device import File
from funcbfs.storage.layout import Header, Section
from funcbfs.storage.sorting import Sorter
from funcbfs.storage.writer import put

_LABELS = Section(layout.HEADER_BYTES, 0, np.dtype("<i8"))


def renumber(ends: File, declared: range | None, sorter: Sorter, store: BinaryIO) -> Header:
    """Replace each id in `ends` by its rank, and write the labels to `store`.

    Returns a header that describes the labels.
    """
    if declared is None and ends.length:
        extremes = [(int(chunk.min()), int(chunk.max())) for chunk in ends.whole().scan()]
        low, high = min(extremes)[0], max(pair[1] for pair in extremes)
        dense = 2 * words_for(high - low + 1) <= len(sorter.area)
        labels = (_by_bitmap if dense else _by_sorting)(ends, sorter, low, high)
        if labels.length != high - low + 1:
            return _write_labels(labels, store)
        declared = range(low, high + 1)
    elif declared:
        _shift_down(ends, declared.start)
    declared = declared or range(0)
    return Header(False, layout.RANGE, len(declared), 0, declared.start, 0)


def _write_labels(labels: File, store: BinaryIO) -> Header:
    written = 0
    for chunk in labels.whole().scan():
        put(store, _LABELS, written, chunk)
        written += len(chunk)
    return Header(False, layout.INT64, written, 0, 0, 8 * written)


def _rewrite(ends: File, change: Callable[[Array], object]) -> None:
    at = 0
    for ids in ends.whole().scan():
        change(ids)
        ends.write(at, ids)
        at += len(ids)
        progress.report("numbering", at, ends.length)


def _shift_down(ends: File, amount: int) -> None:
    if amount:
        _rewrite(ends, lambda ids: np.subtract(ids, amount, out=ids))


def _listed(ends: File, labels: Iterable[Array]) -> File:
    file = ends.device.create()
    if file.append(labels).length > MAX_VERTICES:
        raise TooLargeError(f"a graph has at most {MAX_VERTICES:,} vertices, not {file.length:,}")
    return file


def _by_bitmap(ends: File, sorter: Sorter, low: int, high: int) -> File:
    """For ids so close that a bit for each, and a count for each word, fit in memory."""
    words = words_for(high - low + 1)
    present, before = sorter.area[:words].view(np.uint64), sorter.area[words : 2 * words]
    present.fill(0)
    for ids in ends.whole().scan():
        streams.mark_ids(ids, low, present)
    step, counted = max(ends.device.budget.transfer // 64, 1), 0

    def labels() -> Iterator[Array]:
        nonlocal counted
        for word in range(0, words, step):
            part = present[word : word + step]
            counts = np.bitwise_count(part).astype(np.int64)
            before[word : word + step] = counted + np.cumsum(counts) - counts
            counted += int(counts.sum())
            bits = np.unpackbits(part.view(np.uint8), bitorder="little")
            yield np.flatnonzero(bits) + (low + 64 * word)

    file = _listed(ends, labels())
    _rewrite(ends, lambda ids: streams.rank_ids(ids, low, present, before))
    return file


def _by_sorting(ends: File, sorter: Sorter, low: int, high: int) -> File:
    """For any ids: one pass over the edges for each memory-load of sorted labels."""
    file, first = _listed(ends, sorter.sort(ends.whole().scan())), 0
    for known in file.whole().chunks(sorter.area):
        # Until the last pass a rank is kept as low + rank, below every label still to come.
        def rank(ids: Array, known: Array = known, first: int = first) -> None:
            inside = (ids >= known[0]) & (ids <= known[-1])
            ids[inside] = known.searchsorted(ids[inside]) + (low + first)

        _rewrite(ends, rank)
        first += len(known)
    _shift_down(ends, low)
    return file
