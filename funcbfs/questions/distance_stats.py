"""Sums of each source's distances, without a matrix.

All four follow from how many vertices a search finds at each depth. So the searches run as in
`distances`, and only each lane's count is kept of a level.
"""

import functools
from typing import NamedTuple

import numpy as np

from funcbfs import seq
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed, do
from funcbfs.engine.answers import Sums
from funcbfs.engine.batches import search_each
from funcbfs.graph import Graph, GraphLike, as_graph
from funcbfs.questions.distances import indices_of
from funcbfs.questions.lanes import Level
from funcbfs.questions.many_sources import from_each
from funcbfs.run.fold import depth_limit
from funcbfs.run.phases import Program

Figures = tuple[int, int, float, int]  # reached, total, harmonic and farthest


def as_sums(graph: Graph, sources: list[int], last_depth: int) -> Costed[list[Figures]]:
    """The definition, by index."""
    return from_each(graph, sources, _sums, last_depth)


@do
def _sums(levels: list[Level]) -> Program:
    """For each lane. Fractions add up in order of depth, so they round alike everywhere."""
    sums = yield seq.tabulate(lambda _: (0, 0, 0.0, 0), len(levels[0].sizes))
    for depth, level in enumerate(levels):
        sums = yield seq.map(functools.partial(_with_level, depth), sums, level.sizes)
    return sums


def _with_level(depth: int, sums: Figures, size: int) -> Figures:
    reached, total, harmonic, farthest = sums
    harmonic += size / depth if depth else 0
    return reached + size, total + size * depth, harmonic, depth if size else farthest


class DistanceStats(NamedTuple):
    """Read-only arrays, with an item for each source."""

    reached: Array  # vertices, the source itself included
    total: Array  # of their distances
    harmonic: Array  # of the reciprocals of those
    farthest: Array  # the largest distance

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DistanceStats) and all(map(np.array_equal, self, other))

    def __ne__(self, other: object) -> bool:
        return not self == other


def distance_stats(
    graph: GraphLike,
    sources: object = None,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> Costed[DistanceStats]:
    """`reached`, `total`, `harmonic` and `farthest` for each of `sources`, or for every vertex.

    >>> from funcbfs.generators import path
    >>> stats = distance_stats(path(3)).value
    >>> ((stats.reached - 1) / stats.total).round(2).tolist()  # closeness
    [0.67, 1.0, 0.67]
    """
    graph, last_depth = as_graph(graph, n_jobs), depth_limit(max_depth)
    table = search_each(graph, indices_of(graph, sources), Sums(), last_depth, n_jobs)
    reached, total, harmonic, farthest = table.value.T
    columns = (
        reached.copy(),
        total.copy(),
        harmonic.copy().view(np.float64),
        farthest.astype(np.int32),
    )
    return Costed(DistanceStats(*map(frozen, columns)), table.cost)
