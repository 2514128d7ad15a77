"""The schedule of a search from each of many sources, in the way that suits each.

Lanes pay when their searches reach a vertex on the same level. In a small world they do so from
any sources. Elsewhere they do only from sources that lie close, and on a path not even then. So
the sources pass through stages, and each stage hands on those whose searches it gave up.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs import seq
from funcbfs.algorithms.hybrid import hybrid_bfs
from funcbfs.array.values import objects
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph, topology_of
from funcbfs.questions.distances.fast import batches
from funcbfs.questions.distances.fast.lanes import Trial, has_slowed
from funcbfs.questions.distances.kernels.lanes import LANES
from funcbfs.questions.distances.kernels.queue import Allowance
from funcbfs.questions.distances.schedule.lanes import LaneLevel, alone, together
from funcbfs.questions.distances.schedule.nearby import nearby_first
from funcbfs.questions.distances.schedule.scouts import scout
from funcbfs.run.phases import Program

Keep = Callable[[list[LaneLevel]], Costed[Any]]
"""What to keep of some searches' levels: an answer for each lane."""


@do
def from_each(graph: Graph, sources: list[int], keep: Keep, last_depth: int) -> Program:
    """An answer for each of `sources`. A row is a place in that list."""
    answers: dict[int, Any] = {}

    @do
    def stage(rows: list[int], size: int, search: Callable[..., Costed[Any]], rule: Any) -> Program:
        """Search from each `size` of `rows`, all in parallel, and give the rows still open."""
        parts = [rows[low : low + size] for low in range(0, len(rows), size)]
        starts = objects([[sources[row] for row in part] for part in parts])
        found = yield seq.map(lambda roots: search(graph, roots, keep, last_depth, rule), starts)
        for part, kept in zip(parts, found, strict=True):
            answers.update({} if kept is None else zip(part, kept, strict=True))
        return [row for row in rows if row not in answers]

    rows, arcs, reports = list(range(len(sources))), len(graph.adjacency.values), []
    if len(rows) >= batches.FEWEST_LANES and graph.num_vertices > LANES:
        rows = yield stage(rows, 1, _alone, Allowance(batches.SHORT))
    if places := batches.scouts_among(len(rows), arcs):
        left, most = [sources[row] for row in rows], batches.scouting_limit(arcs)
        look = functools.partial(scout, graph, left, LANES, last_depth, most)
        reports = yield seq.map(look, places).map(list)
    if most := batches.enough_if_apart(reports):
        rows = yield stage(rows, 1, _alone, Allowance(most))
    cut = len(rows) - batches.too_few_for_lanes(len(rows), graph.num_vertices)
    rows, few = rows[:cut], rows[cut:]
    if len(rows) > LANES and not batches.are_scattered(reports):
        rows = yield stage(rows, LANES, _in_lanes, batches.first_trial)
    if len(rows) > LANES:
        order = yield nearby_first(graph, [sources[row] for row in rows], LANES, last_depth)
        rows = [rows[place] for place in order]
    rows = yield stage(rows, LANES, _in_lanes, lambda _: batches.LAST_TRIAL)
    allowed = batches.worth_a_whole_search(graph.num_vertices, arcs)
    rows = yield stage(rows + few, 1, _alone, allowed)
    yield stage(rows, 1, _by_hybrid, None)
    return [answers[row] for row in range(len(sources))]


@do
def _alone(
    graph: Graph, source: list[int], keep: Keep, last_depth: int, most: Allowance
) -> Program:
    levels, whole = yield alone(graph, source, last_depth, most)
    return (yield keep(levels)) if whole else None


@do
def _in_lanes(
    graph: Graph, sources: list[int], keep: Keep, last_depth: int, trial_for: Callable[[int], Trial]
) -> Program:
    """A batch, which gives up if it shares too little. It keeps as it goes, so pays either way."""
    trial = trial_for(len(sources))

    def shares_too_little(levels: list[LaneLevel]) -> bool:
        visits = sum(len(level.found) for level in levels)
        discoveries = sum(level.sizes.sum() for level in levels)
        slowed = has_slowed(len(levels), levels[-1].sizes.sum(), discoveries)
        return len(levels) > trial.depth and slowed and discoveries < trial.sharing * visits

    levels, whole = yield together(graph, sources, last_depth, shares_too_little)
    kept = yield keep(levels)
    return kept if whole else None


@do
def _by_hybrid(graph: Graph, source: list[int], keep: Keep, last_depth: int, _: None) -> Program:
    result = hybrid_bfs(Graph(topology_of(graph)), source, max_depth=last_depth, fused=False)
    levels = yield Costed(map(result.level, range(len(result.level_sizes))), result.cost)
    lane = [
        LaneLevel(seq.Pairs(found, [1] * len(found)), np.array([len(found)]), 0) for found in levels
    ]
    return (yield keep(lane))
