"""The passes over one level of a batch of betweenness, on the way out and on the way back.

The way out lists the arcs that lie on shortest paths, without a branch. All arithmetic then runs
down that list, and so meets neither the other arcs nor the ends of rows.
"""

from typing import Any, NamedTuple

from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, ZERO, i64, u32, u64
from funcbfs.jit.machine import prefetch, smaller
from funcbfs.questions.betweenness.kernels.counts import (
    WIDTH,
    across,
    inverse,
    load,
    one,
    pick,
    plus,
    store,
    times,
    zero,
)

# A listed arc is one word: its tail or the visit to that, above its place in the graph's rows.
ARC_BITS = 33
SHIFT, ARC = u64(ARC_BITS), u64(2**ARC_BITS - 1)
_GULP = u64(4)  # arcs of each row that are read whether it has them or not, to save a branch
_AHEAD, _FAR_AHEAD = u64(8), u64(24)


class Levels(NamedTuple):
    """What the way out keeps. A visit is a vertex on a level, with the lanes that found it."""

    seen: Array  # by vertex, the lanes of all its visits; blank between batches
    fresh: Array  # by vertex, the lanes of its visit on the next level; blank between levels
    visits: Array
    visit_lanes: Array
    arcs: Array
    heads: Array
    arc_lanes: Array
    starts: Array  # of each level, among the visits and among the arcs


class Scores(NamedTuple):
    """Sums by vertex or by arc, and a list of those that are not zero."""

    sums: Array
    listed: Array


@helper
def seed(kept: Levels, cells: Array, sources: Array) -> Any:
    end = ZERO
    for lane in range(len(sources)):
        source = u32(sources[lane])
        kept.visits[end] = source
        end += u64(kept.fresh[source] == 0)
        kept.fresh[source] |= 1 << lane
        store(cells, source, one(cells))
    return end


@helper
def settle(kept: Levels, cells: Array, low: Any, high: Any) -> float:
    """Mark a level as seen. Returns the most paths that end in one visit."""
    most = 0.0
    for visit in range(low, high):
        vertex = u32(kept.visits[visit])
        lanes = kept.fresh[vertex]
        kept.visit_lanes[visit], kept.fresh[vertex] = lanes, 0
        kept.seen[vertex] |= lanes
        most = max(most, across(pick(lanes, load(cells, vertex), zero(cells))))
    return most


@helper
def list_arcs(graph: Any, kept: Levels, low: Any, high: Any, last: Any) -> tuple[int, Any]:
    """List the arcs along which some lane finds a vertex. Returns the edges read, and the end."""
    (offsets, targets), seen, arcs, edges = graph, kept.seen, kept.arcs, 0
    for visit in range(low, high):
        prefetch(targets, offsets[u32(kept.visits[smaller(visit + _AHEAD, high - ONE)])])
        vertex, lanes = u64(u32(kept.visits[visit])), kept.visit_lanes[visit]
        start, stop = u64(offsets[vertex]), u64(offsets[vertex + ONE])
        edges, tail = edges + i64(stop - start), u64(visit) << SHIFT
        if start < stop:
            for step in range(_GULP):
                arc = start + u64(step)
                new = lanes & ~seen[u32(targets[smaller(arc, stop - ONE)])]
                arcs[last] = tail | arc
                last += u64((new != 0) & (arc < stop))
            for arc in range(start + _GULP, stop):
                arcs[last] = tail | u64(arc)
                last += u64(lanes & ~seen[u32(targets[arc])] != 0)
    return edges, last


@helper
def count_paths(graph: Any, kept: Levels, cells: Array, first: Any, last: Any, end: Any) -> Any:
    """Send counts along the listed arcs, and queue their heads. Returns the end of the visits.

    A cell's other lanes hold what an earlier batch left, so nothing is read without a `pick`.
    """
    (offsets, targets), nothing = graph, zero(cells)
    for at in range(first, last):
        _fetch(cells, targets[kept.arcs[smaller(at + _FAR_AHEAD, last - ONE)] & ARC])
        visit, head = kept.arcs[at] >> SHIFT, u32(targets[kept.arcs[at] & ARC])
        seen, fresh = kept.seen[head], kept.fresh[head]
        new = kept.visit_lanes[visit] & ~seen
        kept.heads[at], kept.arc_lanes[at], kept.fresh[head] = head, new, fresh | new
        kept.visits[end] = head
        end += u64(fresh == 0)
        prefetch(offsets, head)
        sent = pick(new, load(cells, u32(kept.visits[visit])), nothing)
        store(cells, head, plus(pick(seen | fresh, load(cells, head), nothing), sent))
    return end


@helper
def collect_shares(
    kept: Levels, numbers: Any, depth: int, scores: Scores, scored: Any, by_arc: bool
) -> Any:
    """Add up what each visit of a level is `owed` by those below. Returns the scores now listed."""
    (cells, owed), low = numbers, u64(kept.starts[depth, 0])
    due, previous = zero(cells), ZERO  # a visit's arcs come together, so its sum stays at hand
    for at in range(u64(kept.starts[depth, 1]), u64(kept.starts[depth + 1, 1])):
        visit, arc = kept.arcs[at] >> SHIFT, kept.arcs[at] & ARC
        share = pick(kept.arc_lanes[at], load(cells, u32(kept.heads[at])), zero(cells))
        due, previous = plus(pick(-i64(visit == previous), due, zero(cells)), share), visit
        store(owed, visit - low, due)
        if by_arc:
            paths = load(cells, u32(kept.visits[visit]))
            scored = add_gain(scores, scored, arc, across(times(paths, share)))
    return scored


@helper
def write_shares(
    kept: Levels, numbers: Any, depth: int, scores: Scores, scored: Any, by_vertex: bool
) -> Any:
    """Turn a level's counts into shares, and blank `owed`. Returns the scores now listed."""
    (cells, owed), low = numbers, u64(kept.starts[depth, 0])
    high = u64(kept.starts[depth + 1, 0])
    for visit in range(low, high):
        above = u32(kept.visits[u64(visit) - smaller(high - low, low)])  # wanted on the next step
        _fetch(cells, above)
        prefetch(scores.sums, above)
        vertex, lanes = u32(kept.visits[visit]), kept.visit_lanes[visit]
        held, due = load(cells, vertex), load(owed, u64(visit) - low)
        paths = pick(lanes, held, one(cells))
        store(cells, vertex, pick(lanes, plus(inverse(paths), due), held))
        store(owed, u64(visit) - low, zero(cells))
        if by_vertex:
            scored = add_gain(scores, scored, vertex, across(times(paths, due)))
    return scored


@helper
def _fetch(cells: Array, vertex: Any) -> None:
    prefetch(cells, i64(vertex) * WIDTH)


@helper
def add_gain(scores: Scores, scored: Any, key: Any, gain: float) -> Any:
    held = scores.sums[key]
    scores.sums[key], scores.listed[scored] = held + gain, key
    return scored + u64((held == 0) & (gain != 0))
