"""The schedule of `distances`: each search keeps the depths of the targets."""

import collections
import functools

import numpy as np

from funcbfs import seq
from funcbfs.checks import Array
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph
from funcbfs.questions.distances.fast.batches import from_the_targets
from funcbfs.questions.distances.schedule.lanes import LaneLevel
from funcbfs.questions.distances.schedule.stages import from_each
from funcbfs.run.phases import Program


@do
def as_rows(graph: Graph, sources: list[int], targets: list[int], last_depth: int) -> Program:
    """By index. If the targets are far fewer, the searches go backward from them."""
    if not from_the_targets(len(sources), len(targets)):
        return (yield _forward(graph, sources, targets, last_depth))
    turned = yield _forward(graph.reverse(), targets, sources, last_depth)
    places = np.arange(turned.size).reshape(turned.shape).T
    return np.reshape((yield seq.get(turned.ravel(), places.ravel())), places.shape)


def _forward(
    graph: Graph, sources: list[int], targets: list[int], last_depth: int
) -> Costed[Array]:
    columns = collections.defaultdict(list)
    for column, target in enumerate(targets):
        columns[target].append(column)
    rows = from_each(graph, sources, functools.partial(_rows, columns, len(targets)), last_depth)
    return rows.map(lambda rows: np.array(rows, np.int32).reshape(len(sources), len(targets)))


@do
def _rows(columns: dict[int, list[int]], width: int, levels: list[LaneLevel]) -> Program:
    """A row for each lane. Where a lane finds a target, that level's depth goes in its cell."""
    count = len(levels[0].sizes)

    def cells_of(visit: tuple[int, int, int]) -> list[tuple[int, int]]:
        vertex, lanes, depth = visit
        finders = [lane for lane in range(count) if lanes >> lane & 1]
        return [(lane * width + column, depth) for lane in finders for column in columns[vertex]]

    blank = yield seq.full(count * width, -1)
    visits = yield seq.flatten(
        [(*pair, depth) for pair in level.found.tolist()] for depth, level in enumerate(levels)
    )
    cells = yield seq.map(cells_of, visits).bind(seq.flatten)
    return np.reshape((yield seq.inject(blank, cells)), (count, width))
