"""The three searches that fold the fused steps. They differ only in their direction policy."""

from funcbfs.algorithms import direction
from funcbfs.algorithms.direction import ALWAYS_BOTTOM_UP, ALWAYS_TOP_DOWN, Policy
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.steps import search
from funcbfs.graph import Graph


def top_down_bfs(
    graph: Graph, source: object, *, max_depth: int | None = None, n_jobs: int | None = None
) -> BFSResult:
    """`blelloch_bfs` with each step fused into one kernel: the same tree, trace and cost.

    Work O(n + m) and span O(d log n), for d levels.
    """
    return search("top_down", Policy(ALWAYS_TOP_DOWN), graph, source, max_depth, n_jobs)


def bottom_up_bfs(
    graph: Graph, source: object, *, max_depth: int | None = None, n_jobs: int | None = None
) -> BFSResult:
    """At each level, every unvisited vertex scans its in-neighbours until one is in the frontier.

    Work O(d (n + m)) for d levels, so it suits shallow graphs only.
    """
    return search("bottom_up", Policy(ALWAYS_BOTTOM_UP), graph, source, max_depth, n_jobs)


def hybrid_bfs(
    graph: Graph,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    alpha: float = direction.ALPHA,
    beta: float = direction.BETA,
) -> BFSResult:
    """Pick a direction for each level, after Beamer, Asanović and Patterson (SC 2012).

    It turns bottom-up when the frontier is growing and its edges exceed the unvisited vertices'
    edges / `alpha`, and back when it is shrinking and has fewer than n / `beta` vertices.
    Work is O(n + m) for any `alpha` and `beta`.
    """
    return search("hybrid", direction.switching(alpha, beta), graph, source, max_depth, n_jobs)
