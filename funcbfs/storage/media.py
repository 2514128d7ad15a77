"""Where a device keeps a file's items: in memory, in real files, or in a stored graph."""

import mmap
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from funcbfs.checks import Array
from funcbfs.errors import FileError
from funcbfs.storage.layout import Section
from funcbfs.storage.positions import map_file, read_into, write_from
from funcbfs.storage.scattered import read_scattered
from funcbfs.storage.store import Store


class Medium(Protocol):
    def read(self, start: int, out: Array) -> None: ...
    def write(self, start: int, items: Array) -> None: ...
    def close(self) -> None: ...


class InMemory:
    """The simulated disk."""

    def __init__(self, items: Array) -> None:
        self.items = items

    def read(self, start: int, out: Array) -> None:
        out[:] = self.items[start : start + len(out)]

    def write(self, start: int, items: Array) -> None:
        if start + len(items) > len(self.items):
            grown = np.empty(max(start + len(items), 2 * len(self.items)), self.items.dtype)
            grown[: len(self.items)] = self.items
            self.items = grown
        self.items[start : start + len(items)] = items

    def close(self) -> None:
        self.items = self.items[:0].copy()


class Striped:
    """Real files, one for each folder: block i is in folder i mod D.

    They have no names, so the system frees them however the process ends.
    """

    def __init__(self, folders: Sequence[Path], block: int) -> None:
        self._block = block
        self._files = [
            tempfile.TemporaryFile(dir=folder, prefix="funcbfs-", buffering=0)  # noqa: SIM115
            for folder in folders
        ]

    def _pieces(self, start: int, items: Array) -> list[tuple[int, Array, int]]:
        """For each stretch of one file: its descriptor, its part of `items` and its byte."""
        if len(self._files) == 1:
            return [(self._files[0].fileno(), items, start * items.itemsize)]
        pieces, done = [], 0
        while done < len(items):
            number, within = divmod(start + done, self._block)
            stripe, disk = divmod(number, len(self._files))
            part = items[done : done + self._block - within]
            byte = (stripe * self._block + within) * items.itemsize
            pieces.append((self._files[disk].fileno(), part, byte))
            done += len(part)
        return pieces

    def read(self, start: int, out: Array) -> None:
        for descriptor, part, byte in self._pieces(start, out):
            if not read_into(descriptor, part, byte):
                raise FileError("a scratch file is shorter than what was written to it")

    def write(self, start: int, items: Array) -> None:
        for descriptor, part, byte in self._pieces(start, items):
            write_from(descriptor, part, byte)

    def mapped(self, dtype: Any, length: int) -> Array:
        """An unstriped file as an array, which keeps it in being after `close`."""
        return np.frombuffer(map_file(self._files[0].fileno(), mmap.ACCESS_WRITE), dtype, length)

    def close(self) -> None:
        for file in self._files:
            file.close()


class StoredSection:
    """Part of a stored graph, read where it lies."""

    def __init__(self, store: Store, section: Section) -> None:
        self._store, self._section = store, section

    def read(self, start: int, out: Array) -> None:
        self._store.read(self._section, start, out)

    def read_at_once(self, pieces: Array, out: Array) -> bool:
        return read_scattered(self._store.descriptor, self._section.start, pieces, out)

    def write(self, start: int, items: Array) -> None:
        raise FileError("a stored graph is read-only")

    def close(self) -> None:
        pass
