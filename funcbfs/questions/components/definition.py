"""Connected components, by merging groups of vertices until no arc joins two of them.

In a round, each group hooks on to the smallest group that an arc joins it to, and each tree of
hooks becomes one group. A group that has a neighbour merges within two rounds, so O(log n) rounds
do.

Groups are numbered in the order of their `leaders`, which are their smallest vertices.
"""

import numpy as np

from funcbfs import seq
from funcbfs.checks import Array
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph
from funcbfs.run.phases import Program


@do
def components(graph: Graph) -> Program:
    """For each vertex, the smallest in its component. Each starts as a group of its own."""
    vertices = yield seq.tabulate(np.positive, graph.num_vertices)
    arcs = yield seq.tag(graph.adjacency, vertices).bind(seq.flatten)
    groups, leaders = yield merge(vertices, vertices, arcs)
    return (yield seq.get(leaders, groups))


@do
def merge(groups: Array, leaders: Array, arcs: seq.Pairs) -> Program:
    """The new `groups` and `leaders`, once the ends of each of `arcs` are in one group."""
    ends = (yield seq.get(groups, arcs.first)), (yield seq.get(groups, arcs.second))
    between = yield seq.filter(ends[0] != ends[1], seq.Pairs(np.maximum(*ends), np.minimum(*ends)))
    if not len(between):
        return groups, leaders
    hooks = yield seq.inject(np.arange(len(leaders)), between, combine="min")
    trees, leaders = yield join_trees(np.asarray(hooks), leaders)
    trees, leaders = yield merge(trees, leaders, between)
    return (yield seq.get(trees, groups)), leaders


@do
def join_trees(hooks: Array, leaders: Array) -> Program:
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
