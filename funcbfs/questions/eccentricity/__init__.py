"""How far each vertex is from the farthest that it reaches, and the largest of those."""

from funcbfs import parallel, progress
from funcbfs.checks import Array, frozen
from funcbfs.cost import Costed
from funcbfs.graph import Graph, GraphLike, as_graph, topology_of
from funcbfs.questions.eccentricity.schedule.rounds import Steps, diameter_range, every_eccentricity


def by_index(graph: GraphLike, n_jobs: int | None) -> Graph:
    """`graph` laid flat and without its labels. A stored one still goes to workers by its path."""
    return Graph(topology_of(as_graph(graph, parallel.checked(n_jobs))))


def eccentricities(graph: GraphLike, *, n_jobs: int | None = None) -> Costed[Array]:
    """For each vertex, the distance to the farthest that it reaches: 0 if it reaches no other.

    It equals `distance_stats(graph).value.farthest`, but mostly takes far fewer searches.

    >>> from funcbfs.generators import path
    >>> eccentricities(path(5)).value.tolist()
    [4, 3, 2, 3, 4]
    """
    with progress.shown():
        return every_eccentricity(by_index(graph, n_jobs), Steps(True, n_jobs)).map(frozen)


def diameter(graph: GraphLike, *, n_jobs: int | None = None) -> Costed[int]:
    """The longest distance between two vertices that a path joins, or 0. It is exact.

    >>> diameter(Graph.from_edges([(0, 1), (1, 2), (3, 4)])).value
    2
    """
    with progress.shown():
        ends = diameter_range(by_index(graph, n_jobs), Steps(True, n_jobs))
    return ends.map(lambda both: int(both[0]))


def diameter_within(graph: GraphLike, searches: int, n_jobs: int | None) -> Costed[tuple[int, int]]:
    """The least and the most that the diameter can be, after about so many searches."""
    return diameter_range(by_index(graph, n_jobs), Steps(True, n_jobs), searches)
