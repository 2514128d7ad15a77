"""Eccentricities and the diameter: the deepest level of a search from every vertex.

`schedule/` reaches the same values with far fewer searches, since each one bounds all the others.
"""

from __future__ import annotations

from funcbfs import seq
from funcbfs.checks import Array
from funcbfs.cost import Costed
from funcbfs.graph import Graph
from funcbfs.questions.distances.definition import depths_from


def eccentricities(graph: Graph) -> Costed[Array]:
    def farthest(source: int) -> Costed[int]:
        depths = depths_from(graph, source, last_depth=graph.num_vertices)
        return depths.bind(lambda depths: seq.reduce(max, depths))

    return seq.tabulate(farthest, graph.num_vertices)


def diameter(graph: Graph) -> Costed[int]:
    return eccentricities(graph).bind(lambda every: seq.reduce(max, every, 0))
