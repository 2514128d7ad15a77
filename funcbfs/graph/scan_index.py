"""The one thing that is precomputed for a graph, for its bottom-up scans."""

from typing import NamedTuple

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array, frozen
from funcbfs.kernels.bits import words_for
from funcbfs.kernels.bottom_up import HEADS

_ROWS_AT_A_TIME = 1 << 13  # so that the starts of their rows stay in cache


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
    heads = np.zeros((HEADS, vertices), np.int32)
    longer = np.zeros((HEADS + 1, 8 * words_for(vertices)), np.uint8)

    def index(first: int, last: int) -> None:
        for low in range(64 * first, min(64 * last, stop), _ROWS_AT_A_TIME):
            high = min(low + _ROWS_AT_A_TIME, 64 * last, stop)
            starts = offsets[low:high]
            has = offsets[low + 1 : high + 1] - starts > np.arange(HEADS + 1)[:, None]
            longer[:, low // 8 : (high + 7) // 8] = np.packbits(has, axis=1, bitorder="little")
            for head in range(HEADS if len(targets) else 0):
                targets.take(starts + head, out=heads[head, low:high], mode="clip")

    parallel.over_ranges(index, (), [words_for(start + cut) for cut in parallel.cuts(stop - start)])
    return ScanIndex(frozen(heads.view(np.uint32)), frozen(longer.view(np.uint64)))
