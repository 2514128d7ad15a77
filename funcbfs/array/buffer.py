"""The storage that the versions on one branch share: latest values, and what they overwrote."""

import itertools
import os
import sys
import time
from _thread import RLock  # without threading's Python wrapper, since every search makes one
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from funcbfs.array import bulk
from funcbfs.array.kernels import history
from funcbfs.array.kernels.history import BLANK
from funcbfs.array.values import as_indices, read_only
from funcbfs.checks import Array
from funcbfs.cost.tasks import current_task
from funcbfs.jit.bits import empty_bitmap

T = TypeVar("T")

_VIEWED = frozenset(
    "bBhHiIlLqQfd?"
)  # the dtypes whose items a memoryview gives as NumPy's `item` does
_EXACT = {**dict.fromkeys("bBhHiIlLqQ", int), "d": float, "?": bool}  # and takes without rounding
_NO_CELLS = np.empty(0, np.int32)


OLD_VERSION, SEALED, HISTORY_FULL = "old version", "search result", "history full"
LOST_RACE = "parallel update"  # charged when the tasks are joined


class _Process:
    """`current` is another lock in a forked child, whose buffers then renew theirs."""

    current: RLock
    serials: Iterator[int]  # ascending, and unlike those of any other process

    @classmethod
    def begin(cls) -> None:
        cls.current = RLock()
        cls.serials = itertools.count(time.time_ns() << 32 | os.getpid(), 1 << 32)


_Process.begin()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Process.begin)


class Origin(NamedTuple):
    """The version that a buffer was copied from. It does not keep that version alive."""

    serial: int
    version: int
    reason: str

    @property
    def place(self) -> tuple[int, int]:
        return self.serial, self.version


class _Index(NamedTuple):
    newest: Array
    links: Array
    linked: Array


class _Pen(NamedTuple):
    """Views that take a plain Python value, while the history is shorter than `room`."""

    values: Any
    cells: Any
    old: Any
    kind: type
    room: int


