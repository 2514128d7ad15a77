"""Bottom-up search: every unvisited vertex looks for a parent, and stops at the first it finds.

From Beamer, Asanović and Patterson, "Direction-Optimizing Breadth-First Search" (SC 2012).
Any visited in-neighbour of an unvisited vertex is in the frontier, and rows ascend, so the first
one found is the smallest parent.
"""

from funcbfs import seq
from funcbfs.algorithms.fast.direction import ALWAYS_BOTTOM_UP, Policy
from funcbfs.algorithms.fast.fused import fused_search, fused_step
from funcbfs.algorithms.search import fold_definition
from funcbfs.checks import flag
from funcbfs.cost import Costed
from funcbfs.graph import GraphLike
from funcbfs.run.phases import Lines, phased
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState


@phased
def expand(state: SearchState) -> Lines:
    """One level. A pair is (unvisited vertex, the parent that it found or -1)."""
    parents, vertices = state.parents, range(state.graph.num_vertices)
    held = yield "unvisited", seq.get(parents, vertices)
    unvisited = yield "unvisited", seq.filter(held == -1, vertices)
    rows = yield "scan", seq.get(state.graph.incoming, unvisited)
    found, probes = yield (
        "scan",
        seq.find(lambda us: parents.gather(us) != -1, rows, vectorized=True),
    )
    offers = yield "filter", seq.filter(found != -1, seq.Pairs(unvisited, found))
    return (yield state.advance(offers, direction="bottom_up", edges_examined=probes.sum()))


_POLICY = Policy(ALWAYS_BOTTOM_UP)


def bottom_up_step(state: SearchState, *, n_jobs: int | None = None) -> Costed[SearchState]:
    """Find one more level, from the unvisited vertices' side.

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
        The state that `top_down_step` gives. The work is O(n + m). The span is O(log n) and the
        longest look through one vertex's neighbours.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.bottom_up_step(fb.start(fb.generators.path(3), 0)).value.parents
    PArray([0, 0, -1])
    """
    return fused_step(state, _POLICY, n_jobs)


def bottom_up_bfs(
    graph: GraphLike,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    fused: bool = True,
) -> BFSResult:
    """Search by letting every unvisited vertex look for a parent, at each level.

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
        Its work is O(d (n + m)) for d levels, so it suits shallow graphs only. A level's span is
        O(log n) and its longest look through one vertex's neighbours.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.bottom_up_bfs(fb.generators.path(3), 0).trace[0].direction
    'bottom_up'
    """
    if flag(fused, "fused"):
        return fused_search("bottom_up", _POLICY, graph, source, max_depth, n_jobs)
    return fold_definition("bottom_up", expand, graph, source, max_depth, n_jobs)
