"""The schedule of searches that run together.

From Then et al., "The More the Merrier: Efficient Multi-Source Graph Traversal" (VLDB 2014). Lane k
is the search from source k, and a set of lanes is the bits of an integer. A level is pairs of a
vertex and the lanes that first reach it there. One OR along an edge moves all that cross it.
"""

import itertools
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from funcbfs import seq
from funcbfs.algorithms.hybrid import degree_sum
from funcbfs.array import PArray
from funcbfs.array.values import objects
from funcbfs.checks import Array
from funcbfs.cost import Costed, do, each
from funcbfs.graph import Graph
from funcbfs.questions.distances.fast.lanes import PULL_FROM
from funcbfs.questions.distances.kernels.queue import Allowance
from funcbfs.run.phases import Program


class LaneLevel(NamedTuple):
    found: seq.Pairs
    sizes: Array  # how many of its vertices each lane found
    edges: int  # that leave them


Verdict = Callable[[list[LaneLevel]], bool]


@do
def together(
    graph: Graph, sources: list[int], last_depth: int, gives_up: Verdict, may_pull: bool = True
) -> Program:
    """The levels, and whether they are all. It is not charged for its blank array."""
    seen, levels, count = nothing_seen(graph), [], len(sources)
    bits = objects([1 << lane for lane in range(count)])
    found = yield seq.reduce_by_key(operator.or_, seq.Pairs(sources, bits), 0)
    while len(found):
        seen = yield mark(seen, found)
        flags = yield seq.map(lambda lanes: _flags(lanes, count), found.second)
        sizes = yield seq.reduce(operator.add, flags)
        edges = yield degree_sum(graph.adjacency, found.first)
        levels.append(LaneLevel(found, sizes, edges))
        if len(levels) > last_depth:
            break
        if gives_up(levels):
            return levels, False
        crowded = PULL_FROM * edges >= graph.num_vertices + len(graph.adjacency.values)
        found = yield (pull if crowded and may_pull else push)(graph, seen, found)
    return levels, True


def alone(graph: Graph, source: list[int], last_depth: int, most: Allowance) -> Costed[Any]:
    """One lane, which gives up before it would read more than it is allowed."""

    def too_long(levels: list[LaneLevel]) -> bool:
        so_far = zip(levels, itertools.accumulate(len(one.found) for one in levels), strict=True)
        counted = (one.edges for one, found in so_far if most.one_in * len(one.found) >= found)
        return sum(counted) > most.edges

    return together(graph, source, last_depth, too_long, may_pull=False)


@do
def push(graph: Graph, seen: PArray[int], found: seq.Pairs) -> Program:
    """Each vertex offers its lanes to its neighbours, which keep those that are new to them."""
    rows = yield seq.get(graph.adjacency, found.first)
    offers = yield seq.tag(rows, found.second).bind(seq.flatten)
    held = yield seq.get(seen, offers.first)
    new = yield seq.map(lambda lanes, old: lanes & ~old, offers.second, held, vectorized=True)
    return (yield seq.reduce_by_key(operator.or_, seq.Pairs(offers.first, new), 0))


@do
def pull(graph: Graph, seen: PArray[int], found: seq.Pairs) -> Program:
    """Each vertex asks its in-neighbours, two at a time, until it has every lane still running."""
    running = yield seq.reduce(operator.or_, found.second)

    @do
    def ask(row: list[int], held: int) -> Program:
        lacking, heard = running & ~held, 0
        for low in range(0, len(row), 2):
            if heard == lacking:
                break
            theirs = yield seq.get(seen, row[low : low + 2])
            news = yield seq.map(lambda lanes: lanes & lacking, theirs, vectorized=True)
            heard = yield seq.reduce(operator.or_, news, heard)
        return heard

    heard = yield seq.map(ask, graph.incoming, seen)
    return (yield seq.filter(heard != 0, seq.Pairs(range(len(heard)), heard.astype(object))))


def nothing_seen(graph: Graph) -> PArray[int]:
    """For each vertex, the lanes that have reached it."""
    return PArray.full(graph.num_vertices, 0, object)


@do
def mark(seen: PArray[int], found: seq.Pairs) -> Program:
    held = yield seq.get(seen, found.first)
    both = yield seq.map(operator.or_, held, found.second, vectorized=True)
    # No old version is read again, so none is charged for: not even the copy that trims a history.
    return (yield Costed(seen.inject(found.first, both), each(len(found))))


def _flags(lanes: int, count: int) -> Array:
    """1 for each of `count` lanes that is in the set, and else 0."""
    packed = np.frombuffer(lanes.to_bytes(count // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").astype(np.int64)
