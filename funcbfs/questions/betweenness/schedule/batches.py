"""Each source adds its `dependencies`. Several make a batch where they can share levels."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs import seq
from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph, topology_of
from funcbfs.questions.betweenness.fast import tasks as engine
from funcbfs.questions.betweenness.kernels.counts import WIDTH
from funcbfs.questions.betweenness.schedule.dependencies import dependencies
from funcbfs.questions.betweenness.schedule.small_world import SHALLOW, ends_within
from funcbfs.questions.distances.schedule.nearby import nearby_first
from funcbfs.run.phases import Program

FEWEST_STEPS = 1 << 20  # sources times arcs; a smaller job is over before lanes could help it
LARGEST = 1 << 24  # vertices and arcs; beyond them, lanes would need gigabytes for each worker
QUICK_TRIAL = 1 << 14  # vertices, up to which a trial need not stop at `max_depth`
DENSE = 4  # where one vertex in this many is a source, close ones share enough at any depth


@do
def by_brandes(graph: Graph, sources: list[int], last_depth: int, by_arc: bool) -> Program:
    """By index. Tasks and batches fix the order in which floats are added."""
    width = yield lanes_for(graph, np.array(sources, np.int32), last_depth, fused=False)
    if width > 1:
        order = yield nearby_first(graph, sources, width, last_depth)
        sources = [sources[place] for place in order]

    def task(part: list[int]) -> Costed[Any]:
        return _sum_of(lambda batch: dependencies(graph, batch, last_depth, by_arc), part, width)

    n, arcs = graph.num_vertices, len(graph.adjacency.values)
    size = engine.task_size(len(sources), n, arcs, width)
    sums = dict((yield _sum_of(task, sources, size)))

    def score(*keys: int) -> float:
        total: float = sum(sums.get(key, 0.0) for key in keys)
        return total if graph.directed else total / 2  # each path was met from both of its ends

    def edge_score(tail: int, head: int) -> float:
        return score(*[tail * n + head, head * n + tail][: 1 if graph.directed else 2])

    return (yield seq.map(edge_score, *graph.edges().T) if by_arc else seq.tabulate(score, n))


@do
def _sum_of(gains_of: Callable[[list[int]], Costed[Any]], sources: list[int], size: int) -> Program:
    """The gains of each `size` of `sources`, all in parallel, added up by key."""
    parts = objects([sources[low : low + size] for low in range(0, len(sources), size)])
    gains = (yield seq.map(gains_of, parts).bind(seq.flatten)).tolist()
    pairs = seq.Pairs([key for key, _ in gains], [gain for _, gain in gains])
    return (yield seq.reduce_by_key(operator.add, pairs, 0.0)).tolist()


@do
def lanes_for(graph: Graph, sources: Array, last_depth: int, fused: bool) -> Program:
    """How many sources make a batch. Lanes pay where they reach a vertex on the same levels."""
    n, arcs = graph.num_vertices, topology_of(graph).num_arcs
    if len(sources) < 2 * WIDTH or len(sources) * arcs < FEWEST_STEPS or n + arcs > LARGEST:
        return 1
    if DENSE * len(sources) >= n:
        return WIDTH
    levels = SHALLOW if n <= QUICK_TRIAL else min(SHALLOW, last_depth)
    return WIDTH if (yield ends_within(graph, sources, levels, fused)) else 1
