"""Distances from many sources: one search from each, all side by side.

Vertices are indices here. `schedule/` reaches the same values with less work, by letting searches
share their passes over the graph.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from funcbfs import seq
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph
from funcbfs.run.phases import Program


@do
def depths_from(graph: Graph, source: int, last_depth: int) -> Program:
    """Each vertex's distance from `source`, or -1."""
    depths = yield seq.full(graph.num_vertices, -1)
    frontier, depth = [source], 0
    while len(frontier) and depth <= last_depth:
        depths = yield seq.inject(depths, frontier, [depth] * len(frontier))
        heads = yield seq.get(graph.adjacency, frontier).bind(seq.flatten)
        held = yield seq.get(depths, heads)
        frontier, depth = (yield seq.filter(held == -1, heads).bind(seq.unique)), depth + 1
    return depths


def distances(
    graph: Graph, sources: Sequence[int], targets: Sequence[int], last_depth: int
) -> Costed[seq.Nested]:
    """A row for each source, with an item for each target."""

    def row(source: int) -> Costed[list[int]]:
        return depths_from(graph, source, last_depth).bind(lambda found: seq.get(found, targets))

    return seq.map(row, sources).map(seq.Nested)


def distance_stats(graph: Graph, sources: Sequence[int], last_depth: int) -> Costed[list[object]]:
    """For each source: how many it reaches, their total and harmonic distance, and the largest."""

    @do
    def figures(source: int) -> Program:
        depths = yield depths_from(graph, source, last_depth)
        others = yield seq.filter(lambda depth: depth > 0, depths)
        total = yield seq.reduce(np.add, others)
        reciprocals = yield seq.map(lambda depth: 1 / depth, others)
        harmonic = yield seq.reduce(np.add, reciprocals)
        return 1 + len(others), total, harmonic, (yield seq.reduce(max, depths))

    return seq.map(figures, sources).map(list)
