"""One large level, shared among threads."""

import numpy as np

from funcbfs import parallel
from funcbfs.algorithms.direction import Counts, after_level
from funcbfs.algorithms.tally import DOWN, UP, one_row
from funcbfs.algorithms.workspace import Edges, Workspace, after_scan, new_cursors, new_pending
from funcbfs.checks import Array
from funcbfs.kernels.bottom_up import scan
from funcbfs.kernels.frontier import FILLED
from funcbfs.kernels.top_down import expand_into, sort_frontier


def top_down_level(
    edges: Edges, counts: Counts, threads: int, space: Workspace
) -> tuple[Counts, Array]:
    cursors, words = new_cursors(counts), len(space.visited)
    frontier = np.empty(counts.frontier, np.uint32)
    sort_frontier(
        space.order, counts.visited - len(frontier), counts.visited, space.spare, frontier
    )
    shares = min(threads, words)
    calls = [
        (*edges[:3], *space, cursors, frontier, words * k // shares, words * (k + 1) // shares)
        for k in range(shares)
    ]
    totals = zip(*parallel.on_threads(expand_into, calls), strict=True)
    offers, out_edges, in_edges = map(sum, totals)
    discovered = int(cursors[FILLED]) - counts.visited
    row = one_row(DOWN, counts.frontier, counts.frontier_edges, offers, discovered)
    return after_level(counts, discovered, out_edges, in_edges, 0), row


def bottom_up_level(
    edges: Edges, counts: Counts, threads: int, space: Workspace
) -> tuple[Counts, Array]:
    cursors, vertices = new_cursors(counts), len(space.parents)
    shares = min(threads, len(space.visited))
    calls = [(*edges[2:6], *space, cursors, new_pending(vertices)) for _ in range(shares)]
    probes, wasted, longest = zip(*parallel.on_threads(scan, calls), strict=True)
    after = after_scan(edges, counts, space, cursors, sum(probes), sum(wasted))
    return after, one_row(UP, counts.frontier, sum(probes), max(longest), after.frontier)
