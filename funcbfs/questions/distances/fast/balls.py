"""What each of many short searches reaches, as lists, where a matrix would be nearly all -1."""

from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.graph import Graph, topology_of
from funcbfs.graph.topology import borrowed
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, u64
from funcbfs.questions.distances.fast.queue import new_queue, seconds_a_search
from funcbfs.questions.distances.kernels.queue import Allowance, by_queue, unmark


class Balls(NamedTuple):
    """One source's vertices after another's, each in order of depth and then index."""

    sizes: Array  # for each source; 0 if its search was too long
    vertices: Array
    depths: Array


def short_balls(graph: Graph, sources: Array, last_depth: int, most_edges: int) -> Balls:
    """Of the searches that need no more than `most_edges`."""
    topology, sizes = topology_of(graph), np.zeros(len(sources), np.int64)
    found = np.empty((2, len(sources) * (most_edges + 1)), np.int32)
    rules = (last_depth, *Allowance(most_edges), 0)
    with borrowed(topology, new_queue) as space:
        end = _run(topology.out_rows[:], space, np.array(sources, np.int32), sizes, found, rules)
    vertices, depths = found[:, :end]
    levels = np.cumsum(np.diff(depths, prepend=0) != 0) + np.cumsum(depths == 0)
    return Balls(sizes, np.sort(levels << 32 | vertices).astype(np.int32), depths)


@stand_in(lambda graph, _, sources, *rest: len(sources) * seconds_a_search(graph, rest[-1][1]))
@kernel
def _run(graph: Any, space: Any, sources: Array, sizes: Array, found: Array, rules: Any) -> int:
    (marks, queue, ends), end = space, 0
    for at in range(len(sources)):
        queue[0] = sources[at]
        levels, whole, _, _ = by_queue(graph, space, ZERO, ONE, rules, None)
        if whole:
            sizes[at], depth = ends[levels - 1], 0
            for position in range(sizes[at]):
                depth += position == ends[depth]
                found[0, end], found[1, end], end = queue[position], depth, end + 1
        unmark(marks, queue, u64(ends[levels - 1]))
    return end
