"""Searches whose time follows what they touch. Each finds `marks` all zero, and leaves it so.

A mark is 1 + a vertex's depth from the source, or minus that from the target.
"""

from typing import Any, NamedTuple

from funcbfs.checks import Array
from funcbfs.graph.edits.edited_rows import EditedRows, degree, row_of
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, u64
from funcbfs.jit.machine import larger, prefetch, smaller

MET = -(2**31)  # the mark of a vertex of the target's side that has just been offered a parent


class Scratch(NamedTuple):
    """Arrays as long as the graph has vertices, of which only the touched pages are ever real."""

    marks: Array
    parents: Array
    ahead: Array  # the vertices in the order that the source's side reached them
    behind: Array  # and the target's
    levels: Array  # for each level of the target's side, its end in `behind` and its edges


@helper
def degree_sum(rows: EditedRows, vertices: Array, low: int, high: int) -> int:
    total = 0
    for position in range(u64(low), u64(high)):
        total += degree(rows, vertices[position])
    return total


@helper
def unmark(marks: Array, vertices: Array, count: int) -> None:
    for position in range(u64(count)):
        marks[u64(vertices[position])] = 0


@helper
def offer(scratch: Scratch, child: Any, parent: Any, mark: int, end: int) -> int:
    """Give `child` the `mark` and its smallest parent, and list it at `end` of `ahead` if new."""
    marks, parents = scratch.marks, scratch.parents
    if marks[child] == mark:
        parents[child] = smaller(parents[child], parent)
        return end
    marks[child], parents[child], scratch.ahead[u64(end)] = mark, parent, child
    return end + 1


@helper
def grow(
    rows: EditedRows,
    scratch: Scratch,
    own: Array,
    low: int,
    high: int,
    mark: int,
    filled: int,
) -> tuple[int, int, int, int]:
    """Expand the frontier `own[low:high]` of the side that gives this `mark`.

    Returns the offers to vertices that the side had not visited, those of them to the other side,
    and the new ends of `own` and of `ahead`, which was `filled`. Once the sides meet, only the
    vertices where they do count: they are listed in `ahead` after all others, with their parents.
    """
    marks, parents = scratch.marks, scratch.parents
    forward, offers, met, end = mark > 0, 0, 0, high
    for position in range(u64(low), u64(high)):
        prefetch(rows.targets, rows.offsets[u64(own[smaller(position + u64(4), u64(high) - ONE)])])
        vertex = u64(own[position])
        targets, start, stop = row_of(rows, vertex)
        for edge in range(start, stop):
            other = u64(targets[edge])
            held = marks[other]
            if held == 0:
                offers += 1
                if not met:
                    marks[other], parents[other], own[u64(end)] = mark, vertex, other
                    prefetch(rows.offsets, other)
                    end += 1
            elif held == mark:
                offers += 1
                parents[other] = smaller(parents[other], vertex)
            elif (held > 0) != forward:
                filled = end if forward and not met else filled
                offers, met = offers + 1, met + 1
                child, parent = (other, vertex) if forward else (vertex, other)
                filled = offer(scratch, child, parent, MET, filled)
    return offers, met, end, filled


@helper
def push(rows: EditedRows, scratch: Scratch, low: int, high: int, wanted: int) -> tuple[int, int]:
    """Offer `ahead[low:high]` to the vertices marked `wanted`. Returns the offers, and the end."""
    offers, end = 0, high
    for position in range(u64(low), u64(high)):
        vertex = u64(scratch.ahead[position])
        targets, start, stop = row_of(rows, vertex)
        for edge in range(start, stop):
            child = u64(targets[edge])
            if scratch.marks[child] == wanted or scratch.marks[child] == MET:
                offers, end = offers + 1, offer(scratch, child, vertex, MET, end)
    return offers, end


@helper
def pull(rows: EditedRows, scratch: Scratch, low: int, high: int, end: int) -> tuple[int, int, int]:
    """Let `behind[low:high]` look for parents. Returns the probes, the longest scan and the end."""
    probes = longest = 0
    for position in range(u64(low), u64(high)):
        child, length = u64(scratch.behind[position]), 0
        sources, start, stop = row_of(rows, child)
        for edge in range(start, stop):
            length += 1
            if scratch.marks[u64(sources[edge])] > 0:
                end = offer(scratch, child, u64(sources[edge]), MET, end)
                break
        probes, longest = probes + length, larger(longest, length)
    return probes, longest, end
