"""Sums of each source's distances, without a matrix.

All four follow from how many vertices a search finds at each depth. So the searches run together as
in `distances`, and only each lane's count is kept of a level.
"""

from typing import NamedTuple

import numpy as np

from funcbfs.checks import Array, frozen
from funcbfs.cost import FREE, Cost, Costed, each
from funcbfs.engine.batches import Searched, search_each
from funcbfs.engine.lanes import Records
from funcbfs.graph import GraphLike, as_graph
from funcbfs.questions.distances import indices_of
from funcbfs.run.fold import depth_limit


def of_level_sizes(sizes: tuple[int, ...] | Array) -> tuple[int, int, float, int]:
    """The definition, for one source. Fractions add up by depth, so they round alike everywhere."""
    counts, depths = np.array(sizes, np.int64), np.arange(len(sizes))
    harmonic = np.append(0, counts[1:] / depths[1:]).cumsum()[-1]
    return int(counts.sum()), int(counts @ depths), float(harmonic), len(sizes) - 1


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
    table = search_each(graph, indices_of(graph, sources), _Sums(), last_depth, n_jobs)
    reached, total, harmonic, farthest = table.value.T
    columns = (
        reached.copy(),
        total.copy(),
        harmonic.copy().view(np.float64),
        farthest.astype(np.int32),
    )
    return Costed(DistanceStats(*map(frozen, columns)), table.cost)


class _Sums:
    """A `Recorder` of the four figures. The bits of `harmonic` stand among the integers."""

    def table(self, rows: int) -> Array:
        return np.empty((rows, 4), np.int64)

    def blank(self, rows: Array) -> Cost:
        rows[...] = 0
        return each(4 * len(rows))

    def records(self, rows: Array) -> Records:
        return Records(sums=rows)

    def finish(self, rows: Array) -> Cost:
        return FREE

    def single(self, row: Array, result: Searched) -> Cost:
        row[0], row[1], row.view(np.float64)[2], row[3] = of_level_sizes(result.level_sizes)
        return Cost(4 * len(result.level_sizes), len(result.level_sizes))
