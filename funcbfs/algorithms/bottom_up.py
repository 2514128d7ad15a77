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
    """Expand one level from the unvisited vertices' side, to the state `top_down_step` gives."""
    return fused_step(state, _POLICY, n_jobs)


def bottom_up_bfs(
    graph: GraphLike,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    fused: bool = True,
) -> BFSResult:
    """Fold `expand`. Work O(d (n + m)) for d levels, so it suits shallow graphs only.

    It runs as compiled kernels unless `fused` is False, to the same tree, trace and cost.
    """
    if flag(fused, "fused"):
        return fused_search("bottom_up", _POLICY, graph, source, max_depth, n_jobs)
    return fold_definition("bottom_up", expand, graph, source, max_depth, n_jobs)
