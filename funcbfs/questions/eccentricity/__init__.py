"""How far each vertex is from the farthest that it reaches, and the largest of those."""

from funcbfs import parallel, progress
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed
from funcbfs.graph import Graph, GraphLike, as_graph, topology_of
from funcbfs.graph.graph import as_graph_in_order
from funcbfs.questions.eccentricity.schedule.rounds import (
    Steps,
    diameter_range,
    every_eccentricity,
    extreme,
)


def by_index(graph: GraphLike, n_jobs: int | None) -> Graph:
    """`graph` laid flat and without its labels. A stored one still goes to workers by its path."""
    return Graph(topology_of(as_graph(graph, parallel.checked(n_jobs))))


def eccentricities(graph: GraphLike, *, n_jobs: int | None = None) -> Costed[Array]:
    """Find how far each vertex is from the farthest that it reaches.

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
        An int32 for each index, which is 0 if it reaches no other. The work and span are often
        those of some dozens of searches. At worst the work is O(n (n + m)).

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> eccentricities(path(5)).value.tolist()
    [4, 3, 2, 3, 4]
    """
    graph = as_graph_in_order(graph, parallel.checked(n_jobs))
    with progress.shown():
        return every_eccentricity(by_index(graph, n_jobs), Steps(True, n_jobs)).map(frozen)


def diameter(graph: GraphLike, *, n_jobs: int | None = None) -> Costed[int]:
    """Find the longest distance between two vertices that a path joins.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[int]
        The exact diameter, or 0. The work and span are often those of a few searches. At worst the
        work is O(n (n + m)).

    Examples
    --------
    >>> diameter(Graph.from_edges([(0, 1), (1, 2), (3, 4)])).value
    2
    """
    with progress.shown():
        ends = diameter_range(by_index(graph, n_jobs), Steps(True, n_jobs))
    return ends.map(lambda both: int(both[0]))


def diameter_within(graph: GraphLike, searches: int, n_jobs: int | None) -> Costed[tuple[int, int]]:
    """The least and the most that the diameter can be, after about so many searches."""
    return diameter_range(by_index(graph, n_jobs), Steps(True, n_jobs), searches)


def extreme_eccentricity(graph: Graph, largest: bool, every_one: bool) -> tuple[int, Array]:
    """The radius or diameter of a strongly connected graph, and one or all indices that have it."""
    found: tuple[int, Array] = extreme(by_index(graph, None), Steps(True), largest, every_one).value
    return found
