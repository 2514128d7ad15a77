"""Betweenness, after Brandes, "A Faster Algorithm for Betweenness Centrality" (2001).

The way out counts the shortest paths to each vertex, and keeps the version of the counts that each
level left. The way back needs no stack, depths or lists of parents: an arc lies on a shortest path
if its head had no count yet in the version of its tail's level.

Vertices are indices here. Counts are Python's integers, which cannot overflow.
"""

from __future__ import annotations

from collections.abc import Sequence

from funcbfs import seq
from funcbfs.array import PArray
from funcbfs.cost import do
from funcbfs.graph import Graph
from funcbfs.run.phases import Program


@do
def arcs_onward(graph: Graph, level: Sequence[int], paths: PArray[int]) -> Program:
    """The (head, tail) pairs that lead from `level` to a vertex without a count in `paths`."""
    rows = yield seq.get(graph.adjacency, level)
    arcs = yield seq.tag(rows, level).bind(seq.flatten)
    return (yield seq.filter((yield seq.get(paths, arcs.first)) == 0, arcs))


@do
def shares_from(graph: Graph, source: int, last_depth: int) -> Program:
    """(tail, head, share) for each arc: how much of the shortest paths from `source` it carries."""
    paths = yield seq.full(graph.num_vertices, 0, object).bind(
        lambda zeros: seq.update(zeros, source, 1)
    )
    level, kept = [source], list[tuple[list[int], PArray[int]]]()
    while len(level) and len(kept) < last_depth:
        kept.append((level, paths))
        arcs = yield arcs_onward(graph, level, paths)
        paths = yield seq.inject(paths, arcs.first, (yield seq.get(paths, arcs.second)), "add")
        level = yield seq.unique(arcs.first)

    beyond, shares = (yield seq.full(graph.num_vertices, 0.0)), []
    for level, version in reversed(kept):
        arcs = yield arcs_onward(graph, level, version)
        heads, tails = arcs.first, arcs.second
        fractions = (yield seq.get(paths, tails)) / (yield seq.get(paths, heads))
        carried = fractions * (1 + (yield seq.get(beyond, heads)))
        beyond = yield seq.inject(beyond, tails, carried, "add")
        shares.append(zip(tails.tolist(), heads.tolist(), carried.tolist(), strict=True))
    return (yield seq.flatten(shares))


@do
def betweenness(graph: Graph, sources: Sequence[int], last_depth: int) -> Program:
    """A score for each vertex. What goes through one is what leaves it, unless it is the source."""

    @do
    def through(source: int) -> Program:
        shares = yield shares_from(graph, source, last_depth)
        return [(tail, share) for tail, _, share in shares if tail != source]

    gains = yield seq.map(through, sources).bind(seq.flatten)
    scores = yield seq.inject([0.0] * graph.num_vertices, gains, combine="add")
    return (yield seq.map(lambda score: score if graph.directed else score / 2, scores))


@do
def edge_betweenness(graph: Graph, sources: Sequence[int], last_depth: int) -> Program:
    """A score for each row of `graph.edges()`."""
    place = {(tail, head): at for at, (tail, head) in enumerate(graph.edges().tolist())}
    shares = yield seq.map(lambda one: shares_from(graph, one, last_depth), sources).bind(
        seq.flatten
    )
    gains = [(place.get((u, v), place.get((v, u))), share) for u, v, share in shares]
    scores = yield seq.inject([0.0] * len(place), gains, combine="add")
    return (yield seq.map(lambda score: score if graph.directed else score / 2, scores))
