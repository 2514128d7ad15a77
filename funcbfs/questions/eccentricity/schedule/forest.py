"""The schedule of the eccentricities of a forest, directed or not: two sweeps over its levels.

One path at most joins two vertices. So the longest from a vertex goes down to a child, or up to its
parent and on from there, by any way but back.
"""

from typing import NamedTuple

import numpy as np

from funcbfs import seq
from funcbfs.checks import Array
from funcbfs.cost import do
from funcbfs.run.phases import Program


class Forest(NamedTuple):
    """Each tree hangs from one of its vertices."""

    order: Array  # the vertices, level by level
    ends: Array  # of the levels in that
    parents: Array
    down: Array  # for each vertex, whether an arc leads to it from its parent
    up: Array  # and whether one leads back


@do
def sweep(forest: Forest) -> Program:
    """A *way* is the length of a path down from a vertex, times n, plus the child it goes by."""
    n, (_, *levels) = len(forest.order), np.split(forest.order, forest.ends[:-1])
    longest, second = (yield seq.full(n, 0)), (yield seq.full(n, 0))
    for level in reversed(levels):
        parents, arcs = (yield seq.get(forest.parents, level)), (yield seq.get(forest.down, level))
        below = yield seq.get(longest, level)
        ways = yield seq.map(lambda way, arc, v: (way // n + 1) * arc * n + v, below, arcs, level)
        longest = yield seq.inject(longest, parents, ways, "max")
        won = yield seq.get(longest, parents)
        others = yield seq.map(lambda way, best: way * (way != best), ways, won)
        second = yield seq.inject(second, parents, others, "max")
    upward = yield seq.full(n, 0)
    for level in levels:
        parents, arcs = (yield seq.get(forest.parents, level)), (yield seq.get(forest.up, level))
        best, next_best = (yield seq.get(longest, parents)), (yield seq.get(second, parents))
        aside = yield seq.map(lambda a, b, v: (b if a % n == v else a) // n, best, next_best, level)
        onward = yield seq.get(upward, parents)
        lengths = yield seq.map(lambda a, b, arc: (max(a, b) + 1) * arc, aside, onward, arcs)
        upward = yield seq.inject(upward, level, lengths)
    farthest = yield seq.map(lambda way, up: max(way // n, up), longest, upward)
    return np.asarray(farthest, np.int32)
