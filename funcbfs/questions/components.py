"""Connected components: search from each vertex that no earlier search has reached.

Roots are taken in ascending order, so each is the smallest index in its component, and all searches
share one array of labels, so the work is linear however many there are. Most graphs have one giant
component, which a hybrid search from the busiest vertex settles first without reading most edges.
"""

import numpy as np

from funcbfs import parallel, seq
from funcbfs.algorithms.hybrid import hybrid_bfs
from funcbfs.checks import Array, frozen
from funcbfs.cost import Cost, Costed, charges, do, each, twice
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, topology_of
from funcbfs.kernels.components import sweep
from funcbfs.run.phases import Program


@do
def root_by_root(graph: Graph) -> Program:
    """The definition. It follows arcs both ways."""
    labels = yield seq.full(graph.num_vertices, -1)
    for root in range(graph.num_vertices):
        reached = [root]
        while len(reached):
            held = yield seq.get(labels, reached)
            frontier = yield seq.filter(held == -1, reached).bind(seq.unique)
            labels = yield seq.inject(labels, frontier, [root] * len(frontier))
            out = yield seq.get(graph.adjacency, frontier)
            into = yield seq.get(graph.incoming, frontier)
            reached = yield seq.append(out, into).bind(seq.flatten)
    return labels


def components(graph: GraphLike, *, n_jobs: int | None = None) -> Costed[Array]:
    """For each vertex, the smallest index in its component. A directed graph's are the weak ones.

    >>> components(Graph.from_edges([(1, 3), (2, 0)], num_vertices=5)).value.tolist()
    [0, 1, 0, 1, 4]
    """
    graph = as_graph(graph, parallel.checked(n_jobs))
    topology, vertices = topology_of(graph), graph.num_vertices
    labels = np.empty(vertices, np.int32)
    if not vertices:
        return Costed(frozen(labels))
    busiest = labels_of(graph).of([np.diff(topology.out_rows.offsets).argmax()])
    giant = hybrid_bfs(graph, busiest[0], n_jobs=n_jobs)
    left, edges = sweep(
        *topology.out_rows,
        *topology.in_rows,
        graph.directed,
        giant.parents,
        labels,
        np.empty_like(labels),
    )
    # Each root waits for the searches before it, so the sweep is charged as the queue is.
    in_order = Cost(*charges.queue(vertices + left, edges, left))
    return Costed(
        frozen(labels), twice(vertices) + giant.cost + each(vertices) + in_order + each(vertices)
    )
