"""Persistent arrays whose cells start blank and are each filled once, as a parent array's are.

Persistence is then nearly free. Every overwritten value is `BLANK`, so the history is only the
order in which cells were filled, which a search keeps anyway as its queue.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from funcbfs.array.buffer import Buffer, Origin
from funcbfs.array.parray import PArray, version_of
from funcbfs.array.values import read_only
from funcbfs.checks import Array, frozen

T = TypeVar("T")


class Draft(NamedTuple):
    """A version opened for a batch edit, like a pyrsistent evolver.

    The edit fills blank cells of `values`, and lists each once in `order` from `filled` on.
    """

    values: Array
    order: Array
    filled: int
    copied: bool


def blank_but(size: int, cells: Array, values: Array) -> PArray[int]:
    """`size` blank 32-bit cells, with the distinct `cells` then filled."""
    buffer, order = np.empty(size, np.int32), np.empty(size, np.int32)
    buffer.view(np.uint8).fill(0xFF)  # BLANK, at the speed of memset
    buffer[cells], order[: len(cells)] = values, cells
    return adopt(buffer, order, len(cells))


def contents(array: PArray[int]) -> tuple[int, Array, Array]:
    """The arguments from which `blank_but` makes this version again, with its history."""
    order = fill_order(array)
    return len(array), order, array.gather(order)


def adopt(values: Array, order: Array, filled: int) -> PArray[int]:
    """Take over arrays in which exactly the cells `order[:filled]` are filled, in that order."""
    buffer = Buffer(values)
    buffer.cells, buffer.old, buffer.size = order, None, filled
    return version_of(buffer, filled)


def edit(array: PArray[int], fill: Callable[[Draft], tuple[int, T]]) -> tuple[PArray[int], T]:
    """Run `fill` in place on the latest version, or on a copy of an older one.

    `fill` returns how many cells are then filled, and a value that is passed on. If it raises,
    every version stays as it was.
    """
    buffer, version = array._buffer, array._version
    with buffer.lock:
        buffer.mend()
        obstacle = buffer.obstacle(version, 0)
        if obstacle is None and buffer.old is None:
            return _edit_in_place(buffer, fill, copied=False)
        order = np.empty(len(array), np.int32)
        order[:version] = buffer.cells[:version]
        copy = adopt(buffer.snapshot(version), order, version)._buffer
    copy.origin = Origin(buffer.serial, version, obstacle or "old version")
    return _edit_in_place(copy, fill, copied=True)


def _edit_in_place(
    buffer: Buffer, fill: Callable[[Draft], tuple[int, T]], copied: bool
) -> tuple[PArray[int], T]:
    buffer.torn = True
    filled, outcome = fill(Draft(buffer.values, buffer.cells, buffer.size, copied))
    buffer.size = filled
    buffer.torn = False
    return version_of(buffer, filled), outcome


def fill_order(array: PArray[int]) -> Array:
    """The cells that this version has filled, oldest first."""
    return read_only(array._buffer.cells[: array._version])


def earlier(array: PArray[int], filled: int) -> PArray[int]:
    """The version in which only the first `filled` cells were filled."""
    return version_of(array._buffer, filled)


def seal(array: PArray[int]) -> Array:
    """The latest version's values without a copy. From now on its updates copy."""
    with array._buffer.lock:
        array._buffer.sealed = True
        return frozen(array._buffer.values)
