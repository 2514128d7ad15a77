"""A run's record, level by level."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, overload

import numpy as np
from pyrsistent import pmap, pvector
from pyrsistent.typing import PVector

from funcbfs.array.values import as_index
from funcbfs.checks import Array
from funcbfs.cost import FREE, Cost
from funcbfs.lazy import lazy

TOP_DOWN, BOTTOM_UP = "top_down", "bottom_up"


@dataclass(frozen=True, slots=True)
class IOCounts:
    """Blocks read and written, parallel I/O steps, and the most items held in memory at once."""

    reads: int = 0
    writes: int = 0
    steps: int = 0
    peak_memory: int = 0


@dataclass(frozen=True, slots=True)
class Level:
    """The step that expanded one level. `phases` splits `cost` by what it was spent on."""

    direction: str
    frontier: int
    edges_examined: int
    discovered: int
    cost: Cost
    phases: Mapping[str, Cost]
    io: IOCounts | None = None


class Columns(NamedTuple):
    """A trace as one int64 array for each count, to summarise many levels without a row each."""

    bottom_up: Array
    frontier: Array
    edges_examined: Array
    discovered: Array
    work: Array
    span: Array


class Stretch(Protocol):
    """Consecutive levels, held in whatever form their step produced."""

    def __len__(self) -> int: ...
    def row(self, index: int) -> OneLevel: ...
    def discoveries(self) -> Array: ...
    def columns(self) -> Array: ...
    def phases(self) -> Iterable[tuple[str, Cost]]: ...


Phases = tuple[tuple[str, Cost], ...]
"""Costs in sequence, by what they were spent on. A name may come more than once."""


class Copies(NamedTuple):
    """The updates that were charged for copying an array, and the work of that."""

    updates: int
    work: int


NO_COPIES = Copies(0, 0)


def total_of(phases: Iterable[tuple[str, Cost]]) -> Cost:
    work = span = 0
    for _, cost in phases:
        work, span = work + cost.work, span + cost.span
    return Cost(work, span)


def by_name(phases: Iterable[tuple[str, Cost]]) -> dict[str, Cost]:
    totals: dict[str, Cost] = {}
    for name, cost in phases:
        totals[name] = totals.get(name, FREE) + cost
    return totals


@dataclass(slots=True)  # and never changed, though a frozen one takes five times as long to make
class OneLevel:
    """A stretch of one level."""

    direction: str
    frontier: int
    edges_examined: int
    discovered: int
    spent: Phases
    io: IOCounts | None = None
    copies: Copies = NO_COPIES

    def __len__(self) -> int:
        return 1

    def row(self, index: int) -> OneLevel:
        return self

    def spending(self, phases: Phases, copies: Copies = NO_COPIES) -> OneLevel:
        """The same level, with these costs."""
        counts = self.frontier, self.edges_examined, self.discovered
        return OneLevel(self.direction, *counts, phases, self.io, copies)

    def level(self) -> Level:
        counts = self.frontier, self.edges_examined, self.discovered
        return Level(
            self.direction, *counts, total_of(self.spent), pmap(by_name(self.spent)), self.io
        )

    def discoveries(self) -> Array:
        return np.array([self.discovered])

    def columns(self) -> Array:
        cost = total_of(self.spent)
        counts = (self.frontier, self.edges_examined, self.discovered, cost.work, cost.span)
        return np.array([self.direction == BOTTOM_UP, *counts], np.int64)[:, None]

    def phases(self) -> Phases:
        return self.spent


NO_STRETCHES: PVector[Stretch] = pvector()


class Trace(Sequence[Level]):
    """`trace[k]` is the step that expanded level k. Rows are made when they are asked for."""

    def __init__(self, stretches: PVector[Stretch]) -> None:
        self._stretches = stretches

    def __reduce__(self) -> tuple[Any, ...]:
        return Trace, (self._stretches,)

    @lazy
    def _starts(self) -> list[int]:
        return [0, *itertools.accumulate(map(len, self._stretches))]

    def __len__(self) -> int:
        return self._starts[-1]

    @overload
    def __getitem__(self, index: int) -> Level: ...
    @overload
    def __getitem__(self, index: slice) -> list[Level]: ...
    def __getitem__(self, index: int | slice) -> Level | list[Level]:
        if isinstance(index, slice):
            return [self[depth] for depth in range(*index.indices(len(self)))]
        depth = as_index(index, len(self))
        which = bisect.bisect(self._starts, depth) - 1
        return self._stretches[which].row(depth - self._starts[which]).level()

    def __iter__(self) -> Iterator[Level]:
        return (part.row(index).level() for part in self._stretches for index in range(len(part)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Trace):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        return f"<Trace: {len(self):,} level{'' if len(self) == 1 else 's'}>"

    def to_records(self) -> list[dict[str, Any]]:
        """A flat dict for each level, ready for `pandas.DataFrame` or JSON."""
        names = ("depth", "direction", *Columns._fields[1:])
        bottom_up, *counts = (column.tolist() for column in columns_of(self))
        directions = (BOTTOM_UP if flag else TOP_DOWN for flag in bottom_up)
        rows = zip(range(len(self)), directions, *counts, strict=True)
        records = [dict(zip(names, row, strict=True)) for row in rows]
        if records and self[0].io:
            for record, level in zip(records, self, strict=True):
                io = level.io or IOCounts()
                record.update(reads=io.reads, writes=io.writes, io_steps=io.steps)
        return records


def columns_of(trace: Trace) -> Columns:
    parts = [stretch.columns() for stretch in trace._stretches]
    return Columns(*np.concatenate([np.empty((len(Columns._fields), 0), np.int64), *parts], axis=1))


def discoveries_of(trace: Trace) -> Array:
    """`columns_of(trace).discovered`, without pricing the levels."""
    parts = [stretch.discoveries() for stretch in trace._stretches]
    return np.concatenate([np.empty(0, np.int64), *parts], dtype=np.int64)


def cost_by_phase(trace: Trace) -> dict[str, Cost]:
    return by_name(phase for stretch in trace._stretches for phase in stretch.phases())


def copies_of(trace: Trace) -> Copies:
    copies = [row.copies for row in trace._stretches if isinstance(row, OneLevel)]
    return Copies(sum(count for count, _ in copies), sum(work for _, work in copies))
