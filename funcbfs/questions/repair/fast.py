"""A repair in one kernel call, on scratch that the graph's base keeps.

The charges are those of `schedule`, line for line.
"""

from typing import Any

import numpy as np

from funcbfs.array.kernels.trie import KEY, VALUE
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed
from funcbfs.cost.charges import Charge, each, listing, scans, sort, then, twice
from funcbfs.graph import Graph, version_of
from funcbfs.graph.edits.edited_rows import EditedRows
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.machine import bit_length
from funcbfs.questions.local.kernels import degree_sum
from funcbfs.questions.repair.kernels import steps as repair
from funcbfs.questions.repair.kernels.agenda import WAITING, Agenda, clear, take_first
from funcbfs.questions.repair.kernels.cells import PatchedTree, depth_in, size_of_level
from funcbfs.questions.repair.kernels.steps import Overlay
from funcbfs.questions.repair.trees import Tree, changed, fields_of

A_LEVEL = 12  # reads, which take as long as starting on a level does


def first_allowance(vertices: int) -> int:
    """How many vertices and arcs any repair may read: a fresh search at least fills two arrays."""
    return vertices // 32 + min(4 * vertices, 1024)


@helper
def allowance(first: int, settled: int) -> int:
    """And more as it goes down, since a fresh search would have to reach the levels above too."""
    return first + settled // 2


def _new_scratch(vertices: int, first: int) -> tuple[Any, ...]:
    """Of which only the touched pages are ever real."""
    most = allowance(first, vertices)
    few = min(most, vertices) + 1
    lists = np.zeros((vertices + 2, 2), np.int32), np.empty((most + 1, 3), np.int32)
    agenda = *lists, np.empty(few, np.uint32), np.zeros(2, np.int64)
    draft = np.zeros(vertices, np.int64), np.empty((3 * few, 2), np.int64), np.zeros(1, np.int64)
    return agenda, draft, np.empty(few, np.int32)


def repaired(tree: Tree, graph: Graph, edits: Array, first: int) -> Costed[Tree | None]:
    """None if it gives up. `edits` are the entries that make the tree's graph into `graph`."""
    version = version_of(graph)
    scratch = version.spares.take(_new_scratch, first)
    out, into = version.borrow(as_edited=True)
    count, work, span = _run(out, into, fields_of(tree), scratch, edits, first)
    new = None if count < 0 else changed(tree, graph, scratch[1][1][:count])
    version.spares.put_back(scratch, _new_scratch, first)
    version.restore(out)
    return Costed(new, Cost(work, span))


@stand_in(lambda *args: 2e-5 * min(allowance(args[-1], len(args[0][0])), 3 * len(args[0][1])))
@kernel
def _run(
    out_fields: Any, in_fields: Any, tree: Any, scratch: Any, edits: Array, first: int
) -> tuple[int, int, int]:
    """Returns how many entries the tree's patch gains, or -1; and the charge."""
    out, into = EditedRows(*out_fields), EditedRows(*in_fields)
    agenda, vertices = Agenda(*scratch[0]), scratch[2]
    draft = Overlay(PatchedTree(*tree), scratch[1][0], scratch[1][1], scratch[1][2])
    cost, read, settled = _file_edits(draft, agenda, edits, out.edits[0]), len(edits), (0, 0)
    steps, within = bit_length(len(draft.cells)), True
    while within and agenda.counts[WAITING]:
        level, offers, orphans = take_first(agenda)
        due, better, to_movers, moved = repair.accept(draft, agenda.arcs, offers, level, vertices)
        cost = then(then(cost, (steps, steps)), _accepting(due, better, to_movers, moved))
        due, end = repair.list_seekers(draft, agenda.arcs, orphans, level, vertices, moved)
        seekers = end - moved
        cost = then(cost, then(twice(due), twice(seekers)))
        read += A_LEVEL + seekers + degree_sum(into, vertices, moved, end)
        within, settled = _within(draft.tree, read, first, level, settled)
        if not within:
            break
        probes, longest, end = repair.adopt(draft, into, level, vertices, moved, end)
        cost = then(cost, _adopting(seekers, probes, longest, end - moved))
        cost = then(cost, then(each(end), twice(end)))
        read += end + degree_sum(out, vertices, 0, end)
        within, settled = _within(draft.tree, read, first, level, settled)
        if within:
            cost = then(cost, _pass_on(draft, agenda, out, into, level, vertices, moved, end))
    clear(agenda)
    count = repair.finish(draft, agenda.newest.reshape(-1))
    return count if within else -1, cost[0], cost[1]


@helper
def _within(
    tree: PatchedTree, read: int, first: int, level: int, settled: tuple[int, int]
) -> tuple[bool, tuple[int, int]]:
    """`settled` is a number of levels and the vertices on them. It grows only as it is needed."""
    levels, above = settled
    while read > allowance(first, above) and levels < level:
        levels, above = levels + 1, above + size_of_level(tree, levels)
    return read <= allowance(first, above), (levels, above)


@helper
def _file_edits(draft: Overlay, agenda: Agenda, edits: Array, width: int) -> Charge:
    added = offered = cut = 0
    for at in range(len(edits)):
        tail, head = edits[at, KEY] >> width, edits[at, KEY] & (1 << width) - 1
        cell = repair.read(draft, head)
        if edits[at, VALUE] > 0:
            above = depth_in(repair.read(draft, tail))
            added, offered = (
                added + 1,
                offered + repair.offer(agenda, head, depth_in(cell), tail, above),
            )
        else:
            cut += repair.orphan(agenda, head, cell, tail)
    return then(_offering(added, offered), _orphaning(len(edits) - added, cut))


@helper
def _pass_on(
    draft: Overlay,
    agenda: Agenda,
    out: EditedRows,
    into: EditedRows,
    level: int,
    vertices: Array,
    moved: int,
    end: int,
) -> Charge:
    """File what follows from the first `moved` of `vertices`, and from the lost ones after."""
    offers = orphans = asked = (0, 0)  # arcs, and those filed
    for position in range(end):
        vertex = vertices[position]
        told = repair.tell_heads(draft, agenda, out, vertex, level if position < moved else -1)
        if position < moved:
            offers = then(offers, told)
        else:
            orphans = then(orphans, told)
            asked = then(asked, repair.ask_tails(draft, agenda, into, vertex))
    cost = then(listing(moved, offers[0]), _offering(offers[0], offers[1]))
    cost = then(cost, then(listing(end - moved, orphans[0]), _orphaning(orphans[0], orphans[1])))
    return then(cost, then(listing(end - moved, asked[0]), _offering(asked[0], asked[1])))


@helper
def _accepting(due: int, better: int, to_movers: int, moved: int) -> Charge:
    judging = then(then(twice(due), twice(due)), twice(better))
    return then(judging, then(then(sort(to_movers), each(to_movers)), each(moved)))


@helper
def _adopting(seekers: int, probes: int, longest: int, lost: int) -> Charge:
    return then(
        then(each(seekers), scans(seekers, probes, longest)), then(twice(seekers), each(lost))
    )


@helper
def _offering(arcs: int, filed: int) -> Charge:
    return then(then(twice(arcs), each(arcs)), each(filed))


@helper
def _orphaning(arcs: int, filed: int) -> Charge:
    return then(twice(arcs), twice(filed))
