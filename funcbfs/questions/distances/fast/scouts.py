"""A few searches that tell how much the others could share. `schedule.scouts` defines them."""

from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import Costed, beside, each, twice
from funcbfs.graph.topology import Rows, Topology, borrowed
from funcbfs.questions.distances.charges import SETTLING
from funcbfs.questions.distances.fast.queue import new_queue, search
from funcbfs.questions.distances.kernels.queue import Allowance


class ScoutReport(NamedTuple):
    """Of a scout whose search ended."""

    edges: int  # that leave what it reached
    levels: int
    sources: int  # that reach the same vertices, itself included
    in_its_batch: int  # of those, if batches were made in the order given


def scout(
    topology: Topology, sources: Array, places: range, size: int, last_depth: int, most_edges: int
) -> Costed[list[ScoutReport | None]]:
    """From each of `places` among `sources`, whose batches have this `size`."""
    with borrowed(topology, new_queue) as space:
        limits = last_depth, *Allowance(most_edges)
        runs = [_report(topology, space, sources, place, size, limits) for place in places]
    return Costed([run.value for run in runs], each(len(runs)) + beside(run.cost for run in runs))


def _report(
    topology: Topology, space: Any, sources: Array, place: int, size: int, limits: tuple[int, ...]
) -> Costed[ScoutReport | None]:
    run = _search(topology.out_rows, space, sources.item(place), sources, limits)
    if run.value is None:
        return Costed(None, run.cost)
    (met, edges, farthest, levels), cost = run.value, run.cost + each(len(run.value[2]))
    if topology.directed:
        back = _search(topology.in_rows, space, int(farthest.min()), sources, limits)
        if back.value is None:
            return Costed(None, cost + back.cost)
        met, cost = back.value[0], cost + back.cost
    own = met[place - place % size :][:size]
    report = ScoutReport(edges, levels, int(np.count_nonzero(met)), int(np.count_nonzero(own)))
    return Costed(report, cost + twice(len(sources)) + each(len(own)))


def _search(
    rows: Rows, space: Any, source: int, sources: Array, limits: tuple[int, ...]
) -> Costed[tuple[Array, int, Array, int] | None]:
    """If it ends: a flag for each of `sources` that it met, its edges, last level and levels."""
    run, marks, found = search(rows, space, [source], (*limits, SETTLING)), space[0], None
    reached, ends, whole = run.value
    if whole:
        edges = int((rows.offsets[reached + 1] - rows.offsets[reached]).sum())
        found = marks[sources], edges, reached[ends[-2] if len(ends) > 1 else 0 :], len(ends)
    marks[reached] = 0
    return Costed(found, twice(1) + run.cost)
