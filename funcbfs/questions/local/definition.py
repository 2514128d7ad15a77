"""A shortest path, searched for from both ends.

Two balls of half the radius are far smaller than one of the whole. The side with fewer frontier
edges grows, until an edge joins the two frontiers. The source's side then goes on through the
target's levels, along shortest paths only, which gives each vertex there the parent that a whole
search would.
"""

from collections.abc import Hashable
from typing import Any

from funcbfs import seq
from funcbfs.algorithms import top_down
from funcbfs.algorithms.hybrid import degree_sum
from funcbfs.array import PArray
from funcbfs.cost import Costed, do, each
from funcbfs.graph import Graph
from funcbfs.run.phases import Program
from funcbfs.run.state import SearchState, frontier_as_found, start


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


@do
def level_by_level(graph: Graph, source: object, depth: int) -> Program:
    """The definition, which gives each level's indices. It is not charged for its blank array."""
    state = start(graph, source)
    levels = [(yield Costed(state.frontier, each(len(state.frontier))))]
    while state.depth < depth and not state.done:
        state = yield top_down.expand(state)
        levels.append((yield seq.sort(frontier_as_found(state))))
    return levels
