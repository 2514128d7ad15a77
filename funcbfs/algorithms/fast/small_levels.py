"""Many small levels in one compiled call, since Python would cost more than they do.

The result is the same as from stepping one at a time: a version and a trace row for each level.
"""

from typing import Any

from funcbfs.algorithms.fast.direction import SWITCHING, Policy, goes_bottom_up
from funcbfs.algorithms.fast.tally import DOWN, Row, Tally, charge_of, empty_table, record
from funcbfs.algorithms.fast.workspace import (
    Expanded,
    accounted,
    new_batch,
    new_cursors,
    new_pending,
)
from funcbfs.algorithms.kernels.bottom_up import scan_blocks
from funcbfs.algorithms.kernels.chains import MOST_CHAINS, follow_chains
from funcbfs.algorithms.kernels.sieve import MOST_VERTICES, new_flags, sieve
from funcbfs.algorithms.kernels.top_down import expand, settle
from funcbfs.checks import Array
from funcbfs.cost import Cost
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, set_bit, u64, words_for
from funcbfs.jit.machine import larger, smaller
from funcbfs.run.counts import Counts, with_sums
from funcbfs.run.frontier import FILLED, NEXT_WORD, Edges, Workspace

_CACHED_VERTICES = 1 << 18  # beyond this the parents outgrow a core's cache


_spare_scratch: list[tuple[Array, ...]] = []  # allocating it would double a tiny search's time


