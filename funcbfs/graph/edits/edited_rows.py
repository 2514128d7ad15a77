"""The rows of an edited graph: a base's rows, and a patch with 1 for each arc added, -1 if removed.

The key of an arc is its row above its target, which has `width` bits. A directed graph's in-rows
are numbered on from its out-rows, so that one patch has both.

Last of all, a few vertices may be *closed*: they have no arcs, whatever base and patch say.
"""

from typing import Any, NamedTuple

from funcbfs.array.kernels.trie import KEY, VALUE, Trie, changes, mark_of, may_hold
from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import ONE, ZERO, i64, u64
from funcbfs.jit.machine import larger


class EditedRows(NamedTuple):
    """`edits` is the fields of `Edits`. For a base it may be None, which compiles none of that."""

    offsets: Array
    targets: Array
    first_row: int  # of these rows, among the keys
    edits: Any


class Edits(NamedTuple):
    width: int
    patch: Any
    room: Any  # a stack for the trie, a row's entries, and the row put together
    closed: Array  # ascending
    shortened: Array  # ascending, each vertex once for each closed one in its row


@helper
def degree(rows: EditedRows, vertex: Any) -> Any:
    length = rows.offsets[u64(vertex) + ONE] - rows.offsets[u64(vertex)]
    return _edited_length(length, rows.edits, rows.first_row, i64(vertex))


@helper
def row_of(rows: EditedRows, vertex: Any) -> tuple[Array, Any, Any]:
    """An array, and where the row starts and stops in it. The next call may overwrite it."""
    start, stop = u64(rows.offsets[u64(vertex)]), u64(rows.offsets[u64(vertex) + ONE])
    return _edited(rows.targets, start, stop, rows.edits, rows.first_row, i64(vertex))


@helper
def _edited_length(length: Any, fields: Any, first_row: Any, vertex: Any) -> Any:
    if fields is not None:
        edits = Edits(*fields)
        for edit in range(_list_edits(edits, first_row + vertex)):
            length += edits.room[1][edit, VALUE]
        if len(edits.closed):
            length = 0 if _count(edits.closed, vertex) else length - _count(edits.shortened, vertex)
    return length


@helper
def _edited(
    items: Array, start: Any, stop: Any, fields: Any, first_row: Any, vertex: Any
) -> tuple[Array, Any, Any]:
    if fields is not None:
        edits = Edits(*fields)
        (_, listed, merged), count = edits.room, _list_edits(edits, first_row + vertex)
        if count:
            stop = u64(_merge(items, start, stop, listed, count, edits.width, merged))
            items, start = merged, ZERO
        if len(edits.closed):
            if _count(edits.closed, vertex):
                stop = start
            elif _count(edits.shortened, vertex):
                stop = u64(_leave_out(edits.closed, items, start, stop, merged))
                items, start = merged, ZERO
    return items, start, stop


@helper
def _list_edits(edits: Edits, row: Any) -> int:
    (stack, listed, _), patch = edits.room, edits.patch
    low, last = row << edits.width, (row << edits.width) + ((1 << edits.width) - 1)
    return changes(patch, 0, low, last, stack, listed) if may_hold(Trie(*patch), low, last) else 0


@helper
def _count(items: Array, wanted: Any) -> Any:
    """How often it is among the ascending `items`."""
    first = end = _place(items, ZERO, u64(len(items)), wanted)
    while end < u64(len(items)) and items[end] == wanted:
        end += ONE
    return i64(end - first)


@stand_in(lambda _, __, start, stop, ___: 5e-6 * int(stop - start))
@kernel
def _leave_out(unwanted: Array, items: Array, start: Any, stop: Any, out: Array) -> Any:
    """Copy the other items to `out`, which may be where they are. Returns how many."""
    end = ZERO
    for place in range(start, stop):
        out[end] = items[place]
        end += u64(not _count(unwanted, items[place]))
    return end


@stand_in(lambda _, start, stop, *__: 1e-6 * int(stop - start))
@kernel
def _merge(
    targets: Array, start: Any, stop: Any, edits: Array, count: int, width: int, out: Array
) -> Any:
    end = ZERO
    for edit in range(count):
        start, end = _apply(targets, start, start, stop, edits[edit], width, out, end)
    return _copy(targets, start, stop, out, end)


