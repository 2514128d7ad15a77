"""The algorithms by name."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

from funcbfs.algorithms.blelloch import blelloch_bfs
from funcbfs.algorithms.bottom_up import bottom_up_bfs
from funcbfs.algorithms.einsum import einsum_bfs
from funcbfs.algorithms.external import external_bfs
from funcbfs.algorithms.hybrid import hybrid_bfs
from funcbfs.algorithms.sequential import sequential_bfs
from funcbfs.algorithms.top_down import top_down_bfs
from funcbfs.checks import one_of
from funcbfs.errors import InvalidTypeError
from funcbfs.graph import GraphLike
from funcbfs.run.result import BFSResult

ALGORITHMS: Mapping[str, Callable[..., BFSResult]] = MappingProxyType(
    {
        "sequential": sequential_bfs,
        "blelloch": blelloch_bfs,
        "top_down": top_down_bfs,
        "bottom_up": bottom_up_bfs,
        "hybrid": hybrid_bfs,
        "external": external_bfs,
        "einsum": einsum_bfs,
    }
)


def algorithm_named(name: str, options: Mapping[str, Any]) -> Callable[..., BFSResult]:
    """The search called `name`, if it takes `options`."""
    search = ALGORITHMS[one_of(name, "algorithm", ALGORITHMS)]
    for option in options:
        if option not in (known := search.__kwdefaults__ or {}):
            raise InvalidTypeError(f"{name} has no option {option!r}; it has {', '.join(known)}")
    return search


def bfs(
    graph: GraphLike,
    source: object,
    algorithm: str = "hybrid",
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    **options: Any,
) -> BFSResult:
    """Search a graph breadth first, and record what that cost.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    algorithm
        A key of `ALGORITHMS`. They all give the same tree.
    max_depth
        Stop once the vertices at this depth are found. None means no limit.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.
    **options
        Passed on to that algorithm, such as `alpha` to `hybrid_bfs`.

    Returns
    -------
    BFSResult
        The parents and depths, with the work and span of each level. The default search has work
        O(n + m), for n vertices and m edges.

    Examples
    --------
    >>> from funcbfs import Graph
    >>> graph = Graph.from_edges([(0, 1), (1, 2), (0, 3)])
    >>> bfs(graph, 0).parents.tolist()
    [0, 0, 1, 0]
    """
    plain = type(algorithm) is str and algorithm == "hybrid" and not options
    search = hybrid_bfs if plain else algorithm_named(algorithm, options)
    return search(graph, source, max_depth=max_depth, n_jobs=n_jobs, **options)
