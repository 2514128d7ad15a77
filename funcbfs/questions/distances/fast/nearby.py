"""An order of sources in which those of a batch lie close. `schedule.nearby` defines it."""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, charges, twice
from funcbfs.cost.charges import Charge, then
from funcbfs.graph.topology import Topology, borrowed
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, u32, u64
from funcbfs.questions.distances.charges import lanes_marked, lanes_push
from funcbfs.questions.distances.fast.alone import new_queue
from funcbfs.questions.distances.fast.answers import chained
from funcbfs.questions.distances.kernels.queue import reach_level, unmark
from funcbfs.run.tasks import WORK_A_CALL, Pulse


def nearby_order(
    topology: Topology, sources: Array, size: int, last_depth: int, pulse: Pulse
) -> Costed[Array]:
    """The places of `sources`, in an order in which each `size` of them make a ball."""
    swept = _in_balls(topology, sources, len(sources), last_depth, lambda _: pulse(0))
    balls = _in_balls(topology, sources[swept.value], size, last_depth, pulse)
    return Costed(swept.value[balls.value], swept.cost + balls.cost + twice(len(sources)))


def _in_balls(
    topology: Topology, sources: Array, size: int, last_depth: int, pulse: Pulse
) -> Costed[Array]:
    order, cost = np.empty(len(sources), np.int32), twice(len(sources))
    graph, limits, seed, taken = topology.out_rows[:], (size, last_depth, WORK_A_CALL), 0, 0
    with borrowed(topology, new_queue) as space, chained(topology, sources) as waiting:
        while taken < len(sources):
            pulse(taken)
            seed, taken, charge = _run(graph, space, sources, waiting, order, seed, taken, limits)
            cost += Cost(*charge)
    return Costed(order, cost)


@stand_in(lambda graph, *_: 5e-5 * len(graph[0]) + 1e-5 * len(graph[1]))
@kernel
def _run(
    graph: Any,
    space: Any,
    sources: Array,
    waiting: Any,
    order: Array,
    seed: int,
    taken: int,
    limits: Any,
) -> tuple[int, int, Charge]:
    """Fill whole batches of `order`, from `taken` on. No source before `seed` is waiting."""
    (offsets, targets), (marks, queue, _), (first, later) = graph, space, waiting
    (size, last_depth, budget), cost = limits, (0, 0)
    while taken < len(order) and cost[0] < budget:
        full, high = min(taken + size, len(order)), ZERO
        while taken < full:
            while not first[sources[seed]]:
                seed += 1
            marks[sources[seed]], queue[high] = 1, sources[seed]
            low, high, depth = high, high + ONE, 0
            while low < high:
                found = i64(high - low)
                cost = then(cost, then(lanes_marked(found), charges.each(found)))
                for position in range(low, high):
                    vertex = u32(queue[position])
                    while first[vertex] and taken < full:
                        order[u64(taken)], taken = first[vertex] - 1, taken + 1
                        first[vertex] = later[u32(first[vertex] - 1)]
                if taken == full or depth == last_depth:
                    break
                edges, end = reach_level(offsets, targets, marks, queue, low, high)
                cost = then(cost, lanes_push(found, edges))
                low, high, depth = high, end, depth + 1
        unmark(marks, queue, high)
    return seed, taken, cost
