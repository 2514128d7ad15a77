"""The steps of `schedule.bounds`, fused. They take and give the same values, at the same cost."""

from typing import Any, NamedTuple

import numpy as np

from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, each
from funcbfs.cost.charges import Charge, then
from funcbfs.graph import Graph, topology_of
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import ZERO, i64, u32, u64
from funcbfs.questions.distances.charges import lanes_marked, lanes_push
from funcbfs.questions.distances.kernels.queue import reach_level
from funcbfs.questions.eccentricity import kernels
from funcbfs.questions.eccentricity.charges import bounds_tightened, sources_picked


class Layout(NamedTuple):
    """The vertices, one component after another. A *place* is a position in that order."""

    vertices: Array
    offsets: Array  # of each component
    degrees: Array  # by place; if directed, the smaller of the two


class Bounds(NamedTuple):
    """By place. A component's core is the vertices that its sources reach and are reached from."""

    lower: Array
    upper: Array
    core: Array


class Picks(NamedTuple):
    """Two places in each component whose core is still open."""

    inner: Array
    outer: Array
    stake: int  # the vertices that searches from all open vertices of the cores would find there


class Reach(NamedTuple):
    """What a search found."""

    depths: Array  # by vertex
    level_sizes: Array

    @property
    def depth(self) -> int:
        return len(self.level_sizes) - 1


def top_down(graph: Graph, roots: Array) -> Costed[Reach]:
    n = graph.num_vertices
    depths, (queue, sizes) = np.full(n, -1, np.int32), np.empty((2, n + 1), np.int32)
    queue[: len(roots)] = roots
    space = np.zeros(n, np.uint8), queue, sizes
    levels, charge = _by_queue(topology_of(graph).out_rows[:], space, len(roots), depths)
    return Costed(Reach(depths, sizes[:levels]), Cost(*charge) + each(n))


@stand_in(lambda graph, *_: 1e-5 * (len(graph[0]) + len(graph[1])))
@kernel
def _by_queue(graph: Any, space: Any, roots: int, depths: Array) -> tuple[int, Charge]:
    """Search from the first `roots` of the queue. Returns the levels found, and the charge."""
    (offsets, targets), (marks, queue, sizes) = graph, space
    low, high, depth, cost = ZERO, u64(roots), 0, (0, 0)
    for position in range(high):
        marks[u32(queue[position])] = 1
    while low < high:
        for position in range(low, high):
            depths[u32(queue[position])] = depth
        edges, end = reach_level(offsets, targets, marks, queue, low, high)
        size = sizes[depth] = i64(high - low)
        cost = then(cost, then(lanes_marked(size), lanes_push(size, edges)))
        low, high, depth = high, end, depth + 1
    return depth, cost


def tighten(
    layout: Layout, bounds: Bounds, out: Array, back: Array, floor: int, by_pairs: bool
) -> Costed[Bounds]:
    components, after = len(layout.offsets) - 1, Bounds(*map(np.empty_like, bounds))
    if components > 1:
        one_way, out = back is out, out.take(layout.vertices)
        back = out if one_way else back.take(layout.vertices)
    offsets, out, back = _read_only(layout.offsets, out, back)
    kernels.tighten(offsets, out, back, _read_only(*bounds), after[:], floor, by_pairs)
    return Costed(after, Cost(*bounds_tightened(len(out), components)))


def pick(layout: Layout, bounds: Bounds, floor: int) -> Costed[Picks]:
    components = len(layout.offsets) - 1
    places = np.empty((2, components), np.int64)
    offsets, degrees = _read_only(layout.offsets, layout.degrees)
    count, stake = kernels.pick(offsets, degrees, _read_only(*bounds), floor, places)
    charge = sources_picked(len(layout.vertices), components)
    return Costed(Picks(places[0, :count], places[1, :count], stake), Cost(*charge))


def _read_only(*arrays: Array) -> tuple[Array, ...]:
    """In one form, so that each kernel compiles once."""
    return tuple(map(read_only, arrays))
