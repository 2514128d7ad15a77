"""The one thing that is precomputed for a graph, for its bottom-up scans."""

import itertools
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from funcbfs import parallel
from funcbfs.array.values import read_only
from funcbfs.checks import Array, frozen
from funcbfs.graph.scan_kernels import HEADS, index_rows
from funcbfs.jit.bits import words_for

T = TypeVar("T")

_SPARSE = 6  # arcs a vertex


class ScanIndex(NamedTuple):
    """The start of every in-row, laid out densely, so that most scans never touch their row.

    `heads[k, v]` is item k of row v, where bit v of `longer[k]` says that the row has one.
    """

    heads: Array
    longer: Array


NO_INDEX = ScanIndex(
    frozen(np.empty((HEADS, 0), np.uint32)), frozen(np.empty((HEADS + 1, 0), np.uint64))
)


def indexed_at_once(vertices: int, arcs: int) -> bool:
    """Meshes and maps are seldom searched bottom-up, so a sparse graph's index waits for that."""
    return arcs > _SPARSE * vertices


def scan_index_of(
    offsets: Array, targets: Array, start: int = 0, stop: int | None = None
) -> ScanIndex:
    """Of the rows from `start`, a multiple of 64, to `stop`. The rest takes no resident memory."""
    vertices = len(offsets) - 1
    longer = np.zeros((HEADS + 1, words_for(vertices)), np.uint64)
    blank = ScanIndex(np.empty((HEADS, vertices), np.uint32), longer)
    return filled(blank, offsets, targets, start, stop)


def filled(
    index: ScanIndex, offsets: Array, targets: Array, start: int = 0, stop: int | None = None
) -> ScanIndex:
    """The same, written over `index`."""
    stop = len(offsets) - 1 if stop is None else stop
    cuts = [start + cut // 64 * 64 for cut in parallel.cuts(stop - start)[:-1]]
    parallel.over_ranges(fill_index, (index, offsets, targets), [*cuts, stop])
    return frozen_index(index)


def fill_index(index: ScanIndex, offsets: Array, targets: Array, low: int, high: int) -> None:
    """For the vertices from `low`, a multiple of 64, to `high`, which is one too or the last."""
    words = words_for(low), words_for(high)
    if len(targets):
        index_rows(read_only(offsets), read_only(targets.view(np.uint32)), *index, *words)
    else:
        index.longer[:, slice(*words)] = 0


def frozen_index(index: ScanIndex) -> ScanIndex:
    return ScanIndex(frozen(index.heads), frozen(index.longer))


def in_pieces(job: Callable[[int, int], T], offsets: Array) -> list[T]:
    """`job(low, high)` on threads, for ranges of rows that can be indexed while they are in cache.

    The results come in any order.
    """
    vertices, arcs, size = len(offsets) - 1, int(offsets[-1]), 2 * max(parallel.GRAIN.get(), 1)
    if arcs <= 2 * size:
        return [job(0, vertices)]
    cuts = offsets.searchsorted(np.arange(size, arcs, size)) // 64 * 64
    spans = itertools.pairwise(np.unique([0, *cuts, vertices]).tolist())
    threads = len(parallel.cuts(arcs, quick=True)) - 1
    return [outcome for _, outcome in parallel.as_finished(job, spans, threads)]
