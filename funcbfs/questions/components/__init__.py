"""Connected components."""

from funcbfs import parallel
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed
from funcbfs.graph import GraphLike, topology_of
from funcbfs.graph.graph import as_graph_in_order
from funcbfs.questions.components.fast import label_components


def components(graph: GraphLike, *, n_jobs: int | None = None) -> Costed[Array]:
    """Find the connected components, which in a directed graph are the weak ones.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[ndarray]
        For each index, the smallest index in its component. The work is mostly O(n + m), and the
        span is O(log³ n) on every graph.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.components(fb.Graph.from_edges([(1, 3), (2, 0)], num_vertices=5)).value.tolist()
    [0, 1, 0, 1, 4]
    """
    graph = as_graph_in_order(graph, parallel.checked(n_jobs))
    return label_components(topology_of(graph), n_jobs).map(frozen)
