"""Sums of each source's distances, without a matrix.

All four follow from how many vertices a search finds at each depth. So the searches run as in
`distances`, and only each lane's count is kept of a level.
"""

import functools

from funcbfs import seq
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph
from funcbfs.questions.distances.schedule.lanes import LaneLevel
from funcbfs.questions.distances.schedule.stages import from_each
from funcbfs.run.phases import Program

Figures = tuple[int, int, float, int]  # reached, total, harmonic and farthest


def as_sums(graph: Graph, sources: list[int], last_depth: int) -> Costed[list[Figures]]:
    """By index."""
    return from_each(graph, sources, _sums, last_depth)


@do
def _sums(levels: list[LaneLevel]) -> Program:
    """For each lane. Fractions add up in order of depth, so they round alike everywhere."""
    sums = yield seq.tabulate(lambda _: (0, 0, 0.0, 0), len(levels[0].sizes))
    for depth, level in enumerate(levels):
        sums = yield seq.map(functools.partial(_with_level, depth), sums, level.sizes)
    return sums


def _with_level(depth: int, sums: Figures, size: int) -> Figures:
    reached, total, harmonic, farthest = sums
    harmonic += size / depth if depth else 0
    return reached + size, total + size * depth, harmonic, depth if size else farthest
