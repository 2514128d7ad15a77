"""The steps of `questions.bounds`, fused. They take and give the same values, at the same cost."""

from typing import NamedTuple

import numpy as np

from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, centrality
from funcbfs.kernels import bounds as kernels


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


def tighten(
    layout: Layout, bounds: Bounds, out: Array, back: Array, floor: int, by_pairs: bool
) -> Costed[Bounds]:
    components, after = len(layout.offsets) - 1, Bounds(*map(np.empty_like, bounds))
    if components > 1:
        one_way, out = back is out, out.take(layout.vertices)
        back = out if one_way else back.take(layout.vertices)
    offsets, out, back = _read_only(layout.offsets, out, back)
    kernels.tighten(offsets, out, back, _read_only(*bounds), after[:], floor, by_pairs)
    return Costed(after, Cost(*centrality.bounds_tightened(len(out), components)))


def pick(layout: Layout, bounds: Bounds, floor: int) -> Costed[Picks]:
    components = len(layout.offsets) - 1
    places = np.empty((2, components), np.int64)
    offsets, degrees = _read_only(layout.offsets, layout.degrees)
    count, stake = kernels.pick(offsets, degrees, _read_only(*bounds), floor, places)
    charge = centrality.sources_picked(len(layout.vertices), components)
    return Costed(Picks(places[0, :count], places[1, :count], stake), Cost(*charge))


def _read_only(*arrays: Array) -> tuple[Array, ...]:
    """In one form, so that each kernel compiles once."""
    return tuple(map(read_only, arrays))
