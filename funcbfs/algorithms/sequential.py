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
    """One vertex at a time, whatever `n_jobs` says. Work and span O(n + m)."""
    parallel.checked(n_jobs)
    last_depth, rooted = depth_limit(max_depth), setup(graph, source, n_jobs)
    first = Costed(rooted.value, Cost(rooted.cost.work, rooted.cost.work))
    return result_of(
        "sequential", first, fold(queue_step(first.value, last_depth), first, last_depth)
    )
