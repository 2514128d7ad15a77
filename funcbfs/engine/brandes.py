"""One batch of betweenness: the way out, and the way back. `questions.dependencies` defines it."""

from typing import Any

from funcbfs.checks import Array
from funcbfs.cost import centrality, charges
from funcbfs.cost.charges import Charge, then
from funcbfs.kernels import brandes
from funcbfs.kernels.bits import ZERO, i64, u32
from funcbfs.kernels.brandes import Levels, Scores
from funcbfs.kernels.jit import helper


@helper
def way_out(
    graph: Any, kept: Levels, cells: Array, sources: Array, last_depth: int, most_paths: float
) -> tuple[int, bool, Charge]:
    """Count paths into `cells`. Returns the levels kept, whether the counts fit, and the charge."""
    low, high, first, depth = ZERO, brandes.seed(kept, cells, sources), ZERO, 0
    fits, cost = True, charges.twice(len(sources))
    while low < high and fits:
        kept.starts[depth, 0], kept.starts[depth, 1] = low, first
        fits = brandes.settle(kept, cells, low, high) <= most_paths
        cost = then(cost, centrality.level_counted(i64(high - low)))
        last, end = first, high
        if fits and depth < last_depth:
            edges, last = brandes.list_arcs(graph, kept, low, high, first)
            end = brandes.count_paths(graph, kept, cells, first, last, high)
            cost = then(cost, centrality.level_left(i64(high - low), edges, i64(last - first)))
        low, high, first, depth = high, end, last, depth + 1
    kept.starts[depth, 0], kept.starts[depth, 1] = low, first
    for visit in range(low):
        kept.seen[u32(kept.visits[visit])] = 0
    return depth, fits, cost


@helper
def way_back(
    kept: Levels,
    numbers: Any,
    levels: int,
    scores: Scores,
    scored: Any,
    by_arc: bool,
) -> tuple[Any, int, Charge]:
    """Add the batch's gains to `scores`. Returns how many are listed, the gains, and the charge."""
    gains, cost = 0, (0, 0)
    for depth in range(levels - 1, -1, -1):
        by_vertex = depth > 0 and not by_arc
        scored = brandes.collect_shares(kept, numbers, depth, scores, scored, by_arc)
        scored = brandes.write_shares(kept, numbers, depth, scores, scored, by_vertex)
        found = kept.starts[depth + 1, 0] - kept.starts[depth, 0]
        arcs = kept.starts[depth + 1, 1] - kept.starts[depth, 1]
        gained = arcs if by_arc else found if by_vertex else 0
        gains, cost = gains + gained, then(cost, centrality.level_repaid(found, arcs, gained))
    return scored, gains, cost
