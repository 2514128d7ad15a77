"""A shortest path, searched for from both ends.

Two balls of half the radius are far smaller than one of the whole. The side with fewer frontier
edges grows, until an edge joins the two frontiers. The source's side then goes on through the
target's levels, along shortest paths only, which gives each vertex there the parent that a whole
search would.
"""

from collections.abc import Hashable
from typing import Any

from funcbfs import seq
from funcbfs.algorithms.hybrid import degree_sum
from funcbfs.array import PArray
from funcbfs.cost import Costed, do, each
from funcbfs.engine.local import path_between
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, version_of
from funcbfs.run.phases import Program
from funcbfs.run.state import SearchState, start


@do
def from_both_ends(graph: Graph, source: object, target: Hashable) -> Program:
    """The definition, which gives indices. It is not charged for its two blank arrays."""
    sides = [start(graph, source)], [start(graph.reverse(), [target])]  # every state so far
    yield Costed(None, each(len(sides[0][0].frontier)) + each(1))
    if sides[0][0].parents[last := graph.index(target)] != -1:
        return [last]
    edges = [(yield _frontier_edges(sides[0][0])), (yield _frontier_edges(sides[1][0]))]
    while min(edges):
        turn = 0 if edges[0] <= edges[1] else 1
        state, other = sides[turn][-1], sides[1 - turn][-1]
        offers = yield _keep((yield _pairs(state)), state.parents, False)
        if len(met := (yield _keep(offers, other.parents, True))):
            break
        sides[turn].append((yield state.advance(offers)))
        edges[turn] = yield _frontier_edges(sides[turn][-1])
    else:
        return None
    state = yield sides[0][-1].advance(seq.Pairs(met.second, met.first) if turn else met)
    for behind in sides[1][-2::-1]:
        state = yield _towards(behind, state).bind(state.advance)
    path = [last]
    while (parent := (yield seq.get(state.parents, path[-1]))) != path[-1]:
        path.append(parent)
    return path[::-1]


@do
def _towards(behind: SearchState, ahead: SearchState) -> Program:
    """The offers from `ahead`'s frontier to `behind`'s, found from the side with fewer edges."""
    if (yield _frontier_edges(ahead)) <= _frontier_edges(behind).value:  # which was paid for
        return (yield _keep((yield _pairs(ahead)), behind.parents, True))
    rows = yield seq.get(ahead.graph.incoming, behind.frontier)
    found, _ = yield seq.find(lambda vertex: ahead.parents[vertex] != -1, rows)
    return (yield seq.filter(found != -1, seq.Pairs(behind.frontier, found)))


def _frontier_edges(state: SearchState) -> Costed[int]:
    return degree_sum(state.graph.adjacency, state.frontier)


def _pairs(state: SearchState) -> Costed[Any]:
    rows = seq.get(state.graph.adjacency, state.frontier)
    return rows.bind(lambda rows: seq.tag(rows, state.frontier)).bind(seq.flatten)


def _keep(pairs: seq.Pairs, parents: PArray[int], visited: bool) -> Costed[Any]:
    held = seq.get(parents, pairs.first)
    return held.bind(lambda held: seq.filter((held != -1) == visited, pairs))


def shortest_path(graph: GraphLike, source: object, target: Hashable) -> Costed[list[Any] | None]:
    """`bfs(graph, source).path_to(target)`, in time and work that follow what is touched.

    >>> from funcbfs.generators import grid
    >>> shortest_path(grid(3), 0, 8).value
    [0, 1, 2, 5, 8]
    """
    graph = as_graph(graph)
    labels = labels_of(graph)
    found = path_between(version_of(graph), labels.distinct(source), labels.index(target))
    return Costed(None if found.value is None else labels.of(found.value), found.cost)
