"""Many small levels in one compiled call, since Python would cost more than they do.

The result is the same as from stepping one at a time: a version and a trace row for each level.
"""

import numpy as np

from funcbfs.algorithms.direction import Counts, Policy, after_alike, after_level, goes_bottom_up
from funcbfs.algorithms.tally import DOWN, UP, empty_table, record
from funcbfs.algorithms.workspace import Edges, Workspace, after_scan, new_cursors, new_pending
from funcbfs.checks import Array
from funcbfs.kernels.bits import u64, words_for
from funcbfs.kernels.bottom_up import scan
from funcbfs.kernels.chains import MOST_CHAINS, follow_chains
from funcbfs.kernels.frontier import FILLED, NEXT_WORD
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.top_down import BATCH, GULP, expand

_CACHED_VERTICES = 1 << 18  # beyond this the parents outgrow a core's cache


@helper
def is_small(bottom_up: bool, counts: Counts, vertices: int, grain: int) -> bool:
    """Whether a level is too quick to be worth a call of its own, let alone a thread."""
    if vertices > _CACHED_VERTICES:
        grain //= 4  # each edge then takes about that much longer
    if bottom_up:
        # Most scans stop early, and a probe along a row is far cheaper than reaching the row.
        seekers = min(vertices - counts.visited, counts.unvisited_edges)
        return words_for(vertices) // 8 + seekers + counts.unvisited_edges // 16 < grain
    # A large top-down level walks the whole bitmap, which it must be large enough to repay.
    return counts.frontier + counts.frontier_edges < max(grain, words_for(vertices) // 2)


@helper
def _is_regular(counts: Counts) -> bool:
    """Whether the frontier's mean degree is just under a whole number, as in a mesh with a rim."""
    return -counts.frontier_edges % counts.frontier * 32 <= counts.frontier


def small_levels(
    edges: Edges, counts: Counts, policy: Policy, last_depth: int, grain: int, space: Workspace
) -> tuple[Counts, Array]:
    """Expand levels under `policy` while they are small."""
    vertices = len(space.parents)
    table = empty_table(min(last_depth - counts.depth, vertices))
    scratch = (new_cursors(counts), new_pending(vertices), np.empty(BATCH + GULP, np.uint64))
    after, rows = _run(edges, counts, policy, last_depth, grain, space, table, *scratch)
    return Counts(*after), table[:rows]


@kernel
def _run(
    edges: Edges,
    counts: Counts,
    policy: Policy,
    last_depth: int,
    grain: int,
    space: Workspace,
    table: Array,
    cursors: Array,
    pending: Array,
    batch: Array,
) -> tuple[tuple[int, ...], int]:
    vertices, rows = len(space.parents), 0
    top_down = (*edges[:3], *space[:3])
    while counts.frontier and counts.depth < last_depth and rows < len(table):
        bottom_up = goes_bottom_up(policy, counts, vertices, len(edges.targets))
        if not is_small(bottom_up, counts, vertices, grain):
            break
        width, out_edges = counts.frontier, counts.frontier_edges
        frontier = u64(counts.visited - width), u64(counts.visited)
        levels = 0
        if not bottom_up and width <= MOST_CHAINS:
            # A frontier that does not grow never turns bottom-up, so the policy can wait.
            levels, in_edges = follow_chains(*top_down, *frontier, last_depth - counts.depth)
        if levels:
            counts = after_alike(counts, levels, in_edges)
            rows = record(table, rows, DOWN, width, out_edges, width, width, levels)
        elif bottom_up:
            cursors[NEXT_WORD], cursors[FILLED] = 0, counts.visited
            probes, wasted, longest = scan(*edges[2:6], *space[:], cursors, pending)
            counts = after_scan(edges, counts, space, cursors, probes, wasted)
            rows = record(table, rows, UP, width, probes, longest, counts.frontier, 1)
        else:
            offers, discovered, next_edges, in_edges = expand(
                *top_down, batch, *frontier, _is_regular(counts)
            )
            counts = after_level(counts, discovered, next_edges, in_edges, 0)
            rows = record(table, rows, DOWN, width, out_edges, offers, discovered, 1)
    return counts[:], rows