class Buffer:
    """Values and their history. A version is a length of the history. Callers hold `lock`.

    Entry i says that `cells[i]` held `old[i]`. A write that stops half-way is undone from these
    entries, so every version stays as it was. In a write-once buffer `old` is None: each cell was
    `BLANK` before its only entry. Any other write ends that, but the first `fills` entries stay so.

    One read needs no lock. It looks through the `window`, and counts only if afterwards `size` is
    still its version and the window is still the same one.
    """

    __slots__ = (
        "__weakref__",
        "_index",
        "_lock",
        "_marks",
        "_process",
        "bitmaps",
        "cells",
        "fills",
        "inherited",
        "length",
        "marked",
        "old",
        "origin",
        "pen",
        "raced",
        "sealed",
        "serial",
        "size",
        "superseded",
        "torn",
        "values",
        "window",
    )

    def __init__(self, values: Array, order: Array | None = None, filled: int = 0) -> None:
        """Write-once if `order` is given, with exactly the cells `order[:filled]` filled."""
        self.values, self.length = values, len(values)
        self.cells: Array = _NO_CELLS if order is None else order
        self.old: Array | None = np.empty(0, values.dtype) if order is None else None
        self.fills = -1 if order is None else filled
        self.inherited = 0  # entries that count towards a full history, though it lacks them
        self.size = filled
        self._lock, self._process = RLock(), _Process.current
        self.serial = next(_Process.serials)
        self.origin: Origin | None = None
        self.sealed = False  # `values` has been handed out, so it must never change
        self.superseded = False  # the branch went on in a copy
        self.raced = False  # a parallel task has updated it
        self.torn = False  # a write-once edit began and did not finish
        # An index for batch edits: a bit for each of the first `marked` cells filled, and a spare.
        self.bitmaps: tuple[Array, Array] | None = None
        self.marked = 0
        # Quick ways to single items. Any other write shuts them before it begins.
        self.window: Any = None
        self.pen: _Pen | None = None
        self._index: _Index | None = None
        self._marks: Array | None = None

    @property
    def lock(self) -> RLock:
        if self._process is not _Process.current:
            with _Process.current:
                if self._process is not _Process.current:
                    # A thread that the fork left behind may have been part-way through these.
                    self._lock, self._index, self._marks = RLock(), None, None
                    self._process = _Process.current
        return self._lock

    def read(self, version: int, cell: int) -> Any:
        self.mend()
        if version == self.size:
            if self.window is None and _has_gil():
                self.window = _view_of(self.values)
        else:
            index = self._linked_index()
            entry = history.first_overwrite(index.newest, index.links, version, cell)
            if entry >= 0:
                return BLANK if self.old is None else self.old.item(entry)
        return self.values.item(cell)

    def gather(self, version: int, cells: Array) -> Array:
        self.mend()
        found = bulk.take(self.values, cells)
        if version != self.size:
            index = self._linked_index()
            entries = np.empty(len(cells), np.int64)
            cells = as_indices(cells, self.length).astype(np.int64)
            history.first_overwrites(index.newest, index.links, version, cells, entries)
            changed = entries >= 0
            found[changed] = BLANK if self.old is None else self.old[entries[changed]]
        return found

    def snapshot(self, version: int) -> Array:
        """A new array of the version's values."""
        self.mend()
        values = np.array(self.values)
        undone = self.cells[version : self.size]
        if self.old is None:
            values[undone] = BLANK
        elif len(undone):
            # Newest first, so that the oldest entry for a cell is the one that stays.
            values[undone[::-1].copy()] = self.old[version : self.size][::-1].copy()
        return values

    def current(self, version: int) -> Array:
        """The version's values until the lock is released, without a copy if it is the latest."""
        self.mend()
        return self.values if version == self.size else self.snapshot(version)

    def is_latest(self, version: int) -> bool:
        return version == self.size and not self.superseded

    def lost_race_for(self, version: int) -> bool:
        task = current_task()
        return task is not None and task.lost_race_for((self.serial, version))

    def obstacle(self, version: int, entries: int) -> str | None:
        """Why this version cannot take `entries` writes in place, or None if it can."""
        latest = self.is_latest(version)
        if not latest and not self.lost_race_for(version):
            return OLD_VERSION
        if self.sealed:
            return SEALED
        if self.inherited + version + entries > self.length:
            return HISTORY_FULL
        return None if latest else LOST_RACE

    def claim(self, version: int, obstacle: str | None) -> None:
        """Tell the running parallel task, if there is one, that it is updating this version."""
        if (task := current_task()) and obstacle not in (OLD_VERSION, SEALED):
            self.raced = True
            task.update((self.serial, version), self.length)

    def branch(self, version: int, reason: str, entries: int) -> "Buffer":
        """A copy of the version with an empty history, about to take `entries` writes."""
        copy = Buffer(self.snapshot(version))
        copy.origin = Origin(self.serial, version, reason)
        if reason == LOST_RACE:  # its history fills when it would have, had it won
            copy.inherited, copy.raced = self.inherited + version + entries, True
        return copy

    def fill(
        self, version: int, edit: Callable[..., tuple[int, T]], args: tuple[Any, ...] = ()
    ) -> tuple["Buffer", T]:
        """`write_once.edit`. Returns the buffer that it wrote, this or a copy with its history."""
        self.mend()
        buffer, obstacle = self, self.obstacle(version, 0)
        if obstacle or self.old is not None or len(self.cells) < self.length:
            order = np.empty(self.length, np.int32)
            order[:version] = self.cells[:version]
            buffer = Buffer(self.snapshot(version), order, version)
            buffer.origin = Origin(self.serial, version, obstacle or OLD_VERSION)
            buffer.raced = obstacle == LOST_RACE
        buffer.window = buffer.pen = None
        buffer.torn = True
        filled, outcome = edit(buffer, *args)
        if filled > version:
            self.claim(version, obstacle)
        buffer.size = buffer.fills = filled
        buffer.torn = False
        return buffer, outcome

    def distinct(self, indices: Array) -> Array:
        """Each of `indices` once, in time that does not grow with the buffer."""
        if len(indices) < bulk.KERNEL_FROM:
            return np.array(list(dict.fromkeys(indices.tolist())), self._cell_type())
        cells = np.empty(min(len(indices), self.length), self._cell_type())
        return cells[: history.distinct_cells(read_only(indices), self._clear_marks(), cells)]

    def write(self, cell: int, value: Any) -> None:
        start = self.size
        if start == self.fills and self.old is None and value != BLANK:
            self.mend()
            if self.values[cell] == BLANK and start < len(self.cells):  # so it stays write-once
                self.window, self.torn = None, True
                self.cells[start], self.values[cell] = cell, value
                self.size = self.fills = start + 1
                self.torn = False
                return
        self._reserve(1)[start] = self.values[cell]
        self.cells[start] = cell
        try:
            self.size = start + 1
            self.values[cell] = value
        except BaseException:
            self._undo(start)
            raise
        if self.pen is None and start and (kind := _EXACT.get(self.values.dtype.char)):
            views = [_view_of(array) for array in (self.values, self.cells, self.old)]
            if views[0] is not None:
                room = min(len(self.cells), self.length - self.inherited)
                self.pen = _Pen(views[0], views[1], views[2], kind, room)

    def write_quickly(self, version: int, cell: Any, value: Any) -> bool:
        """`write`, if it is a plain value for the latest version. It takes the lock itself."""
        with self._lock if self._process is _Process.current else self.lock:
            if (pen := self.pen) is None or version != self.size or self.superseded:
                return False
            values, cells, old, kind, room = pen
            if (
                type(value) is not kind
                or type(cell) is not int
                or version >= room
                or not 0 <= cell < self.length
            ):
                return False
            old[version], cells[version] = values[cell], cell
            try:
                self.size = version + 1  # first, which tells a reader at the window to look again
                values[cell] = value
            except BaseException as error:
                self.window, values[cell] = None, old[version]
                self.size = version
                if not isinstance(error, ValueError):  # or else it does not fit, as `set` explains
                    raise
                return False
            return True

    def write_many(self, cells: Array, indices: Array, values: Array, combine: str | None) -> None:
        """Scatter `values` to `indices`, of which `cells` are the distinct ones."""
        start, end = self.size, self.size + len(cells)
        self._reserve(len(cells))[start:end] = bulk.gather(self.values, cells)
        self.cells[start:end] = cells
        try:
            self.size = end
            bulk.scatter(self.values, indices, values, combine)
        except BaseException:
            self._undo(start)
            raise

    def write_in_one_pass(self, indices: Array, words: Array) -> None:
        """`write_many` for later-wins numbers, when even distinct `indices` would have room."""
        self.window = None
        start, logged = self.size, np.zeros(1, np.int64)
        old = self._reserve(len(indices)).view(words.dtype)
        target, log = self.values.view(words.dtype), (self.cells[start:], old[start:], logged)
        try:
            history.log_and_scatter(target, read_only(indices), words, self._clear_marks(), *log)
            self.size = start + int(logged[0])
        except BaseException:
            self.size = start + int(logged[0])
            self._undo(start)
            raise

    def mend(self) -> None:
        """Discard an unfinished write-once edit.

        The arrays are replaced, not repaired, because its threads may still be writing to them.
        """
        if self.torn:
            cells = self.cells.copy()
            values = np.full(self.length, BLANK, self.values.dtype)
            values[cells[: self.size]] = self.values[cells[: self.size]]
            self.cells, self.values, self.bitmaps = cells, values, None
            self.torn = False

    def _undo(self, start: int) -> None:
        self.window = self.pen = None
        self.values = self.snapshot(start)
        self._index = None
        self.size = start

    def _clear_marks(self) -> Array:
        if self._marks is None:
            self._marks = empty_bitmap(self.length)
        return self._marks

    def _cell_type(self) -> type[np.signedinteger[Any]]:
        return np.int32 if self.length < 2**31 else np.int64

    def _reserve(self, entries: int) -> Array:
        """Make room in the history, and return its `old` column."""
        self.mend()
        if self.old is None:
            self.old = np.full(len(self.cells), BLANK, self.values.dtype)
        if self.size + entries > len(self.old):
            # A branch that has filled one history is likely to fill the next.
            again = self.origin is not None and self.origin.reason == HISTORY_FULL
            room = self.length if again else min(self.length, 2 * (self.size + entries))
            cells, old = np.empty(room, self._cell_type()), np.empty(room, self.values.dtype)
            cells[: self.size], old[: self.size] = self.cells[: self.size], self.old[: self.size]
            self.pen = None
            self.cells, self.old = cells, old
        return self.old

    def _linked_index(self) -> _Index:
        """The look-up lists, extended over the entries made since the last old-version read."""
        kind = self._cell_type()
        if self._index is None:
            # Zeroed pages cost nothing until they are touched.
            links = np.zeros((1, 3), kind)
            self._index = _Index(np.zeros(self.length, kind), links, np.zeros(1, np.int64))
        if len(held := self._index.links) <= self.size:
            links = np.zeros((min(max(self.size, 2 * len(held)), self.length) + 1, 3), kind)
            links[: len(held)] = held
            self._index = self._index._replace(links=links)
        if self._index.linked[0] != self.size:
            history.link_entries(read_only(self.cells), *self._index, self.size)
        return self._index


def _has_gil() -> bool:
    """Without it, a processor may let a read at the window fall behind the check that follows."""
    return bool(getattr(sys, "_is_gil_enabled", lambda: True)())


def _view_of(array: Any) -> Any:
    """Something that gives and takes plain values, or None."""
    if array.dtype.kind == "O":
        return array.view()
    return memoryview(array) if array.dtype.char in _VIEWED and array.dtype.isnative else None
