"""Betweenness: how many shortest paths go through each vertex, or along each edge."""

import numpy as np

from funcbfs import parallel, progress
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed, each
from funcbfs.graph import Graph, GraphLike, as_graph, topology_of
from funcbfs.questions.betweenness.fast import tasks as engine
from funcbfs.questions.betweenness.schedule.batches import lanes_for
from funcbfs.questions.distances import indices_of
from funcbfs.questions.distances.fast.nearby import nearby_order
from funcbfs.run.fold import depth_limit


def _scores(
    given: GraphLike, labels: object, max_depth: int | None, n_jobs: int | None, by_arc: bool
) -> Costed[Array]:
    graph, last_depth = as_graph(given, parallel.checked(n_jobs)), depth_limit(max_depth)
    sources, topology = indices_of(graph, labels), topology_of(graph)
    with progress.shown():
        lanes = lanes_for(Graph(topology), sources, last_depth, fused=True)
        width, cost = lanes.value, lanes.cost
        if width > 1:

            def pulse(done: int) -> None:
                progress.report("grouping", done, len(sources))

            order = nearby_order(topology, np.array(sources), width, last_depth, pulse)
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
    """For each vertex, the shortest paths between other vertices that go through it.

    Where a pair has several shortest paths, each counts as its fraction of them. Only paths from
    `sources`, and of at most `max_depth` edges, count. Scores are halved if the graph is
    undirected, and are not normalised.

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
    """For each row of `graph.edges()`, the shortest paths along it, counted as in `betweenness`.

    >>> from funcbfs.generators import path
    >>> edge_betweenness(path(4)).value.tolist()
    [3.0, 4.0, 3.0]
    """
    return _scores(graph, sources, max_depth, n_jobs, by_arc=True)
