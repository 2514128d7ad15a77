"""The plain queue's levels. The queue is the parents' own history.

It shares no code with the fused levels, and so can check them.
"""

import numpy as np

from funcbfs.algorithms.fast.tally import (
    DISCOVERED,
    EDGES,
    FRONTIER,
    QUEUE,
    Row,
    Tally,
    empty_table,
    record,
)
from funcbfs.array import write_once
from funcbfs.array.buffer import Buffer
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, charges
from funcbfs.graph import topology_of
from funcbfs.graph.topology import Rows
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.run.counts import Counts
from funcbfs.run.fold import Step
from funcbfs.run.state import SearchState, after_levels, counts_of


@stand_in(lambda rows, *_: 5e-6 * len(rows.offsets) + 2e-6 * len(rows.targets))
@kernel
def _dequeue_levels(
    rows: Rows, parents: Array, queue: Array, depths: Array, low: int, high: int, table: Array
) -> tuple[int, int]:
    """Returns the rows of `table` that it used, and the end of the queue."""
    used = 0
    while low < high and used < len(table):
        edges, found = dequeue_level(rows.offsets, rows.targets, parents, queue, depths, low, high)
        used = record(table, used, Row(QUEUE, high - low, edges, found, 0, 0, 0, 1))
        low, high = high, high + found
    return used, high


def queue_step(first: SearchState, last_depth: int) -> Step:
    """The step of one search from `first`. It drains the queue for a table's worth of levels."""
    rows, depths = topology_of(first.graph).out_rows, np.full(len(first.parents), -1, np.int32)
    depths[first.frontier] = 0

    def fill(draft: Buffer, counts: Counts) -> tuple[int, Array]:
        table = empty_table(min(last_depth - counts.depth, len(depths)))
        frontier = draft.size - counts.frontier, draft.size
        used, end = _dequeue_levels(rows, draft.values, draft.cells, depths, *frontier, table)
        return end, table[:used]

    def step(state: SearchState) -> Costed[SearchState]:
        counts = counts_of(state)
        parents, table = write_once.edit(state.parents, fill, counts)
        after = counts._replace(
            depth=counts.depth + len(table),
            visited=write_once.filled(parents),
            frontier=int(table[-1, DISCOVERED]),
            last_frontier=int(table[-1, FRONTIER]),
        )
        cost = Cost(*charges.queue(*table[:, [FRONTIER, EDGES, DISCOVERED]].sum(axis=0).tolist()))
        return Costed(after_levels(state, parents, after, Tally(table, len(depths))), cost)

    return step


@helper
def dequeue_level(
    offsets: Array, targets: Array, parents: Array, queue: Array, depths: Array, low: int, high: int
) -> tuple[int, int]:
    """Dequeue `queue[low:high]`, and return the edges examined and the vertices enqueued."""
    edges, end = 0, high
    for position in range(low, high):
        parent = queue[position]
        depth = depths[parent] + 1
        for child in targets[offsets[parent] : offsets[parent + 1]]:
            edges += 1
            if depths[child] < 0:
                depths[child], parents[child], queue[end] = depth, parent, child
                end += 1
            elif depths[child] == depth and parent < parents[child]:
                parents[child] = parent
    return edges, end - high
