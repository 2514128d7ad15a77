"""The bounds that docs/costs.md proves, with their constants."""

from typing import NamedTuple

from funcbfs.cost.charges import PROBE
from funcbfs.cost.monad import Cost, each


class Shape(NamedTuple):
    """What the bounds depend on."""

    vertices: int
    arcs: int
    directed: bool
    largest_in_degree: int
    levels: int  # the rows of the trace


def proven_bound(algorithm: str, shape: Shape) -> Cost:
    """The most work and span that a built-in search can record."""
    n, m, d = shape.vertices, shape.arcs, shape.levels
    log, scans = each(n + m).span, PROBE * d * shape.largest_in_degree
    if algorithm == "sequential":
        return Cost(3 * (n + m), 3 * (n + m))
    if algorithm in ("blelloch", "top_down"):
        return Cost(4 * n + 7 * m, (8 * d + 2) * log)
    if algorithm == "einsum":
        return Cost((28 * d + 3) * (n + m) + 8 * n * log, (40 * d + 3) * (log + 1))
    if algorithm == "external":
        work = (4 * log + 12) * (n + m) + (3 * d * n if shape.directed else 0)
        return Cost(work, work)
    if algorithm == "bottom_up":
        return Cost(4 * n + d * (5 * n + PROBE * m), (8 * d + 2) * log + scans)
    passes = min(d * n, 128 * (n + m))  # the vertices of all the bottom-up levels
    return Cost(16 * n + 13 * m + 5 * passes, (12 * d + 2) * log + scans)
