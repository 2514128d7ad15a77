"""A short search that tells a small world from a road map or a mesh."""

import numpy as np

from funcbfs import progress, seq
from funcbfs.algorithms.hybrid import hybrid_bfs
from funcbfs.checks import Array
from funcbfs.cost import Costed, do
from funcbfs.graph import Graph
from funcbfs.run.phases import Program

SHALLOW = 16  # levels, within which lanes from any sources share enough


@do
def ends_within(graph: Graph, sources: Array, levels: int, fused: bool) -> Program:
    """Whether the search from the best-linked of `sources` has at most so many levels."""
    degrees = yield seq.lengths(graph.adjacency, sources)
    busiest = sources[degrees == (yield seq.reduce(np.maximum, degrees))].item(0)
    with progress.listening(lambda *_: None):
        trial = hybrid_bfs(graph, busiest, max_depth=levels, n_jobs=1, fused=fused)
    return (yield Costed(len(trial.level_sizes) <= levels, trial.cost))
