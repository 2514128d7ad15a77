"""One task of betweenness: its batches, and their scores. `schedule.dependencies` defines it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, beside, each, twice
from funcbfs.graph import Graph, topology_of
from funcbfs.graph.topology import borrowed
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import i64, u32, u64
from funcbfs.jit.machine import larger
from funcbfs.questions.betweenness.fast.brandes import alone, in_lanes
from funcbfs.questions.betweenness.kernels.brandes import Levels, Scores
from funcbfs.questions.betweenness.kernels.brandes_alone import STRIDE
from funcbfs.run.tasks import WORK_A_CALL, Checkpoint


@dataclass(frozen=True)
class ScratchPlan:
    """What a worker's scratch must hold. Calling it makes one, which equal shapes can share."""

    arcs: int
    directed: bool
    width: int
    by_arc: bool

    def __call__(self, vertices: int) -> "_Space":
        return _Space(self, vertices)

    def least_bytes(self, vertices: int) -> int:
        """What any search touches that reaches every vertex."""
        return (16 + 8 * self.width) * vertices + 8 * (self.arcs if self.by_arc else vertices)


class _Space:
    def __init__(self, shape: ScratchPlan, vertices: int) -> None:
        # A lane visits a vertex once, and crosses an edge one way. One more is written, not kept.
        visits = shape.width * vertices + 1
        arcs = shape.width * shape.arcs // (1 if shape.directed else 2) + 1
        self.levels = Levels(
            seen=np.zeros(vertices, np.uint8),
            fresh=np.zeros(vertices, np.uint8),
            visits=np.empty(visits, np.int32),
            visit_lanes=np.empty(visits, np.uint8),
            arcs=np.empty(max(arcs, shape.arcs + STRIDE), np.uint64),  # alone, they are sifted here
            heads=np.empty(arcs, np.int32),
            arc_lanes=np.empty(arcs, np.uint8),
            starts=np.empty((vertices + 1, 2), np.int64),
        )
        keys = shape.arcs if shape.by_arc else vertices
        self.scores = Scores(np.zeros(keys), np.empty(keys + 1, np.int64))
        self._vertices = vertices
        self._numbers: dict[tuple[int, type], Array] = {}

    def numbers(self, width: int, kind: type) -> Array:
        """Two numbers for each vertex and lane, in one of the forms of `kernels.counts`."""
        if (width, kind) not in self._numbers:
            size = 2 * self._vertices * width
            block: Array = np.zeros(size + 8, kind)
            skip = -block.ctypes.data // block.itemsize % 8  # so no row lies across cache lines
            shape = (-1, width) if width > 1 else (-1,)
            self._numbers[width, kind] = block[skip : skip + size].reshape(shape)
        return self._numbers[width, kind]


def summed(parts: int, gains: int) -> Cost:
    """Flatten the parts' gains, and add them up by key."""
    return each(parts + gains) + twice(gains)


def run_task(
    graph: Graph,
    checkpoint: Checkpoint,
    sources: Array,
    shape: ScratchPlan,
    last_depth: int,
    most_paths: float,
) -> Costed[tuple[Array, Array]]:
    """The vertices or arcs whose scores are not zero, and those scores."""
    topology, batches = topology_of(graph), -(-len(sources) // shape.width)
    limits = (last_depth, shape.by_arc, most_paths), WORK_A_CALL
    with borrowed(topology, shape) as space:
        task = _Batches(
            topology.out_rows[:], space, np.array(sources, np.int32), limits, checkpoint
        )
        cost = task.in_lanes(shape.width) if shape.width > 1 else task.one_by_one(len(sources))
        keys = space.scores.listed[: task.scored].copy()
        sums = space.scores.sums[keys]
        space.scores.sums[keys] = 0
    return Costed((keys, sums), each(batches) + cost + summed(batches, task.gains))


class _Batches:
    """How far a task has got. Its methods return the cost of their batches, side by side."""

    def __init__(
        self, rows: Any, space: _Space, sources: Array, limits: Any, checkpoint: Checkpoint
    ) -> None:
        self._rows, self._space, self._sources = rows, space, sources
        self._limits, self._pulse = limits, checkpoint
        self._done = self.scored = self.gains = 0

    def in_lanes(self, width: int) -> Cost:
        costs = []
        while self._done < len(self._sources):
            cost, lost = self._advance(len(self._sources), width, float)
            costs.append(cost)
            if lost.work:
                count, before = min(width, len(self._sources) - self._done), self.gains
                again = self.one_by_one(self._done + count)
                costs.append(lost + each(count) + again + each(count + self.gains - before))
        return beside(costs)

    def one_by_one(self, end: int) -> Cost:
        """Wide counts give the same bits as floats, so once they are needed they are kept."""
        costs, overflowed = [], False
        while self._done < end:
            cost, lost = self._advance(end, 1, complex if overflowed else float)
            costs.append(cost)
            overflowed |= lost.work > 0
        return beside(costs)

    def _advance(self, end: int, width: int, kind: type) -> tuple[Cost, Cost]:
        """Gives the cost of the batches that it finished, and of one that then overflowed."""
        self._pulse(self._done)
        space, sources = self._space, self._sources[:end]
        held = self._rows, space.levels[:], space.numbers(width, kind), space.scores[:]
        self._done, self.scored, gains, charge, lost = _run(
            *held, sources, width, self._done, self.scored, self._limits
        )
        self.gains += gains
        return Cost(*charge), Cost(*lost)


def _python_seconds(graph: Any, _: Any, __: Any, ___: Any, sources: Array, *rest: Any) -> float:
    return 2e-5 * len(sources) * (len(graph[0]) + len(graph[1]))


@stand_in(_python_seconds)
@kernel
def _run(
    graph: Any,
    levels: Any,
    numbers: Array,
    sums: Any,
    sources: Array,
    width: int,
    at: int,
    scored: int,
    limits: Any,
) -> tuple[int, int, int, tuple[int, int], tuple[int, int]]:
    """Run batches from `sources[at]` on, until one overflows or this call's work is used up."""
    (rules, budget), kept, scores = limits, Levels(*levels), Scores(*sums)
    listed, gains, work, span = u64(scored), 0, 0, 0
    while at < len(sources) and work < budget:
        batch = sources[at : at + width]
        if numbers.ndim == 2:
            ran = in_lanes(graph, kept, numbers, batch, scores, listed, rules)
        else:
            ran = alone(graph, kept, numbers, u32(batch[0]), scores, listed, rules)
        fits, listed, gained, cost = ran
        if not fits:
            return at, i64(listed), gains, (work, span), cost
        work, span = work + cost[0], larger(span, cost[1])
        at, gains = at + len(batch), gains + gained
    return at, i64(listed), gains, (work, span), (0, 0)
