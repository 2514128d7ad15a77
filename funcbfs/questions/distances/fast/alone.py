"""Searches from many sources, one at a time. `schedule.stages` defines them."""

from typing import Any

import numpy as np

from funcbfs import progress
from funcbfs.algorithms.fast.direction import SWITCHING, Policy
from funcbfs.algorithms.fast.fused import fused_search
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, beside, charges
from funcbfs.cost.charges import Charge, then
from funcbfs.graph import Graph
from funcbfs.graph.topology import Topology, borrowed
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, u64
from funcbfs.jit.machine import larger
from funcbfs.questions.distances.charges import SETTLING
from funcbfs.questions.distances.fast.answers import charge_for
from funcbfs.questions.distances.fast.queue import new_queue, seconds_a_search
from funcbfs.questions.distances.kernels.queue import Allowance, by_queue, unmark
from funcbfs.questions.distances.kernels.records import (
    HARMONIC,
    Records,
    add_level,
    blank,
    write_level,
)
from funcbfs.run.tasks import WORK_A_CALL, Checkpoint
from funcbfs.run.trace import discoveries_of


def search_alone(
    topology: Topology,
    sources: Array,
    records: Records,
    rows: Array,
    last_depth: int,
    checkpoint: Checkpoint,
    most: Allowance,
) -> Costed[Array]:
    """Fill in `rows` by a queue. Says of each source whether its allowance was enough for that."""
    finished, at, costs = np.empty(len(sources), np.bool_), 0, []
    graph, limits = topology.out_rows[:], (last_depth, *most, WORK_A_CALL)
    with borrowed(topology, new_queue) as space:
        while at < len(sources):
            checkpoint(at)
            at, work, span = _run(graph, space, sources, records[:], rows, finished, at, limits)
            costs.append(Cost(work, span))
    return Costed(finished, beside(costs))


def _seconds_a_search(graph: Any, most_edges: int, one_in: int) -> float:
    """Where not every level is counted, the allowance bounds nothing."""
    return seconds_a_search(graph, most_edges if one_in >= len(graph[0]) else len(graph[1]))


@stand_in(lambda graph, _, sources, *rest: len(sources) * _seconds_a_search(graph, *rest[-1][1:3]))
@kernel
def _run(
    graph: Any,
    space: Any,
    sources: Array,
    answer: Any,
    rows: Array,
    finished: Array,
    at: int,
    limits: Any,
) -> tuple[int, int, int]:
    """Search from `sources[at]` on. Returns how far it got, the work, and the longest span."""
    (marks, queue, ends), records = space, Records(*answer)
    (last_depth, most_edges, one_in, budget), work, span = limits, 0, 0
    while at < len(sources) and work < budget:
        queue[0], rules = sources[at], (last_depth, most_edges, one_in, SETTLING)
        levels, finished[at], _, cost = by_queue(graph, space, ZERO, ONE, rules, None)
        cost = then(charges.twice(1), cost)
        if finished[at]:
            cost = then(cost, _record(records, rows[at], queue, ends[:levels]))
        unmark(marks, queue, u64(ends[levels - 1]))
        at, work, span = at + 1, work + cost[0], larger(span, cost[1])
    return at, work, span


@helper
def _record(records: Records, row: int, queue: Array, ends: Array) -> Charge:
    blank(records, row)
    low = written = 0
    for depth in range(len(ends)):
        high = i64(ends[u64(depth)])
        if len(records.sums):
            add_level(records, row, depth, high - low)
        else:
            written += write_level(records, row, depth, queue[low:high])
        low = high
    return charge_for(records, 1, len(ends), low, written)


def search_by_hybrid(
    topology: Topology,
    sources: Array,
    records: Records,
    rows: Array,
    last_depth: int,
    checkpoint: Checkpoint,
    targets: Array | None,
) -> Costed[Array]:
    """Fill in `rows` by whole searches, which each take a pass over the vertices at least."""
    graph, costs = Graph(topology), []
    for done, (source, row) in enumerate(zip(sources.tolist(), rows.tolist(), strict=True)):
        checkpoint(done)
        with progress.listening(lambda *_: None):
            result = fused_search("hybrid", Policy(SWITCHING), graph, source, last_depth, 1)
        sizes = discoveries_of(result.trace)  # from depth 1 on, and perhaps a last one of nothing
        sizes = sizes[: np.count_nonzero(sizes)]
        written = reached = 1 + int(sizes.sum())
        if len(records.sums):
            depths = np.arange(1, len(sizes) + 1)
            records.sums[row] = reached, sizes @ depths, 0, len(sizes)
            if len(sizes):
                records.fractions[row, HARMONIC] = (sizes / depths).cumsum()[-1]  # in this order
        elif targets is None:
            records.depths[row] = result.depths
        else:
            result.depths.take(targets, out=records.depths[row], mode="clip")
            written = int(np.count_nonzero(records.depths[row] >= 0))
        kept = charge_for(records, 1, 1 + len(sizes), reached, written)
        costs.append(result.cost + Cost(*kept))
    return Costed(np.ones(len(sources), np.bool_), beside(costs))
