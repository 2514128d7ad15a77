"""The bounds that docs/costs.md proves, with their constants."""

import numpy as np

from funcbfs.charges import PROBE, each
from funcbfs.cost import Cost
from funcbfs.graph import Graph
from funcbfs.kernels.bits import words_for


def proven_bound(algorithm: str, graph: Graph, levels: int) -> Cost:
    """The most work and span that a run whose trace has `levels` rows can record."""
    n, m, d = graph.num_vertices, graph._topology.num_arcs, levels
    log = each(n + m)[1]
    if algorithm == "sequential":
        return Cost(3 * (n + m), 3 * (n + m))
    if algorithm in ("blelloch", "top_down"):
        return Cost(4 * n + 7 * m, (8 * d + 2) * log)
    if algorithm == "einsum":
        return Cost((18 * d + 3) * (n + m), (21 * d + 3) * (log + 1))
    if algorithm == "external":
        work = (4 * log + 8) * (n + m) + (3 * d * n if graph.directed else 0)
        return Cost(work, work)
    scans = PROBE * d * int(np.diff(graph._topology.in_rows.offsets).max())
    if algorithm == "bottom_up":
        return Cost(2 * n + d * (words_for(n) + PROBE * m), (3 * d + 2) * log + scans)
    return Cost(10 * n + 13 * m, (8 * d + 2) * log + scans)
