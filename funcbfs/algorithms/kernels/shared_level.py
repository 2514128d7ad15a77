"""One level, as the jobs that a leader shares with its partner."""

from __future__ import annotations

from funcbfs.algorithms.kernels import halves as h
from funcbfs.algorithms.kernels.halves import LOWER, UPPER, Halves
from funcbfs.algorithms.kernels.partner import do_both
from funcbfs.checks import Array
from funcbfs.jit import helper, subroutine
from funcbfs.jit.machine import larger
from funcbfs.run.frontier import Edges, Workspace

_ALIGNED = 512  # vertices in a cache line of a bitmap
_LOPSIDED = 4  # a half that has under one in this many of the frontier takes some of the other's


@subroutine
def top_down(
    edges: Edges, space: Workspace, halves: Halves, board: Array, low: int, high: int, follows: bool
) -> tuple[int, int, int, int]:
    """Returns the vertices discovered, their out- and in-edges, and the offers made.

    If it `follows` a level like itself, the notes say which of the frontier each half found.
    """
    lower, upper, size = halves.notes[LOWER], halves.notes[UPPER], high - low
    middle = lower[h.STOP] if follows else low
    if _LOPSIDED * min(middle - low, high - middle) < size:
        middle = low + size // 2
    lower[h.AT], lower[h.STOP], lower[h.END] = low, middle, high
    upper[h.AT], upper[h.STOP], upper[h.END] = middle, high, len(space.parents)
    total = _sum(halves, h.TOTAL) if follows else h.total_of(space.order, low, high)
    lower[h.PIVOT] = upper[h.PIVOT] = total // size // _ALIGNED * _ALIGNED
    lower[h.SKIP] = upper[h.SKIP] = lower[h.TESTED] = upper[h.TESTED] = 0
    lower[h.HIGH], more = high, True
    while more:
        do_both(h.OFFER, edges, space, halves, board)
        more = lower[h.AT] < middle or upper[h.AT] < high
        do_both(h.ACCEPT if more else h.SETTLE, edges, space, halves, board)
    out_edges, in_edges = _sum(halves, h.OUT_EDGES), _sum(halves, h.IN_EDGES)
    return upper[h.STOP] - high, out_edges, in_edges, _sum(halves, h.TESTED)


@helper
def bottom_up(edges: Edges, space: Workspace, halves: Halves, board: Array) -> tuple[int, int, int]:
    """`scan_blocks`, for both."""
    do_both(h.SCAN, edges, space, halves, board)
    longest = larger(halves.notes[LOWER, h.LONGEST], halves.notes[UPPER, h.LONGEST])
    return _sum(halves, h.TESTED), _sum(halves, h.WASTED), longest


@helper
def _sum(halves: Halves, note: int) -> int:
    return int(halves.notes[LOWER, note] + halves.notes[UPPER, note])
