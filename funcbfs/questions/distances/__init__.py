"""The distance from each of many sources to each of many targets."""

from typing import NamedTuple

import numpy as np

from funcbfs.checks import Array, frozen, machine_memory
from funcbfs.cost import Costed, each
from funcbfs.errors import TooLargeError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of
from funcbfs.graph.graph import as_graph_in_order
from funcbfs.questions.distances.fast.answers import Matrix, Sums
from funcbfs.questions.distances.fast.batches import from_the_targets, search_each
from funcbfs.run.fold import depth_limit


def distances(
    graph: GraphLike,
    sources: object = None,
    targets: object = None,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> Costed[Array]:
    """Find the distance from each of many sources to each of many targets.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    sources
        The labels to search from, which may repeat. None means every vertex.
    targets
        The labels to measure to, which may repeat. None means every vertex.
    max_depth
        Greater distances count as unreached. None means no limit.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[ndarray]
        An int32 row for each source and a column for each target, with -1 where unreached. The work
        is at most about that of a search from each source, or from each target if those are half as
        many. The span is that of a few.

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> distances(path(4), [0, 2]).value.tolist()
    [[0, 1, 2, 3], [2, 1, 0, 1]]
    """
    convert = as_graph_in_order if sources is None or targets is None else as_graph
    graph, last_depth = convert(graph, n_jobs), depth_limit(max_depth)
    rows, columns = (
        None if side is None else indices_of(graph, side) for side in (sources, targets)
    )
    height, width = (graph.num_vertices if side is None else len(side) for side in (rows, columns))
    needed, memory = 4 * height * width, machine_memory()
    if memory is not None and needed > memory:
        raise TooLargeError(
            f"{height:,} by {width:,} distances need {needed / 1e9:,.1f} GB of the "
            f"{memory / 1e9:,.1f} that there are; pass fewer sources or targets, or use "
            "distance_stats, which builds no matrix"
        )
    if turned := from_the_targets(height, width):
        graph, rows, columns, width = graph.reverse(), columns, rows, height
    rows = indices_of(graph, None) if rows is None else rows
    table = search_each(graph, rows, Matrix(width, columns), last_depth, n_jobs)
    if turned:
        table = Costed(table.value.T.copy(), table.cost + each(table.value.size))
    return table.map(frozen)


def indices_of(graph: Graph, vertices: object) -> Array:
    if vertices is None:
        return np.arange(graph.num_vertices, dtype=np.int32)
    return labels_of(graph).listed(vertices)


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
    """Sum up each source's distances, without making their matrix.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    sources
        The labels to search from, which may repeat. None means every vertex.
    max_depth
        Greater distances count as unreached. None means no limit.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[DistanceStats]
        Four arrays with an item for each source. `reached` counts vertices, itself included.
        `total` sums their distances, `harmonic` sums the reciprocals, and `farthest` is the
        largest. The work and span are as in `distances`.

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> stats = distance_stats(path(3)).value
    >>> ((stats.reached - 1) / stats.total).round(2).tolist()  # closeness
    [0.67, 1.0, 0.67]
    """
    convert = as_graph_in_order if sources is None else as_graph
    graph, last_depth = convert(graph, n_jobs), depth_limit(max_depth)
    table = search_each(graph, indices_of(graph, sources), Sums(), last_depth, n_jobs)
    reached, total, harmonic, farthest = table.value.T
    columns = (
        reached.copy(),
        total.copy(),
        harmonic.copy().view(np.float64),
        farthest.astype(np.int32),
    )
    return Costed(DistanceStats(*map(frozen, columns)), table.cost)
