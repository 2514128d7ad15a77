"""Sending tasks to other processes, so that their arrays are charged as they would be here.

A pickled `PArray` is only its values, and so comes out as a latest version. For a task it goes with
its buffer instead: the history, and the name under which the join knows its versions.
"""

from __future__ import annotations

import contextvars
from collections.abc import Iterable
from typing import Any

from funcbfs import parallel
from funcbfs.array.buffer import Buffer
from funcbfs.cost.tasks import Task

_STATE = ("fills", "inherited", "origin", "raced", "sealed", "serial", "size", "superseded")

_packing: contextvars.ContextVar[Luggage | None] = contextvars.ContextVar("packing", default=None)
packing = _packing.get


class _Sent:
    """Pickles as a buffer. Versions that share one share this, and so come out sharing."""

    def __init__(self, buffer: Buffer) -> None:
        self.buffer = buffer

    def __reduce__(self) -> tuple[Any, ...]:
        with (buffer := self.buffer).lock:
            buffer.mend()
            old = None if buffer.old is None else buffer.old[: buffer.size].copy()
            arrays = buffer.values.copy(), buffer.cells[: buffer.size].copy(), old
            return _arrived, (*arrays, {name: getattr(buffer, name) for name in _STATE})


def _arrived(values: Any, cells: Any, old: Any, state: dict[str, Any]) -> Buffer:
    buffer = Buffer(values)
    buffer.cells, buffer.old = cells, old
    if old is None:  # a write-once history has room for every cell
        buffer.cells = cells.copy()
        buffer.cells.resize(len(values), refcheck=False)
    for name, value in state.items():
        setattr(buffer, name, value)
    return buffer


class Luggage:
    """The buffers that one map has sent."""

    def __init__(self) -> None:
        self._sent: dict[int, _Sent] = {}

    def pack(self, value: object) -> bytes:
        token = _packing.set(self)
        try:
            return parallel.dumps(value)
        finally:
            _packing.reset(token)

    def holding(self, buffer: Buffer) -> _Sent:
        return self._sent.setdefault(buffer.serial, _Sent(buffer))

    def catch_up(self, tasks: Iterable[Task | None]) -> None:
        """A version that a task has updated elsewhere is no longer the latest here."""
        updated: Any = {version for task in tasks if task for version in task.updates}
        for serial, version in updated:
            if sent := self._sent.get(serial):
                with sent.buffer.lock:
                    sent.buffer.raced = True
                    sent.buffer.superseded |= version == sent.buffer.size
