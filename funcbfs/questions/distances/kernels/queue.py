"""Searches by a plain queue, which find depths and pick no parents."""

from typing import Any

from funcbfs.algorithms.kernels.top_down import GULP
from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, i64, u32, u64
from funcbfs.jit.machine import prefetch, smaller
from funcbfs.run.frontier import AHEAD

_SWEEP_FROM = 32  # clearing this many marks in a row takes as long as clearing one at random


@helper
def reach_level(
    offsets: Array, targets: Array, marks: Array, queue: Array, low: Any, high: Any
) -> tuple[int, Any]:
    """Mark and enqueue what `queue[low:high]` leads to. Returns the edges read, and the end.

    It picks no parents. Looking at a neighbour twice does no harm, so every row is read as if it
    had `GULP` items at least, and short rows take no branch.
    """
    edges, end = 0, high
    for position in range(low, high):
        prefetch(targets, offsets[u32(queue[smaller(position + AHEAD, end - ONE)])])
        vertex = u64(u32(queue[position]))
        start, stop = u64(offsets[vertex]), u64(offsets[vertex + ONE])
        edges += i64(stop - start)
        if start < stop:
            for step in range(u64(GULP)):
                end = _reach(offsets, marks, queue, end, targets[smaller(start + step, stop - ONE)])
            for edge in range(start + u64(GULP), stop):
                end = _reach(offsets, marks, queue, end, targets[edge])
    return edges, end


@helper
def _reach(offsets: Array, marks: Array, queue: Array, end: Any, vertex: Any) -> Any:
    held = marks[u32(vertex)]
    marks[u32(vertex)], queue[end] = 1, vertex
    prefetch(offsets, vertex)
    return end + ONE - u64(held)


@helper
def unmark(marks: Array, queue: Array, end: Any) -> None:
    """Clear the marks, all of which belong to `queue[:end]`."""
    if i64(end) > len(marks) // _SWEEP_FROM:
        for vertex in range(u64(len(marks))):
            marks[vertex] = 0
    else:
        for position in range(end):
            marks[u32(queue[position])] = 0
