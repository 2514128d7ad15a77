"""The steps of `schedule.one_round` and `schedule.forest`, fused, with equal values and costs."""

from typing import NamedTuple

import numpy as np

from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, each
from funcbfs.graph import Graph, topology_of
from funcbfs.questions.distances.charges import MARKING
from funcbfs.questions.distances.fast.queue import new_queue, search
from funcbfs.questions.distances.kernels.queue import Allowance
from funcbfs.questions.eccentricity import kernels
from funcbfs.questions.eccentricity.charges import bounds_tightened, forest_swept, sources_picked
from funcbfs.questions.eccentricity.schedule.forest import Forest


class ByComponent(NamedTuple):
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
    open_pairs: int  # of an open vertex and any other of its core: what is still to be searched


class Reach(NamedTuple):
    """What a search found."""

    depths: Array  # by vertex
    level_sizes: Array

    @property
    def depth(self) -> int:
        return len(self.level_sizes) - 1


def top_down(graph: Graph, roots: Array) -> Costed[Reach]:
    n, rows = graph.num_vertices, topology_of(graph).out_rows
    run = search(rows, new_queue(n), roots, (n, *Allowance(len(rows.targets)), MARKING))
    depths, (order, ends, _) = np.full(n, -1, np.int32), run.value
    kernels.write_levels(order, ends, depths)
    return Costed(Reach(depths, np.diff(ends, prepend=0)), run.cost + each(n))


def tighten(
    layout: ByComponent, bounds: Bounds, out: Array, back: Array, floor: int, by_pairs: bool
) -> Costed[Bounds]:
    components, after = len(layout.offsets) - 1, Bounds(*map(np.empty_like, bounds))
    if components > 1:
        one_way, out = back is out, out.take(layout.vertices)
        back = out if one_way else back.take(layout.vertices)
    offsets, out, back = _read_only(layout.offsets, out, back)
    kernels.tighten(offsets, out, back, _read_only(*bounds), after[:], floor, by_pairs)
    return Costed(after, Cost(*bounds_tightened(len(out), components)))


def pick(layout: ByComponent, bounds: Bounds, floor: int) -> Costed[Picks]:
    components = len(layout.offsets) - 1
    places = np.empty((2, components), np.int64)
    offsets, degrees = _read_only(layout.offsets, layout.degrees)
    count, open_pairs = kernels.pick(offsets, degrees, _read_only(*bounds), floor, places)
    charge = sources_picked(len(layout.vertices), components)
    return Costed(Picks(places[0, :count], places[1, :count], open_pairs), Cost(*charge))


def sweep(forest: Forest) -> Costed[Array]:
    n, (order, ends, *links) = len(forest.order), forest
    farthest, lengths = np.empty(n, np.int32), np.zeros((n, 3), np.int32)
    kernels.sweep(_read_only(order, *links), int(ends[0]), lengths, farthest)
    return Costed(farthest, Cost(*forest_swept(n, np.diff(ends))))


def _read_only(*arrays: Array) -> tuple[Array, ...]:
    """In one form, so that each kernel compiles once."""
    return tuple(map(read_only, arrays))
