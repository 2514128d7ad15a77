"""Connected components."""

from funcbfs import parallel
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed
from funcbfs.graph import GraphLike, as_graph, topology_of
from funcbfs.questions.components.fast import label_components


def components(graph: GraphLike, *, n_jobs: int | None = None) -> Costed[Array]:
    """For each vertex, the smallest index in its component. A directed graph's are the weak ones.

    The span is polylogarithmic on every graph.

    >>> components(Graph.from_edges([(1, 3), (2, 0)], num_vertices=5)).value.tolist()
    [0, 1, 0, 1, 4]
    """
    graph = as_graph(graph, parallel.checked(n_jobs))
    return label_components(topology_of(graph), n_jobs).map(frozen)
