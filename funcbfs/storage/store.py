"""An open stored graph. Nothing in it is believed until it has been verified."""

from __future__ import annotations

import mmap
import os
import stat
import weakref
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from funcbfs import progress
from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.errors import StoreError
from funcbfs.files import os_errors
from funcbfs.graph.topology import Rows
from funcbfs.jit.hashing import KEY
from funcbfs.lazy import lazy
from funcbfs.storage.audit import audit_rows
from funcbfs.storage.layout import CHUNK_BYTES, HEADER_BYTES, Section, damaged, unpack_header
from funcbfs.storage.positions import map_file, read_bytes, read_into

_AUDIT_ITEMS = 1 << 16


class Audited(NamedTuple):
    """A worker's word for a range of rows: the hash sums of its arcs, and the file that it read."""

    forward: int
    backward: int
    file: tuple[int, ...]


def checksum(descriptor: int, chunk: int, body_end: int) -> int:
    start = HEADER_BYTES + chunk * CHUNK_BYTES
    return zlib.crc32(read_bytes(descriptor, min(CHUNK_BYTES, body_end - start), start))


def fingerprints(descriptor: int, offsets: Section, targets: Section) -> tuple[int, int] | None:
    """Hash sums of a side's arcs and of their reverses, or None if its rows are not well formed."""
    forward = backward = 0
    vertices = offsets.length - 1
    for row in range(0, max(vertices, 1), _AUDIT_ITEMS):
        bounds = np.zeros(min(_AUDIT_ITEMS, vertices - row) + 1, offsets.dtype)
        read_into(descriptor, bounds, offsets.start + 8 * row)
        if not rising(bounds, targets.length) or (row == 0 and bounds[0] != 0):
            return None
        for arc in range(bounds[0], bounds[-1], _AUDIT_ITEMS):
            # Each piece starts one arc early, so that order is checked across the cut too.
            low = max(arc - 1, int(bounds[0]))
            piece = np.zeros(min(arc + _AUDIT_ITEMS, bounds[-1]) - low, targets.dtype)
            read_into(descriptor, piece, targets.start + 4 * low)
            first, last = bounds.searchsorted([low, low + len(piece) - 1], side="right") - 1
            rows = (read_only(bounds[first : last + 2]), row + int(first))
            whole = audit_rows(*rows, read_only(piece), low, vertices, KEY)
            lap = audit_rows(
                rows[0][:2], rows[1], read_only(piece[: arc - low]), low, vertices, KEY
            )
            if not whole[0]:
                return None
            forward, backward = forward + whole[1] - lap[1], backward + whole[2] - lap[2]
        progress.report("checking", int(bounds[-1]), targets.length)
    return (forward % 2**64, backward % 2**64) if bounds[-1] == targets.length else None


def rising(bounds: Array, arcs: int) -> bool:
    """Whether offsets read from a file never fall, and stay within its arcs."""
    return bool(bounds[0] >= 0 and bounds[-1] <= arcs and (bounds[:-1] <= bounds[1:]).all())


