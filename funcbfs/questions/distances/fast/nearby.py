"""An order of sources in which those of a batch lie close. `schedule.nearby` defines it."""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, twice
from funcbfs.cost.charges import Charge, then
from funcbfs.graph.topology import Topology, borrowed
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, u64
from funcbfs.questions.distances.charges import MARKING
from funcbfs.questions.distances.fast.answers import chained
from funcbfs.questions.distances.fast.queue import new_queue
from funcbfs.questions.distances.kernels.queue import by_queue, unmark
from funcbfs.run.tasks import WORK_A_CALL, Checkpoint


def nearby_order(
    topology: Topology, sources: Array, size: int, last_depth: int, checkpoint: Checkpoint
) -> Costed[Array]:
    """The places of `sources`, in an order in which each `size` of them make a ball."""
    swept = _in_balls(topology, sources, len(sources), last_depth, lambda _: checkpoint(0))
    balls = _in_balls(topology, sources[swept.value], size, last_depth, checkpoint)
    return Costed(swept.value[balls.value], swept.cost + balls.cost + twice(len(sources)))


def _in_balls(
    topology: Topology, sources: Array, size: int, last_depth: int, checkpoint: Checkpoint
) -> Costed[Array]:
    order, cost = np.empty(len(sources), np.int32), twice(len(sources))
    graph, limits, seed, taken = topology.out_rows[:], (size, last_depth, WORK_A_CALL), 0, 0
    with borrowed(topology, new_queue) as space, chained(topology, sources) as waiting:
        while taken < len(sources):
            checkpoint(taken)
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
    (marks, queue, ends), (first, later), (size, last_depth, budget) = space, waiting, limits
    rules, cost = (last_depth, len(graph[1]), 0, MARKING + 1), (0, 0)
    while taken < len(order) and cost[0] < budget:
        full, end = min(taken + size, len(order)), ZERO
        while taken < full:
            while not first[sources[seed]]:
                seed += 1
            queue[end], room = sources[seed], (first, later, order[taken:full])
            levels, _, met, charge = by_queue(graph, space, end, end + ONE, rules, room)
            end, taken, cost = u64(ends[levels - 1]), taken + met, then(cost, charge)
        unmark(marks, queue, end)
    return seed, taken, cost
