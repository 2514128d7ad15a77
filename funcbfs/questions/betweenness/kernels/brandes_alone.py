"""The passes of `kernels.brandes` for a search that runs alone, which needs no sets of lanes.

Rows of roads and meshes are short, and the processor cannot guess where one ends. So a level's rows
are first laid end to end, and every other loop runs straight down them.

`cells` holds two numbers for each vertex: the paths to it, and what it is owed by the vertices that
it leads on to. Both are blank between searches.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from funcbfs.checks import Array
from funcbfs.jit import helper
from funcbfs.jit.bits import ONE, i64, u32, u64
from funcbfs.jit.machine import I64, Emitter, instruction, prefetch, smaller
from funcbfs.jit.simd import Vector
from funcbfs.questions.betweenness.kernels.brandes import ARC, SHIFT, Levels, Scores, add_gain
from funcbfs.questions.betweenness.kernels.counts import across, inverse, one, plus, times, zero

STRIDE = 8  # arcs that are written at once, even past the end of their row

_STRIDE, _WORDS = u64(STRIDE), Vector(I64, STRIDE)
_STRETCH = u64(1024)  # arcs that are laid out before they are sifted, so that they stay in cache
_AHEAD = u64(16)


def _count_up(e: Emitter) -> None:
    steps = ir.Constant(_WORDS.llvm, [*range(STRIDE)])
    words = e.builder.add(_WORDS.repeated(e, e.value(2)), steps)
    e.builder.store(words, _WORDS.address(e, e.value(1)), align=8)


@instruction(types.none, _count_up)
def count_up(words: Array, at: Any, first: Any) -> None:
    words[at : at + _STRIDE] = first + np.arange(STRIDE, dtype=np.uint64)


@helper
def _paths(vertex: Any) -> Any:
    return u64(vertex) << ONE


@helper
def _owed(vertex: Any) -> Any:
    return _paths(vertex) + ONE


@helper
def seed(kept: Levels, cells: Array, source: Any) -> None:
    kept.visits[0], kept.seen[source], cells[_paths(source)] = source, 1, one(cells)


@helper
def list_arcs(graph: Any, kept: Levels, visit: Any, high: Any, last: Any) -> tuple[int, Any]:
    """List the arcs to unseen vertices, by their tails. Returns the edges read, and the end."""
    (offsets, targets), arcs, edges = graph, kept.arcs, 0
    while visit < high:
        end = last
        while visit < high and end < last + _STRETCH:
            tail = u64(u32(kept.visits[visit]))
            start, step = u64(offsets[tail]), _STRIDE
            degree, first = u64(offsets[tail + ONE]) - start, tail << SHIFT | start
            prefetch(targets, start)
            count_up(arcs, end, first)
            while step < degree:
                count_up(arcs, end + step, first + step)
                step += _STRIDE
            visit, end = visit + ONE, end + degree
        edges += i64(end - last)
        for at in range(last, end):
            arc = arcs[at]
            head = u32(targets[arc & ARC])
            arcs[last], kept.heads[last] = arc, head
            last += ONE - u64(kept.seen[head])
    return edges, last


@helper
def count_paths(
    graph: Any, kept: Levels, cells: Array, first: Any, last: Any, end: Any
) -> tuple[Any, float]:
    """Send counts along the listed arcs, and queue their heads.

    Returns the end of the queue, and the most paths to one head, or 0 if counts are wide.
    """
    most = 0.0
    for at in range(first, last):
        tail, head = kept.arcs[at] >> SHIFT, u32(kept.heads[at])
        prefetch(graph[0], head)
        prefetch(cells, _paths(kept.heads[smaller(at + _AHEAD, last - ONE)]))
        kept.visits[end] = head
        end += ONE - u64(kept.seen[head])
        kept.seen[head] = 1
        paths = cells[_paths(head)] = plus(cells[_paths(head)], cells[_paths(tail)])
        if cells.itemsize == 8:
            most = max(most, across(paths))
    return end, most


@helper
def collect_shares(
    kept: Levels, cells: Array, depth: int, scores: Scores, scored: Any, by_arc: bool
) -> Any:
    """Add up what each vertex of a level is owed by those below. Returns the scores now listed."""
    for at in range(u64(kept.starts[depth, 1]), u64(kept.starts[depth + 1, 1])):
        arc, head = kept.arcs[at], u32(kept.heads[at])
        tail, share = arc >> SHIFT, plus(inverse(cells[_paths(head)]), cells[_owed(head)])
        cells[_owed(tail)] = plus(cells[_owed(tail)], share)
        if by_arc:
            scored = add_gain(scores, scored, arc & ARC, across(times(cells[_paths(tail)], share)))
    return scored


@helper
def finish(
    kept: Levels, cells: Array, end: Any, scores: Scores, scored: Any, by_vertex: bool
) -> Any:
    """Score each vertex but the source, and blank it. Returns the scores now listed."""
    cells[_owed(u32(kept.visits[0]))] = zero(cells)
    for visit in range(end):
        soon = u32(kept.visits[smaller(visit + _AHEAD, end - ONE)])
        prefetch(cells, _paths(soon))
        prefetch(scores.sums, soon)
        vertex = u32(kept.visits[visit])
        if by_vertex:
            gain = across(times(cells[_paths(vertex)], cells[_owed(vertex)]))
            scored = add_gain(scores, scored, vertex, gain)
        kept.seen[vertex], cells[_paths(vertex)], cells[_owed(vertex)] = 0, zero(cells), zero(cells)
    return scored
