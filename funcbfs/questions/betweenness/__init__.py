"""Betweenness: how many shortest paths go through each vertex, or along each edge."""

import numpy as np

from funcbfs import parallel, progress
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed, each
from funcbfs.graph import Graph, GraphLike, topology_of
from funcbfs.graph.graph import as_graph_in_order
from funcbfs.questions.betweenness.fast import tasks as engine
from funcbfs.questions.betweenness.schedule.batches import lanes_for
from funcbfs.questions.distances import indices_of
from funcbfs.questions.distances.fast.nearby import nearby_order
from funcbfs.run.fold import depth_limit


def _scores(
    given: GraphLike, labels: object, max_depth: int | None, n_jobs: int | None, by_arc: bool
) -> Costed[Array]:
    last_depth = depth_limit(max_depth)
    graph = as_graph_in_order(given, parallel.checked(n_jobs), by_arc)
    sources, topology = indices_of(graph, labels), topology_of(graph)
    with progress.shown():
        lanes = lanes_for(Graph(topology), sources, last_depth, fused=True)
        width, cost = lanes.value, lanes.cost
        if width > 1:

            def checkpoint(done: int) -> None:
                progress.report("grouping", done, len(sources))

            order = nearby_order(topology, np.array(sources), width, last_depth, checkpoint)
            sources, cost = sources[order.value], cost + order.cost
        sums = engine.sum_dependencies(graph, sources, width, last_depth, by_arc, n_jobs)
    scores = sums.value
    if not graph.directed:
        scores = (engine.by_edge(topology, scores) if by_arc else scores) / 2
    return Costed(frozen(scores), cost + sums.cost + each(len(scores)))


def betweenness(
    graph: GraphLike,
    sources: object = None,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> Costed[Array]:
    """Count the shortest paths between other vertices that go through each vertex.

    Where a pair has several shortest paths, each counts as its fraction of them. Scores are halved
    if the graph is undirected, and are not normalised.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    sources
        Only paths from these labels count. None means every vertex.
    max_depth
        Only paths of at most this many edges count.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[ndarray]
        A float for each index. For k sources and d levels, the work is O(k (n + m)) and the
        searches have span O(d log n).

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> betweenness(path(4)).value.tolist()
    [0.0, 2.0, 2.0, 0.0]
    """
    return _scores(graph, sources, max_depth, n_jobs, by_arc=False)


def edge_betweenness(
    graph: GraphLike,
    sources: object = None,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
) -> Costed[Array]:
    """Count the shortest paths along each edge, as `betweenness` counts them.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    sources
        Only paths from these labels count. None means every vertex.
    max_depth
        Only paths of at most this many edges count.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[ndarray]
        A float for each row of `graph.edges()`, with the work and span of `betweenness`.

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> edge_betweenness(path(4)).value.tolist()
    [3.0, 4.0, 3.0]
    """
    return _scores(graph, sources, max_depth, n_jobs, by_arc=True)
