"""One large level: on more threads than two, or on any number if its frontier is of hubs."""

import numpy as np

from funcbfs import parallel
from funcbfs.algorithms.fast.workspace import Expanded, new_batch, new_cursors, new_pending
from funcbfs.algorithms.kernels.bottom_up import scan
from funcbfs.algorithms.kernels.top_down_threads import (
    expand_from,
    expand_into,
    settle_words,
    sort_frontier,
)
from funcbfs.jit.bits import u64
from funcbfs.run.counts import Counts
from funcbfs.run.frontier import FILLED, Edges, Workspace, count_edges

_FEW_THREADS = 2
_EDGES_A_SHARE = 32  # of a frontier row, to repay a thread for finding its share in the row
_CLAIMS = 8  # for each thread, so that those with long rows hold nobody up
_LONGEST_CLAIM = 1024


def top_down_level(edges: Edges, counts: Counts, threads: int, space: Workspace) -> Expanded:
    cursors, words = new_cursors(counts.visited), len(space.visited)
    threads = parallel.shares_of(counts.frontier_edges, threads)
    low, high = counts.visited - counts.frontier, counts.visited
    if threads <= max(_FEW_THREADS, counts.frontier_edges // counts.frontier // _EDGES_A_SHARE):
        frontier = np.empty(counts.frontier, np.uint32)
        sort_frontier(space.order, low, high, space.spare, frontier)
        parts = parallel.on_threads(
            expand_into,
            [(edges, space, cursors, frontier, *span) for span in _spans(words, threads)],
        )
        offers, out_edges, in_edges = map(sum, zip(*parts, strict=True))
    else:
        space.spare[:] = space.visited
        claim = min(-(-counts.frontier // (_CLAIMS * threads)), _LONGEST_CLAIM)
        offers = sum(
            parallel.on_threads(
                expand_from,
                [(edges, space, cursors, new_batch(), low, high, claim) for _ in range(threads)],
            )
        )
        spans = _spans(words, parallel.shares_of(offers // 8, threads))
        sums = parallel.on_threads(settle_words, [(edges, space, cursors, *span) for span in spans])
        out_edges, in_edges = map(sum, zip(*sums, strict=True))
    return Expanded(cursors.item(FILLED) - counts.visited, out_edges, in_edges, offers, 0)


def _spans(words: int, threads: int) -> list[tuple[int, int]]:
    shares = min(threads, words)
    return [(words * k // shares, words * (k + 1) // shares) for k in range(shares)]


def bottom_up_level(edges: Edges, counts: Counts, threads: int, space: Workspace) -> Expanded:
    cursors, seekers = new_cursors(counts.visited), len(space.parents) - counts.visited
    threads = parallel.shares_of(
        min(seekers, counts.unvisited_edges) + counts.unvisited_edges // 16, threads
    )
    calls = [(edges, space, cursors, new_pending()) for _ in range(threads)]
    probes, wasted, longest = zip(*parallel.on_threads(scan, calls), strict=True)
    space.visited[:], end = space.spare, cursors.item(FILLED)
    # Whoever stays unvisited has just scanned its whole row, so `wasted` is their in-edges.
    out_edges = in_edges = counts.unvisited_edges - sum(wasted)
    if edges.directed:
        out_edges = count_edges(edges.offsets, space.order, u64(counts.visited), u64(end))
    return Expanded(end - counts.visited, out_edges, in_edges, sum(probes), max(longest))
