"""The storage that the versions on one branch share: latest values, and what they overwrote."""

import itertools
import threading
from typing import Any, NamedTuple

import numpy as np

from funcbfs.array import bulk
from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.kernels import history
from funcbfs.kernels.bits import empty_bitmap

BLANK = -1
"""What a cell of a write-once buffer holds until it is filled."""

_serials = itertools.count()
_NO_CELLS = np.empty(0, np.int32)


class Origin(NamedTuple):
    """The version that a buffer was copied from. It does not keep that version alive."""

    serial: int
    version: int
    reason: str


class _Index(NamedTuple):
    newest: Array
    links: Array
    linked: Array


class Buffer:
    """Values and their history. A version is a length of the history. Callers hold `lock`.

    Entry i says that `cells[i]` held `old[i]`. A write that stops half-way is undone from these
    entries, so every version stays as it was. In a write-once buffer `old` is None: each cell was
    `BLANK` before its only entry.
    """

    __slots__ = (
        "__weakref__",
        "_index",
        "_marks",
        "cells",
        "lock",
        "old",
        "origin",
        "sealed",
        "serial",
        "size",
        "superseded",
        "torn",
        "values",
    )

    def __init__(self, values: Array, origin: Origin | None = None) -> None:
        self.values = values
        self.cells: Array = _NO_CELLS
        self.old: Array | None = np.empty(0, values.dtype)
        self.size = 0
        self.lock = threading.RLock()
        self.serial = next(_serials)
        self.origin = origin
        self.sealed = False  # `values` has been handed out, so it must never change
        self.superseded = False  # the branch went on in a copy
        self.torn = False  # a write-once edit began and did not finish
        self._index: _Index | None = None
        self._marks: Array | None = None

    def read(self, version: int, cell: int) -> Any:
        self.mend()
        if version != self.size:
            index = self._linked_index()
            entry = history.first_overwrite(index.newest, index.links, version, cell)
            if entry >= 0:
                return BLANK if self.old is None else self.old.item(entry)
        return self.values.item(cell)

    def gather(self, version: int, cells: Array) -> Array:
        self.mend()
        found = bulk.gather(self.values, cells)
        if version != self.size:
            index = self._linked_index()
            entries = np.empty(len(cells), np.int64)
            cells = cells.astype(np.int64)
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

    def obstacle(self, version: int, entries: int) -> str | None:
        """Why this version cannot take `entries` writes in place, or None if it can."""
        if version != self.size or self.superseded:
            return "old version"
        if self.sealed:
            return "search result"
        return "history full" if self.size + entries > len(self.values) else None

    def branch(self, version: int, reason: str) -> "Buffer":
        """A copy of the version with an empty history."""
        return Buffer(self.snapshot(version), Origin(self.serial, version, reason))

    def distinct(self, indices: Array) -> Array:
        """Each of `indices` once, in time that does not grow with the buffer."""
        if len(indices) < bulk.KERNEL_FROM:
            return np.array(list(dict.fromkeys(indices.tolist())), self._cell_type())
        cells = np.empty(min(len(indices), len(self.values)), self._cell_type())
        return cells[: history.distinct_cells(read_only(indices), self._clear_marks(), cells)]

    def write(self, cell: int, value: Any) -> None:
        start = self.size
        self._reserve(1)[start] = self.values[cell]
        self.cells[start] = cell
        try:
            self.size = start + 1
            self.values[cell] = value
        except BaseException:
            self._undo(start)
            raise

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
            values = np.full(len(self.values), BLANK, self.values.dtype)
            values[cells[: self.size]] = self.values[cells[: self.size]]
            self.cells, self.values = cells, values
            self.torn = False

    def _undo(self, start: int) -> None:
        self.values = self.snapshot(start)
        self._index = None
        self.size = start

    def _clear_marks(self) -> Array:
        if self._marks is None:
            self._marks = empty_bitmap(len(self.values))
        return self._marks

    def _cell_type(self) -> type[np.signedinteger[Any]]:
        return np.int32 if len(self.values) < 2**31 else np.int64

    def _reserve(self, entries: int) -> Array:
        """Make room in the history, and return its `old` column."""
        self.mend()
        if self.old is None:
            self.old = np.full(len(self.cells), BLANK, self.values.dtype)
        if self.size + entries > len(self.old):
            room = min(len(self.values), 16 * (self.size + entries))
            cells, old = np.empty(room, self._cell_type()), np.empty(room, self.values.dtype)
            cells[: self.size], old[: self.size] = self.cells[: self.size], self.old[: self.size]
            self.cells, self.old = cells, old
        return self.old

    def _linked_index(self) -> _Index:
        """The look-up lists, extended over the entries made since the last old-version read."""
        if self._index is None:
            # Zeroed pages cost nothing until they are touched.
            length, kind = len(self.values), self._cell_type()
            links = np.zeros((length + 1, 3), kind)
            self._index = _Index(np.zeros(length, kind), links, np.zeros(1, np.int64))
        if self._index.linked[0] != self.size:
            history.link_entries(read_only(self.cells), *self._index, self.size)
        return self._index
