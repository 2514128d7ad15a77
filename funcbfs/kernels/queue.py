"""The textbook search's loop, kept apart from the tuned ones so that it can check them."""

from funcbfs.checks import Array
from funcbfs.kernels.jit import helper


@helper
def dequeue_level(
    offsets: Array, targets: Array, parents: Array, queue: Array, depths: Array, low: int, high: int
) -> tuple[int, int]:
    """Dequeue `queue[low:high]`, and return the edges examined and the vertices enqueued."""
    edges, end = 0, high
    for position in range(low, high):
        parent = queue[position]
        depth = depths[parent] + 1
        for child in targets[offsets[parent] : offsets[parent + 1]]:
            edges += 1
            if depths[child] < 0:
                depths[child], parents[child], queue[end] = depth, parent, child
                end += 1
            elif depths[child] == depth and parent < parents[child]:
                parents[child] = parent
    return edges, end - high
