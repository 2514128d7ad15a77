"""The one thing that is precomputed for a graph, for its bottom-up scans."""

from typing import NamedTuple

import numpy as np

from funcbfs import parallel
from funcbfs.array.values import read_only
from funcbfs.checks import Array, frozen
from funcbfs.kernels.bits import words_for
from funcbfs.kernels.bottom_up import HEADS
from funcbfs.kernels.rows import index_rows


class ScanIndex(NamedTuple):
    """The start of every in-row, laid out densely, so that most scans never touch their row.

    `heads[k, v]` is item k of row v, where bit v of `longer[k]` says that the row has one.
    """

    heads: Array
    longer: Array


def scan_index_of(
    offsets: Array, targets: Array, start: int = 0, stop: int | None = None
) -> ScanIndex:
    """Of the rows from `start`, a multiple of 64, to `stop`. The rest takes no resident memory."""
    vertices = len(offsets) - 1
    stop = vertices if stop is None else stop
    index = blank_index(vertices)
    words = [words_for(start + cut) for cut in parallel.cuts(stop - start)]
    parallel.over_ranges(fill_index, (index, offsets, targets), words)
    return frozen_index(index)


def blank_index(vertices: int) -> ScanIndex:
    longer = np.zeros((HEADS + 1, words_for(vertices)), np.uint64)
    return ScanIndex(np.empty((HEADS, vertices), np.uint32), longer)


def fill_index(index: ScanIndex, offsets: Array, targets: Array, first: int, last: int) -> None:
    """For the vertices from 64 * `first` to 64 * `last`."""
    if len(targets):
        index_rows(read_only(offsets), read_only(targets.view(np.uint32)), *index, first, last)


def frozen_index(index: ScanIndex) -> ScanIndex:
    return ScanIndex(frozen(index.heads), frozen(index.longer))
