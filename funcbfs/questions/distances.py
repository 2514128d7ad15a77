"""Distances from many sources, by searches that run together in the bits of a few words.

From Then et al., "The More the Merrier: Efficient Multi-Source Graph Traversal" (VLDB 2014). Lane k
is the search from source k, and each vertex holds a set of lanes. One OR along an edge moves every
search that crosses it on that level. In a small world most do so on the same few levels.
"""

import operator

import numpy as np

from funcbfs import seq
from funcbfs.array.values import read_only
from funcbfs.checks import Array, frozen, machine_memory
from funcbfs.cost import Cost, Costed, do, each
from funcbfs.engine.batches import Searched, search_each
from funcbfs.engine.lanes import Records
from funcbfs.errors import TooLargeError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of
from funcbfs.run.fold import depth_limit
from funcbfs.run.phases import Program


@do
def together(graph: Graph, sources: list[int]) -> Program:
    """The definition: by depth, the lanes that reach each vertex there, as an integer's bits."""
    blank = yield seq.full(graph.num_vertices, 0, object)
    seen = yield seq.inject(blank, sources, [1 << lane for lane in range(len(sources))], "add")
    levels = [seen]
    while any(levels[-1]):
        heard = yield seq.map(lambda row: _union(levels[-1], row), graph.incoming)
        levels.append((yield seq.map(lambda new, old: new & ~old, heard, seen)))
        seen = yield seq.map(operator.or_, seen, levels[-1])
    return levels[:-1]


def _union(lanes: Array, row: list[int]) -> Costed[int]:
    return seq.get(lanes, row).bind(lambda theirs: seq.reduce(lambda a, b: a | b, theirs, 0))


def distances(
    graph: GraphLike,
    sources: object = None,
    targets: object = None,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> Costed[Array]:
    """An int32 matrix with a row for each source and a column for each target; -1 if unreached.

    Both are labels, and None means every vertex. For sums of rows, use `distance_stats`.

    >>> from funcbfs.generators import path
    >>> distances(path(4), [0, 2]).value.tolist()
    [[0, 1, 2, 3], [2, 1, 0, 1]]
    """
    graph, last_depth = as_graph(graph, n_jobs), depth_limit(max_depth)
    rows, columns = indices_of(graph, sources), indices_of(graph, targets)
    needed, memory = 4 * len(rows) * len(columns), machine_memory()
    if memory is not None and needed > memory:
        raise TooLargeError(
            f"{len(rows):,} by {len(columns):,} distances need {needed / 1e9:,.1f} GB of the "
            f"{memory / 1e9:,.1f} that there are; pass fewer sources or targets, or use "
            "distance_stats, which builds no matrix"
        )
    return search_each(graph, rows, _Matrix(graph.num_vertices, columns), last_depth, n_jobs).map(
        frozen
    )


def indices_of(graph: Graph, vertices: object) -> Array:
    if vertices is None:
        return np.arange(graph.num_vertices, dtype=np.int32)
    return labels_of(graph).listed(vertices)


class _Matrix:
    """A `Recorder` of the depths of the `targets`."""

    def __init__(self, vertices: int, targets: Array) -> None:
        self._targets, places = targets, np.arange(len(targets), dtype=np.int32)
        self._column = np.full(vertices, -1, np.int32)
        self._column[targets] = places
        self._repeats = np.flatnonzero(self._column[targets] != places)

    def table(self, rows: int) -> Array:
        return np.empty((rows, len(self._targets)), np.int32)

    def blank(self, rows: Array) -> Cost:
        rows.fill(-1)
        return each(rows.size)

    def records(self, rows: Array) -> Records:
        return Records(depths=rows, columns=read_only(self._column))

    def finish(self, rows: Array) -> Cost:
        rows[:, self._repeats] = rows[:, self._column[self._targets[self._repeats]]]
        return each(len(rows) * len(self._repeats))

    def single(self, row: Array, result: Searched) -> Cost:
        result.depths.take(self._targets, out=row, mode="clip")
        return each(len(result.depths)) + each(len(row))
