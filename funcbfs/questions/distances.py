"""The distance from each of many sources to each of many targets."""

import collections
import functools

import numpy as np

from funcbfs import seq
from funcbfs.checks import Array, frozen, machine_memory
from funcbfs.cost import Costed, do
from funcbfs.engine.answers import Matrix
from funcbfs.engine.batches import search_each
from funcbfs.errors import TooLargeError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of
from funcbfs.questions.lanes import Level
from funcbfs.questions.many_sources import from_each
from funcbfs.run.fold import depth_limit
from funcbfs.run.phases import Program


def as_rows(graph: Graph, sources: list[int], targets: list[int], last_depth: int) -> Costed[Array]:
    """The definition, by index."""
    columns = collections.defaultdict(list)
    for column, target in enumerate(targets):
        columns[target].append(column)
    rows = from_each(graph, sources, functools.partial(_rows, columns, len(targets)), last_depth)
    return rows.map(lambda rows: np.array(rows, np.int32).reshape(len(sources), len(targets)))


@do
def _rows(columns: dict[int, list[int]], width: int, levels: list[Level]) -> Program:
    """A row for each lane. Where a lane finds a target, that level's depth goes in its cell."""
    count = len(levels[0].sizes)

    def cells_of(visit: tuple[int, int, int]) -> list[tuple[int, int]]:
        vertex, lanes, depth = visit
        finders = [lane for lane in range(count) if lanes >> lane & 1]
        return [(lane * width + column, depth) for lane in finders for column in columns[vertex]]

    blank = yield seq.full(count * width, -1)
    visits = yield seq.flatten(
        [(*pair, depth) for pair in level.found.tolist()] for depth, level in enumerate(levels)
    )
    cells = yield seq.map(cells_of, visits).bind(seq.flatten)
    return np.reshape((yield seq.inject(blank, cells)), (count, width))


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
    rows, wanted = indices_of(graph, sources), Matrix(graph.num_vertices, None)
    if targets is not None:
        wanted = Matrix(len(listed := indices_of(graph, targets)), listed)
    needed, memory = 4 * len(rows) * wanted.columns, machine_memory()
    if memory is not None and needed > memory:
        raise TooLargeError(
            f"{len(rows):,} by {wanted.columns:,} distances need {needed / 1e9:,.1f} GB of the "
            f"{memory / 1e9:,.1f} that there are; pass fewer sources or targets, or use "
            "distance_stats, which builds no matrix"
        )
    return search_each(graph, rows, wanted, last_depth, n_jobs).map(frozen)


def indices_of(graph: Graph, vertices: object) -> Array:
    if vertices is None:
        return np.arange(graph.num_vertices, dtype=np.int32)
    return labels_of(graph).listed(vertices)
