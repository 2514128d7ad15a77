"""Breadth-first search composed from Blelloch's sequence primitives, and nothing else.

Invariant: `parents` is filled in for exactly the vertices no deeper than the frontier.
"""

import functools

from funcbfs import parallel, seq
from funcbfs.algorithms.fold import (
    Named,
    Progress,
    composed_result,
    depth_limit,
    fold,
    phases_of,
    run_named,
)
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.state import rooted
from funcbfs.algorithms.trace import TOP_DOWN, OneLevel, level_of
from funcbfs.checks import one_of
from funcbfs.cost import Costed
from funcbfs.graph import Graph

_COMBINE = {"min": "min", "last": None}


def expand(graph: seq.Nested, combine: str | None, state: Progress) -> Named:
    """Expand one level. A pair is (vertex, the frontier vertex that offers to be its parent)."""
    rows = yield "tag", seq.get(graph, state.frontier)
    tagged = yield "tag", seq.tag(rows, state.frontier)
    pairs = yield "flatten", seq.flatten(tagged)
    held = yield "filter", seq.get(state.parents, pairs.first)
    offers = yield "filter", seq.filter(held == -1, pairs)
    parents = yield "inject", seq.inject(state.parents, offers.first, offers.second, combine)
    chosen = yield "winners", seq.get(parents, offers.first)
    won = yield "winners", seq.filter(chosen == offers.second, offers)
    return parents, won.first, len(pairs)


def step(graph: seq.Nested, combine: str | None, state: Progress) -> Costed[Progress]:
    """`expand`, with its row added to the trace."""
    ran = run_named(expand(graph, combine, state))
    (parents, frontier, edges), lines = ran.value
    level = level_of(TOP_DOWN, len(state.frontier), edges, len(frontier), phases_of(lines))
    return ran.map(lambda _: state.then(parents, frontier, OneLevel(level)))


def blelloch_bfs(
    graph: Graph,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    pick_parent: str = "min",
) -> BFSResult:
    """Tag, flatten, filter, inject, filter. Work O(n + m) and span O(d log n), for d levels.

    `pick_parent="last"` lets the later offer win, as plain `inject` does. That tree is valid too,
    but is not the one that the other searches give.
    """
    combine = _COMBINE[one_of(pick_parent, "pick_parent", _COMBINE)]
    last_depth, setup = depth_limit(max_depth), rooted(graph, source).map(Progress.at_roots)
    with parallel.configured(n_jobs):
        run = fold(functools.partial(step, graph.adjacency, combine), setup, last_depth)
    return composed_result("blelloch", graph, setup, run)
