"""An open draft of the parents in the form that kernels take, and the account of a level on it."""

from typing import NamedTuple

import numpy as np

from funcbfs.algorithms.fast.tally import DOWN, UP, Row
from funcbfs.algorithms.kernels.bottom_up import BLOCK_WORDS
from funcbfs.algorithms.kernels.top_down import BATCH, STRIDE
from funcbfs.array.buffer import Buffer
from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import words_for
from funcbfs.run.counts import Counts, after_level, with_sums
from funcbfs.run.frontier import CURSORS, FILLED

_VERTEX, _WORD = np.dtype(np.uint32), np.dtype(np.uint64)


class Expanded(NamedTuple):
    """What one level found, however it was run."""

    discovered: int
    out_edges: int  # of the vertices discovered
    in_edges: int
    tested: int  # the offers made top-down, or the probes made bottom-up
    longest: int  # scan


def workspace_in(draft: Buffer) -> tuple[Array, ...]:
    """The fields of a `Workspace`, whose `visited` has the first `draft.marked` of its `order`."""
    if draft.bitmaps is None:
        words = words_for(draft.length)
        draft.bitmaps, draft.marked = (np.zeros(words, _WORD), np.empty(words, _WORD)), 0
    return draft.values.view(_VERTEX), draft.cells.view(_VERTEX), *draft.bitmaps


def new_pending() -> Array:
    """Room for one thread's block of a bottom-up scan."""
    return np.empty(64 * BLOCK_WORDS, _VERTEX)


def new_batch() -> Array:
    return np.empty(2 * BATCH + STRIDE, _WORD)


def new_cursors(filled: int) -> Array:
    cursors = np.zeros(CURSORS, np.int64)
    cursors[FILLED] = filled
    return cursors


@helper
def accounted(
    counts: Counts, switching: bool, vertices: int, bottom_up: bool, level: Expanded
) -> tuple[Counts, Row]:
    """The counts after a level, and its row of the tally."""
    discovered, out_edges, in_edges, tested, longest = level
    weighed = counts.visited - counts.weighed if switching else 0
    step, edges, candidates = DOWN, counts.frontier_edges, tested
    if bottom_up:
        step, edges, candidates = UP, tested, vertices - counts.visited
    after = after_level(counts, vertices, bottom_up, edges, discovered)
    after = with_sums(after, counts.weighed + weighed, counts.unvisited_edges - in_edges, out_edges)
    return after, Row(step, counts.frontier, edges, discovered, candidates, longest, weighed, 1)
