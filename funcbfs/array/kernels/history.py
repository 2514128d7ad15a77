"""Loops behind the persistent array: batch writes, and look-ups in the history.

The history's entries for one cell form a list from newest to oldest. Each entry also has a jump
pointer, laid out as in Myers's applicative random-access stack (1983), so that appending is O(1)
and a search is O(log n). Entries are numbered from 1 here, and 0 means none.
"""

from typing import Any

from funcbfs.checks import Array
from funcbfs.jit import helper, kernel
from funcbfs.jit.bits import ONE, WORD_SHIFT, ZERO, bit, i64, set_bit, u64
from funcbfs.jit.machine import atomic_min, prefetch

PREVIOUS, JUMP, RANK = range(3)
SMALLEST, LATEST, LARGEST = range(3)  # which of the values for one cell stays

BLANK = -1
"""What a cell of a write-once buffer holds until it is filled."""
_UNSIGNED_BLANK = 2**32 - 1


@helper
def _unmark(marks: Array, cells: Array, count: Any) -> None:
    if count > len(marks):
        marks[:] = 0
    else:
        for position in range(count):
            marks[u64(cells[position]) >> WORD_SHIFT] = 0


@kernel
def distinct_cells(indices: Array, marks: Array, cells: Array) -> int:
    """Write each index once to `cells`. `marks` starts and ends clear."""
    count = ZERO
    for index in indices:
        if not bit(marks, index):
            set_bit(marks, index)
            cells[count] = index
            count += ONE
    _unmark(marks, cells, count)
    return int(count)


@kernel
def log_and_scatter(
    buffer: Array,
    indices: Array,
    values: Array,
    marks: Array,
    cells: Array,
    old: Array,
    logged: Array,
) -> None:
    """`distinct_cells`, a gather and `scatter` in one pass, so that each cell is fetched once.

    The number of entries goes to `logged[0]`, where an interrupted caller can still find it.
    """
    count, last = ZERO, u64(len(indices)) - ONE
    for position in range(u64(len(indices))):
        prefetch(buffer, indices[min(position + u64(32), last)])
        cell = u64(indices[position])
        if not bit(marks, cell):
            set_bit(marks, cell)
            cells[count], old[count] = cell, buffer[cell]
            count += ONE
        buffer[cell] = values[position]
    _unmark(marks, cells, count)
    logged[0] = count


@kernel
def scatter(buffer: Array, indices: Array, values: Array) -> None:
    for position in range(len(indices)):
        buffer[u64(indices[position])] = values[position]


@kernel
def scatter_extreme(buffer: Array, indices: Array, values: Array, smallest: bool) -> None:
    """Leave in each indexed cell the smallest, or the largest, of it and its integer values."""
    for position in range(len(indices)):
        cell, value = u64(indices[position]), values[position]
        buffer[cell] = min(buffer[cell], value) if smallest else max(buffer[cell], value)


@kernel
def fills_blanks(buffer: Array, indices: Array, values: Array) -> bool:
    """Whether every update is in range, is to a blank cell, and leaves it filled."""
    for position in range(len(indices)):
        cell = u64(i64(indices[position]))
        if cell >= u64(len(buffer)) or buffer[cell] != BLANK or values[position] == BLANK:
            return False
    return True


@kernel
def fill(
    buffer: Array, order: Array, filled: int, indices: Array, values: Array, keeps: int
) -> int:
    """Fill blank cells, listing each once in `order`. Returns how many are then filled."""
    for position in range(len(indices)):
        cell, value = u64(indices[position]), values[position]
        if buffer[cell] == BLANK:
            order[filled] = cell
            filled += 1
        elif keeps != LATEST:
            value = min(buffer[cell], value) if keeps == SMALLEST else max(buffer[cell], value)
        buffer[cell] = value
    return filled


@kernel
def fill_at_once(buffer: Array, order: Array, indices: Array, values: Array) -> int:
    """`fill` with the smallest, beside other threads. Unsigned, a blank is the largest value."""
    filled = 0
    for position in range(u64(len(indices))):
        cell, value = u64(indices[position]), values[position]
        if value < buffer[cell] and atomic_min(buffer, cell, value) == _UNSIGNED_BLANK:
            order[u64(filled)], filled = cell, filled + 1
    return filled


@kernel
def link_entries(cells: Array, newest: Array, links: Array, linked: Array, size: int) -> None:
    """Extend the lists from `linked[0]` entries to `size`."""
    for entry in range(linked[0] + 1, size + 1):
        previous = newest[cells[entry - 1]]
        jump = links[previous, JUMP]
        far = links[jump, JUMP]
        even = links[previous, RANK] - links[jump, RANK] == links[jump, RANK] - links[far, RANK]
        links[entry, PREVIOUS] = previous
        links[entry, JUMP] = far if even else previous
        links[entry, RANK] = links[previous, RANK] + 1
        newest[cells[entry - 1]] = entry
    linked[0] = size


@kernel
def first_overwrite(newest: Array, links: Array, version: int, cell: int) -> Any:
    """The position of the first entry for `cell` made after `version`, or -1."""
    entry = newest[cell]
    if entry <= version:
        return -1
    while links[entry, PREVIOUS] > version:
        entry = links[entry, JUMP] if links[entry, JUMP] > version else links[entry, PREVIOUS]
    return entry - 1


@kernel
def first_overwrites(newest: Array, links: Array, version: int, cells: Array, out: Array) -> None:
    for position in range(len(cells)):
        out[position] = first_overwrite(newest, links, version, int(cells[position]))
