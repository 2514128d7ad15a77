"""The block device of Vitter and Shriver's parallel disk model, simulated or over real files.

Both kinds run the same code here and differ only in their medium, so their counts are the same.
Block i of a file is on disk i mod D, and one step moves at most one block on each disk.
"""

from __future__ import annotations

import contextlib
from collections.abc import Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from funcbfs.checks import Array, require_memory
from funcbfs.cost.charges import Charge, then
from funcbfs.storage.budget import ITEM_BYTES, Budget
from funcbfs.storage.media import InMemory, Medium, StoredSection, Striped
from funcbfs.storage.streams import join_blocks


class Device(contextlib.AbstractContextManager["Device"]):
    """Counts transfers, buffers and charges as they happen. With no `folders` it is simulated."""

    def __init__(self, budget: Budget, folders: Sequence[Path] = ()) -> None:
        self.budget, self.folders = budget, folders
        self.reads = self.writes = self.steps = 0
        self.held = self.peak = 0
        self.charged: dict[str, Charge] = {}
        self._open: set[File] = set()

    def __exit__(self, *_: object) -> None:
        for file in list(self._open):
            file.close()

    def adopt(self, file: File) -> None:
        """Close `file` with the device, unless it is released first."""
        self._open.add(file)

    def release(self, file: File) -> None:
        self._open.discard(file)

    def create(self, dtype: Any = np.int64, striped: bool = True) -> File:
        medium: Medium = InMemory(np.empty(0, dtype))
        if self.folders:
            medium = Striped(self.folders if striped else self.folders[:1], self.budget.block)
        return File(self, medium, dtype, 0)

    def holding(self, items: Array) -> File:
        """A file of `items`, placed without counting: the model's input starts on disk."""
        if not self.folders:
            return File(self, InMemory(items), items.dtype, len(items))
        file = self.create(items.dtype)
        for low in range(0, len(items), self.budget.transfer):
            file.medium.write(low, items[low : low + self.budget.transfer])
        file.length = len(items)
        return file

    def allocate(self, length: int, dtype: Any = np.int64) -> Array:
        """A buffer that counts against M until it is released."""
        self.hold(length)
        return np.empty(length, dtype)

    def hold(self, length: int) -> None:
        self.held += length
        if self.held > self.peak:
            self.peak = self.held
            require_memory(self.held * ITEM_BYTES, "a memory budget this large")

    @contextlib.contextmanager
    def buffer(self, length: int, dtype: Any = np.int64) -> Iterator[Array]:
        try:
            yield self.allocate(length, dtype)
        finally:
            self.held -= length

    def charge(self, phase: str, charge: Charge) -> None:
        self.charged[phase] = then(self.charged.get(phase, (0, 0)), charge)


class File:
    """Items on a device. Every transfer is counted by the blocks that it touches."""

    def __init__(self, device: Device, medium: Medium, dtype: Any, length: int) -> None:
        self.device, self.medium, self.dtype, self.length = device, medium, dtype, length
        device.adopt(self)

    def close(self) -> None:
        self.medium.close()
        self.device.release(self)

    def _count(self, start: int, length: int) -> int:
        _, block, disks = self.device.budget
        blocks = (start + length - 1) // block - start // block + 1 if length else 0
        self.device.steps += -(-blocks // disks)
        return blocks

    def read(self, start: int, out: Array) -> None:
        self.medium.read(start, out)
        self.device.reads += self._count(start, len(out))

    def write(self, start: int, items: Array) -> None:
        self.medium.write(start, items)
        self.device.writes += self._count(start, len(items))
        self.length = max(self.length, start + len(items))

    def read_blocks(self, numbers: Array, cache: Array, wrap: int) -> None:
        """Read ascending blocks in one batch, each to its item position modulo `wrap`."""
        _, block, disks = self.device.budget
        pieces, medium = np.empty((len(numbers), 3), np.int64), self.medium
        pieces = pieces[: join_blocks(numbers, block, wrap, self.length, pieces)]
        if not (isinstance(medium, StoredSection) and medium.read_at_once(pieces, cache)):
            for start, place, count in pieces.tolist():
                medium.read(start, cache[place : place + count])
        self.device.reads += len(numbers)
        self.device.steps += int(np.bincount(numbers % disks).max())

    def append(self, chunks: Iterable[Array]) -> Extent:
        """Write a stream at the end of the file, gathered into whole transfers."""
        start, budget = self.length, self.device.budget
        waiting: list[Array] = []
        count = 0
        try:
            for chunk in chunks:
                while len(chunk):
                    room = budget.transfer - self.length % budget.block - count
                    part, chunk = chunk[:room], chunk[room:]
                    waiting.append(part.astype(self.dtype))
                    self.device.hold(len(part))
                    count += len(part)
                    if len(part) == room:
                        self._flush(waiting)
                        self.device.held, count = self.device.held - count, 0
            self._flush(waiting)
        finally:
            self.device.held -= count
        return Extent(self, start, self.length - start)

    def _flush(self, waiting: list[Array]) -> None:
        start = self.length
        for part in waiting:
            self.medium.write(self.length, part)
            self.length += len(part)
        self.device.writes += self._count(start, self.length - start)
        waiting.clear()

    def whole(self) -> Extent:
        return Extent(self, 0, self.length)


class Extent(NamedTuple):
    """A list on a device. Appending to its file leaves it as it is."""

    file: File
    start: int
    length: int

    def chunks(self, buffer: Array) -> Iterator[Array]:
        """The items, a `buffer` at a time. Each chunk is overwritten by the next."""
        at, end, block = self.start, self.start + self.length, self.file.device.budget.block
        while at < end:
            # Stop at the edge of a block, so that the next read need not fetch that block again.
            stop = end if at + len(buffer) >= end else (at + len(buffer)) // block * block
            chunk = buffer[: stop - at]
            self.file.read(at, chunk)
            yield chunk
            at = stop

    def scan(self) -> Generator[Array, None, None]:
        """`chunks` through a buffer of its own."""
        device = self.file.device
        with device.buffer(min(self.length, device.budget.transfer), self.file.dtype) as buffer:
            yield from self.chunks(buffer)
