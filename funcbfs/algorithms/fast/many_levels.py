"""Many levels in one compiled call, on one thread or two.

Python would cost more than a small level does, and so would waking a thread for it. The result is
the same as from stepping one at a time: a version and a trace row for each level.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from funcbfs import parallel
from funcbfs.algorithms.fast import methods
from funcbfs.algorithms.fast.direction import SWITCHING, Policy, goes_bottom_up
from funcbfs.algorithms.fast.tally import Tally, charge_of, empty_table, record
from funcbfs.algorithms.fast.workspace import (
    Expanded,
    accounted,
    new_batch,
    new_cursors,
    new_pending,
)
from funcbfs.algorithms.kernels import shared_level
from funcbfs.algorithms.kernels.bottom_up import scan_blocks
from funcbfs.algorithms.kernels.halves import MAILBOX, NOTES, SORT, Halves
from funcbfs.algorithms.kernels.partner import (
    CALLED,
    DISMISSED,
    POSTED,
    SERVING,
    STATUS,
    UNCALLED,
    UNWANTED,
    do_both,
    is_near,
    new_board,
    serve,
)
from funcbfs.algorithms.kernels.sieve import new_flags, sieve
from funcbfs.algorithms.kernels.top_down import ascend, expand, expand_directly, settle
from funcbfs.checks import Array
from funcbfs.cost import Cost
from funcbfs.jit import helper, is_compiled, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, set_bit, u64
from funcbfs.jit.machine import larger, smaller
from funcbfs.jit.signals import peek, send
from funcbfs.run.counts import Counts, with_sums
from funcbfs.run.frontier import FILLED, NEXT_WORD, Edges, Workspace
from funcbfs.run.tasks import WORK_A_CALL

# A partner that is awake repays a level this many times smaller than a large one.
_NEAR, _FAR = 48, 20
_RESAMPLE = 8  # levels; a sample of a shared frontier takes cache lines from the partner
_BOARDS = new_board(UNWANTED), new_board(UNCALLED)  # which nobody writes to

_spare_scratch: list[tuple[Any, ...]] = []  # allocating it would double a tiny search's time


class Limits(NamedTuple):
    marked: int  # visited vertices that the bitmap has
    last_depth: int
    grain: int
    only_small: bool  # large levels are the caller's, who has more workers than two


def _new_scratch() -> tuple[Any, ...]:
    batches, pending = (np.stack([new(), new()]) for new in (new_batch, new_pending))
    notes, mail = np.zeros((2, NOTES), np.int64), np.empty((2, MAILBOX), np.uint64)
    return empty_table(), new_flags(), (notes, batches, mail, pending, new_cursors(0))


def many_levels(
    edges: tuple[Any, ...],
    space: tuple[Array, ...],
    counts: Counts,
    policy: Policy,
    limits: tuple[int, int, int, bool],
    partner: int,
) -> tuple[Counts, Tally | None, Cost, bool]:
    """Expand levels under `policy` for as long as `edges` and the limits allow. There may be none.

    `limits` are the fields of `Limits`, and `partner` is its status at first.
    The last value says whether the next level wants one.
    Named tuples go in as plain ones, which Numba takes apart several times as fast.
    """
    try:
        scratch = _spare_scratch.pop()
    except IndexError:
        scratch = _new_scratch()
    if partner == CALLED and not is_compiled(_run):  # Python's threads would only take turns
        partner = UNWANTED
    board = new_board(partner) if partner == CALLED else _BOARDS[partner]
    args = edges, space, scratch, board, counts[:], policy[:], limits, WORK_A_CALL
    if partner == CALLED:
        # Once dismissed it touches only its board, so it is waited for only if it must compile.
        with parallel.meanwhile(serve, (edges, space, scratch[2], board), not is_compiled(serve)):
            after, rows, work, span, wanted = _run(*args)
    else:
        after, rows, work, span, wanted = _run(*args)
    tally = Tally(scratch[0][:rows], len(space[0])) if rows else None
    _spare_scratch.append(scratch)
    return tuple.__new__(Counts, after), tally, Cost(work, span), wanted


@stand_in(lambda graph, *_: 2e-5 * len(graph[0]) + 2e-6 * len(graph[1]))
@kernel
def _run(
    graph: Any,
    draft: Any,
    scratch: Any,
    board: Array,
    known: Any,
    rule: Any,
    bounds: Any,
    budget: int,
) -> tuple[tuple[int, ...], int, int, int, bool]:
    edges, space, policy, limits = Edges(*graph), Workspace(*draft), Policy(*rule), Limits(*bounds)
    table, flags, halves = scratch[0], scratch[1], Halves(*scratch[2])
    counts, grain = _caught_up(edges, space, Counts(*known), limits.marked), limits.grain
    vertices, switching, called = (
        len(space.parents),
        policy.mode == SWITCHING,
        board[STATUS] >= CALLED,
    )
    rows = work = span = missed = 0  # the last is the effort that a partner could have shared
    wanted = halved = pinged = near = False
    while counts.frontier and counts.depth < limits.last_depth:
        bottom_up = goes_bottom_up(policy, counts, vertices, len(edges.targets))
        low, high = counts.visited - counts.frontier, counts.visited
        direct, shared, large = methods.is_predictable(edges, space.order, counts), False, False
        if bottom_up or counts.frontier + counts.frontier_edges >= grain // _NEAR:
            effort, status = methods.effort_of(bottom_up, counts, vertices), peek(board, STATUS)
            large = methods.is_large(bottom_up, effort, vertices, grain)
            hubs = not bottom_up and methods.is_of_hubs(counts, vertices)
            if (large and (limits.only_small or hubs)) or (bottom_up and not edges.heads.size):
                break
            if status == SERVING and not pinged:
                near, pinged = is_near(board), True
            size = effort if bottom_up else counts.frontier_edges
            if status != UNWANTED and size >= grain // (_NEAR if near else _FAR):
                shared = bottom_up or (large and methods.is_dense(counts, vertices))
                if not shared and (large or not direct):
                    lately = halved and rows % _RESAMPLE > 0
                    shared = lately or methods.is_local(edges, space.order, low, high)
            missed += effort * (shared and status == UNCALLED and not bottom_up)
            overdue = large or smaller(4 * missed, counts.unvisited_edges // 2) > grain
            if shared and (work > budget or (status == UNCALLED and overdue)):
                wanted = True
                break
            shared &= called and (large or status == SERVING)
        if rows == len(table) or work > budget:
            break
        if bottom_up:
            # The rows of a large level's frontier are out of cache, and cost more than they save.
            sieving = switching and not (shared or large) and methods.repays_sieve(counts, vertices)
            level = _bottom_up(edges, space, halves, flags, board, counts, shared, sieving)
        else:
            # A frontier from before this call is history, which other threads may be reading.
            if methods.is_dense(counts, vertices) and rows and not counts.was_bottom_up:
                if halved:
                    do_both(SORT, edges, space, halves, board)
                else:
                    ascend(space, low, high, 0, len(space.spare))
            if shared:
                sums = shared_level.top_down(edges, space, halves, board, low, high, halved)
            else:
                sums = _top_down(edges, space, halves.batches[0], low, high, direct)
            level = Expanded(sums[0], sums[1], sums[2], sums[3], 0)
        halved = shared and not bottom_up
        counts, row = accounted(counts, switching, vertices, bottom_up, level)
        rows, (more_work, more_span) = record(table, rows, row), charge_of(row, vertices)
        work, span = work + more_work, span + more_span
    if called:
        send(board, POSTED, DISMISSED)
    return counts[:], rows, work, span, wanted


@helper
def _top_down(
    edges: Edges, space: Workspace, batch: Array, low: int, high: int, direct: bool
) -> tuple[int, int, int, int]:
    """As `shared_level.top_down`, on one thread."""
    if direct:
        offers, end = expand_directly(edges, space, u64(low), u64(high))
    else:
        offers, end = expand(edges, space, batch, u64(low), u64(high))
    out_edges, in_edges = settle(edges, space, high, end)
    return end - high, out_edges, in_edges, offers


@helper
def _bottom_up(
    edges: Edges,
    space: Workspace,
    halves: Halves,
    flags: Array,
    board: Array,
    counts: Counts,
    shared: bool,
    sieving: bool,
) -> Expanded:
    cursors, among, misses, longest_miss = halves.cursors, edges.longer[ZERO], 0, 0
    cursors[NEXT_WORD], cursors[FILLED] = 0, counts.visited
    if sieving:
        frontier = u64(counts.visited - counts.frontier), u64(counts.visited)
        (misses, longest_miss), among = sieve(edges, space, flags, *frontier), space.spare
    if shared:
        tested, wasted, longest = shared_level.bottom_up(edges, space, halves, board)
    else:
        tested, wasted, longest = scan_blocks(edges, space, among, cursors, halves.pending[0])
    for word in range(u64(len(space.visited))):
        space.visited[word] = space.spare[word]
    # Whoever stays unvisited has just scanned its whole row, so `wasted` is their in-edges.
    out_edges = in_edges = counts.unvisited_edges - wasted - misses
    if edges.directed:
        out_edges, in_edges = settle(edges, space, counts.visited, cursors[FILLED])
    found = cursors[FILLED] - counts.visited
    return Expanded(found, out_edges, in_edges, tested + misses, larger(longest, longest_miss))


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
