"""Connected components, by merging groups of vertices until no arc joins two of them.

In a round, each group hooks on to the smallest group that an arc joins it to, and each tree of
hooks becomes one group. A group that has a neighbour merges within two rounds, so O(log n) rounds
do. Two arcs of each vertex are merged first. That mostly makes one giant group, whose other arcs
need never be read: the idea of Sutton, Ben-Nun and Barak's Afforest.
"""

import numpy as np

from funcbfs import seq
from funcbfs.checks import Array
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph
from funcbfs.questions.components.fast import sampled_arcs
from funcbfs.run.phases import Program


@do
def by_merging(graph: Graph) -> Program:
    """The definition. Groups are numbered in order of their `leaders`, their smallest vertices."""
    vertices = yield seq.tabulate(np.positive, graph.num_vertices)
    if not len(heads := graph.adjacency.values):
        return vertices
    # Vertices without an arc can join nothing, so they wait in group 0 and leave it at the end.
    busy = yield seq.map(lambda out, into: bool(out or into), graph.adjacency, graph.incoming)
    first = yield seq.map(lambda row, own: min([own, *row[:1]]), graph.incoming, vertices)
    groups, leaders = yield _trees(first * busy, vertices)
    second = yield seq.map(lambda row, own: [own, *row[:2]][-1], graph.incoming, vertices)
    groups, leaders = yield _merge(groups, leaders, seq.Pairs(vertices, second))
    # If most arcs lead into one group, it is the median.
    sample = yield seq.get(heads, sampled_arcs(len(heads))).bind(lambda at: seq.get(groups, at))
    giant = (yield seq.sort(sample))[len(sample) // 2]
    rest = yield seq.filter(groups != giant, vertices)
    for rows in (graph.adjacency, graph.incoming)[: 1 + graph.directed]:
        arcs = yield seq.get(rows, rest).bind(lambda own: seq.tag(own, rest)).bind(seq.flatten)
        groups, leaders = yield _merge(groups, leaders, arcs)
    labels = yield seq.get(leaders, groups)
    return (yield seq.map(np.where, busy, labels, vertices, vectorized=True))


@do
def _merge(groups: Array, leaders: Array, arcs: seq.Pairs) -> Program:
    """The new `groups` and `leaders`, once the ends of each of `arcs` are in one group."""
    ends = (yield seq.get(groups, arcs.first)), (yield seq.get(groups, arcs.second))
    between = yield seq.filter(ends[0] != ends[1], seq.Pairs(np.maximum(*ends), np.minimum(*ends)))
    if not len(between):
        return groups, leaders
    hooks = yield seq.inject(np.arange(len(leaders)), between, combine="min")
    trees, leaders = yield _trees(np.asarray(hooks), leaders)
    trees, leaders = yield _merge(trees, leaders, between)
    return (yield seq.get(trees, groups)), leaders


@do
def _trees(hooks: Array, leaders: Array) -> Program:
    """The number of each item's tree, and the leader of each tree. A root hooks on to itself."""
    roots, moved = hooks, True
    while moved:  # each jump doubles how far a pointer reaches
        further = yield seq.get(roots, roots)
        moved = yield seq.map(np.not_equal, further, roots).bind(_any)
        roots = further
    is_root = yield seq.map(np.equal, roots, np.arange(len(roots)))
    numbers, _ = yield seq.scan(np.add, is_root.astype(int))
    return (yield seq.get(numbers, roots)), (yield seq.filter(is_root, leaders))


def _any(flags: Array) -> Costed[bool]:
    return seq.reduce(np.logical_or, flags)
