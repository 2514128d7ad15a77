"""Top-down search: the frontier offers itself to its unvisited neighbours.

From Blelloch and Maggs, "Parallel Algorithms".
Invariant: `state.parents` is filled in for exactly the vertices no deeper than the frontier.
"""

from funcbfs import seq
from funcbfs.algorithms.fast.direction import ALWAYS_TOP_DOWN, Policy
from funcbfs.algorithms.fast.fused import fused_search, fused_step
from funcbfs.algorithms.search import fold_definition
from funcbfs.checks import flag
from funcbfs.cost import Costed
from funcbfs.graph import GraphLike
from funcbfs.run.phases import Lines, phased
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState, frontier_as_found


@phased
def expand(state: SearchState, pick_parent: str = "min") -> Lines:
    """One level. A pair is (vertex, the frontier vertex that offers to be its parent)."""
    frontier = frontier_as_found(state)
    rows = yield "tag", seq.get(state.graph.adjacency, frontier)
    tagged = yield "tag", seq.tag(rows, frontier)
    pairs = yield "flatten", seq.flatten(tagged)
    held = yield "filter", seq.get(state.parents, pairs.first)
    offers = yield "filter", seq.filter(held == -1, pairs)
    # `advance` injects the offers into the parents, and keeps those that won.
    return (yield state.advance(offers, edges_examined=len(pairs), pick_parent=pick_parent))


_POLICY = Policy(ALWAYS_TOP_DOWN)


def top_down_step(state: SearchState, *, n_jobs: int | None = None) -> Costed[SearchState]:
    """Find one more level, from the frontier's side.

    A finished state steps to itself. Stepping a state a second time forks the search, and is
    charged a copy of the parents.

    Parameters
    ----------
    state
        What `start` gives, or the value of an earlier step.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[SearchState]
        The next state. The work follows the frontier's edges, and the span is O(log n).

    Examples
    --------
    >>> from funcbfs import generators, start
    >>> first = start(generators.path(3), 0)
    >>> top_down_step(first).value.parents, first.parents
    (PArray([0, 0, -1]), PArray([0, -1, -1]))
    """
    return fused_step(state, _POLICY, n_jobs)


def top_down_bfs(
    graph: GraphLike,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    fused: bool = True,
) -> BFSResult:
    """Search by letting each level offer itself to its unvisited neighbours.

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
    fused
        False runs the `seq` calls that define a level, in place of compiled loops. The tree, trace
        and cost are the same.

    Returns
    -------
    BFSResult
        Its work is O(n + m) and its span O(d log n), for d levels.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.top_down_bfs(fb.generators.grid(3), 0).level_sizes
    (1, 2, 3, 2, 1)
    """
    if flag(fused, "fused"):
        return fused_search("top_down", _POLICY, graph, source, max_depth, n_jobs)
    return fold_definition("top_down", expand, graph, source, max_depth, n_jobs)
