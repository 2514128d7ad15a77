"""Betweenness as a map of tasks, each a run of batches. `schedule.batches` defines it.

Floats round by the order of their sums. So tasks are cut by the graph and the sources alone, and
their scores are added in order.
"""

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array, require_memory
from funcbfs.cost import Costed, beside, each
from funcbfs.errors import TooLargeError
from funcbfs.graph import Graph, topology_of
from funcbfs.graph.topology import Topology, release
from funcbfs.jit import kernel, stand_in
from funcbfs.questions.betweenness.fast.dependencies import ScratchPlan, run_task, summed
from funcbfs.questions.betweenness.kernels.brandes import ARC_BITS
from funcbfs.run.tasks import Stages

MOST_PATHS = 2.0**900  # up to here, a count and its inverse keep all their digits in a float64

SHORTEST_TASK = 1 << 21  # steps, summed over its sources: about a millisecond

_LONGEST_TASK = 1 << 28  # unless that would make more than the most tasks
_STEPS_A_VERTEX = 12  # where an arc is one step
_FEW_TASKS, _MOST_TASKS = 32, 1024
_SMALL = 1 << 18  # vertices and arcs, whose scratch is too little to be worth freeing


def task_size(sources: int, vertices: int, arcs: int, width: int) -> int:
    """The sources of a task: a whole number of batches."""
    steps = max(_STEPS_A_VERTEX * vertices + arcs, 1)
    fewest, most = SHORTEST_TASK // steps, _LONGEST_TASK // steps
    wanted = max(min(sources // _FEW_TASKS, most), fewest, sources // _MOST_TASKS, 1)
    return -(-wanted // width) * width


def sum_dependencies(
    graph: Graph, sources: Array, width: int, last_depth: int, by_arc: bool, n_jobs: int | None
) -> Costed[Array]:
    """The scores of each vertex or each arc, from `sources` in batches of `width`."""
    topology, team = topology_of(graph), parallel.workers(n_jobs)
    vertices, arcs = topology.num_vertices, topology.num_arcs
    if arcs >> ARC_BITS:
        raise TooLargeError(f"betweenness takes fewer than {2**ARC_BITS:,} arcs, not {arcs:,}")
    shape = ScratchPlan(arcs, topology.directed, width, by_arc)
    size = task_size(len(sources), vertices, arcs, width)
    starts = range(0, len(sources), size)
    if not team.remote:
        at_once = min(team.count, len(starts))
        require_memory(at_once * shape.least_bytes(vertices), f"betweenness on {at_once} threads")
    totals, costs, added = np.zeros(arcs if by_arc else vertices), [], 0
    parts = [sources[low : low + size] for low in starts]
    calls = [(part, shape, last_depth, MOST_PATHS) for part in parts]
    try:
        with Stages(graph, team) as stages:
            for _, ran in stages.run("counting paths", run_task, calls, [*map(len, parts)], True):
                np.add.at(totals, *ran.value)
                costs.append(ran.cost)
                added += len(ran.value[0])
    finally:
        if vertices + arcs > _SMALL:
            release(topology)
    return Costed(totals, each(len(starts)) + beside(costs) + summed(len(starts), added))


def by_edge(topology: Topology, by_arc: Array) -> Array:
    """For each edge of an undirected graph, the sum of its two arcs' scores."""
    sums, (offsets, targets) = np.empty(len(by_arc) // 2), topology.out_rows
    _pair_arcs(offsets, targets, by_arc, offsets.copy(), sums)
    return sums


@stand_in(lambda offsets, targets, *_: 1e-6 * (len(offsets) + len(targets)))
@kernel
def _pair_arcs(offsets: Array, targets: Array, by_arc: Array, unpaired: Array, sums: Array) -> None:
    """Rows ascend, so the arcs back to smaller vertices are met in the order that they lie in."""
    edge = 0
    for tail in range(len(offsets) - 1):
        for arc in range(unpaired[tail], offsets[tail + 1]):
            sums[edge] = by_arc[arc] + by_arc[unpaired[targets[arc]]]
            unpaired[targets[arc]] += 1
            edge += 1
