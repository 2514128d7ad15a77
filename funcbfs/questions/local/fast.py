"""`shortest_path` and `neighborhood` in one kernel call each, on scratch that the graph keeps.

The charges are those of the definitions, line for line.
"""

from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed
from funcbfs.cost.charges import Charge, advance, each, offers, scans, sort, then, twice
from funcbfs.graph.edits.edited_rows import EditedRows
from funcbfs.graph.edits.version import Version
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import i64, u64
from funcbfs.jit.machine import bit_length, larger
from funcbfs.questions.local.kernels import Scratch, degree_sum, grow, pull, push, unmark

END, EDGES = range(2)


def _new_scratch(vertices: int) -> tuple[Array, ...]:
    size = vertices + 1
    lists = (np.empty(size, np.int32) for _ in range(3))
    return np.zeros(size, np.int32), *lists, np.empty((size, 2), np.int64)


def path_between(version: Version, roots: Array, target: int) -> Costed[Array | None]:
    (out, into), scratch = version.borrow(), (spares := version.spares).take(_new_scratch)
    length, work, span = _meet(out, into, scratch, roots, target)
    path = Scratch._make(scratch).behind[:length].copy() if length else None
    spares.put_back(scratch, _new_scratch)
    version.restore(out)
    return Costed(path, Cost(work, span))


def ball_around(version: Version, roots: Array, depth: int) -> Costed[tuple[Array, list[int]]]:
    """The vertices by depth and then index, and the depth of each."""
    (out, _), scratch = version.borrow(), (spares := version.spares).take(_new_scratch)
    count, work, span = _ball(out, scratch, roots, depth)
    keys = Scratch._make(scratch).levels.reshape(-1)[:count].copy()
    spares.put_back(scratch, _new_scratch)
    version.restore(out)
    keys.sort()
    return Costed((keys & 0xFFFFFFFF, (keys >> 32).tolist()), Cost(work, span))


def _seconds_in_python(rows: Any, *_: Any) -> float:
    return 3e-6 * (len(rows[0]) + len(rows[1]))


@helper
def _plant(scratch: Scratch, roots: Array) -> Charge:
    for position in range(len(roots)):
        root = u64(roots[position])
        scratch.marks[root], scratch.parents[root], scratch.ahead[position] = 1, root, root
    return each(len(roots))


@stand_in(_seconds_in_python)
@kernel
def _ball(fields: Any, arrays: Any, roots: Array, depth: int) -> tuple[int, int, int]:
    out, scratch = EditedRows(*fields), Scratch(*arrays)
    marks, _, ahead, _, keys = scratch
    cost, low, high, level = _plant(scratch, roots), 0, len(roots), 0
    while low < high and level < depth:
        level += 1
        edges = degree_sum(out, ahead, low, high)
        made, _, end, _ = grow(out, scratch, ahead, low, high, level + 1, high)
        cost = then(then(cost, offers(high - low, edges)), then(advance(made), sort(end - high)))
        low, high = high, end
    for position in range(high):
        vertex = i64(ahead[position])
        keys[position // 2, position % 2] = i64(marks[vertex] - 1) << 32 | vertex
    unmark(marks, ahead, high)
    return high, cost[0], cost[1]


@stand_in(_seconds_in_python)
@kernel
def _meet(
    out_fields: Any, in_fields: Any, arrays: Any, roots: Array, target: int
) -> tuple[int, int, int]:
    """Leaves the path in `behind`. Returns its length, or 0, and the charge."""
    out, into, scratch = EditedRows(*out_fields), EditedRows(*in_fields), Scratch(*arrays)
    marks, parents, ahead, behind, levels = scratch
    cost = then(_plant(scratch, roots), each(1))
    low, high, depth = 0, len(roots), 0
    if marks[target]:
        unmark(marks, ahead, high)
        behind[0] = target
        return 1, cost[0], cost[1]
    marks[target], behind[0], back_low, back_high, back_depth = -1, target, 0, 1, 0
    edges, back_edges = degree_sum(out, ahead, 0, high), degree_sum(into, behind, 0, 1)
    levels[0, END], levels[0, EDGES] = 1, back_edges
    cost, met, filled = then(cost, then(twice(high), twice(1))), 0, high
    while not met and edges and back_edges:
        if edges <= back_edges:
            made, met, end, filled = grow(out, scratch, ahead, low, high, depth + 2, high)
            cost, low, high, depth = then(cost, offers(high - low, edges)), high, end, depth + 1
            edges, found = 0 if met else degree_sum(out, ahead, low, high), high - low
            for position in range(low, high if met else low):  # these lie on no shortest path
                marks[ahead[position]] = 0
        else:
            made, met, end, filled = grow(
                into, scratch, behind, back_low, back_high, -back_depth - 2, high
            )
            cost, back_low, back_high = (
                then(cost, offers(back_high - back_low, back_edges)),
                back_high,
                end,
            )
            found = back_high - back_low
            if not met:
                back_depth, back_edges = (
                    back_depth + 1,
                    degree_sum(into, behind, back_low, back_high),
                )
                levels[back_depth, END], levels[back_depth, EDGES] = back_high, back_edges
        cost = then(
            then(cost, twice(made)), advance(met) if met else then(advance(made), twice(found))
        )
    if met:
        narrowing, filled = _narrow(out, into, scratch, high, filled, back_depth)
        cost = then(cost, narrowing)
    unmark(marks, ahead, larger(filled, high))
    unmark(marks, behind, back_high)
    length, vertex = 0, target
    if met:
        length = 1
        while parents[vertex] != vertex:
            length, vertex = length + 1, parents[vertex]
        vertex = target
        for place in range(length - 1, -1, -1):
            behind[place], vertex = vertex, parents[vertex]
    return length, cost[0] + length, cost[1] + length


@helper
def _narrow(
    out: EditedRows, into: EditedRows, scratch: Scratch, low: int, high: int, depth: int
) -> tuple[Charge, int]:
    """Go on from `ahead[low:high]`, on level `depth` of the target's side, along shortest paths."""
    cost, steps = (0, 0), bit_length(len(out.offsets) - 1)
    for level in range(depth - 1, -1, -1):
        for position in range(low, high):
            scratch.marks[scratch.ahead[position]] = 1
        edges = degree_sum(out, scratch.ahead, low, high)
        if edges <= scratch.levels[level, EDGES]:
            made, end = push(out, scratch, low, high, -level - 1)
            # The definition looks into an old version of the target's side.
            step = then(offers(high - low, edges), (edges * steps, steps))
        else:
            first, last = scratch.levels[level - 1, END] if level else 0, scratch.levels[level, END]
            probes, longest, end = pull(into, scratch, first, last, high)
            made, step = end - high, then(twice(last - first), scans(last - first, probes, longest))
        cost = then(then(cost, twice(high - low)), then(step, advance(made)))
        low, high = high, end
    return cost, high
