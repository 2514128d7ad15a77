"""Blelloch's search: `top_down.expand`, run as the `seq` calls that it is written in."""

import functools

from funcbfs.algorithms import top_down
from funcbfs.algorithms.search import fold_definition
from funcbfs.checks import one_of
from funcbfs.graph import GraphLike
from funcbfs.run.result import BFSResult
from funcbfs.run.state import PICKS


def blelloch_bfs(
    graph: GraphLike,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    pick_parent: str = "min",
) -> BFSResult:
    """Search by Blelloch's tag, flatten, filter and inject, each run as a `seq` call.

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
    pick_parent
        "min" gives a vertex its smallest parent, as the other searches do. "last" lets the later
        offer win, as a plain `inject` does, for another valid tree.

    Returns
    -------
    BFSResult
        Its work is O(n + m) and its span O(d log n), for d levels.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.blelloch_bfs(fb.generators.grid(2), 0).parents.tolist()
    [0, 0, 0, 1]
    """
    step = functools.partial(top_down.expand, pick_parent=one_of(pick_parent, "pick_parent", PICKS))
    return fold_definition("blelloch", step, graph, source, max_depth, n_jobs)
