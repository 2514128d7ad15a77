"""Searches by a plain queue, which find depths and pick no parents."""

from typing import Any, NamedTuple

from funcbfs.checks import Array
from funcbfs.cost.charges import Charge, each, then, times
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, i64, u32, u64
from funcbfs.jit.machine import prefetch, smaller
from funcbfs.questions.distances.charges import lanes_push
from funcbfs.run.frontier import AHEAD, first_step

GULP = 4  # edges read from a row whatever its length, since a short loop mispredicts

_SWEEP_FROM = 32  # clearing this many marks in a row takes as long as clearing one at random


class Allowance(NamedTuple):
    """A search gives up before it would read more than these `edges`.

    Only a level that holds at least `one_in` so many of the vertices found so far is counted.
    """

    edges: int
    one_in: int = 2**31


@helper
def by_queue(
    graph: Any, space: Any, low: Any, high: Any, rules: Any, waiting: Any
) -> tuple[int, bool, int, Charge]:
    """Search from `queue[low:high]`, round whatever is marked, and note where each level ends.

    `rules` are the last depth, an `Allowance`'s fields, and the passes that a level is charged.
    Unless `waiting` is None, the search takes the sources that it meets until it has no room.
    Returns the levels found, whether the edges were enough, the sources taken, and the charge.
    """
    (offsets, targets), (marks, queue, ends) = graph, space
    last_depth, most_edges, one_in, passes = rules
    levels, read, taken, cost = 0, 0, 0, (0, 0)
    for position in range(low, high):
        marks[u32(queue[position])] = 1
    while low < high:
        ends[u64(levels)], levels, size = high, levels + 1, i64(high - low)
        cost = then(cost, times(passes, each(size)))
        if waiting is not None:
            taken = _take(queue[low:high], waiting, taken)
            if taken == len(waiting[2]):
                break
        if levels > last_depth:
            break
        if most_edges < len(targets) and one_in * size >= i64(high):
            for position in range(low, high):
                vertex = u64(u32(queue[position]))
                read += offsets[vertex + ONE] - offsets[vertex]
            if read > most_edges:
                return levels, False, taken, cost
        edges, end = _reach_level(offsets, targets, marks, queue, low, high)
        low, high, cost = high, end, then(cost, lanes_push(size, edges))
    return levels, True, taken, cost


@helper
def _take(level: Array, waiting: Any, taken: int) -> int:
    """Move the places that `records.chain` listed at these vertices to `met`, while they fit."""
    first, later, met = waiting
    for position in range(u64(len(level))):
        vertex = u32(level[position])
        while first[vertex] and taken < len(met):
            met[u64(taken)], taken = first[vertex] - 1, taken + 1
            first[vertex] = later[u32(first[vertex] - 1)]
    return taken


@helper
def _reach_level(
    offsets: Array, targets: Array, marks: Array, queue: Array, low: Any, high: Any
) -> tuple[int, Any]:
    """Mark and enqueue what `queue[low:high]` leads to. Returns the edges read, and the end.

    It picks no parents. Looking at a neighbour twice does no harm, so every row is read as if it
    had `GULP` items at least, and short rows take no branch. Only in a lattice that is numbered in
    order are branches quicker, since there they can be predicted.
    """
    edges, end = 0, high
    step = first_step(offsets, targets, queue[low + (high - low) // u64(2)])
    in_lattice = step == first_step(offsets, targets, queue[low + (high - low) // u64(4)])
    in_lattice &= step == first_step(offsets, targets, queue[high - ONE - (high - low) // u64(4)])
    for position in range(low, high):
        prefetch(offsets, queue[smaller(position + AHEAD + AHEAD, end - ONE)])
        prefetch(targets, offsets[u32(queue[smaller(position + AHEAD, end - ONE)])])
        vertex = u64(u32(queue[position]))
        start, stop = u64(offsets[vertex]), u64(offsets[vertex + ONE])
        edges += i64(stop - start)
        if in_lattice:
            for edge in range(start, stop):
                if not marks[u32(targets[edge])]:
                    end = _reach(marks, queue, end, targets[edge])
        elif start < stop:
            for gulped in range(u64(GULP)):
                end = _reach(marks, queue, end, targets[smaller(start + gulped, stop - ONE)])
            for edge in range(start + u64(GULP), stop):
                end = _reach(marks, queue, end, targets[edge])
    return edges, end


@helper
def _reach(marks: Array, queue: Array, end: Any, vertex: Any) -> Any:
    held = marks[u32(vertex)]
    marks[u32(vertex)], queue[end] = 1, vertex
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
