"""The rows of an edited graph: a base's rows, and a patch with 1 for each arc added, -1 if removed.

The key of an arc is its row above its target, which has `width` bits. A directed graph's in-rows
are numbered on from its out-rows, so that one patch has both.
"""

from typing import Any, NamedTuple

from funcbfs.checks import Array
from funcbfs.kernels.bits import ONE, ZERO, i64, u64
from funcbfs.kernels.jit import helper, kernel
from funcbfs.kernels.machine import larger
from funcbfs.kernels.stand_ins import stand_in
from funcbfs.kernels.trie import KEY, VALUE, Trie, changes, mark_of, may_hold


class EditedRows(NamedTuple):
    """`edits` is the width, the patch's fields, and room in which to put a row together.

    For a base it may be None, and then none of the code for edits is compiled in.
    """

    offsets: Array
    targets: Array
    first_row: int  # of these rows, among the keys
    edits: Any


@helper
def degree(rows: EditedRows, vertex: Any) -> Any:
    length = rows.offsets[u64(vertex) + ONE] - rows.offsets[u64(vertex)]
    return length + _growth(rows.edits, rows.first_row + i64(vertex))


@helper
def row_of(rows: EditedRows, vertex: Any) -> tuple[Array, Any, Any]:
    """An array, and where the row starts and stops in it. The next call may overwrite it."""
    start, stop = u64(rows.offsets[u64(vertex)]), u64(rows.offsets[u64(vertex) + ONE])
    return _edited(rows.targets, start, stop, rows.edits, rows.first_row + i64(vertex))


@helper
def _growth(edits: Any, row: Any) -> Any:
    total = 0
    if edits is not None:
        for edit in range(_list_edits(edits, row)):
            total += edits[2][1][edit, VALUE]
    return total


@helper
def _edited(items: Array, start: Any, stop: Any, edits: Any, row: Any) -> tuple[Array, Any, Any]:
    if edits is not None:
        (width, _, (_, listed, merged)), count = edits, _list_edits(edits, row)
        if count:
            stop = u64(_merge(items, start, stop, listed, count, width, merged))
            items, start = merged, ZERO
    return items, start, stop


@helper
def _list_edits(edits: Any, row: Any) -> int:
    width, patch, (stack, listed, _) = edits
    low, last = row << width, (row << width) + ((1 << width) - 1)
    return changes(patch, 0, low, last, stack, listed) if may_hold(Trie(*patch), low, last) else 0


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
    while low < high:
        middle = low + high >> ONE
        low, high = (middle + ONE, high) if targets[middle] < target else (low, middle)
    return low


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
