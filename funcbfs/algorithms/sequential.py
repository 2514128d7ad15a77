"""The plain queue, as the baseline: nothing runs in parallel, so its span equals its work."""

import functools

import numpy as np

from funcbfs import parallel
from funcbfs.algorithms.fold import Progress, composed_result, depth_limit, fold
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.state import rooted
from funcbfs.algorithms.tally import DISCOVERED, QUEUE, Tally, empty_table, record
from funcbfs.array import write_once
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed
from funcbfs.graph import Graph
from funcbfs.graph.topology import Rows
from funcbfs.kernels.jit import kernel
from funcbfs.kernels.queue import dequeue_level


@kernel
def _dequeue_levels(
    rows: Rows, parents: Array, queue: Array, depths: Array, low: int, high: int, table: Array
) -> int:
    used = 0
    while low < high and used < len(table):
        edges, found = dequeue_level(rows.offsets, rows.targets, parents, queue, depths, low, high)
        used = record(table, used, QUEUE, high - low, edges, 0, found, 1)
        low, high = high, high + found
    return used


def _step(rows: Rows, depths: Array, last_depth: int, state: Progress) -> Costed[Progress]:
    """Drain the queue for a table's worth of levels. The queue is the parents' own history."""

    def fill(draft: write_once.Draft) -> tuple[int, Array]:
        table = empty_table(min(last_depth - state.depth, len(depths)))
        frontier = draft.filled - len(state.frontier), draft.filled
        table = table[: _dequeue_levels(rows, draft.values, draft.order, depths, *frontier, table)]
        return draft.filled + int(table[:, DISCOVERED].sum()), table

    parents, table = write_once.edit(state.parents, fill)
    queue, tally = write_once.fill_order(parents), Tally(table, len(depths))
    frontier = queue[len(queue) - table[-1, DISCOVERED] :]
    return Costed(state.then(parents, frontier, tally), tally.cost)


def sequential_bfs(
    graph: Graph, source: object, *, max_depth: int | None = None, n_jobs: int | None = None
) -> BFSResult:
    """One vertex at a time, whatever `n_jobs` says. Work and span O(n + m)."""
    parallel.checked(n_jobs)
    last_depth, roots = depth_limit(max_depth), rooted(graph, source)
    setup = Costed(Progress.at_roots(roots.value), Cost(roots.cost.work, roots.cost.work))
    depths = np.full(graph.num_vertices, -1, np.int32)
    depths[setup.value.frontier] = 0
    step = functools.partial(_step, graph._topology.out_rows, depths, last_depth)
    return composed_result("sequential", graph, setup, fold(step, setup, last_depth))