class Store:
    """The file is held open, so replacing or deleting its path does not disturb it."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        with os_errors("open", path):
            if not stat.S_ISREG(path.stat().st_mode):
                raise StoreError(f"{path} is not a stored graph, which is a regular file")
            self.descriptor = os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0))
            weakref.finalize(self, os.close, self.descriptor)
            self._stamp = self._current_stamp()
            self.header = unpack_header(read_bytes(self.descriptor, HEADER_BYTES, 0), path)
        self.sections = self.header.sections()
        table = self.sections["checksums"]
        if self._stamp[0] != table.end:
            fault = "truncated" if self._stamp[0] < table.end else "too long"
            raise damaged(path, f"it is {fault}, with {self._stamp[0]:,} bytes for {table.end:,}")
        self._checksums = np.empty(table.length, table.dtype)
        self.read(table, 0, self._checksums)
        if zlib.crc32(self._checksums.data) != self.header.table_checksum:
            raise damaged(path, "its table of checksums is corrupted")
        self._unverified = np.ones(table.length, bool)
        self._audited = False
        self.believed = False  # audited here, or by workers
        self._sound: set[tuple[str, int, int]] = set()

    def _current_stamp(self) -> tuple[int, ...]:
        status = os.fstat(self.descriptor)
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino

    def check_unchanged(self) -> None:
        """New times alone are no change, so then all that was verified is verified again."""
        if (stamp := self._current_stamp()) == self._stamp:
            return
        with os_errors("read", self.path):
            same = (
                stamp[0] == self._stamp[0]
                and read_bytes(self.descriptor, HEADER_BYTES, 0) == self.header.pack()
                and all(map(self._holds, np.flatnonzero(~self._unverified).tolist()))
            )
        if not same:
            raise StoreError(f"{self.path} was changed in place after it was opened; open it again")
        self._stamp = stamp

    def _holds(self, chunk: int) -> bool:
        found = checksum(self.descriptor, chunk, self.sections["checksums"].start)
        return bool(found == self._checksums[chunk])

    def read(self, section: Section, first: int, out: Array) -> None:
        with os_errors("read", self.path):
            if not read_into(self.descriptor, out, section.start + first * out.itemsize):
                raise damaged(self.path, "it was truncated after it was opened")

    def verify(self, start: int, end: int) -> None:
        """Check the checksums that cover a range of bytes."""
        self.check_unchanged()
        first, last = self._chunks(start, end)
        for chunk in (first + np.flatnonzero(self._unverified[first : last + 1])).tolist():
            with os_errors("read", self.path):
                holds = self._holds(chunk)
            if not holds:
                at = HEADER_BYTES + chunk * CHUNK_BYTES
                raise damaged(self.path, f"the checksum fails in the megabyte from byte {at:,}")
            self._unverified[chunk] = False
            progress.report("verifying", chunk - first, last + 1 - first)

    def audit(self) -> None:
        """Verify every byte and every row, once, in constant memory."""
        self.check_unchanged()
        if self._audited:
            return
        self.verify(HEADER_BYTES, self.sections["checksums"].start)
        with os_errors("read", self.path):
            sides = [
                fingerprints(self.descriptor, self.sections[f"{side}_offsets"], self.sections[side])
                for side in ("out", "in")
                if side in self.sections
            ]
        if sides[0] is None or sides[-1] is None:
            raise damaged(self.path, "its rows are out of order or out of range")
        self._check_mirror(sides[0][0], sides[-1][1])
        self._audited = self.believed = True

    def _check_mirror(self, forward: int, backward: int) -> None:
        if (forward - backward) % 2**64:
            raise damaged(self.path, "its incoming edges do not mirror its outgoing ones")

    def audit_range(self, side: str, low: int, high: int, key: Any) -> Audited:
        """A worker's part of `audit`. All must hash with the same `key`."""
        return Audited(*self._audited_rows(side, low, high, key)[1:], self._stamp)

    def accept(self, sides: list[list[Audited]]) -> None:
        """In place of `audit`, take the word of workers whose ranges cover each side."""
        self._check_mirror(
            sum(part.forward for part in sides[0]), sum(part.backward for part in sides[-1])
        )
        if all(part.file == self._stamp for side in sides for part in side):  # and not a copy
            for side in {"out", "in"} & set(self.sections):
                first, last = self._chunks(self.sections[side].start, self.sections[side].end)
                self._unverified[first : last + 1] = False
        self.believed = True

    def _chunks(self, start: int, end: int) -> tuple[int, int]:
        return (start - HEADER_BYTES) // CHUNK_BYTES, (end - 1 - HEADER_BYTES) // CHUNK_BYTES

    @lazy
    def _mapping(self) -> mmap.mmap:
        with os_errors("map", self.path):
            return map_file(self.descriptor, mmap.ACCESS_READ)

    def mapped(self, section: Section) -> Array:
        """A section as an array whose pages load as they are used. Verify it first."""
        return np.frombuffer(self._mapping, section.dtype, section.length, section.start)

    def load(self, section: Section, low: int, high: int) -> Array:
        """A verified copy of items `low` to `high`."""
        out = np.empty(high - low, section.dtype)
        self.verify(section.start + low * out.itemsize, section.start + high * out.itemsize)
        self.read(section, low, out)
        return read_only(out)

    def load_rows(self, side: str, low: int, high: int) -> Rows:
        """Rows `low` to `high`, verified."""
        return self._audited_rows(side, low, high, None)[0]

    def _audited_rows(self, side: str, low: int, high: int, key: Any) -> tuple[Rows, int, int]:
        """With the hash sums of their arcs, if there is a `key`."""
        bounds = self.load(self.sections[f"{side}_offsets"], low, high + 1)
        first, last, section = int(bounds[0]), int(bounds[-1]), self.sections[side]
        vertices, arcs = self.header.vertices, self.header.arcs
        if rising(bounds, arcs) and (low or not first) and (high < vertices or last == arcs):
            self.verify(section.start + 4 * first, section.start + 4 * last)
            rows = Rows(read_only(bounds - first), self.mapped(section)[first:last])
            if key is None and (side, low, high) in self._sound:
                return rows, 0, 0
            sound, forward, backward = audit_rows(
                bounds, low, rows.targets, first, vertices, key or KEY
            )
            if sound:
                if len(rows.targets) > _AUDIT_ITEMS:
                    self._sound.add((side, low, high))
                return rows, int(forward), int(backward)
        raise damaged(self.path, "its rows are out of order or out of range")

    def copy_ranges(self, side: str, starts: Array, stops: Array) -> Array:
        """Stretches of a believed side's arcs, read and not mapped, so that none stays resident."""
        section = self.sections[side]
        spans = (section.start + 4 * np.column_stack([starts, stops])[starts < stops]).tolist()
        for span in spans if self._unverified.any() else ():
            first, last = self._chunks(*span)
            if self._unverified[first] or self._unverified[last] or last > first + 1:
                self.verify(*span)
        with os_errors("read", self.path):
            data = b"".join(read_bytes(self.descriptor, end - start, start) for start, end in spans)
        self.check_unchanged()
        return np.frombuffer(data, section.dtype)
