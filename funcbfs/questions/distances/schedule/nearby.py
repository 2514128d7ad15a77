"""The schedule of an order of sources in which each batch of them lies close together.

Two searches from vertices r apart reach any vertex within r levels of each other. So a batch of
sources from one small ball visits each vertex only a few times, however deep the graph is.
"""

import operator

from funcbfs import seq
from funcbfs.array.values import objects
from funcbfs.cost import do
from funcbfs.graph import Graph
from funcbfs.questions.distances.schedule.lanes import mark, nothing_seen, push
from funcbfs.run.phases import Program


@do
def nearby_first(graph: Graph, sources: list[int], size: int, last_depth: int) -> Program:
    """The places of `sources`, in an order in which each `size` of them make a ball.

    Balls around scattered centres would leave slivers between them. So the sources are first put in
    the order of one whole search, and the balls then sweep across the graph in that order.
    """
    swept = yield _in_balls(graph, sources, len(sources), last_depth)
    centres = yield seq.get(sources, swept)
    balls = yield _in_balls(graph, centres.tolist(), size, last_depth)
    return (yield seq.get(swept, balls))


@do
def _in_balls(graph: Graph, sources: list[int], size: int, last_depth: int) -> Program:
    """Search from the first source that is waiting, and take those it meets until a batch is full.

    If the search ends before that, the next goes on filling the batch, and avoids where it went.
    """
    places = seq.Pairs(sources, objects([(place,) for place in range(len(sources))]))
    waiting = dict((yield seq.reduce_by_key(operator.add, places, ())).tolist())
    order: list[int] = []
    for centre in sources:
        if not waiting[centre]:
            continue
        if len(order) % size == 0:
            seen, full = nothing_seen(graph), min(len(order) + size, len(sources))
        found, depth = seq.Pairs([centre], objects([1])), 0
        while len(found):
            seen = yield mark(seen, found)
            met = yield seq.filter([bool(waiting.get(at)) for at in found.first], found.first)
            for vertex in met.tolist():
                room = full - len(order)
                order, waiting[vertex] = [*order, *waiting[vertex][:room]], waiting[vertex][room:]
            if len(order) == full or depth == last_depth:
                break
            found, depth = (yield push(graph, seen, found)), depth + 1
    return order