@helper
def _apply(
    targets: Array, done: Any, start: Any, stop: Any, edit: Array, width: int, out: Array, end: Any
) -> tuple[Any, Any]:
    """Copy on from `done` to an edit, in the row from `start` to `stop`, and make it."""
    target = edit[KEY] & (1 << width) - 1
    place = _place(targets, larger(done, start), stop, target)
    end = _copy(targets, done, place, out, end)
    if edit[VALUE] < 0:
        return place + ONE, end
    out[end] = target
    return place, end + ONE


@helper
def _place(targets: Array, low: Any, high: Any, target: Any) -> Any:
    """Of the first item from `low` to `high` that is not below `target`."""
    size = high - low
    while size > ONE:  # as many turns whatever the target, so that no branch is mispredicted
        half = size >> ONE
        low, size = low + half * u64(targets[low + half - ONE] < target), size - half
    return low + u64(size > ZERO and targets[low] < target)


@helper
def _copy(items: Array, start: Any, stop: Any, out: Array, end: Any) -> Any:
    for step in range(stop - start):
        out[end + step] = items[start + step]
    return end + (stop - start)


@stand_in(lambda _, __, pairs, *___: 2e-5 * len(pairs))
@kernel
def entries_for(
    offsets: Array, targets: Array, pairs: Array, wanted: int, in_row: int, width: int, out: Array
) -> None:
    """The two entries for each pair that leave it an arc if `wanted` is 1, and no arc if it is 0.

    The second is for the head's in-row, which is the `in_row`-th after its out-row.
    """
    for at in range(len(pairs)):
        tail, head = i64(pairs[at, 0]), i64(pairs[at, 1])
        own, other = tail, head
        if not in_row and offsets[head + 1] - offsets[head] < offsets[tail + 1] - offsets[tail]:
            own, other = head, tail  # an edge is sought in the shorter of its rows
        stop = u64(offsets[own + 1])
        place = _place(targets, u64(offsets[own]), stop, other)
        value = 0 if tail == head else wanted - i64(place < stop and targets[place] == other)
        out[2 * at, KEY], out[2 * at + 1, KEY] = tail << width | head, in_row + head << width | tail
        out[2 * at, VALUE] = out[2 * at + 1, VALUE] = value


@stand_in(lambda _, vertices, out: 3e-5 * len(vertices) + 1e-6 * len(out))
@kernel
def list_arcs(fields: Any, vertices: Array, out: Array) -> int:
    """Count the arcs in the rows of `vertices`. List them, if `out` has room for all."""
    rows, count = EditedRows(*fields), 0
    for vertex in vertices:
        length = degree(rows, vertex)
        if count + length <= len(out):
            items, start, _ = row_of(rows, vertex)
            for step in range(length):
                out[count + step, 0], out[count + step, 1] = vertex, items[start + u64(step)]
        count += length
    return count


@stand_in(lambda rows, edits, *_: 1e-6 * len(rows[1]) + 2e-5 * len(edits))
@kernel
def lay_flat(
    side: Any, edits: Array, width: int, low: int, high: int, shift: int, out: Any
) -> None:
    """Write rows `low` to `high` with all their `edits`. Those before have grown by `shift`."""
    (offsets, targets, first_row), (new_offsets, new_targets) = side, out
    done, end, vertex = u64(offsets[low]), u64(offsets[low] + shift), low
    for edit in range(len(edits) + 1):
        row = (edits[edit, KEY] >> width) - first_row if edit < len(edits) else high
        for earlier in range(u64(vertex), u64(row + 1)):
            new_offsets[earlier] = offsets[earlier] + shift
        if edit < len(edits):
            start, stop = u64(offsets[row]), u64(offsets[row + 1])
            done, end = _apply(targets, done, start, stop, edits[edit], width, new_targets, end)
            vertex, shift = row + 1, shift + edits[edit, VALUE]
    _copy(targets, done, u64(offsets[high]), new_targets, end)


@stand_in(lambda offsets, targets, *_: 1e-6 * len(offsets) + 5e-6 * len(targets))
@kernel
def fingerprint(offsets: Array, targets: Array, first_row: int, width: int) -> Any:
    """That of a patch which adds these rows."""
    total = ZERO
    for vertex in range(len(offsets) - 1):
        for arc in range(u64(offsets[vertex]), u64(offsets[vertex + 1])):
            total += mark_of(first_row + vertex << width | i64(targets[arc]))
    return total
