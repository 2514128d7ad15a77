"""The schedule of a scout: one search that tells how much the others could share with it.

Lanes gain only where many searches reach the same vertices. Among many small components few do,
and trying batches there would take several times as long as searching from each source alone.
"""

import operator

from funcbfs import seq
from funcbfs.cost import do
from funcbfs.graph import Graph
from funcbfs.questions.distances.fast.scouts import ScoutReport
from funcbfs.questions.distances.kernels.queue import Allowance
from funcbfs.questions.distances.schedule.lanes import alone
from funcbfs.run.phases import Program


@do
def scout(
    graph: Graph, sources: list[int], size: int, last_depth: int, most_edges: int, place: int
) -> Program:
    """The `ScoutReport` from `sources[place]`, or None if a search needs over `most_edges`."""
    levels, whole = yield alone(graph, [sources[place]], last_depth, Allowance(most_edges))
    if not whole:
        return None
    edges, depth = sum(level.edges for level in levels), len(levels)
    farthest = yield seq.reduce(min, levels[-1].found.first, graph.num_vertices)
    if graph.directed:  # sources may reach the same vertices, and yet not each other
        levels, whole = yield alone(graph.reverse(), [farthest], last_depth, Allowance(most_edges))
        if not whole:
            return None
    seen = {vertex for level in levels for vertex in level.found.first.tolist()}
    met = yield seq.map(lambda source: int(source in seen), sources)
    own = met[place - place % size :][:size]
    in_all, in_its_batch = (
        (yield seq.reduce(operator.add, met)),
        (yield seq.reduce(operator.add, own)),
    )
    return ScoutReport(edges, depth, in_all, in_its_batch)