@helper
def _is_small(bottom_up: bool, counts: Counts, vertices: int, grain: int) -> bool:
    """Whether a level is too quick to be worth a call of its own, let alone a thread."""
    if vertices > _CACHED_VERTICES:
        grain //= 4  # each edge then takes about that much longer
    if bottom_up:
        # Most scans stop early, and a probe along a row is far cheaper than reaching the row.
        seekers = smaller(vertices - counts.visited, counts.unvisited_edges)
        return words_for(vertices) // 8 + seekers + counts.unvisited_edges // 16 < grain
    # A large top-down level walks the whole bitmap, which it must be large enough to repay.
    return counts.frontier + counts.frontier_edges < larger(grain, words_for(vertices) // 2)


@helper
def _worth_sieving(counts: Counts, vertices: int) -> bool:
    """The limit of 16n keeps the sieve's time within a constant of what the level is charged."""
    few_edges = counts.frontier_edges < smaller(counts.unvisited_edges // 2, 16 * vertices)
    return few_edges and vertices <= MOST_VERTICES


def small_levels(
    edges: tuple[Any, ...],
    space: tuple[Array, ...],
    counts: Counts,
    policy: Policy,
    marked: int,
    last_depth: int,
    grain: int,
) -> tuple[Counts, Tally | None, Cost]:
    """Expand levels under `policy` while they are small and `edges` serve. There may be none.

    Named tuples go in as plain ones, which Numba takes apart several times as fast.
    """
    try:
        scratch = _spare_scratch.pop()
    except IndexError:
        scratch = empty_table(), new_cursors(0), new_pending(), new_batch(), new_flags()
    limits = marked, last_depth, grain
    after, rows, work, span = _run(edges, space, scratch, counts[:], policy[:], limits)
    tally = Tally(scratch[0][:rows], len(space[0])) if rows else None
    _spare_scratch.append(scratch)
    return tuple.__new__(Counts, after), tally, Cost(work, span)


@stand_in(lambda graph, *_: 2e-5 * len(graph[0]) + 2e-6 * len(graph[1]))
@kernel
def _run(
    graph: Any, draft: Any, scratch: Any, known: Any, rule: Any, limits: Any
) -> tuple[tuple[int, ...], int, int, int]:
    edges, space, policy = Edges(*graph), Workspace(*draft), Policy(*rule)
    (table, cursors, pending, batch, flags), (marked, last_depth, grain) = scratch, limits
    counts = _caught_up(edges, space, Counts(*known), marked)
    vertices, rows, work, span = len(space.parents), 0, 0, 0
    while counts.frontier and counts.depth < last_depth and rows < len(table):
        bottom_up = goes_bottom_up(policy, counts, vertices, len(edges.targets))
        lacks_index = bottom_up and not edges.heads.shape[1]
        if lacks_index or not _is_small(bottom_up, counts, vertices, grain):
            break
        frontier = u64(counts.visited - counts.frontier), u64(counts.visited)
        if bottom_up:
            among, sure_misses, longest_miss = edges.longer[ZERO], 0, 0
            if policy.mode == SWITCHING and _worth_sieving(counts, vertices):
                sure_misses, longest_miss = sieve(edges, space, flags, *frontier)
                among = space.spare
            cursors[NEXT_WORD], cursors[FILLED] = 0, counts.visited
            tested, wasted, longest = scan_blocks(edges, space, among, cursors, pending)
            tested, wasted = tested + sure_misses, wasted + sure_misses
            longest = larger(longest, longest_miss)
            end = cursors[FILLED]
            for word in range(u64(len(space.visited))):
                space.visited[word] = space.spare[word]
        else:
            # The mean degree is just under a whole number, as in a mesh with a rim.
            rim = counts.frontier // 32 + 8 * (counts.frontier_edges <= 8 * counts.frontier)
            regular = -counts.frontier_edges % counts.frontier <= rim
            tested, end = expand(edges, space, batch, *frontier, regular)
            wasted = longest = 0
        # Whoever stays unvisited has just scanned its whole row, so `wasted` is their in-edges.
        out_edges = in_edges = counts.unvisited_edges - wasted
        if edges.directed or not bottom_up:
            out_edges, in_edges = settle(edges, space, counts.visited, end)
        level = Expanded(end - counts.visited, out_edges, in_edges, tested, longest)
        counts, row = accounted(counts, policy.mode == SWITCHING, vertices, bottom_up, level)
        rows, (more_work, more_span) = record(table, rows, row), charge_of(row, vertices)
        work, span = work + more_work, span + more_span
    return counts[:], rows, work, span


@helper
def _caught_up(edges: Edges, space: Workspace, counts: Counts, marked: int) -> Counts:
    """Mark and sum the vertices that were reached by steps of other kinds."""
    visited, frontier, summed = counts.visited, counts.frontier, counts.summed
    unvisited_edges, out_edges = counts.unvisited_edges, counts.frontier_edges
    for position in range(u64(marked), u64(visited)):
        set_bit(space.visited, space.order[position])
    if summed < visited:
        out_edges = 0
        for position in range(smaller(summed, visited - frontier), visited):
            vertex = u64(space.order[u64(position)])
            if position >= visited - frontier:
                out_edges += edges.offsets[vertex + ONE] - edges.offsets[vertex]
            if position >= summed:
                unvisited_edges -= edges.in_offsets[vertex + ONE] - edges.in_offsets[vertex]
    return with_sums(counts, counts.weighed, unvisited_edges, out_edges)


def chain_levels(
    edges: Edges, space: Workspace, counts: Counts, policy: Policy, last_depth: int
) -> tuple[Counts, Row] | None:
    """The levels that only move the frontier along chains, if any come next.

    A frontier that does not grow never turns bottom-up, so the policy is asked only once.
    """
    vertices, width = len(space.parents), counts.frontier
    weighed = counts.visited - counts.weighed if policy.mode == SWITCHING else 0
    if (
        weighed > width
        or width > MOST_CHAINS
        or goes_bottom_up(policy, counts, vertices, len(edges.targets))
    ):
        return None
    frontier = u64(counts.visited - width), u64(counts.visited)
    levels, in_edges = follow_chains(edges, space, *frontier, last_depth - counts.depth)
    if not levels:
        return None
    visited = counts.visited + levels * width
    after = counts._replace(
        depth=counts.depth + levels,
        visited=visited,
        last_frontier=width,
        was_bottom_up=0,
        weighed=counts.weighed + levels * weighed,
        summed=visited,
        unvisited_edges=counts.unvisited_edges - in_edges,
    )
    return after, Row(DOWN, width, counts.frontier_edges, width, width, 0, weighed, levels)
