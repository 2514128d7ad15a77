"""The plain queue, as the baseline: nothing runs in parallel, so its span equals its work."""

from funcbfs import parallel
from funcbfs.algorithms.fast.queue import queue_step
from funcbfs.cost import Cost, Costed
from funcbfs.graph import GraphLike
from funcbfs.run.fold import depth_limit, fold, result_of
from funcbfs.run.result import BFSResult
from funcbfs.run.state import setup


def sequential_bfs(
    graph: GraphLike, source: object, *, max_depth: int | None = None, n_jobs: int | None = None
) -> BFSResult:
    """Search with a plain queue, one vertex at a time.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    max_depth
        Stop once the vertices at this depth are found. None means no limit.
    n_jobs
        Used only to convert `graph`. The search runs on one thread.

    Returns
    -------
    BFSResult
        Its work and span are both O(n + m).

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.sequential_bfs(fb.generators.path(3), 0).cost.parallelism
    1.0
    """
    parallel.checked(n_jobs)
    last_depth, rooted = depth_limit(max_depth), setup(graph, source, n_jobs)
    first = Costed(rooted.value, Cost(rooted.cost.work, rooted.cost.work))
    return result_of(
        "sequential", first, fold(queue_step(first.value, last_depth), first, last_depth)
    )
