"""A batch of searches that share each pass over the graph. `questions.distances` defines it.

Many levels run in one compiled call: threads that came back to Python for each would spend a small
graph's time handing each other its lock.
"""

import threading
from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array, frozen
from funcbfs.cost import Cost, Costed, charges, each
from funcbfs.cost.charges import Charge, then
from funcbfs.graph.topology import Topology
from funcbfs.kernels import lanes
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.lanes import LANES
from funcbfs.kernels.vectors import WORDS

BYTES_A_VERTEX = 3 * 8 * WORDS + 2 * 4
TRIAL_DEPTH = 12  # from here on lanes must have found each vertex...
LEAST_SHARING = 3  # ...this many at a time, on average

_PULL_FROM = 6  # pull once the frontier has this share of the edges, or more
_WORK_A_CALL = 1 << 24  # a few milliseconds, after which Ctrl-C gets its turn
_RUNNING, _DONE, _SHARING_TOO_LITTLE = range(3)


class Records(NamedTuple):
    """Where a batch writes its levels, a row for each lane. What is not wanted has no rows."""

    sums: Array = np.empty((0, 4), np.int64)
    depths: Array = np.empty((0, 0), np.int32)
    columns: Array = frozen(np.empty(0, np.int32))  # of `depths`, by vertex


class _Progress(NamedTuple):
    depth: int
    active: int  # vertices on the level before
    found: int  # and on this one, which is not yet settled
    vertices: int  # on all settled levels
    discoveries: int  # the lanes that found those


def _clear_words(vertices: int) -> Array:
    """Three arrays of rows, no row across two cache lines."""
    block = np.zeros(3 * vertices * WORDS + 8, np.uint64)
    skip = -block.ctypes.data // 8 % 8
    return block[skip : skip + 3 * vertices * WORDS].reshape(3, vertices, WORDS)


def search_together(
    topology: Topology,
    sources: Array,
    records: Records,
    last_depth: int,
    stop: threading.Event | None,
) -> Costed[bool]:
    """Search from at most `LANES` sources. False if they share too little, or `stop` is set."""
    vertices, rows = topology.num_vertices, (*topology.out_rows, *topology.in_rows)
    words, lists = _clear_words(vertices), np.empty((2, vertices + 1), np.int32)
    space = words, lists, np.empty((8, WORDS), np.uint64), np.empty(LANES, np.int64)
    roots = lanes.seed(np.array(sources, np.int32), words[1], lists[0])
    known: tuple[int, ...] = _Progress(0, 0, roots, 0, 0)[:]
    status, cost = _RUNNING, each(3 * WORDS * vertices) + each(len(sources))
    while status == _RUNNING and not (stop and stop.is_set()):
        status, known, charge = _run(rows, space, records[:], known, last_depth, _WORK_A_CALL)
        cost += Cost(*charge)
    return Costed(status == _DONE, cost)


@kernel
def _run(
    rows: Any, space: Any, records: Any, known: Any, last_depth: int, budget: int
) -> tuple[int, tuple[int, ...], Charge]:
    """Settle, record and expand levels. Two rows of words, and two lists, take turns by depth."""
    (offsets, targets, in_offsets, sources), (words, lists, counters, counts) = rows, space
    depth, active, found, vertices, discoveries = known
    status, spent, size = _RUNNING, (0, 0), len(offsets) - 1
    while spent[0] < budget:
        turn = depth & 1
        seen, this, other = words[0], words[1 + turn], words[2 - turn]
        level, spare = lists[turn][:found], lists[1 - turn]
        edges, total = lanes.settle(
            offsets, seen, other, this, spare[:active], level, counters, counts
        )
        spent = then(spent, charges.lanes_found(WORDS, found))
        spent = then(spent, _record(Records(*records), depth, level, this, counts, total))
        vertices, discoveries = vertices + found, discoveries + total
        if not found or depth == last_depth:
            status = _DONE
            break
        if depth >= TRIAL_DEPTH and discoveries < LEAST_SHARING * vertices:
            status = _SHARING_TOO_LITTLE
            break
        depth, active = depth + 1, found
        if _PULL_FROM * edges >= len(targets) + size:
            alive = lanes.alive(counts, counters)
            found, probes, longest = lanes.pull(
                in_offsets, sources, seen, this, other, alive, spare
            )
            spent = then(spent, charges.lanes_pull(WORDS, size, probes, longest))
        else:
            found = lanes.push(offsets, targets, seen, this, other, level, spare)
            spent = then(spent, charges.lanes_push(WORDS, active, edges))
    return status, (depth, active, found, vertices, discoveries), spent


@helper
def _record(
    records: Records, depth: int, level: Array, words: Array, counts: Array, total: int
) -> Charge:
    if len(records.sums):
        lanes.add_level(records.sums, records.sums.view(np.float64), counts, depth)
        return charges.each(4 * len(records.sums))
    lanes.write_depth(words, level, records.columns, depth, records.depths)
    return then(charges.each(WORDS * len(level)), charges.each(total))
