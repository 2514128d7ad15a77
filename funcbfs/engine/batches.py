"""Searches from many sources, as tasks of lanes where those share work, and else one at a time.

The tasks depend on the graph and the sources alone, so neither values nor costs depend on workers.
"""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from funcbfs import parallel, progress
from funcbfs.checks import Array, require_memory
from funcbfs.cost import Cost, Costed, charges, each, side_by_side
from funcbfs.engine.direction import SWITCHING, Policy
from funcbfs.engine.fused import fused_search
from funcbfs.engine.graph_workers import GraphWorkers
from funcbfs.engine.lanes import BYTES_A_VERTEX, Records, search_together
from funcbfs.graph import Graph, labels_of, topology_of
from funcbfs.kernels.lanes import LANES
from funcbfs.kernels.queue import depths_only
from funcbfs.run.result import BFSResult

FEWEST_LANES = 24  # fewer searches are quicker one at a time
SINGLES = 8  # in a task


class _Depths(NamedTuple):
    depths: Array
    level_sizes: Array
    cost: Cost


Searched = BFSResult | _Depths


class Recorder(Protocol):
    """What to keep of a search, as one row of a table. What writes returns its charge."""

    def table(self, rows: int) -> Array: ...
    def blank(self, rows: Array) -> Cost: ...
    def records(self, rows: Array) -> Records: ...
    def finish(self, rows: Array) -> Cost: ...
    def single(self, row: Array, result: Searched) -> Cost: ...


class _Job(NamedTuple):
    recorder: Recorder
    last_depth: int
    stop: threading.Event | None  # set when the caller has gone


def _in_lanes(graph: Graph, job: _Job, sources: Array, rows: Array | None) -> Costed[Array | None]:
    """The batch's rows, or None if its lanes share too little."""
    rows = job.recorder.table(len(sources)) if rows is None else rows
    blanking, records = job.recorder.blank(rows), job.recorder.records(rows)
    run = search_together(topology_of(graph), sources, records, job.last_depth, job.stop)
    cost = blanking + run.cost
    if not run.value:
        return Costed(None, cost)
    return Costed(rows, cost + job.recorder.finish(rows))


def _hybrid(graph: Graph, source: int, last_depth: int) -> Searched:
    (label,) = labels_of(graph).of([source])
    return fused_search("hybrid", Policy(SWITCHING), graph, label, last_depth, 1)


def _queue(graph: Graph, source: int, last_depth: int) -> Searched:
    """For a source whose search is known to be deep, so that no level would go bottom-up."""
    vertices = graph.num_vertices
    depths, (queue, sizes) = np.full(vertices, -1, np.int32), np.empty((2, vertices + 1), np.int32)
    levels, edges = depths_only(
        *topology_of(graph).out_rows, source, last_depth, depths.view(np.uint32), queue, sizes
    )
    reached = int(sizes[:levels].sum())
    return _Depths(
        depths, sizes[:levels], each(vertices) + Cost(*charges.queue(reached, edges, reached))
    )


def _one_by_one(
    search: Callable[[Graph, int, int], Searched],
    graph: Graph,
    job: _Job,
    sources: Array,
    rows: Array | None,
) -> Costed[Array]:
    rows, costs = job.recorder.table(len(sources)) if rows is None else rows, []
    for source, row in zip(sources.tolist(), rows, strict=True):
        if not (job.stop and job.stop.is_set()):
            result = search(graph, source, job.last_depth)
            costs.append(result.cost + job.recorder.single(row, result))
    return Costed(rows, side_by_side(costs))


def _in_eights(batches: list[slice]) -> list[slice]:
    return [
        slice(low, min(low + SINGLES, batch.stop))
        for batch in batches
        for low in range(batch.start, batch.stop, SINGLES)
    ]


def search_each(
    graph: Graph, sources: Array, recorder: Recorder, last_depth: int, n_jobs: int | None
) -> Costed[Array]:
    """A table with a row for each of `sources`."""
    team, topology = parallel.workers(n_jobs), topology_of(graph)
    batches = [slice(low, min(low + LANES, len(sources))) for low in range(0, len(sources), LANES)]
    wide = [batch for batch in batches if batch.stop - batch.start >= FEWEST_LANES]
    at_once = 0 if team.remote else min(team.count, len(wide))
    require_memory(at_once * BYTES_A_VERTEX * graph.num_vertices, f"searching on {at_once} threads")
    table, stop = recorder.table(len(sources)), None if team.remote else threading.Event()
    job, done = _Job(recorder, last_depth, stop), 0

    def run(task: Any, parts: list[slice]) -> tuple[Cost, list[slice]]:
        """The cost of the tasks, and those that gave up."""
        nonlocal done
        calls = [(job, sources[part], None if team.remote else table[part]) for part in parts]
        costs, left = [], []
        for position, outcome in workers.as_finished(task, calls):
            part = parts[position]
            costs.append(outcome.cost)
            if outcome.value is None:
                left.append(part)
                continue
            if team.remote:
                table[part] = outcome.value
            done += part.stop - part.start
            progress.report("searching", done, len(sources))
        return side_by_side(costs), left

    # Workers need no labels, unless the graph travels as a path anyway.
    bare = graph if topology.travels_by_path else Graph(topology)
    with progress.shown(), GraphWorkers(bare, team) as workers:
        if stop:
            workers.callback(stop.set)
        shared, unshared = run(_in_lanes, wide)
        deep, _ = run(functools.partial(_one_by_one, _queue), _in_eights(unshared))
        rest, _ = run(functools.partial(_one_by_one, _hybrid), _in_eights(batches[len(wide) :]))
        return Costed(table, shared + deep + rest)
