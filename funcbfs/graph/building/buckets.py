"""Sorted rows of a large graph, through the buckets that `building.kernels` describes."""

import itertools

import numpy as np

from funcbfs import parallel
from funcbfs.array import bulk
from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.graph.building import kernels as building

Arcs = tuple[Array, Array]  # tails and heads

_BUCKET_BITS = 9  # more buckets would push each other's cache lines out
_MOST_BUCKET_BITS = 13
_MOST_BY_RADIX = 1 << 23  # words; a larger bucket is sorted in place, to bound the memory


def rows_by_buckets(vertices: int, lists: list[Arcs], heads_ascend: bool) -> tuple[Array, Array]:
    """The offsets, and the targets with room to spare after them."""
    width = max(vertices - 1, 1).bit_length()
    narrow = 2 * width - 32 <= _MOST_BUCKET_BITS  # 32-bit words sort twice as fast
    shift = min(max(width - _BUCKET_BITS, 0), 32 - width if narrow else 32)
    words, bounds = _dealt(vertices, lists, shift, width, np.uint32 if narrow else np.uint64)
    offsets = np.zeros(vertices + 1, np.int64)
    targets = words.view(np.int32) if narrow else np.empty(len(words), np.int32)
    lowest = width if heads_ascend else 0  # dealing keeps the order
    layout = shift, width, lowest, -((lowest - width - shift) // building.DIGIT_BITS)

    def sort(first: int, last: int) -> int:
        """By radix, since NumPy's vector sort is several times slower on AMD's Zen 4."""
        sizes = np.diff(bounds[first : last + 1])
        for bucket in first + np.flatnonzero(sizes > _MOST_BY_RADIX):
            words[bounds[bucket] : bounds[bucket + 1]].sort()
        spare = np.empty(min(sizes.max(initial=0), _MOST_BY_RADIX), words.dtype)
        room = spare, np.empty(1 << building.DIGIT_BITS, np.uint32)
        return building.sort_buckets(
            words, bounds, layout, room, (offsets[1:], targets), first, last
        )

    spans, total = list(itertools.pairwise(bulk.row_cuts(bounds))), 0
    for (first, last), stop in zip(spans, parallel.on_threads(sort, spans), strict=True):
        start = int(bounds[first])
        if start > total:  # the share before dropped loops or repeats
            targets[total : total + stop - start] = targets[start:stop]
            offsets[1:][first << shift : last << shift] -= start - total
        total += stop - start
    np.maximum.accumulate(offsets, out=offsets)
    return offsets, targets


def _dealt(
    vertices: int, lists: list[Arcs], shift: int, width: int, word: type
) -> tuple[Array, Array]:
    """Every arc as a word in its bucket, and where the buckets begin."""
    shares = [
        [(read_only(tails[low:high]), read_only(heads[low:high])) for tails, heads in lists]
        for low, high in itertools.pairwise(parallel.cuts(len(lists[0][0])))
    ]

    def count(share: list[Arcs], sizes: Array) -> None:
        for tails, _ in share:
            building.count(tails, shift, sizes)

    def deal(share: list[Arcs], cursors: Array) -> None:
        for tails, heads in share:
            building.deal(tails, heads, shift, width, cursors, words)

    sizes = np.zeros((len(shares), (max(vertices - 1, 0) >> shift) + 1), np.int64)
    parallel.on_threads(count, list(zip(shares, sizes, strict=True)))
    ends = sizes.T.cumsum().reshape(sizes.T.shape).T
    words: Array = np.empty(ends[-1, -1], word)
    parallel.on_threads(deal, list(zip(shares, np.ascontiguousarray(ends - sizes), strict=True)))
    return words, np.append(0, ends[-1])
