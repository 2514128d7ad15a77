"""What really runs, in `seq` calls. It fixes the cost of `components`.

Two arcs of each vertex are merged first. That mostly makes one giant group, whose other arcs need
never be read: the idea of Sutton, Ben-Nun and Barak's Afforest.
"""

from __future__ import annotations

import numpy as np

from funcbfs import seq
from funcbfs.cost import do
from funcbfs.graph import Graph
from funcbfs.questions.components.definition import join_trees, merge
from funcbfs.questions.components.fast import sampled_arcs
from funcbfs.run.phases import Program


@do
def by_merging(graph: Graph) -> Program:
    vertices = yield seq.tabulate(np.positive, graph.num_vertices)
    if not len(heads := graph.adjacency.values):
        return vertices
    # Vertices without an arc can join nothing, so they wait in group 0 and leave it at the end.
    busy = yield seq.map(lambda out, into: bool(out or into), graph.adjacency, graph.incoming)
    first = yield seq.map(lambda row, own: min([own, *row[:1]]), graph.incoming, vertices)
    groups, leaders = yield join_trees(first * busy, vertices)
    second = yield seq.map(lambda row, own: [own, *row[:2]][-1], graph.incoming, vertices)
    groups, leaders = yield merge(groups, leaders, seq.Pairs(vertices, second))
    # If most arcs lead into one group, it is the median.
    sample = yield seq.get(heads, sampled_arcs(len(heads))).bind(lambda at: seq.get(groups, at))
    giant = (yield seq.sort(sample))[len(sample) // 2]
    rest = yield seq.filter(groups != giant, vertices)
    for rows in (graph.adjacency, graph.incoming)[: 1 + graph.directed]:
        arcs = yield seq.get(rows, rest).bind(lambda own: seq.tag(own, rest)).bind(seq.flatten)
        groups, leaders = yield merge(groups, leaders, arcs)
    labels = yield seq.get(leaders, groups)
    return (yield seq.map(np.where, busy, labels, vertices, vectorized=True))
