"""A batch of searches that share each pass over the graph. `schedule.lanes` defines it.

Many levels run in one compiled call: threads that came back to Python for each would spend a small
graph's time handing each other its lock.
"""

from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, twice
from funcbfs.cost.charges import Charge, each, then, times
from funcbfs.graph.topology import Topology, borrowed
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.machine import larger
from funcbfs.questions.distances.charges import SETTLING, lanes_pull, lanes_push
from funcbfs.questions.distances.fast.answers import charge_for
from funcbfs.questions.distances.kernels import lanes
from funcbfs.questions.distances.kernels.lanes import LANES, LaneSpace
from funcbfs.questions.distances.kernels.records import Records, add_level, blank, write_lanes
from funcbfs.questions.distances.kernels.vectors import WORDS
from funcbfs.run.tasks import WORK_A_CALL, Checkpoint

BYTES_A_VERTEX = 3 * 8 * WORDS + 3 * 4
PULL_FROM = 6  # pull once the frontier's edges are one in this many of the vertices and arcs

_RUNNING, _DONE, _SHARING_TOO_LITTLE = range(3)


class Trial(NamedTuple):
    """From `depth` on, lanes that have slowed must have found each vertex `sharing` at a time."""

    depth: int
    sharing: int


@helper
def has_slowed(levels: int, latest: int, discoveries: int) -> bool:
    """Whether searches grow as in a mesh, and not as in a tree, where they soon run together.

    In d dimensions the latest level holds about d / `levels` of all that they have found.
    """
    return larger(levels // 4, 3) * latest < discoveries


class _Progress(NamedTuple):
    depth: int = 0
    found: int = 0  # vertices on the level at that depth, which is not yet settled
    visits: int = 0  # vertices on all settled levels
    discoveries: int = 0  # the lanes that found those
    touched: int = 0  # distinct vertices among them
    written: int = 0  # cells


def _new_space(vertices: int) -> LaneSpace:
    block = np.zeros(3 * vertices * WORDS + 8, np.uint64)
    skip = -block.ctypes.data // 8 % 8  # so that no row lies across two cache lines
    seen, fresh, front = block[skip : skip + 3 * vertices * WORDS].reshape(3, vertices, WORDS)
    lists, counters = np.empty((3, vertices + 1), np.int32), np.zeros((8, WORDS), np.uint64)
    counting = counters, counters.view(np.uint8).reshape(-1), np.empty(LANES, np.int32)
    return LaneSpace(seen, fresh, front, lists[:2], lists[2], *counting)


def search_together(
    topology: Topology,
    sources: Array,
    records: Records,
    rows: Array,
    last_depth: int,
    checkpoint: Checkpoint,
    trial: Trial,
) -> Costed[Array]:
    """Fill in `rows` from at most `LANES` sources. Says of each whether it did: all, or none."""
    graph, limits = (*topology.out_rows, *topology.in_rows), (last_depth, *trial, WORK_A_CALL)
    status, known, cost = _RUNNING, _Progress(), twice(len(sources))
    with borrowed(topology, _new_space) as space:
        while status == _RUNNING:
            checkpoint(known.discoveries // topology.num_vertices)
            status, after, charge = _run(
                graph, space[:], sources, records[:], rows, known[:], limits
            )
            known, cost = _Progress(*after), cost + Cost(*charge)
    return Costed(np.full(len(sources), status == _DONE), cost)


def _seconds_in_python(graph: Any, _: Any, sources: Array, *rest: Any) -> float:
    """A vertex is on at most one level for each lane. Denser graphs have fewer levels."""
    vertices, arcs = len(graph[0]), len(graph[1])
    levels = 3 + vertices ** (2 / max(arcs / vertices, 2))
    return float(min(len(sources), levels) * (5e-5 * vertices + 3e-6 * arcs))


@stand_in(_seconds_in_python)
@kernel
def _run(
    graph: Any, scratch: Any, sources: Array, answer: Any, rows: Array, known: Any, limits: Any
) -> tuple[int, tuple[int, ...], Charge]:
    """Settle, record and expand levels, until the batch ends or has used up this call's work."""
    offsets, targets, in_offsets, in_sources = graph
    space, records = LaneSpace(*scratch), Records(*answer)
    depth, found, visits, discoveries, touched, written = known
    last_depth, trial_depth, sharing, budget = limits
    status, spent, vertices = _RUNNING, (0, 0), len(offsets) - 1
    if not depth:
        found = lanes.seed(sources, space.fresh, space.lists[0])
        for lane in range(len(rows)):
            blank(records, rows[lane])
    while status == _RUNNING and spent[0] < budget:
        level, following = space.lists[depth & 1][:found], space.lists[~depth & 1]
        edges, total, touched = lanes.settle(offsets, space, level, touched)
        written += _record(records, rows, depth, level, space)
        spent = then(spent, times(SETTLING, each(found)))
        visits, discoveries, depth = visits + found, discoveries + total, depth + 1
        if depth > last_depth:
            found = 0
        elif (
            depth > trial_depth
            and discoveries < sharing * visits
            and has_slowed(depth, total, discoveries)
        ):
            status = _SHARING_TOO_LITTLE
        elif PULL_FROM * edges >= len(targets) + vertices:
            found, probes, longest = lanes.pull(in_offsets, in_sources, space, found, following)
            spent = then(spent, lanes_pull(len(level), vertices, probes, longest))
        else:
            found = lanes.push(offsets, targets, space, level, following)
            spent = then(spent, lanes_push(len(level), edges))
        status = status if found else _DONE
    if status != _RUNNING:
        lanes.forget(space, touched)
        spent = then(spent, charge_for(records, len(rows), depth, visits, written))
    return status, (depth, found, visits, discoveries, touched, written), spent


@helper
def _record(records: Records, rows: Array, depth: int, level: Array, space: LaneSpace) -> int:
    if not len(records.sums):
        return write_lanes(records, rows, depth, level, space.front)
    for lane in range(len(rows)):
        add_level(records, rows[lane], depth, int(lanes.size_of(space.sizes, lane)))
    return 0
