"""Persistent arrays whose cells start blank and are each filled once, as a parent array's are.

Persistence is then nearly free. Every overwritten value is `BLANK`, so the history is only the
order in which cells were filled, which a search keeps anyway as its queue.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

import numpy as np

from funcbfs.array.buffer import Buffer
from funcbfs.array.kernels.history import BLANK
from funcbfs.array.parray import PArray, place_of, version_of
from funcbfs.array.values import read_only
from funcbfs.checks import Array, freeze

T = TypeVar("T")

_CELL = np.dtype(np.int32)
_MEMSET_FROM = 2048


def with_cells(size: int, cells: Array | int, values: Array | int) -> PArray[int]:
    """`size` 32-bit cells, all blank but for one, or for the distinct `cells`."""
    buffer, order = np.empty(size, _CELL), np.empty(size, _CELL)
    if size < _MEMSET_FROM:
        buffer.fill(BLANK)
    else:
        buffer.view(np.uint8).fill(0xFF)
    buffer[cells] = values
    if isinstance(cells, int):
        order[0], count = cells, 1
    else:
        order[: len(cells)], count = cells, len(cells)
    return version_of(Buffer(buffer, order, count), count)


def contents(array: PArray[int]) -> tuple[int, Array, Array]:
    """The arguments from which `with_cells` makes this version again, with its history."""
    order = fill_order(array)
    return len(array), order, array.gather(order)


def edit(
    array: PArray[int], fill: Callable[..., tuple[int, T]], *args: Any
) -> tuple[PArray[int], T]:
    """A batch edit, like a pyrsistent evolver: in place on the latest version, else on a copy.

    `fill(draft, *args)` fills blank cells of the draft's `values`, and lists each once in its
    `cells` from `size` on. It returns how many are then filled, and a value that is passed on. If
    it raises, every version stays as it was.
    """
    buffer, version = place_of(array)
    with buffer.lock:
        written, outcome = buffer.fill(version, fill, args)
        return version_of(written, written.size), outcome


def inspect(array: PArray[int], look: Callable[..., T], *args: Array) -> T:
    """`look(values, *args)`, which must neither keep nor change them. O(n) on an old version."""
    buffer, version = place_of(array)
    with buffer.lock:
        return look(buffer.current(version), *args)


def filled(array: PArray[int]) -> int:
    """How many cells this version has filled."""
    return place_of(array)[1]


def fill_order(array: PArray[int]) -> Array:
    """The cells that this version has filled, oldest first."""
    buffer, version = place_of(array)
    if len(buffer.cells) < version:
        with buffer.lock:
            buffer.mend()
    return read_only(buffer.cells[:version])


def earlier(array: PArray[int], filled: int) -> PArray[int]:
    """The version in which only the first `filled` cells were filled."""
    return version_of(place_of(array)[0], filled)


def seal(array: PArray[int]) -> tuple[PArray[int], Array]:
    """An equal version whose updates copy from now on, and its values, to hand out as views."""
    buffer, version = place_of(array)
    with buffer.lock:
        buffer.mend()
        if version != buffer.size:
            return seal(edit(array, lambda _: (version, None))[0])
        buffer.sealed, buffer.bitmaps, buffer.pen = True, None, None
        return array, freeze(buffer.values)


class Log(Protocol):
    """A history that is kept outside memory."""

    def __len__(self) -> int: ...

    def replay(self) -> tuple[Array, Array]:
        """The latest values, and the cells in the order in which they were filled."""


class _Logged(Buffer):
    __slots__ = ("log",)

    def __init__(self, length: int, log: Log) -> None:
        super().__init__(np.empty(0, np.int32), np.empty(0, np.int32))
        self.length = length
        self.log: Log | None = log

    def mend(self) -> None:
        if self.log is not None and len(self.cells) != self.size:
            self.window = None
            self.values, self.cells = self.log.replay()


def logged(size: int, log: Log) -> PArray[int]:
    """`size` cells whose history is `log`. Their values are built from it when they are read."""
    return caught_up(version_of(_Logged(size, log), 0))


def caught_up(array: PArray[int], last: bool = False) -> PArray[int]:
    """The version of a `logged` array with all that its log holds. The `last` lets the log go."""
    buffer = place_of(array)[0]
    assert isinstance(buffer, _Logged)
    assert buffer.log is not None
    with buffer.lock:
        buffer.window = None
        buffer.size = buffer.fills = len(buffer.log)
        if last:
            buffer.mend()
            buffer.log = None
        return version_of(buffer, buffer.size)
