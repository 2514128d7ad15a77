"""One batch of betweenness: the way out, and the way back. `schedule.dependencies` defines it.

Both functions add the batch's gains to `scores`. They return whether its counts fit, how many
scores are now listed, the gains, and the charge. A batch whose counts do not fit adds nothing.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.cost import charges
from funcbfs.cost.charges import Charge, then
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, ZERO, i64, u32
from funcbfs.questions.betweenness import charges as centrality
from funcbfs.questions.betweenness.kernels import brandes, brandes_alone
from funcbfs.questions.betweenness.kernels.brandes import Levels, Scores

Outcome = tuple[bool, Any, int, Charge]


@helper
def in_lanes(
    graph: Any, kept: Levels, rows: Array, sources: Array, scores: Scores, scored: Any, limits: Any
) -> Outcome:
    last_depth, by_arc, most_paths = limits
    cells, _ = numbers = rows[: len(kept.seen)], rows[len(kept.seen) :]
    low, high, first, levels = ZERO, brandes.seed(kept, cells, sources), ZERO, 0
    fits, cost = True, charges.twice(len(sources))
    while low < high and fits:
        kept.starts[levels, 0], kept.starts[levels, 1] = low, first
        fits = brandes.settle(kept, cells, low, high) <= most_paths
        cost = then(cost, centrality.level_counted(i64(high - low)))
        last, end = first, high
        if fits and levels < last_depth:
            edges, last = brandes.list_arcs(graph, kept, low, high, first)
            end = brandes.count_paths(graph, kept, cells, first, last, high)
            cost = then(cost, centrality.level_left(i64(high - low), edges, i64(last - first)))
        low, high, first, levels = high, end, last, levels + 1
    kept.starts[levels, 0], kept.starts[levels, 1] = low, first
    for visit in range(low):
        kept.seen[u32(kept.visits[visit])] = 0
    if not fits:
        return False, scored, 0, cost
    for depth in range(levels - 1, -1, -1):
        by_vertex = depth > 0 and not by_arc
        scored = brandes.collect_shares(kept, numbers, depth, scores, scored, by_arc)
        scored = brandes.write_shares(kept, numbers, depth, scores, scored, by_vertex)
    gains, back = _way_back(kept, levels, by_arc)
    return True, scored, gains, then(cost, back)


@helper
def alone(
    graph: Any, kept: Levels, cells: Array, source: Any, scores: Scores, scored: Any, limits: Any
) -> Outcome:
    last_depth, by_arc, most_paths = limits
    brandes_alone.seed(kept, cells, source)
    low, high, first, levels = ZERO, ONE, ZERO, 0
    most, cost = 0.0, charges.twice(1)
    while low < high and most <= most_paths:
        kept.starts[levels, 0], kept.starts[levels, 1] = low, first
        cost = then(cost, centrality.level_counted(i64(high - low)))
        last, end = first, high
        if levels < last_depth:
            edges, last = brandes_alone.list_arcs(graph, kept, low, high, first)
            end, most = brandes_alone.count_paths(graph, kept, cells, first, last, high)
            cost = then(cost, centrality.level_left(i64(high - low), edges, i64(last - first)))
        low, high, first, levels = high, end, last, levels + 1
    kept.starts[levels, 0], kept.starts[levels, 1] = low, first
    fits = most <= most_paths
    for depth in range(levels - 1 if fits else -1, -1, -1):
        scored = brandes_alone.collect_shares(kept, cells, depth, scores, scored, by_arc)
    scored = brandes_alone.finish(kept, cells, high, scores, scored, fits and not by_arc)
    gains, back = _way_back(kept, levels, by_arc)
    return fits, scored, gains, then(cost, back)


@helper
def _way_back(kept: Levels, levels: int, by_arc: bool) -> tuple[int, Charge]:
    """The gains of the levels kept, and the charge for making and listing them."""
    gains, cost = 0, (0, 0)
    for depth in range(levels):
        found = kept.starts[depth + 1, 0] - kept.starts[depth, 0]
        arcs = kept.starts[depth + 1, 1] - kept.starts[depth, 1]
        gained = arcs if by_arc else found if depth > 0 else 0
        gains, cost = gains + gained, then(cost, centrality.level_repaid(found, arcs, gained))
    return gains, then(cost, charges.each(levels + gains))
