"""Top-down levels that only move one or two frontier vertices along chains, as on a path or ring.

Such a level takes a few nanoseconds, so its speed is that of getting from one vertex to the next.
Here the frontier stays in registers and does not go through `order`.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel
from funcbfs.jit.bits import ONE, bit, i64, set_bit, u64
from funcbfs.run.frontier import Edges, Workspace

MOST_CHAINS = 2


@helper
def _next_link(offsets: Array, targets: Array, visited: Array, vertex: Any, degree: Any) -> Any:
    """Whether the vertex has one unvisited neighbour, of the same degree, and which."""
    start = u64(offsets[vertex])
    first, last = u64(targets[start]), u64(targets[start + degree - ONE])
    if bit(visited, first):
        child, alone = last, not bit(visited, last)
    else:
        child, alone = first, first == last or bit(visited, last) == ONE
    return alone and u64(offsets[child + ONE] - offsets[child]) == degree, child


@kernel
def follow_chains(
    edges: Edges, space: Workspace, low: Any, high: Any, most: int
) -> tuple[int, int]:
    """Run up to `most` levels in which each frontier vertex discovers one just like itself.

    Returns how many levels there were, perhaps none, and the in-edges of what they discovered.
    """
    offsets, targets, in_offsets = edges.offsets, edges.targets, edges.in_offsets
    parents, order, visited = space.parents, space.order, space.visited
    left, right, width = u64(order[low]), u64(order[high - ONE]), high - low
    degree = u64(offsets[left + ONE] - offsets[left])
    if not 1 <= i64(degree) <= 2 or u64(offsets[right + ONE] - offsets[right]) != degree:
        return 0, 0
    in_edges = 0
    for level in range(most):
        goes_on, next_left = _next_link(offsets, targets, visited, left, degree)
        next_right = next_left
        if goes_on and width > ONE:
            goes_on, next_right = _next_link(offsets, targets, visited, right, degree)
            goes_on = goes_on and next_right != next_left
        if not goes_on:
            return level, in_edges
        order[high], parents[next_left] = next_left, left
        set_bit(visited, next_left)
        in_edges += in_offsets[next_left + ONE] - in_offsets[next_left]
        if width > ONE:
            order[high + ONE], parents[next_right] = next_right, right
            set_bit(visited, next_right)
            in_edges += in_offsets[next_right + ONE] - in_offsets[next_right]
        left, right, high = next_left, next_right, high + width
    return most, in_edges
