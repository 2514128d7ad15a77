"""The steps of `questions.repair`, on a draft that lies over a tree and holds only what changed."""

from typing import Any, NamedTuple

from funcbfs.array.kernels.trie import KEY, VALUE
from funcbfs.checks import Array
from funcbfs.graph.edits.edited_rows import EditedRows, row_of
from funcbfs.jit import helper
from funcbfs.jit.bits import i64, u64
from funcbfs.jit.machine import larger
from funcbfs.questions.repair.kernels.agenda import (
    CHILD,
    NEXT,
    OFFERS,
    ORPHANS,
    PARENT,
    Agenda,
    file,
)
from funcbfs.questions.repair.kernels.cells import (
    PatchedTree,
    cell_at,
    cell_of,
    depth_in,
    parent_in,
)


class Overlay(NamedTuple):
    tree: PatchedTree
    cells: Array  # 1 more than each vertex's new cell, or 0
    entries: Array  # the vertices that have one, with their old cells
    used: Array  # how many those are


@helper
def read(draft: Overlay, vertex: Any) -> Any:
    held = draft.cells[u64(vertex)]
    return held - 1 if held else cell_at(draft.tree, vertex)


@helper
def write(draft: Overlay, vertex: Any, old: Any, new: Any) -> None:
    if not draft.cells[u64(vertex)]:
        at = u64(draft.used[0])
        draft.entries[at, KEY], draft.entries[at, VALUE] = vertex, old
        draft.used[0] += 1
    draft.cells[u64(vertex)] = new + 1


@helper
def offer(agenda: Agenda, child: Any, depth: Any, parent: Any, above: Any) -> Any:
    """File the arc if it could be of use. Returns whether it was."""
    useful = above >= 0 and (depth < 0 or depth > above)
    if useful:
        file(agenda, above + 1, OFFERS, child, parent)
    return i64(useful)


@helper
def orphan(agenda: Agenda, child: Any, cell: Any, parent: Any) -> Any:
    """File the child if the arc is the tree's. Returns whether it was."""
    cut = parent_in(cell) == parent
    if cut:
        file(agenda, depth_in(cell), ORPHANS, child, parent)
    return i64(cut)


@helper
def accept(
    draft: Overlay, arcs: Array, row: Any, level: int, moved: Array
) -> tuple[int, int, int, int]:
    """Take the offers of a list, and list who `moved`.

    Returns how many were due, were better, and were to a vertex that moves; and how many moved.
    """
    due = better = to_movers = count = taken = 0
    while row:  # all are judged before any is taken, so that their order cannot change a count
        child, parent, following = arcs[row, CHILD], arcs[row, PARENT], arcs[row, NEXT]
        cell = read(draft, child)
        improves = not cell or cell_of(level, parent) < cell
        if improves and depth_in(read(draft, parent)) == level - 1:
            better, to_movers = better + 1, to_movers + i64(depth_in(cell) != level)
            arcs[row, NEXT], taken = taken, i64(row)
        due, row = due + 1, following
    while taken:
        child, offered = arcs[taken, CHILD], cell_of(level, arcs[taken, PARENT])
        cell, taken = read(draft, child), i64(arcs[taken, NEXT])
        if depth_in(cell) != level:
            moved[count], count = child, count + 1
        if not cell or offered < cell:
            write(draft, child, cell, offered)
    return due, better, to_movers, count


@helper
def list_seekers(
    draft: Overlay, arcs: Array, row: Any, level: int, out: Array, end: int
) -> tuple[int, int]:
    """Append the orphans of a list that are still on this level. Returns how many were due."""
    due = 0
    while row:
        out[end] = arcs[row, CHILD]
        end += i64(depth_in(read(draft, arcs[row, CHILD])) == level)
        due, row = due + 1, arcs[row, NEXT]
    return due, end


@helper
def adopt(
    draft: Overlay, into: EditedRows, level: int, vertices: Array, low: int, high: int
) -> tuple[int, int, int]:
    """Let `vertices[low:high]` seek parents, and keep there only those that find none.

    Returns the probes, the longest scan, and where those end.
    """
    probes, longest, end = 0, 0, low
    for position in range(low, high):
        vertex, found, length = vertices[position], 0, 0
        sources, start, stop = row_of(into, vertex)
        for edge in range(start, stop):
            length += 1
            if depth_in(read(draft, sources[edge])) == level - 1:
                found = cell_of(level, sources[edge])
                break
        write(draft, vertex, read(draft, vertex), found)
        vertices[end], end = vertex, end + i64(not found)
        probes, longest = probes + length, larger(longest, length)
    return probes, longest, end


@helper
def tell_heads(
    draft: Overlay, agenda: Agenda, out: EditedRows, vertex: Any, level: int
) -> tuple[int, int]:
    """Of the arcs out of a vertex now on `level`, or lost if it is -1: all, and those filed."""
    (targets, start, stop), filed = row_of(out, vertex), 0
    for edge in range(start, stop):
        head = targets[edge]
        cell = read(draft, head)
        if level < 0:
            filed += orphan(agenda, head, cell, vertex)
        else:
            filed += offer(agenda, head, depth_in(cell), vertex, level)
    return i64(stop - start), filed


@helper
def ask_tails(draft: Overlay, agenda: Agenda, into: EditedRows, vertex: Any) -> tuple[int, int]:
    """Of the arcs into a vertex that was lost: all, and those filed as offers."""
    (sources, start, stop), filed = row_of(into, vertex), 0
    for edge in range(start, stop):
        filed += offer(agenda, vertex, -1, sources[edge], depth_in(read(draft, sources[edge])))
    return i64(stop - start), filed


@helper
def finish(draft: Overlay, growth: Array) -> Any:
    """Blank the draft, and turn its entries into what the tree's patch gains. Returns how many.

    `growth` has a 0 for each level, before and after.
    """
    _, cells, entries, used = draft
    changed = end = used[0]
    for at in range(changed):
        old, new = entries[at, VALUE], cells[u64(entries[at, KEY])] - 1
        growth[old >> 32] -= 1
        growth[new >> 32] += 1
    for at in range(changed):
        vertex, old = u64(entries[at, KEY]), entries[at, VALUE]
        new, cells[vertex] = cells[vertex] - 1, 0
        entries[at, VALUE] = new - old
        for cell in (old, new):
            if cell and growth[cell >> 32]:
                entries[end, KEY] = len(cells) + depth_in(cell)
                entries[end, VALUE], end = growth[cell >> 32], end + 1
            growth[cell >> 32] = 0
    used[0] = 0
    return i64(end)
