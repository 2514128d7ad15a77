"""One search by a plain queue, and the scratch that it takes."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed
from funcbfs.cost.charges import Charge
from funcbfs.graph.topology import Rows
from funcbfs.jit import kernel, stand_in
from funcbfs.jit.bits import ZERO, u64
from funcbfs.questions.distances.kernels.queue import by_queue


class Queued(NamedTuple):
    """Views of the scratch, in which the `vertices` are left marked."""

    vertices: Array  # level by level
    ends: Array  # of the levels
    whole: bool  # or else it ran out of edges


def new_queue(vertices: int) -> tuple[Array, Array, Array]:
    """A mark for each vertex, the queue, and where each level ends in it."""
    queue, ends = np.empty((2, vertices + 1), np.int32)
    return np.zeros(vertices, np.uint8), queue, ends


def seconds_a_search(graph: Any, most_edges: int) -> float:
    """As plain Python."""
    return 1e-5 * min(len(graph[0]), most_edges) + 2e-6 * min(len(graph[1]), most_edges)


def search(rows: Rows, space: Any, roots: Any, rules: tuple[int, ...]) -> Costed[Queued]:
    """`by_queue` from the distinct `roots`."""
    _, queue, ends = space
    queue[: len(roots)] = roots
    levels, whole, _, charge = _run(rows[:], space, len(roots), rules)
    return Costed(Queued(queue[: ends[levels - 1]], ends[:levels], whole), Cost(*charge))


@stand_in(lambda graph, *rest: seconds_a_search(graph, rest[-1][1]))
@kernel
def _run(graph: Any, space: Any, roots: int, rules: Any) -> tuple[int, bool, int, Charge]:
    return by_queue(graph, space, ZERO, u64(roots), rules, None)
