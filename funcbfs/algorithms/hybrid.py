"""Hybrid search: each level goes in the direction that looks cheaper.

The rule is from Beamer, Asanović and Patterson, "Direction-Optimizing Breadth-First Search"
(SC 2012), with a higher bar in meshes, and a budget that keeps the work linear on every graph.
"""

import functools

import numpy as np

from funcbfs import seq
from funcbfs.algorithms import bottom_up, top_down
from funcbfs.algorithms.fast.direction import ALPHA, BETA, BUDGET, WARY, grows_slowly, switching
from funcbfs.algorithms.fast.fused import fused_search, fused_step
from funcbfs.algorithms.search import fold_definition
from funcbfs.checks import Array, flag
from funcbfs.cost import Costed
from funcbfs.graph import GraphLike
from funcbfs.run.phases import Lines, phased
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState, counts_of, not_yet_summed, with_sum


@phased
def expand(state: SearchState, alpha: float = ALPHA, beta: float = BETA) -> Lines:
    """One level. The edges into unvisited vertices are a running sum that the state carries."""
    graph, counts = state.graph, counts_of(state)
    n, m = graph.num_vertices, len(graph.adjacency.values)
    frontier_edges = yield "direction", degree_sum(graph.adjacency, state.frontier)
    reached_edges = yield "direction", degree_sum(graph.incoming, not_yet_summed(state))
    unvisited_edges = counts.unvisited_edges - reached_edges
    growing, bar = counts.frontier > counts.last_frontier, unvisited_edges / alpha
    if counts.was_bottom_up:
        wanted = counts.frontier >= min(counts.last_frontier, n / beta)
    elif grows_slowly(counts.depth, counts.frontier, counts.visited):
        wanted = (growing or counts.frontier >= n / beta) and frontier_edges > WARY * bar
    else:
        wanted = growing and frontier_edges > bar
    affordable = counts.spent + (n + 63) // 64 + unvisited_edges <= BUDGET * (n + m)
    step = bottom_up.expand if wanted and affordable else top_down.expand
    return (yield step(with_sum(state, frontier_edges, unvisited_edges)))


def degree_sum(rows: seq.Nested, vertices: Array) -> Costed[int]:
    return seq.lengths(rows, vertices).bind(lambda degrees: seq.reduce(np.add, degrees))


def hybrid_step(
    state: SearchState, *, alpha: float = ALPHA, beta: float = BETA, n_jobs: int | None = None
) -> Costed[SearchState]:
    """Find one more level, in the direction that `hybrid_bfs` would take.

    Parameters
    ----------
    state
        What `start` gives, or the value of an earlier step.
    alpha
        It turns bottom-up when the frontier's edges exceed the unvisited vertices' edges over
        `alpha`.
    beta
        It turns back when the frontier shrinks, and has fewer than n / `beta` vertices.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[SearchState]
        The next state, with the work and span of that direction and of choosing it.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.hybrid_step(fb.start(fb.generators.path(3), 1)).value.frontier.tolist()
    [0, 2]
    """
    return fused_step(state, switching(alpha, beta), n_jobs)


def hybrid_bfs(
    graph: GraphLike,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    alpha: float = ALPHA,
    beta: float = BETA,
    fused: bool = True,
) -> BFSResult:
    """Search each level top-down or bottom-up, whichever looks cheaper.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    max_depth
        Stop once the vertices at this depth are found. None means no limit.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.
    alpha
        It turns bottom-up when the frontier's edges exceed the unvisited vertices' edges over
        `alpha`.
    beta
        It turns back when the frontier shrinks, and has fewer than n / `beta` vertices.
    fused
        False runs the `seq` calls that define a level, in place of compiled loops. The tree, trace
        and cost are the same.

    Returns
    -------
    BFSResult
        Its work is O(n + m), for any `alpha` and `beta`. Each level has the span of its direction.

    Examples
    --------
    >>> import funcbfs as fb
    >>> [level.direction for level in fb.hybrid_bfs(fb.generators.kronecker(12), 0).trace[:3]]
    ['top_down', 'top_down', 'bottom_up']
    """
    policy = switching(alpha, beta)
    if flag(fused, "fused"):
        return fused_search("hybrid", policy, graph, source, max_depth, n_jobs)
    step = functools.partial(expand, alpha=policy.alpha, beta=policy.beta)
    return fold_definition("hybrid", step, graph, source, max_depth, n_jobs)
