"""The schedule of what some sources add to betweenness.

From Brandes, "A Faster Algorithm for Betweenness Centrality" (2001). The way out counts the
shortest paths to each vertex. The way back gives each vertex its *share*: how much it passes back
for each path that reaches it. That is 1 / paths for itself, plus the shares of the vertices that
it leads on to. Its paths times those shares are the shortest paths that go through it.

No step overwrites a level. So the way back needs no stack, no depths and no lists of parents: it is
a walk through the levels that the search kept.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from funcbfs import seq
from funcbfs.array import PArray
from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.cost import Costed, do, each
from funcbfs.graph import Graph
from funcbfs.questions.betweenness.fast import tasks as engine
from funcbfs.questions.betweenness.kernels import counts, wide
from funcbfs.questions.distances.schedule.lanes import mark, nothing_seen
from funcbfs.run.phases import Program

ByLane = dict[int, complex]
"""A `wide` number for each of some lanes. Lane k is the search from source k."""


class Arc(NamedTuple):
    tail: int
    head: int
    paths: ByLane  # to the tail, in the lanes whose shortest paths go on along this arc


class PathLevel(NamedTuple):
    found: seq.Pairs  # each vertex, and the paths to it
    arcs: list[Arc]  # to the next level


@do
def dependencies(graph: Graph, sources: list[int], last_depth: int, by_arc: bool) -> Program:
    """Pairs of a vertex and a gain to its score. An arc's key is tail * n + head."""
    levels = yield way_out(graph, sources, last_depth)
    if levels is None:
        alone = yield seq.map(lambda one: dependencies(graph, [one], last_depth, by_arc), sources)
        return (yield seq.flatten(alone)).tolist()
    return (yield way_back(graph, levels, by_arc))


@do
def way_out(graph: Graph, sources: list[int], last_depth: int) -> Program:
    """The levels. Several lanes give up, with None, at more paths than a plain float can count."""
    seen, levels = nothing_seen(graph), list[PathLevel]()
    first = objects([{lane: wide.ONE} for lane in range(len(sources))])
    found = yield seq.reduce_by_key(_plus, seq.Pairs(sources, first), {})
    while len(found):
        seen = yield mark(seen, seq.Pairs(found.first, objects([*map(_bits, found.second)])))
        most = yield seq.map(_across, found.second).bind(functools.partial(seq.reduce, np.maximum))
        if most > engine.MOST_PATHS and len(sources) > 1:
            return None
        if len(levels) == last_depth:
            return [*levels, PathLevel(found, [])]
        arcs = yield _arcs_onward(graph, seen, found)
        levels.append(PathLevel(found, arcs))
        sent = seq.Pairs([arc.head for arc in arcs], objects([arc.paths for arc in arcs]))
        found = yield seq.reduce_by_key(_plus, sent, {})
    return levels


@do
def _arcs_onward(graph: Graph, seen: PArray[int], found: seq.Pairs) -> Program:
    """The arcs from a level to a vertex that one of the tail's lanes has not seen."""

    def onward(head: int, visit: int, old: int) -> Arc:
        tail, paths = found[visit]
        return Arc(tail, head, {lane: paths[lane] for lane in paths if not old >> lane & 1})

    rows = yield seq.get(graph.adjacency, found.first)
    offers = yield seq.tag(rows, np.arange(len(found))).bind(seq.flatten)
    held = yield seq.get(seen, offers.first)
    arcs = yield seq.map(onward, offers.first, offers.second, held)
    leads_on = yield seq.map(lambda arc: bool(arc.paths), arcs)
    return (yield seq.filter(leads_on, arcs)).tolist()


@do
def way_back(graph: Graph, levels: list[PathLevel], by_arc: bool) -> Program:
    """The gains. It is not charged for its blank array."""
    shares: PArray[Any] = PArray.full(graph.num_vertices, None, object)
    gains = []
    for depth, level in reversed(list(enumerate(levels))):
        shares, gained = yield _step_back(shares, level, by_arc, at_sources=depth == 0)
        gains.append(gained)
    return (yield seq.flatten(gains)).tolist()


@do
def _step_back(shares: PArray[ByLane], level: PathLevel, by_arc: bool, at_sources: bool) -> Program:
    """From the shares of the level below, those of this one, and its gains."""

    def share(vertex: int, paths: ByLane) -> ByLane:
        return _plus({lane: wide.inverse(paths[lane]) for lane in paths}, owed.get(vertex, {}))

    def through_vertex(vertex: int, paths: ByLane) -> tuple[int, float]:
        return vertex, _across(_times(paths, owed.get(vertex, {})))

    def through_arc(arc: Arc, part: ByLane) -> tuple[int, float]:
        return arc.tail * len(shares) + arc.head, _across(_times(arc.paths, part))

    found, arcs = level.found, objects(level.arcs)
    below = yield seq.get(shares, [arc.head for arc in arcs])
    parts = yield seq.map(lambda arc, at: {lane: at[lane] for lane in arc.paths}, arcs, below)
    by_tail = yield seq.reduce_by_key(_plus, seq.Pairs([arc.tail for arc in arcs], parts), {})
    owed = dict(by_tail.tolist())
    own = yield seq.map(share, found.first, found.second)
    # No old version is read again, so none is charged for, as in `mark`.
    shares = yield Costed(shares.inject(found.first, own), each(len(found)))
    if by_arc:
        return shares, (yield seq.map(through_arc, arcs, parts)).tolist()
    if at_sources:
        return shares, []
    return shares, (yield seq.map(through_vertex, found.first, found.second)).tolist()


def _plus(left: ByLane, right: ByLane) -> ByLane:
    return left | {lane: wide.plus(left.get(lane, 0j), right[lane]) for lane in right}


def _times(left: ByLane, right: ByLane) -> ByLane:
    return {lane: wide.times(left[lane], right[lane]) for lane in right}


def _bits(numbers: ByLane) -> int:
    return sum(1 << lane for lane in numbers)


def _across(numbers: ByLane) -> float:
    floats: Array = np.zeros(counts.WIDTH)
    floats[list(numbers)] = [*map(wide.as_float, numbers.values())]
    return float(counts.across(floats))
